//! Files of the second format, which build their plan by calls. Such a file imports all of this module.
//!
//! Each type that it builds is a *shell*: it takes the old fields, and gives what the plan now has for them.

mod formulas;
mod methods;
mod shell;
mod steps;
pub mod upkeep;

pub use std::boxed::Box;
pub use std::convert::From;
pub use std::option::Option::{None, Some};
pub use std::{default::Default, vec::Vec};

pub use fo_check_base::{Edges, Index, Result, Set, Table};
pub use fo_check_engine::Found;
pub use fo_check_engine::loops::{
    Hits, Inputs, Lightest, Lister, Listing, Nearby, Sweep, Worker, same, subset,
};
pub use fo_check_plan::automaton::{Alphabet, Mark};
pub use fo_check_plan::kind::names::{join_index as lookup, predicate as regex, *};
pub use fo_check_plan::{
    Cell, Constant, Function, Mention, Operand, Order, Pattern, Reducer, View,
};
pub use fo_check_sparse::automaton::{
    Always, Block, Both, Distance, Literal, Not, Part, Row, boxed,
};
pub use fo_check_sparse::core::Core;
pub use fo_check_sparse::graph::Graph;
pub use fo_check_values::{Number, Vector};

pub use super::motif::{Matching, Motif, Visitor};
pub use formulas::*;
pub use methods::*;
pub use steps::{Builder, Compiled, Runnable, Step};
