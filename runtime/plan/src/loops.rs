//! A quantifier as a loop: the [`Source`] that proposes its variable's values, and a formula that tests them.
//! Each loop has a variable of its own.

use crate::formula::{Formula, Variable};
use crate::id::Id;
use crate::kind::{Core, Graph, Index, Pairs, Stage, Subquery, Table};
use crate::reader::Reader;
use crate::tree::{Field, Tree, record};

record! {
    /// The steps that must be computed before some loops start.
    pub struct Reads {
        pub stages: Vec<Id<Stage>>,
        pub pairs: Vec<Id<Pairs>>,
        pub tables: Vec<Id<Table>>,
        pub indexes: Vec<Id<Index>>,
        pub graphs: Vec<Id<Graph>>,
        pub cores: Vec<Id<Core>>,
        pub subqueries: Vec<Id<Subquery>>,
        /// The longest distance that is measured in each graph.
        pub radii: Vec<(Id<Graph>, u32)>,
        /// The stages whose members are looked for within a distance.
        pub nearby: Vec<(Id<Graph>, Id<Stage>)>,
    }
}

/// The loops of a stage. Its own variable is 0.
#[derive(Clone)]
pub struct Nest {
    pub searches: Searches,
    pub test: Formula,
}

/// The loops that list a query's answers, given the value of variable 0.
#[derive(Clone)]
pub struct Levels {
    pub searches: Searches,
    /// Outermost first.
    pub levels: Vec<Level>,
    /// The variables of an answer.
    pub head: Vec<Variable>,
}

/// The quantifiers that some tests refer to.
#[derive(Clone, Default)]
pub struct Searches {
    /// Each variable's name in the rule.
    pub names: Vec<String>,
    /// Inner ones first.
    pub all: Vec<Search>,
    /// The graph and the centre of each ball.
    pub balls: Vec<(Id<Graph>, Variable)>,
}

/// One quantifier: whether at least `count` of the values that `source` proposes pass `body`.
#[derive(Clone)]
pub struct Search {
    pub formula: String,
    /// The outer variables that it reads.
    pub parameters: Vec<Variable>,
    /// Whether an outer loop can ask again with the same values, so that costly results are kept.
    pub recurs: bool,
    pub variable: Variable,
    pub count: u32,
    pub source: Source,
    pub body: Formula,
}

/// One variable of a query: all the values that `source` proposes and that pass `test`.
#[derive(Clone)]
pub struct Level {
    pub variable: Variable,
    pub source: Source,
    pub test: Formula,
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

/// An atom that saves a loop. Only loops have these, and loops are never stored as data.
#[derive(Clone, Debug)]
pub enum Shortcut {
    /// The list has at least `count` items, or with `if_simple` its relation is not simple.
    Long {
        list: List,
        count: usize,
        if_simple: bool,
    },
    Subset(List, List),
    /// The two lists have the same items.
    Same(List, List),
    /// Never true. It notes that the values of these variables satisfy the stage.
    Report(Vec<Variable>),
    /// The core makes its quantifier true everywhere.
    Certain(Id<Core>),
}

impl Field for Shortcut {
    fn tree(&self) -> Tree<'_> {
        Tree::Absent
    }

    fn read(_: &mut Reader<'_>) -> Option<Self> {
        None
    }
}

/// Proposes values, perhaps some more than once.
#[derive(Clone)]
pub enum Source {
    One(Variable),
    /// What all the lists of both kinds share.
    Lists(Vec<List>, Vec<Keyed>, Option<Floor>),
    Ball {
        graph: Id<Graph>,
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
        test: Formula,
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
#[derive(Clone)]
pub struct Via {
    pub variable: Variable,
    pub first: Source,
    /// The only values of `first` that are worth going on from.
    pub among: Option<Id<Stage>>,
    pub then: Source,
}

/// Instantiates a universal quantifier: puts in `variable` a candidate that passes `test` and has short
/// `weights`, and goes on with `then`. If there is none, it falls back on `otherwise`.
#[derive(Clone)]
pub struct Pivot {
    pub variable: Variable,
    pub candidates: Source,
    pub test: Formula,
    pub weights: Vec<List>,
    pub then: Source,
    pub otherwise: Source,
}

impl Searches {
    pub fn name(&self, variable: Variable) -> &str {
        &self.names[variable as usize]
    }

    /// The scratch space that keeps the search around a centre.
    pub fn ball(&self, graph: Id<Graph>, centre: Variable) -> usize {
        self.balls.iter().take_while(|&&ball| ball != (graph, centre)).count()
    }
}

impl List {
    /// The list in which a pair is looked for, and the variable that must be in it. The outer variable's list
    /// stays the same, so scanning it is predictable.
    pub fn of_pair(pairs: Id<Pairs>, from: Variable, to: Variable) -> (Self, Variable) {
        (Self { side: Side { pairs, backward: to < from }, owner: from.min(to) }, from.max(to))
    }
}

impl Source {
    /// Whether no value is proposed twice.
    pub fn is_distinct(&self) -> bool {
        matches!(self, Self::One(_) | Self::Lists(..) | Self::Ball { .. } | Self::Core(_))
    }
}
