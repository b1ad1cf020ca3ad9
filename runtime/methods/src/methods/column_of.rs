//! One column of a table.

#[cfg(feature = "run")]
use fo_check_data::resolve;
use fo_check_plan::Pattern;
#[cfg(feature = "run")]
use fo_check_values::Column;

use super::prelude::*;

record! {
    pub struct ColumnOf {
        /// It ignores all other columns.
        pub pattern: Pattern,
    }
}

impl Method for ColumnOf {
    type Gives = kind::Column;

    fn explain(&self) -> String {
        "the column as it was read".into()
    }

    fn bound(&self) -> &'static str {
        "constant"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Arc<Column>> {
        resolve::column(run.data(), &self.pattern)
    }
}
