//! The `count`-th row of a selection.

use super::prelude::*;

record! {
    pub struct NthRow {
        pub count: u32,
        pub rows: Id<kind::Selection>,
    }
}

impl Method for NthRow {
    type Gives = kind::Choice;

    fn explain(&self) -> String {
        format!("row {} of {}", self.count, self.rows)
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Option<u32>> {
        Ok(run.get(self.rows)?.iter().nth(self.count as usize - 1))
    }
}
