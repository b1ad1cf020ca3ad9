//! Makes sets and truth values of others.

use super::prelude::*;

impl Run for Connective {
    type Value = Set;

    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        let mut open = turn.take();
        let asked = (!self.is_conjunction).then(|| open.clone());
        for &(step, negated) in &self.operands {
            let found = run.known_among(step, &open)?;
            open = if negated == self.is_conjunction {
                open.without(&found)
            } else {
                open.and(&found)
            };
        }
        Ok(match asked {
            Some(asked) => asked.without(&open),
            None => open,
        })
    }
}

impl Run for Provided {
    type Value = Set;

    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        turn.take_everything();
        Ok(if run.holds(self.sentence)? { run.everything() } else { run.nothing() })
    }
}

impl Run for Exists {
    type Value = Set;

    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        Ok(turn.verdict(run.get(self.choice)?.is_some()))
    }
}

impl Run for Certain {
    type Value = Set;

    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        Ok(turn.verdict(run.get(self.core)?.is_certain()))
    }
}

impl Run for Same {
    type Value = Set;

    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        let (parameters, (a, b)) = (&run.settings().parameters, &self.constants);
        Ok(turn.verdict(parameters.text(a) == parameters.text(b)))
    }
}
