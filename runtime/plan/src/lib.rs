//! The types of a plan: a graph of steps, each with the methods that can compute it.
//!
//! The compiler makes a plan, and the executor follows it. Neither is here.
//!
//! This crate is a part of fo-check, and promises nothing by itself. Depend on `fo-check`.

#![forbid(unsafe_code)]

mod argument;
pub mod arithmetic;
pub mod automaton;
mod code;
mod fields;
pub mod flags;
mod id;
pub mod kind;
pub mod loops;
mod mention;
pub mod motif;
mod operand;
pub mod operators;
pub mod partner;
mod rewrite;
mod schedule;
pub mod shape;
mod steps;
mod trace;
pub mod upkeep;
mod view;

pub use argument::{Argument, Field, Record};
pub use code::Code;
pub use id::{Id, StepId};
pub use mention::{Mention, Mentioned};
pub use operand::Operand;
pub use rewrite::Rewrite;
pub use schedule::{Plan, Turns};
pub use steps::{Step, Steps};
pub use trace::Trace;
pub use view::{Cell, Constant, Link, Pattern, View};

/// This crate's manifest and sources, for `foc build` to unpack.
#[cfg(feature = "sources")]
pub static FILES: (&str, include_dir::Dir<'_>) =
    (include_str!("../Cargo.toml"), include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"));
