//! Indexes for rules that compare the rows of a group, and for paths.
//!
//! A [`JoinIndex`] sorts entries by their keys and along up to two axes. For any values of the outer
//! variables, it gives the entries that match as a few spans. [`Totals`] add up a span without
//! reading it. [`Paths`] tell which elements a relation joins.
//!
//! This crate is a part of fo-check, and promises nothing by itself. Depend on `fo-check`.

#![forbid(unsafe_code)]

mod blocks;
mod coder;
mod directory;
mod grid;
mod join_index;
mod layers;
mod paths;
mod probe;
mod recent;
pub mod search;
mod totals;

pub use coder::{Coded, Operand};
pub use grid::Grid;
pub use join_index::{Groups, JoinIndex};
pub use paths::{Avoiding, Meter, Paths, Route};
pub use probe::{Limit, Probe};
pub use recent::Recent;
pub use totals::{Reduce, Totals};

/// This crate's manifest and sources, for `foc build` to unpack.
#[cfg(feature = "sources")]
pub static FILES: (&str, include_dir::Dir<'_>) =
    (include_str!("../Cargo.toml"), include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"));
