//! Operators that give tuples, and derive relations from them.

use super::prelude::*;

record! {
    /// The members of a stage or a selection, or all rows of a table, as entries.
    pub struct Each {
        pub of: StepId,
    }
}

impl Operator for Each {
    fn explain(&self) -> String {
        format!("all of {}", self.of)
    }
}

record! {
    /// The tuples of some entries together.
    pub struct Merge {
        pub parts: Vec<Id<kind::Entries>>,
        pub width: usize,
        /// Whether each must come only once.
        pub distinct: bool,
    }
}

impl Operator for Merge {
    fn explain(&self) -> String {
        format!("all of {}{}", listed(&self.parts), if self.distinct { ", each once" } else { "" })
    }

    fn bound(&self) -> &'static str {
        "n log n"
    }
}

record! {
    /// Entries as a relation, which atoms can read.
    pub struct Derive {
        pub entries: Id<kind::Entries>,
    }
}

impl Operator for Derive {
    fn explain(&self) -> String {
        format!("index {} by all columns but the last", self.entries)
    }

    fn bound(&self) -> &'static str {
        "n log n"
    }
}

record! {
    /// Finds the elements with equal sets. Each set is the tuples that go with its element in some entries.
    ///
    /// The result pairs an element with its *leader*: the first element that has the same set in `leading`.
    pub struct Alike {
        /// Tuples, each with the element that it belongs to in its last column.
        pub entries: Id<kind::Entries>,
        pub leading: Id<kind::Entries>,
    }
}

impl Operator for Alike {
    fn explain(&self) -> String {
        format!("match the sets in {} with those in {}", self.entries, self.leading)
    }

    fn bound(&self) -> &'static str {
        "n log n"
    }
}

record! {
    /// Pairs each element with the first one that has the same centres within a distance.
    ///
    /// Each centre's ball tells the elements inside it from the others. Centres that reach the same hubs in
    /// the same steps share most of their balls, so after the first of them only the differences are read.
    pub struct AlikeNearby {
        pub graph: Id<kind::Graph>,
        pub radius: u32,
        pub centres: Id<kind::Stage>,
    }
}

impl Operator for AlikeNearby {
    fn explain(&self) -> String {
        let Self { graph, radius, centres } = self;
        format!("split the elements by each ball of radius {radius} in {graph} around {centres}")
    }

    fn bound(&self) -> &'static str {
        "linear in the balls, of which those around the same hubs count once"
    }
}

record! {
    /// One relation after another: `exists m. first(key, m) & then(some of key, m, last)`. The result has
    /// the keys of `first`, so only its lists are new.
    pub struct Compose {
        pub first: Id<kind::Index>,
        pub then: Id<kind::Index>,
        /// The columns of the first one's key that come before `m` in the other's.
        pub shared: Vec<usize>,
        /// Whether the tuples of `first` belong to the result too.
        pub keeps: bool,
    }
}

impl Operator for Compose {
    fn explain(&self) -> String {
        let or = if self.keeps { ", or the first alone" } else { "" };
        format!("{} and then {}{or}", self.first, self.then)
    }

    fn bound(&self) -> &'static str {
        "linear in the joined pairs"
    }

    fn may_outgrow(&self) -> bool {
        true
    }
}
