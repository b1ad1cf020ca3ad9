//! Takes files, folders or bytes, and gives structures.
//!
//! `load` walks the inputs and their folders. `stream` turns each into lines of text, `format` tells what they are,
//! and a reader in `formats` adds their tuples to the structure's draft.

mod flags;
mod folder;
mod foreign;
mod format;
mod formats;
mod load;
mod opened;
mod origin;
#[cfg(feature = "parquet")]
pub mod pandas;
pub mod parts;
mod reader;
mod siblings;
mod sniff;
mod stamp;
mod stream;
pub mod supplied;
mod tap;
#[cfg(test)]
pub(crate) mod tests;

#[cfg(any(feature = "osm", feature = "parquet", feature = "sqlite", feature = "workbook"))]
mod unwind;
#[cfg(feature = "zip")]
mod zip;

pub use reader::Reader;

use fo_check_base::Error;
use fo_check_text::quoted;

/// The error for input that this build has no reader for.
fn feature_is_off(what: &str, feature: &str) -> Error {
    Error::input(format!("reading {what} needs the Cargo feature `{feature}`, which is off"))
}
