//! The tuples of a view, each once, as entries.

#[cfg(feature = "run")]
use fo_check_base::Rows;

use super::prelude::*;

record! {
    pub struct EachTuple {
        pub view: View,
    }
}

impl Method for EachTuple {
    type Gives = kind::Entries;

    fn explain(&self) -> String {
        "sort the view".into()
    }

    fn bound(&self) -> &'static str {
        "n log n"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Arc<Frame>> {
        let (arity, cells) = (self.view.arity, scanner(run, &self.view)?.cells(&self.view)?);
        let rows = Rows::new(arity, cells.len() / arity, cells);
        let columns = (0..arity).map(|at| rows.iter().map(|row| row[at]).collect()).collect();
        Ok(Arc::new(Frame { len: rows.len(), columns }))
    }
}
