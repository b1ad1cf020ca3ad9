//! A view of arity 3 or more, sorted.

use super::prelude::*;

record! {
    pub struct TableOf {
        pub view: View,
    }
}

impl Method for TableOf {
    type Gives = kind::Table;

    fn explain(&self) -> String {
        "sort the view".into()
    }

    fn bound(&self) -> &'static str {
        "n log n"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Table> {
        scanner(run, &self.view)?.table(&self.view)
    }
}
