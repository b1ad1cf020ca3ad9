//! Takes files, folders or bytes, and gives structures.
//!
//! `load` walks the inputs and their folders. `stream` turns each into lines of text, `format` tells what they are,
//! and a reader in `formats` adds their tuples to the structure's draft.

mod folder;
mod format;
mod formats;
mod load;
mod opened;
mod origin;
pub mod parts;
mod reader;
mod sniff;
mod stream;
pub mod supplied;
mod tap;
#[cfg(test)]
pub(crate) mod tests;
#[cfg(feature = "parquet")]
pub mod typed;
#[cfg(any(feature = "osm", feature = "parquet", feature = "sqlite"))]
mod unwind;
#[cfg(feature = "zip")]
mod zip;

pub use reader::Reader;

use fo_check_base::Error;
use fo_check_text::printable;

/// A piece of a file, in backquotes, short and safe enough for a message.
fn quoted(text: impl AsRef<[u8]>) -> String {
    let text = text.as_ref();
    let shown = String::from_utf8_lossy(&text[..text.len().min(60)]);
    format!("`{}{}`", printable(&shown), if text.len() > 60 { "..." } else { "" })
}

/// The error for input that this build has no reader for.
fn feature_is_off(what: &str, feature: &str) -> Error {
    Error::input(format!("reading {what} needs the Cargo feature `{feature}`, which is off"))
}
