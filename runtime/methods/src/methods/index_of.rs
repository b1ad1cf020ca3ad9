//! A view of arity 3 or more, by all its columns but the last.

use super::prelude::*;

record! {
    pub struct IndexOf {
        pub view: View,
    }
}

impl Method for IndexOf {
    type Gives = kind::Index;

    fn explain(&self) -> String {
        "index the view by all its columns but the last".into()
    }

    fn bound(&self) -> &'static str {
        "n log n"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Index> {
        scanner(run, &self.view)?.index(&self.view)
    }
}
