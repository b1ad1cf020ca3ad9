//! A formula as nested loops. Sets, relations, graphs and cores are positions in [`Inputs`].

use fo_check_runtime::support::{Link, View};
use indexmap::IndexSet;

/// What must be at hand before loops or an automaton start.
#[derive(Clone, Debug, Default)]
pub struct Inputs {
    /// Stages.
    pub sets: IndexSet<usize>,
    pub pairs: IndexSet<View>,
    pub tables: IndexSet<View>,
    /// Views of arity 3 or more, to be looked up by all columns but the last.
    pub indexes: IndexSet<View>,
    pub graphs: IndexSet<Vec<Link>>,
    pub cores: IndexSet<usize>,
}

/// A loop variable. Each loop has its own, and outer loops have lower ones.
pub type Slot = usize;

#[derive(Clone, Debug, Default)]
pub struct Loops {
    /// The name of each slot's variable in the rule.
    pub slots: Vec<String>,
    /// Inner ones first.
    pub searches: Vec<Search>,
}

/// One quantifier: whether at least `count` of the values that `source` proposes pass `body`.
#[derive(Clone, Debug)]
pub struct Search {
    pub formula: String,
    /// The outer slots that it reads.
    pub parameters: Vec<Slot>,
    /// Whether an outer loop can ask again with the same values, so that costly results are kept.
    pub recurs: bool,
    pub slot: Slot,
    pub count: u32,
    pub source: Source,
    pub body: Test,
}

/// One variable of a query: all the values that `source` proposes and that pass `test`.
#[derive(Clone, Debug)]
pub struct Level {
    pub slot: Slot,
    pub source: Source,
    pub test: Test,
}

/// A binary relation, read from one of its columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Side {
    pub pairs: usize,
    pub backward: bool,
}

/// The elements that `owner` leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct List {
    pub side: Side,
    pub owner: Slot,
}

/// The elements that an index has under the values of some slots.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Keyed {
    pub index: usize,
    pub key: Vec<Slot>,
}

#[derive(Clone, Debug)]
pub enum Test {
    In(usize, Slot),
    Listed(List, Slot),
    Row(usize, Vec<Slot>),
    Equal(Slot, Slot),
    /// The list has at least `count` items, or with `if_simple` its relation is not simple.
    Long {
        list: List,
        count: usize,
        if_simple: bool,
    },
    /// `ball` names the scratch space that keeps the search around `centre`.
    Near {
        graph: usize,
        ball: usize,
        centre: Slot,
        radius: u32,
        other: Slot,
    },
    Subset(List, List),
    /// The core makes its quantifier true everywhere.
    Certain(usize),
    Search(usize),
    Not(Box<Test>),
    All(Vec<Test>),
    Any(Vec<Test>),
}

/// Proposes values, perhaps some more than once.
#[derive(Clone, Debug)]
pub enum Source {
    One(Slot),
    /// What all the lists of both kinds share.
    Lists(Vec<List>, Vec<Keyed>, Option<Floor>),
    Ball {
        graph: usize,
        ball: usize,
        centre: Slot,
        radius: u32,
    },
    Core(usize),
    /// A complete core, with the classes that have a pick that passes the test in `slot`.
    Classes {
        core: usize,
        slot: Slot,
        test: Test,
    },
    Union(Vec<Source>),
    Via(Box<Via>),
    Pivot(Box<Pivot>),
}

/// The least value worth proposing, where a symmetry orders two variables.
#[derive(Clone, Debug)]
pub struct Floor {
    pub after: Slot,
    /// Whether the two must differ.
    pub strict: bool,
    /// A relation that joins the two, so that they differ unless it has loops.
    pub joined_by: Option<usize>,
    /// The floor holds only if all these relations are symmetric.
    pub provided: Vec<usize>,
}

/// The source `then`, for each value of `first` in `slot`. If `spare` is not 0, `first` is one
/// list, and that many of its values may be left out: those with the longest `weights`.
#[derive(Clone, Debug)]
pub struct Via {
    pub slot: Slot,
    pub first: Source,
    pub then: Source,
    pub spare: usize,
    pub weights: Vec<List>,
}

/// Instantiates a universal quantifier: puts in `slot` a candidate that passes `test` and has short
/// `weights`, and goes on with `then`. If there is none, it falls back on `otherwise`.
#[derive(Clone, Debug)]
pub struct Pivot {
    pub slot: Slot,
    pub candidates: Source,
    pub test: Test,
    pub weights: Vec<List>,
    pub then: Source,
    pub otherwise: Source,
}

impl Test {
    /// A conjunction, or else a disjunction, flat and without constants.
    pub fn connect(conjunction: bool, tests: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for test in tests {
            match (test, conjunction) {
                (Self::All(parts), true) | (Self::Any(parts), false) => flat.extend(parts),
                (test, _) if test.is(!conjunction) => return test,
                (test, _) => flat.push(test),
            }
        }
        match flat.len() {
            1 => flat.remove(0),
            _ if conjunction => Self::All(flat),
            _ => Self::Any(flat),
        }
    }

    /// Whether this is the constant `value`.
    pub fn is(&self, value: bool) -> bool {
        matches!((self, value), (Self::All(parts), true) | (Self::Any(parts), false) if parts.is_empty())
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Not(inner) => *inner,
            Self::All(parts) => Self::Any(parts.into_iter().map(Self::negated).collect()),
            Self::Any(parts) => Self::All(parts.into_iter().map(Self::negated).collect()),
            test => Self::Not(Box::new(test)),
        }
    }
}

impl Source {
    /// Whether no value is proposed twice.
    pub fn is_distinct(&self) -> bool {
        matches!(self, Self::One(_) | Self::Lists(..) | Self::Ball { .. } | Self::Core(_))
    }
}
