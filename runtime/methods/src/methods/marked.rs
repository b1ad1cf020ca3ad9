//! The elements in a view of arity 1.

use super::prelude::*;

record! {
    pub struct Marked {
        pub view: View,
    }
}

impl Method for Marked {
    type Gives = kind::Stage;

    fn explain(&self) -> String {
        "one pass over the relation".into()
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        turn.take_everything();
        scanner(run, &self.view)?.set(&self.view)
    }
}
