//! Entries in groups with equal keys. A group's size is then known at once.

use super::prelude::*;

record! {
    pub struct Grouped {
        pub entries: Id<kind::Entries>,
        pub keys: Vec<Key>,
        /// A variable whose values count only once in a group.
        pub distinct: Option<u32>,
    }
}

impl Method for Grouped {
    type Gives = kind::Lookup;

    fn explain(&self) -> String {
        self.keys
            .iter()
            .fold(Survey::default(), Survey::key)
            .explain(&format!("group {}", self.entries))
    }

    fn bound(&self) -> &'static str {
        "linear, or n log n for scattered keys"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Arc<Lookup>> {
        let values = Evaluator::new(run, self)?;
        let mut groups = values.groups(run, self.entries, &self.keys)?;
        self.distinct.iter().try_for_each(|&variable| groups.drop_repeats(variable))?;
        Ok(Arc::new(groups.unsorted()))
    }
}
