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

use crate::error::Result;

/// The text of a file in UTF-8 or UTF-16, without its byte-order mark, and with every line end made
/// `\n`. For any other bytes, the error names the line.
pub fn decode_text(bytes: &[u8]) -> Result<String> {
    let mut lines = Lines::text(Bytes::new(Box::new(bytes))?, None)?;
    lines.refuse_code_pages();
    let mut text = String::with_capacity(bytes.len());
    loop {
        match lines.next_text() {
            Ok(Some(line)) => text.push_str(line),
            Ok(None) => return Ok(text),
            Err(error) => return Err(error.at(format_args!("line {}", lines.number()))),
        }
        text.extend(lines.was_ended().then_some('\n'));
    }
}
