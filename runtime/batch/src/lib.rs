//! The layer of values: the operators for rules about rows, comparisons, aggregates and paths.
//!
//! They work out the plan's formulas on a batch of assignments at a time. The engine knows none of them, nor what
//! they give.
//!
//! This crate is a part of fo-check, and promises nothing by itself. Depend on `fo-check`.

#![forbid(unsafe_code)]

mod evaluate;
pub mod given;
mod layer;
mod operators;
mod tables;

pub use operators::link_all as link;

/// What a generated file of the present format names beyond the core's. Nothing here is ever changed or removed.
pub mod support {
    pub use fo_check_values::{Number, Vector};

    pub use crate::layer::TermCode;
    pub use crate::operators::implementations::*;
}

/// This crate's manifest and sources, for `foc build` to unpack.
#[cfg(feature = "sources")]
pub static FILES: (&str, include_dir::Dir<'_>) =
    (include_str!("../Cargo.toml"), include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"));
