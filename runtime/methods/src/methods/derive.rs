//! Entries as a relation, which atoms can read.

#[cfg(feature = "run")]
use fo_check_base::Rows;

use super::prelude::*;

record! {
    pub struct Derive {
        pub entries: Id<kind::Entries>,
    }
}

impl Method for Derive {
    type Gives = kind::Index;

    fn explain(&self) -> String {
        format!("index {} by all columns but the last", self.entries)
    }

    fn bound(&self) -> &'static str {
        "n log n"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Index> {
        let Frame { len, columns } = &*run.get(self.entries)?;
        let arity = columns.len();
        run.memory().add(12 * (len * arity) as u64, "the relations that the rules derive")?;
        let mut cells = vec![0; len * arity];
        for (at, column) in columns.iter().enumerate() {
            cells.chunks_exact_mut(arity).zip(column).for_each(|(row, &cell)| row[at] = cell);
        }
        Ok(Index::new(run.data().len(), &Rows::dealt(run.data().len(), arity, cells), arity - 1))
    }
}
