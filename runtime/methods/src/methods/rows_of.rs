//! The rows of a table.

#[cfg(feature = "run")]
use fo_check_data::resolve;
#[cfg(feature = "run")]
use fo_check_values::Sheet;

use super::prelude::*;

record! {
    pub struct RowsOf {
        pub table: String,
        /// Whether the data may lack it.
        pub optional: bool,
    }
}

impl Method for RowsOf {
    type Gives = kind::Rows;

    fn explain(&self) -> String {
        "the table as it was read".into()
    }

    fn bound(&self) -> &'static str {
        "constant"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Arc<Sheet>> {
        resolve::rows(run.data(), &self.table, self.optional)
    }
}
