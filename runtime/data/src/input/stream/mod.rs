//! Takes a file's bytes as they are stored, and gives its lines, whatever the compression, the
//! encoding and the line ends. Only the current line need fit in memory.

mod bytes;
mod encoding;
mod lines;
mod unpack;
mod words;
#[cfg(feature = "zstd")]
mod zstd;

pub(super) use bytes::Bytes;
pub(super) use lines::{Lines, check_length};
pub(super) use unpack::{is_packed, unpack};
pub(super) use words::{Words, trimmed, two_numbers};
