//! Whether a choice finds an element.

use super::prelude::*;

record! {
    pub struct Exists {
        pub choice: Id<kind::Choice>,
    }
}

impl Method for Exists {
    type Gives = kind::Sentence;

    fn explain(&self) -> String {
        format!("whether {} finds an element", self.choice)
    }

    fn bound(&self) -> &'static str {
        "constant"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<bool> {
        Ok(run.get(self.choice)?.is_some())
    }
}
