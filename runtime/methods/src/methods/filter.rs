//! The rows of a table that pass a test.

use super::prelude::*;

record! {
    pub struct Filter {
        pub rows: Id<kind::Rows>,
        pub test: Condition,
    }
}

impl Method for Filter {
    type Gives = kind::Selection;

    fn explain(&self) -> String {
        Survey::default().condition(&self.test).explain(&format!("test each of {}", self.rows))
    }

    fn bound(&self) -> &'static str {
        Survey::default().condition(&self.test).bound()
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Arc<Set>> {
        let values = Evaluator::new(run, self)?;
        let len = values.get(self.rows).len;
        Ok(Arc::new(Set::of(len, values.select(run, &self.test, (len, |row| row as u32))?)))
    }
}
