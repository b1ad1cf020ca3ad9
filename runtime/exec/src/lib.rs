//! Follows a plan on a structure.
//!
//! The [`Executor`] knows four things: which step is in demand, which results to keep, how the
//! methods of a stage share a budget, and how work is spread over threads. It knows no method.
//!
//! This crate is a part of fo-check, and promises nothing by itself. Depend on `fo-check`.

#![forbid(unsafe_code)]

mod answers;
mod budget;
mod cache;
mod executor;
mod options;
mod rows;
mod rule;
mod slow;
mod threads;
mod work;

pub use answers::{Answers, Found, Outcome, Verdict};
pub use budget::{Decided, Turn};
pub use cache::Known;
pub use executor::{Executor, Warner};
pub use fo_check_data::Needs;
pub use options::{Options, Settings, Tuning};
pub use rows::{Row, Shown};
pub use rule::Rule;
pub use threads::Threads;
pub use work::{Computed, Runnable, Searcher, Whole, Work};

/// This crate's manifest and sources, for `foc build` to unpack.
#[cfg(feature = "sources")]
pub static FILES: (&str, include_dir::Dir<'_>) =
    (include_str!("../Cargo.toml"), include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"));
