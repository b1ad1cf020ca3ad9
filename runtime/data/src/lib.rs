//! Structures with tables, the readers that load them, and how a rule is held against them.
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
        feature = "workbook",
        feature = "postgres",
        feature = "zip"
    )),
    allow(unused, reason = "what readers share is left over where some are off")
)]

mod fit;
mod input;
mod rule;
mod structure;
pub mod typed;

pub use fit::{doubts, fit};
pub use fo_check_engine::structure::{Name, Tuple, Tuples, by_form, names_of};
#[cfg(feature = "parquet")]
pub use input::pandas;
pub use input::{Reader, parts, supplied};
pub use rule::{Rule, Shown, check_parameters, run_of};
pub use structure::needs::{AllTexts, AnyRule, Needs};
pub use structure::resolve;
pub use structure::sieve::{Lasting, Pushdown};
pub use structure::{Builder, Column, Declared, Relation, Structure, Unread, outline, shard};

/// This crate's manifest and sources, for `foc build` to unpack.
#[cfg(feature = "sources")]
pub static FILES: (&str, include_dir::Dir<'_>) =
    (include_str!("../Cargo.toml"), include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"));
