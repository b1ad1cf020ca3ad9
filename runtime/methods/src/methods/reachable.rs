//! The elements that paths lead to from a stage, or lead from to it, by one search from all of it.

use super::prelude::*;

record! {
    pub struct Reachable {
        pub paths: Id<kind::Paths>,
        pub from: Id<kind::Stage>,
        pub backward: bool,
    }
}

impl Method for Reachable {
    type Gives = kind::Stage;

    fn explain(&self) -> String {
        format!("one search in {}, from all of {}", self.paths, self.from)
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        turn.take_everything();
        Ok(run.get(self.paths)?.spread(&*run.members(self.from)?, self.backward))
    }
}
