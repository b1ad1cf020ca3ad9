//! Structures, the readers that load them, and the views that rules take of them.
//!
//! This crate is a part of fo-check, and promises nothing by itself. Depend on `fo-check`.

#![forbid(unsafe_code)]
#![cfg_attr(
    not(all(
        feature = "csv",
        feature = "mesh",
        feature = "sqlite",
        feature = "parquet",
        feature = "osm",
        feature = "zip"
    )),
    allow(unused, reason = "what readers share is left over where some are off")
)]

mod fit;
mod input;
pub mod resolve;
mod scan;
mod structure;
pub mod typed;

pub use fit::{doubts, fit};
#[cfg(feature = "parquet")]
pub use input::pandas;
pub use input::{Reader, parts, supplied};
pub use scan::Scanner;
pub use structure::needs::{AnyRule, Needs, Sieve};
pub use structure::{
    Builder, Column, Name, Relation, Structure, Tuple, Tuples, Unread, by_form, names_of, outline,
    shard,
};

/// This crate's manifest and sources, for `foc build` to unpack.
#[cfg(feature = "sources")]
pub static FILES: (&str, include_dir::Dir<'_>) =
    (include_str!("../Cargo.toml"), include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"));
