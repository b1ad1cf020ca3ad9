//! The elements that satisfy every one of some stages. Each sees only what the others have left.

use super::prelude::*;

record! {
    pub struct AllOf {
        pub stages: Vec<Id<kind::Stage>>,
    }
}

impl Method for AllOf {
    type Gives = kind::Stage;

    fn explain(&self) -> String {
        match self.stages[..] {
            [] => "all elements".into(),
            _ => format!("those in all of {}, asked in this order", listed(&self.stages)),
        }
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        self.stages.iter().try_fold(turn.take(), |left, &stage| run.among(stage, left))
    }
}
