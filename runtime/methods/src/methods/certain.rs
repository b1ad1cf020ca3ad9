//! Whether a core makes its quantifier true, whatever the other variables are.

use super::prelude::*;

record! {
    pub struct Certain {
        pub core: Id<kind::Core>,
    }
}

impl Method for Certain {
    type Gives = kind::Sentence;

    fn explain(&self) -> String {
        format!("whether {} has enough picks that settle its quantifier", self.core)
    }

    fn bound(&self) -> &'static str {
        "constant"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<bool> {
        Ok(run.get(self.core)?.is_certain())
    }
}
