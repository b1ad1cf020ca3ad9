//! A view of arity 2, indexed by either column.

use super::prelude::*;

record! {
    pub struct PairsOf {
        pub view: View,
    }
}

impl Method for PairsOf {
    type Gives = kind::Pairs;

    fn explain(&self) -> String {
        "index the view by either column".into()
    }

    fn bound(&self) -> &'static str {
        "n log n"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Pairs> {
        scanner(run, &self.view)?.pairs(&self.view)
    }
}
