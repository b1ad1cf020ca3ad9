//! A formula as nested loops.

use crate::id::Id;
use crate::kind::{Core, Graph, Index, Pairs, Stage, Table};

/// A loop variable. Each loop has its own, and outer loops have lower ones.
pub type Variable = usize;

/// The loops of a stage. Its own variable is 0.
#[derive(Clone, Debug)]
pub struct Nest {
    pub searches: Searches,
    pub test: Test,
}

/// The loops that list a query's answers, given the value of variable 0.
#[derive(Clone, Debug)]
pub struct Levels {
    pub searches: Searches,
    /// Outermost first.
    pub levels: Vec<Level>,
    /// The variables of an answer.
    pub head: Vec<Variable>,
}

/// The quantifiers that some tests refer to.
#[derive(Clone, Debug, Default)]
pub struct Searches {
    /// Each variable's name in the rule.
    pub names: Vec<String>,
    /// Inner ones first.
    pub all: Vec<Search>,
}

/// One quantifier: whether at least `count` of the values that `source` proposes pass `body`.
#[derive(Clone, Debug)]
pub struct Search {
    pub formula: String,
    /// The outer variables that it reads.
    pub parameters: Vec<Variable>,
    /// Whether an outer loop can ask again with the same values, so that costly results are kept.
    pub recurs: bool,
    pub variable: Variable,
    pub count: u32,
    pub source: Source,
    pub body: Test,
}

/// One variable of a query: all the values that `source` proposes and that pass `test`.
#[derive(Clone, Debug)]
pub struct Level {
    pub variable: Variable,
    pub source: Source,
    pub test: Test,
}

/// A binary relation, read from one of its columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Side {
    pub pairs: Id<Pairs>,
    pub backward: bool,
}

/// The elements that `owner` leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct List {
    pub side: Side,
    pub owner: Variable,
}

/// The elements that an index has under the values of some variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Keyed {
    pub index: Id<Index>,
    pub key: Vec<Variable>,
}

#[derive(Clone, Debug)]
pub enum Test {
    In(Id<Stage>, Variable),
    Listed(List, Variable),
    Row(Id<Table>, Vec<Variable>),
    Equal(Variable, Variable),
    /// The list has at least `count` items, or with `if_simple` its relation is not simple.
    Long {
        list: List,
        count: usize,
        if_simple: bool,
    },
    /// `ball` names the scratch space that keeps the search around `centre`.
    Near {
        graph: Id<Graph>,
        ball: usize,
        centre: Variable,
        radius: u32,
        other: Variable,
    },
    Subset(List, List),
    /// The two lists have the same items.
    Same(List, List),
    /// Never true. It notes that the values of these variables satisfy the stage.
    Report(Vec<Variable>),
    /// The core makes its quantifier true everywhere.
    Certain(Id<Core>),
    Search(usize),
    Not(Box<Test>),
    All(Vec<Test>),
    Any(Vec<Test>),
}

/// Proposes values, perhaps some more than once.
#[derive(Clone, Debug)]
pub enum Source {
    One(Variable),
    /// What all the lists of both kinds share.
    Lists(Vec<List>, Vec<Keyed>, Option<Floor>),
    Ball {
        graph: Id<Graph>,
        ball: usize,
        centre: Variable,
        radius: u32,
        /// The only elements that are wanted, and a number for this loop.
        among: Option<(Id<Stage>, usize)>,
        /// Of those, nearer ones than this are not wanted either.
        least: u32,
    },
    Core(Id<Core>),
    /// A complete core, with the classes that have a pick that passes the test in `variable`.
    Classes {
        core: Id<Core>,
        variable: Variable,
        test: Test,
    },
    /// A list, but for up to `spare` of its values: those with the longest `weights`, which are
    /// lists of `variable`.
    Sparing {
        list: List,
        spare: usize,
        variable: Variable,
        weights: Vec<List>,
    },
    Union(Vec<Source>),
    Via(Box<Via>),
    Pivot(Box<Pivot>),
}

/// The least value worth proposing, where a symmetry orders two variables.
#[derive(Clone, Debug)]
pub struct Floor {
    pub after: Variable,
    pub equal: Equal,
    /// The floor holds only if all these relations are symmetric.
    pub provided: Vec<Id<Pairs>>,
}

/// Whether two ordered variables can have the same value.
#[derive(Clone, Copy, Debug)]
pub enum Equal {
    Maybe,
    Never,
    /// This relation joins them, so only if it has loops.
    IfLooped(Id<Pairs>),
}

/// The source `then`, for each value of `first` in `variable`.
#[derive(Clone, Debug)]
pub struct Via {
    pub variable: Variable,
    pub first: Source,
    /// The only values of `first` that are worth going on from.
    pub among: Option<Id<Stage>>,
    pub then: Source,
}

/// Instantiates a universal quantifier: puts in `variable` a candidate that passes `test` and has short
/// `weights`, and goes on with `then`. If there is none, it falls back on `otherwise`.
#[derive(Clone, Debug)]
pub struct Pivot {
    pub variable: Variable,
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
