//! The elements that do not satisfy a stage.

use super::prelude::*;

record! {
    pub struct Unless {
        pub stage: Id<kind::Stage>,
    }
}

impl Method for Unless {
    type Gives = kind::Stage;

    fn explain(&self) -> String {
        format!("those not in {}", self.stage)
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        let within = turn.take();
        let found = run.known_among(self.stage, &within)?;
        Ok(within.without(&found))
    }
}
