//! The element that each cell of a column names, as its number.

#[cfg(feature = "run")]
use fo_check_values::Vector;

use super::prelude::*;

record! {
    pub struct ElementsOf {
        pub column: Id<kind::Column>,
    }
}

impl Method for ElementsOf {
    type Gives = kind::Values;

    fn explain(&self) -> String {
        format!("look up each text of {}", self.column)
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Arc<Vector>> {
        let column = run.get(self.column)?;
        run.memory().add(8 * column.cells.len() as u64, "the elements of a column")?;
        Ok(Arc::new(Vector::whole(run.data().elements_of(&column.cells))))
    }
}
