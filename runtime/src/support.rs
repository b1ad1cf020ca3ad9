//! What generated code calls. Users keep generated files, so nothing that one of them could use is
//! ever changed or removed.
//!
//! A file imports all of one module. Files of the first format import this one.

// For crates that turn the prelude off.
pub use std::convert::From;
pub use std::option::Option::{self, None, Some};
pub use std::{default::Default, result::Result::Ok, sync::Arc, vec::Vec};

pub use fo_check_base::{Edges, Index, List, Pairs, Result, Set, Table};
pub use fo_check_engine::loops::{Hits, Lightest, Listing, Worker, subset};
pub use fo_check_engine::{Answers, Verdict};
pub use fo_check_plan::{Cell, Constant, Link, Mention, Pattern, View};
pub use fo_check_sparse::automaton::{
    Always, Block, Both, Distance, Literal, Not, Part, Row, boxed,
};
pub use fo_check_sparse::core::Core;
pub use fo_check_sparse::graph::Graph;
pub use fo_check_sparse::scattered::Apart;

pub use crate::released::v1::{AnyMember, Automaton, Mark, Recipe, Run, Scattered};
pub use crate::rule::{Checker, Query};

pub use crate::released::v2::upkeep;

/// For files of the second format, which build their plan by calls.
pub mod v2 {
    pub use crate::released::v2::*;
    pub use crate::rule::{Checker, Query};
}

/// For files of the present format, which hold Rust for their loops, and data for the rest.
pub mod v3 {
    pub use fo_check_batch::support::*;
    pub use fo_check_engine::support::*;
}

/// For the expansions of `fo_assert!` and `fo_find!`. Nobody keeps those, so this may change.
pub use fo_check_batch::given;
