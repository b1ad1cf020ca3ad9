//! Whether a view of arity 0 has its one tuple.

use super::prelude::*;

record! {
    pub struct Holds {
        pub view: View,
    }
}

impl Method for Holds {
    type Gives = kind::Sentence;

    fn explain(&self) -> String {
        "look the tuple up".into()
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<bool> {
        scanner(run, &self.view)?.holds(&self.view)
    }
}
