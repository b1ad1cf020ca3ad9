//! A quantifier or an aggregate as batches work it out: a [`Fold`] over candidates, which come from an index
//! that the plan has chosen. A variable is its place among those in scope.

use crate::formula::Formula;
use crate::id::Id;
use crate::kind;
use crate::term::{Order, Reducer, Term};
use crate::tree::{record, variants};

variants! {
    /// A term, as it is compared.
    pub enum Key {
        Value(term: Term),
        Text(term: Term),
    }
}

record! {
    /// A comparison of one axis of a join index with a term.
    pub struct Limit {
        /// Whether the axis is the second.
        pub second: bool,
        /// Whether the comparison must fail.
        pub negated: bool,
        pub order: Order,
 pub key: Key,
 /// Whether the comparison fails where the axis is infinite.
 pub finite: bool,
    }
}

record! {
    /// The entries of a join index that have some keys, and lie within some limits.
    pub struct Probe {
        pub join_index: Id<kind::JoinIndex>,
        /// The variables of an entry that come into scope.
        pub binds: Vec<u32>,
        pub keys: Vec<Key>,
        pub limits: Vec<Limit>,
        /// For a grid, a latitude and a longitude.
        pub near: Vec<Term>,
    }
}

variants! {
    /// Values for one or more further variables, none of them twice.
    pub enum Candidates {
        Found(probe: Probe),
        /// The row or element that is known by this number, if there is one.
        One(place: Term),
        /// The positions from 0 that are below this number.
        Upto(len: Term),
        Ball(graph: Id<kind::Graph>, centre: u32, radius: u32),
        Reached(paths: Id<kind::Paths>, parameters: Vec<u32>, from: u32, backward: bool),
        Connected(paths: Id<kind::Paths>, parameters: Vec<u32>, from: u32),
    }
}

record! {
    /// Some candidates that pass a test. No two branches of a fold or a level give the same.
    pub struct Branch {
        /// What the outer variables must satisfy.
        pub when: Option<Formula>,
        pub candidates: Candidates,
        pub test: Option<Formula>,
        /// What an aggregate takes of each candidate, or else of whole spans of them.
        pub term: Option<Term>,
        pub totals: Option<Id<kind::Totals>>,
    }
}

record! {
    /// A quantifier or an aggregate.
    pub struct Fold {
        pub formula: String,
        pub reducer: Reducer,
        /// Whether it is a part of a further aggregate, which it leaves without a value if it adds up
        /// text or meets mixed kinds.
        pub is_part: bool,
        /// If many assignments may agree on all that it reads, terms that tell which do: cells, places and
        /// components. It is worked out once for each of their values.
        pub depends_on: Vec<Term>,
        pub branches: Vec<Branch>,
    }
}

record! {
    /// One more step of a listing: all the candidates of some branches.
    pub struct Level {
        pub formula: String,
        pub branches: Vec<Branch>,
    }
}

record! {
    /// One order in which a listing binds its variables. No two give the same.
    pub struct Way {
        pub levels: Vec<Level>,
        /// The variables that are kept.
        pub head: Vec<u32>,
    }
}

record! {
    /// One way to make a step of a path, in legs of which each starts where the one before it ends.
    pub struct Route {
        /// The parameters and the two ends of each.
        pub legs: Vec<Id<kind::Entries>>,
        /// The same, from given parameters. They are for when the legs of all are too many to list.
        pub for_one: Vec<Vec<Way>>,
        /// Whether a step must end elsewhere than it starts.
        pub is_loopless: bool,
    }
}

record! {
    /// A variable of an answer that ranges over rows, with the columns to show.
    pub struct Shown {
        pub variable: usize,
        pub rows: Id<kind::Rows>,
        pub columns: Vec<(String, Id<kind::Column>)>,
    }
}

record! {
    /// A term that a failure shows, as it was written, over some of an answer's variables.
    pub struct Cited {
        pub text: String,
        pub variables: Vec<u32>,
        pub term: Term,
    }
}

impl Fold {
    /// The most terms that it depends on.
    pub const KEYS: usize = 3;
}

impl Default for Key {
    fn default() -> Self {
        Self::Value(Term::default())
    }
}

impl Default for Candidates {
    fn default() -> Self {
        Self::One(Term::default())
    }
}
