//! Values, and the columns that hold them.
//!
//! A [`Column`] keeps the exact text of each cell, as compactly as the cells allow. A [`Value`] is
//! read from a text. A [`Vector`] has the values of a term for a batch of rows: as scaled numbers
//! where those are exact, and otherwise one by one.
//!
//! This crate is a part of fo-check, and promises nothing by itself. Depend on `fo-check`.

#![forbid(unsafe_code)]
#![allow(clippy::len_without_is_empty, reason = "nothing asks whether these are empty")]

mod bulk;
mod cells;
mod column;
pub mod dates;
mod decimal;
mod dictionary;
mod direct;
mod doubts;
mod floats;
mod form;
pub mod functions;
mod fused;
mod local;
mod meaning;
pub mod nested;
mod notes;
mod pool;
mod profile;
mod sheet;
mod spelling;
pub mod strings;
mod texts;
mod types;
mod value;
mod vector;
mod wide;

pub use bulk::Stored;
pub use cells::Cells;
pub use column::Column;
pub use decimal::{Decimal, MOST_DIGITS};
pub use form::Form;
pub use fused::Number;
pub use meaning::Meaning;
pub use notes::{Mark, Note, Notes};
pub use profile::Profile;
pub use sheet::{Lines, Piece, Sheet, Whence};
pub use spelling::{Hints, Spelling};
pub use texts::Texts;
pub use types::Types;
pub use value::{Kind, Operator, Value};
pub use vector::{Fixed, NULL, Vector};
pub use wide::Wide;

/// This crate's manifest and sources, for `foc build` to unpack.
#[cfg(feature = "sources")]
pub static FILES: (&str, include_dir::Dir<'_>) =
    (include_str!("../Cargo.toml"), include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"));
