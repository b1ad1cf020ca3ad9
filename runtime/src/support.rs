//! What generated code calls. Users keep generated files, so nothing that one of them could use is
//! ever changed or removed.
//!
//! A file imports all of one module. Files of the first format import this one.

// For crates that turn the prelude off.
pub use std::convert::From;
pub use std::option::Option::{self, None, Some};
pub use std::{default::Default, result::Result::Ok, sync::Arc, vec::Vec};

pub use fo_check_base::{Edges, Index, List, Pairs, Result, Set, Table};
pub use fo_check_exec::{Answers, Verdict};
pub use fo_check_methods::nest::{Hits, Lightest, Listing, Worker, subset};
pub use fo_check_plan::{Cell, Constant, Link, Mention, Pattern, View};
pub use fo_check_sparse::automaton::{
    Always, Block, Both, Distance, Literal, Not, Part, Row, boxed,
};
pub use fo_check_sparse::core::Core;
pub use fo_check_sparse::graph::Graph;
pub use fo_check_sparse::scattered::Apart;

pub use crate::rule::{Checker, Query};
pub use crate::v1::{AnyMember, Automaton, Mark, Recipe, Run, Scattered};

/// For files of the second format, which hold their plan as a graph of steps.
pub mod v2 {
    pub use std::boxed::Box;

    pub use fo_check_exec::Found;
    pub use fo_check_methods::methods::all::*;
    pub use fo_check_methods::motif::{Matching, Motif, Visitor};
    pub use fo_check_methods::nest::{Lister, Nearby, Sweep, same};
    pub use fo_check_methods::terms::{
        Branch, Candidates, Condition, Fold, Function, Key, Level, Limit, Order, Probe, Reducer,
        Shown, Term,
    };
    pub use fo_check_methods::{Builder, Compiled, Inputs, Reads, Runnable, Step};
    pub use fo_check_plan::Operand;
    pub use fo_check_plan::automaton::{Alphabet, Mark};
    pub use fo_check_plan::kind::names::*;
    pub use fo_check_values::{Number, Vector};

    pub use super::{
        Always, Block, Both, Cell, Checker, Constant, Core, Default, Distance, Edges, From, Graph,
        Hits, Index, Lightest, Listing, Literal, Mention, None, Not, Part, Pattern, Query, Result,
        Row, Set, Some, Table, Vec, View, Worker, boxed, subset,
    };
}

/// For the upkeep of such a file, which has a module of its own there.
pub mod upkeep {
    pub use std::sync::Arc;

    pub use fo_check_plan::kind::names::stage;
    pub use fo_check_plan::operators::{Function, Order, Reducer};
    pub use fo_check_plan::upkeep::{Gauge, Lazy, Limit, Part, Root, Source, Term, Upkeep, Way};

    pub use super::{Cell, Constant, Default, Pattern, View};
}
