//! The methods: each way in which a step of a plan can be computed.
//!
//! A method is a struct that implements [`Method`], in a file of its own under [`methods`]. The
//! compiler builds this crate without the feature `run`, and so sees only what a method is given
//! and when it applies.
//!
//! This crate is a part of fo-check, and promises nothing by itself. Depend on `fo-check`.

#![forbid(unsafe_code)]

#[cfg(feature = "run")]
mod batch;
mod body;
#[cfg(feature = "run")]
mod clique;
mod folds;
mod inputs;
#[cfg(feature = "interpret")]
mod interpret;
mod method;
pub mod methods;
#[cfg(feature = "run")]
pub mod motif;
#[cfg(feature = "run")]
pub mod nest;
mod program;
pub mod terms;

pub use body::Body;
#[cfg(feature = "run")]
pub use inputs::Inputs;
pub use inputs::Reads;
pub use method::{AnyMethod, Method};
pub use program::{Builder, Program, Step};
#[cfg(feature = "run")]
pub use program::{Compiled, Runnable};

/// This crate's manifest and sources, for `foc build` to unpack.
#[cfg(feature = "sources")]
pub static FILES: (&str, include_dir::Dir<'_>) =
    (include_str!("../Cargo.toml"), include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"));
