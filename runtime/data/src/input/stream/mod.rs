//! Takes a file's bytes as they are stored, and gives its lines, whatever the compression, the
//! encoding and the line ends. Only the current line need fit in memory.

mod bytes;
mod encoding;
#[cfg(feature = "gzip")]
mod gzip;
mod lines;
mod unpack;
mod words;
#[cfg(feature = "zstd")]
mod zstd;

pub(super) use bytes::{Bytes, unreadable};
pub(super) use lines::{Lines, check_length};
#[cfg(feature = "zip")]
pub(super) use unpack::{ALLOWANCE, MOST_EXPANSION, decoder, guarded};
pub(super) use unpack::{Doubt, Stream, is_packed, unpack};
pub(super) use words::{Words, two_numbers};
