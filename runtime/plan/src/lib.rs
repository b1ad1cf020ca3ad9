//! The plan: the one intermediate form between the compiler and the runtime.
//!
//! A [`Program`] is a graph of steps, each with the [`operators`] that can compute it. Those hold
//! [formulas](Formula) and [terms](Term). The compiler makes a plan and the engine runs it. Neither is here.
//!
//! This crate is a part of fo-check, and promises nothing by itself. Depend on `fo-check`.

#![forbid(unsafe_code)]

mod about;
pub mod advice;
pub mod automaton;
pub mod batch;
mod body;
pub mod definitions;
pub mod flags;
mod formula;
mod id;
pub mod kind;
pub mod loops;
mod mention;
mod operand;
mod operator;
pub mod operators;
pub mod parameters;
pub mod partner;
pub mod predicates;
mod program;
mod reader;
mod rewrite;
mod schedule;
pub mod shape;
mod term;
mod trace;
mod tree;
mod view;

pub use about::{About, Allowance};
pub use body::{Body, Code, Native};
pub use formula::{Atom, Block, Formula, Path, Solved, Variable};
pub use id::{Id, StepId};
pub use mention::{Mention, Mentioned};
pub use operand::Operand;
pub use operator::{AnyOperator, Gives, Layer, Listed, Operator};
pub use program::{Program, Step};
pub use reader::{ESCAPES, Reader};
pub use rewrite::Rewrite;
pub use schedule::{Plan, Turns};
pub use term::{Arithmetic, Function, Order, RANGE, Reducer, Term};
pub use trace::Trace;
pub use tree::{Field, Tree};
pub use view::{Cell, Constant, Link, Pattern, View};

/// This crate's manifest and sources, for `foc build` to unpack.
#[cfg(feature = "sources")]
pub static FILES: (&str, include_dir::Dir<'_>) =
    (include_str!("../Cargo.toml"), include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"));
