//! The opposite of a sentence.

use super::prelude::*;

record! {
    pub struct Negation {
        pub sentence: Id<kind::Sentence>,
    }
}

impl Method for Negation {
    type Gives = kind::Sentence;

    fn explain(&self) -> String {
        format!("not {}", self.sentence)
    }

    fn bound(&self) -> &'static str {
        "constant"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<bool> {
        Ok(!run.get(self.sentence)?)
    }
}
