//! All that a generated file of the present format names, for a first-order rule. Nothing here is ever changed
//! or removed.

pub use std::boxed::Box;
pub use std::default::Default;
pub use std::option::Option::{None, Some};

pub use fo_check_base::{Edges, Index, Result, Set, Table};
pub use fo_check_plan::automaton::{Alphabet, Mark};
pub use fo_check_plan::kind::names::{core, graph, index, pairs, stage, subquery, table};
pub use fo_check_sparse::automaton::{
    Always, Block, Both, Distance, Literal, Not, Part, Row, boxed,
};
pub use fo_check_sparse::core::Core;
pub use fo_check_sparse::graph::Graph;

pub use crate::exec::Found;
pub use crate::file::File;
pub use crate::loops::{
    Hits, Inputs, Lightest, Lister, Listing, Nearby, Question, Sweep, Worker, same, subset,
};
pub use crate::operators::{AutomatonCode, ListingCode, LoopsCode, implementations::*};
