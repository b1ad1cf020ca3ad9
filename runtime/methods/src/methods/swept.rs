//! Groups that are sorted along one axis, and carry the extremes of another, for two orders.
//!
//! The first order leaves a span. A block of it has a match just if its extreme is one, so each match
//! is found in logarithmic time. Overlapping intervals are the case of `start <` and `end >`.

use super::prelude::*;

record! {
    pub struct Swept {
        pub entries: Id<kind::Entries>,
        pub keys: Vec<Key>,
        pub first: Key,
        pub second: Key,
    }
}

impl Method for Swept {
    type Gives = kind::Lookup;

    fn explain(&self) -> String {
        self.keys
            .iter()
            .chain([&self.first])
            .chain([&self.second])
            .fold(Survey::default(), Survey::key)
            .explain(&format!(
                "group {}, sort by one order, and carry the extremes of the other",
                self.entries
            ))
    }

    fn bound(&self) -> &'static str {
        "n log n"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Arc<Lookup>> {
        let values = Evaluator::new(run, self)?;
        let groups = values.groups(run, self.entries, &self.keys)?;
        let [first, second] =
            [&self.first, &self.second].map(|it| values.coded(run, it, self.entries));
        Ok(Arc::new(groups.with_extremes(first?, second?)))
    }
}
