//! Asks a stage that has the same answers, in another form. It works within a budget that grows with
//! the rounds, so a form that is bad for the data at hand costs a constant factor at most.

#[cfg(feature = "run")]
use fo_check_base::ErrorKind;

use super::prelude::*;

record! {
    pub struct Instead {
        pub stage: Id<kind::Stage>,
        /// Whether this is the form that the rule was written in.
        pub is_original: bool,
        /// Whether it has a turn in the first round.
        pub is_first: bool,
        /// Whether it needs passes over the data alone, and derives no relation.
        pub is_light: bool,
    }
}

impl Method for Instead {
    type Gives = kind::Stage;

    fn turns(&self, _: Plan) -> Turns {
        if self.is_first { Turns::Always } else { Turns::Later }
    }

    fn report(&self, decided: usize, _: &Trace) -> Option<String> {
        (decided > 0).then(|| format!("{decided} as {}", self.stage))
    }

    fn explain(&self) -> String {
        format!("the same as {}, within a budget", self.stage)
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        turn.with_kept(
            run,
            |_| Ok(0),
            |run, turn, least: &mut u64| {
                let Some(budget) = self.budget(run, turn).filter(|budget| budget >= least) else {
                    return Ok(run.nothing());
                };
                turn.shares_work = true;
                match run.within_budget(budget, |run| run.among(self.stage, turn.todo.clone())) {
                    Ok(Some(found)) => {
                        turn.take();
                        return Ok(found);
                    }
                    Ok(None) => *least = budget.saturating_mul(if turn.round > 0 { 4 } else { 0 }),
                    // The other methods may do without the memory that this form lacks.
                    Err(error) if error.kind() == ErrorKind::Input && !self.is_original => {
                        *least = u64::MAX;
                    }
                    Err(error) => return Err(error),
                }
                Ok(run.nothing())
            },
        )
    }
}

#[cfg(feature = "run")]
impl Instead {
    /// The other form may make passes over all the data, so it waits until a round is worth that.
    fn budget(&self, run: &Executor<'_>, turn: &Turn) -> Option<u64> {
        let fuel = turn.fuel();
        let passes = 2 * run.settings().tuning.element_cost * run.size();
        match turn.round {
            0 => Some(fuel / 2),
            _ if fuel >= passes / 128 => Some(fuel.saturating_mul(4).max(passes)),
            _ => (self.is_light && turn.is_worth_a_pass(run)).then(|| fuel.saturating_mul(4)),
        }
    }
}
