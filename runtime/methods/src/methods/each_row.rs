//! The rows of a table, or those of a selection, as entries.

use super::prelude::*;

record! {
    pub struct EachRow {
        pub rows: Id<kind::Rows>,
        pub only: Option<Id<kind::Selection>>,
    }
}

impl Method for EachRow {
    type Gives = kind::Entries;

    fn explain(&self) -> String {
        self.only.map_or_else(|| format!("all of {}", self.rows), |only| format!("those in {only}"))
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Arc<Frame>> {
        let len = run.get(self.rows)?.len;
        run.memory().add(4 * len as u64, "the rows that are compared")?;
        let only = self.only.map(|only| run.get(only)).transpose()?;
        Ok(Arc::new(Frame::of(
            only.map_or_else(|| (0..len as u32).collect(), |only| only.to_vec()),
        )))
    }
}
