//! Groups in a Fenwick tree of sorted runs, for an aggregate under two orders, or for two windows.

use super::prelude::*;

record! {
    pub struct Layered {
        pub entries: Id<kind::Entries>,
        pub keys: Vec<Key>,
        pub first: Key,
        pub second: Key,
    }
}

impl Method for Layered {
    type Gives = kind::Lookup;

    fn explain(&self) -> String {
        self.keys
            .iter()
            .chain([&self.first])
            .chain([&self.second])
            .fold(Survey::default(), Survey::key)
            .explain(&format!("group {}, in a Fenwick tree of sorted runs", self.entries))
    }

    fn bound(&self) -> &'static str {
        "n log n, and log^2 n for each look"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Arc<Lookup>> {
        let values = Evaluator::new(run, self)?;
        let groups = values.groups(run, self.entries, &self.keys)?;
        let [first, second] =
            [&self.first, &self.second].map(|it| values.coded(run, it, self.entries));
        groups.in_layers(first?, second?).map(Arc::new)
    }
}
