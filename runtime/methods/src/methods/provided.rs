//! All elements if a sentence holds, and otherwise none.

use super::prelude::*;

record! {
    pub struct Provided {
        pub sentence: Id<kind::Sentence>,
    }
}

impl Method for Provided {
    type Gives = kind::Stage;

    fn explain(&self) -> String {
        format!("all elements if {} holds", self.sentence)
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        turn.take_everything();
        Ok(if run.get(self.sentence)? { run.everything() } else { run.nothing() })
    }
}
