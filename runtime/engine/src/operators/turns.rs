//! Decides a stage, or some of its elements, by asking other steps.

use super::prelude::*;

impl Run for Settled {
    type Value = Set;

    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        for (sentence, value) in [(self.everywhere, true), (self.nowhere, false)] {
            if sentence.map_or(Ok(false), |sentence| run.holds(sentence))? {
                turn.take_everything();
                return Ok(if value { run.everything() } else { run.nothing() });
            }
        }
        Ok(run.nothing())
    }
}

impl Run for Needing {
    type Value = Set;

    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        if turn.is_worth_a_pass(run) {
            turn.todo = run.among(self.stage, turn.take())?;
        }
        Ok(run.nothing())
    }
}

impl Run for Alternative {
    type Value = Set;

    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        turn.with_kept(
            run,
            |_| Ok(0),
            |run, turn, least: &mut u64| {
                let Some(budget) = budget(self, run, turn).filter(|budget| budget >= least) else {
                    return Ok(run.nothing());
                };
                turn.shares_work = true;
                match run.within_budget(budget, |run| run.among(self.stage, turn.todo.clone())) {
                    Ok(Some(found)) => {
                        turn.take();
                        return Ok(found);
                    }
                    Ok(None) => *least = budget.saturating_mul(if turn.round > 0 { 4 } else { 0 }),
                    // The other operators may do without the memory that this form lacks.
                    Err(error)
                        if error.kind() == ErrorKind::Input
                            && matches!(self.role, Role::Heavy | Role::Light | Role::Late) =>
                    {
                        *least = u64::MAX;
                    }
                    Err(error) => return Err(error),
                }
                Ok(run.nothing())
            },
        )
    }
}

/// The other form may make passes over all the data, so it waits until a round is worth that.
fn budget(alternative: &Alternative, run: &Executor<'_>, turn: &Turn) -> Option<u64> {
    let fuel = turn.fuel();
    match turn.round {
        0 => Some(fuel / 2),
        _ if alternative.role == Role::Late => {
            (turn.round > 1 && turn.is_worth_an_index(run)).then_some(fuel)
        }
        _ if turn.is_worth_another_form(run) => {
            Some(fuel.saturating_mul(4).max(2 * run.fuel_of_a_pass()))
        }
        _ => (alternative.role == Role::Light && turn.is_worth_a_pass(run))
            .then(|| fuel.saturating_mul(4)),
    }
}
