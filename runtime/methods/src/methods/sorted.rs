//! Groups that are sorted along one axis, for one order, a window, or a `!=`. What matches is a span
//! of the group, or all but one span.

use super::prelude::*;

record! {
    pub struct Sorted {
        pub entries: Id<kind::Entries>,
        pub keys: Vec<Key>,
        pub axis: Key,
    }
}

impl Method for Sorted {
    type Gives = kind::Lookup;

    fn explain(&self) -> String {
        self.keys
            .iter()
            .chain([&self.axis])
            .fold(Survey::default(), Survey::key)
            .explain(&format!("group {}, and sort each group", self.entries))
    }

    fn bound(&self) -> &'static str {
        "n log n"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Arc<Lookup>> {
        let values = Evaluator::new(run, self)?;
        let axis = values.coded(run, &self.axis, self.entries)?;
        Ok(Arc::new(values.groups(run, self.entries, &self.keys)?.sorted(axis)))
    }
}
