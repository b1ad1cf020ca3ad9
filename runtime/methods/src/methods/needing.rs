//! Rules out the elements that fail a cheap condition which the stage implies.

use super::prelude::*;

record! {
    pub struct Needing {
        pub stage: Id<kind::Stage>,
    }
}

impl Method for Needing {
    type Gives = kind::Stage;

    fn turns(&self, _: Plan) -> Turns {
        Turns::Later
    }

    fn report(&self, decided: usize, _: &Trace) -> Option<String> {
        (decided > 0).then(|| format!("{decided} ruled out by {}", self.stage))
    }

    fn explain(&self) -> String {
        format!("no element outside {}", self.stage)
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        if turn.is_worth_a_pass(run) {
            turn.todo = run.among(self.stage, turn.take())?;
        }
        Ok(run.nothing())
    }
}
