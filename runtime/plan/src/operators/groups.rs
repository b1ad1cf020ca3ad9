//! Operators that index rows by their keys and orders, and follow paths.

use super::prelude::*;

record! {
    /// Entries in groups with equal keys: the index of a hash join, a merge join or a range join.
    pub struct Group {
        pub entries: Id<kind::Entries>,
        pub keys: Vec<Key>,
        pub layout: Layout,
    }
}

variants! {
    /// How a group is laid out, which decides what else than its keys can be looked up.
    pub enum Layout {
        /// Its size is known at once. The values of this variable count only once in it.
        Unsorted(distinct: Option<u32>),
        /// For one order, a window, or a `!=`. What matches is a span of the group, or all but one span.
        Sorted(axis: Key),
        /// For two orders. The first leaves a span, and blocks of it carry the extremes of the second. A block has
        /// a match just if its extreme is one, so each match is found in logarithmic time.
        Extremes(first: Key, second: Key),
        /// A Fenwick tree of sorted runs, for an aggregate under two orders, or for two windows.
        Layers(first: Key, second: Key),
        /// A grid of cubes, for `metres(…) < c`. What it finds must still be measured.
        Grid(lat: Term, lon: Term, metres: Term),
    }
}

impl Default for Layout {
    fn default() -> Self {
        Self::Unsorted(None)
    }
}

impl Operator for Group {
    fn explain(&self) -> String {
        let survey = self.keys.iter().fold(Survey::default(), Survey::key);
        let (survey, how) = match &self.layout {
            Layout::Unsorted(_) => (survey, ""),
            Layout::Sorted(axis) => (survey.key(axis), ", and sort each group"),
            Layout::Extremes(first, second) => (
                survey.key(first).key(second),
                ", sort by one order, and carry the extremes of the other",
            ),
            Layout::Layers(first, second) => {
                (survey.key(first).key(second), ", in a Fenwick tree of sorted runs")
            }
            Layout::Grid(lat, lon, _) => (survey.term(lat).term(lon), ", in a grid of cubes"),
        };
        survey.explain(&format!("group {}{how}", self.entries))
    }

    fn bound(&self) -> &'static str {
        match self.layout {
            Layout::Unsorted(_) => "linear, or n log n for scattered keys",
            Layout::Layers(..) => "n log n, and log^2 n for each look",
            _ => "n log n",
        }
    }
}

record! {
    /// Prefix sums or extremes of a term along a join index, so that a span's total is found without reading it.
    pub struct Summarise {
        pub join_index: Id<kind::JoinIndex>,
        /// Over the variables of its entries.
        pub term: Term,
        pub is_sum: bool,
        /// Medians are of whole groups only.
        pub is_median: bool,
    }
}

impl Operator for Summarise {
    fn explain(&self) -> String {
        let what = match (self.is_sum, self.is_median) {
            (true, _) => "prefix sums",
            (_, true) => "the median of each group",
            _ => "a tree of extremes",
        };
        Survey::default().term(&self.term).explain(&format!("{what} along {}", self.join_index))
    }

    fn bound(&self) -> &'static str {
        if self.is_sum { Survey::default().term(&self.term).bound() } else { "n log n" }
    }
}

record! {
    /// The paths along some steps. Components are found once, when they are first asked for.
    pub struct PathsOf {
        pub routes: Vec<Route>,
        /// Whether no step starts at the only parameter, and whether none ends there. If either is so, the
        /// routes do without the parameter.
        pub avoids: (bool, bool),
        /// If that parameter is a row, the element that each row names.
        pub named: Option<Id<kind::Values>>,
    }
}

impl Operator for PathsOf {
    fn explain(&self) -> String {
        let legs =
            |route: &Route| Vec::from_iter(route.legs.iter().map(Id::to_string)).join(" then ");
        let steps = Vec::from_iter(self.routes.iter().map(legs)).join(", or ");
        match self.avoids {
            (false, false) if self.has_parameters() => format!(
                "union-find, or strong components, over {steps}; if that is too long, for one value at a time"
            ),
            (false, false) => format!("union-find, or strong components, over {steps}"),
            _ => format!("the tree of blocks, or dominator trees, of {steps}"),
        }
    }

    fn bound(&self) -> &'static str {
        if self.has_parameters() { "n log n for each value of the parameters" } else { "n log n" }
    }
}

impl PathsOf {
    pub fn has_parameters(&self) -> bool {
        self.routes.iter().any(|route| !route.for_one.is_empty())
    }
}

record! {
    /// The elements that paths lead to from a stage, or lead from to it, by one search from all of it.
    pub struct Reachable {
        pub paths: Id<kind::Paths>,
        pub from: Id<kind::Stage>,
        pub backward: bool,
    }
}

impl Operator for Reachable {
    fn explain(&self) -> String {
        format!("one search in {}, from all of {}", self.paths, self.from)
    }
}
