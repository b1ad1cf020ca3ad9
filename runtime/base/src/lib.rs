//! What all of fo-check's runtime shares: errors, limits on time and memory, and sets and relations
//! over numbered elements.
//!
//! This crate is a part of fo-check, and promises nothing by itself. Depend on `fo-check`.

#![forbid(unsafe_code)]
#![allow(clippy::len_without_is_empty, reason = "nothing asks whether these are empty")]

pub mod ball;
pub mod bytes;
mod error;
mod four;
mod frame;
mod fuel;
pub mod list;
mod lists;
pub mod memory;
mod pairs;
pub mod parallel;
mod rows;
mod set;
pub mod sort;
mod stop;
mod table;

pub use error::{Error, ErrorKind, Result};
pub use frame::Frame;
pub use fuel::Fuel;
pub use list::List;
pub use lists::Lists;
pub use pairs::{Edges, Pairs};
pub use rows::{EMPTY, Rows};
pub use set::{Set, ones};
pub use stop::{Cancel, Stop};
pub use table::{Index, Table};

/// Stands for "no element" or "not reached" in arrays of elements and of distances.
pub const NONE: u32 = u32::MAX;

/// This crate's manifest and sources, for `foc build` to unpack.
#[cfg(feature = "sources")]
pub static FILES: (&str, include_dir::Dir<'_>) =
    (include_str!("../Cargo.toml"), include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"));
