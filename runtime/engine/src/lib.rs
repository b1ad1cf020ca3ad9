//! The core of the runtime: structures, the join, and an executor that follows a plan.
//!
//! | module | job |
//! |---|---|
//! | [`structure`] | elements and relations, as the engine sees them |
//! | `exec` | the [`Executor`]: which step is in demand, what is cached, budgets and threads |
//! | [`loops`], [`join`] | the join in a fixed order of variables, and in one that follows the data |
//! | [`operators`] | each way to compute a step of a first-order rule. Covers and the automaton are in `fo-check-sparse` |
//! | [`support`] | what generated code calls |
//! | [`given`] | a program's own data, for `fo_assert!` and `fo_find!` |
//!
//! It knows no values, readers or live checking. Those layers bring operators and results of their own.
//!
//! This crate is a part of fo-check, and promises nothing by itself. Depend on `fo-check` or `fo-check-core`.

#![forbid(unsafe_code)]

mod clique;
mod compose;
mod exec;
mod file;
pub mod given;
#[cfg(feature = "interpret")]
mod interpret;
pub mod join;
pub mod loops;
pub mod matcher;
pub mod operators;
mod partition;
mod scan;
pub mod structure;
pub mod support;

pub use exec::*;
pub use file::{File, Implementation, Stored};
#[cfg(feature = "interpret")]
pub use interpret::assembled;
pub use scan::Scanner;

/// This crate's manifest and sources, for `foc build` to unpack.
#[cfg(feature = "sources")]
pub static FILES: (&str, include_dir::Dir<'_>) =
    (include_str!("../Cargo.toml"), include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"));
