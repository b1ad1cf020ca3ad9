//! `foc cover`: a line of JSON for each piece of a cover, with names in the data's order.

use std::io::{self, Write};

use super::{Buffer, buffer, unwritten};
use crate::cover::{Cover, Piece, pieces};
use crate::error::Result;
use crate::graph::Graph;
use crate::structure::Structure;
use crate::text::printable;

/// Writes `{"elements": [...], "kernel": [...]}` for each piece.
pub fn cover(structure: &Structure, kind: Cover, radius: u32, out: &mut dyn Write) -> Result<()> {
    let mut out = buffer(out);
    pieces(&Graph::of_structure(structure)?, kind, radius, &mut |piece| {
        write_piece(structure, piece, &mut out).map_err(unwritten)
    })?;
    out.flush().map_err(unwritten)
}

fn write_piece(structure: &Structure, piece: Piece, out: &mut Buffer) -> io::Result<()> {
    for (key, mut set) in [("{\"elements\": [", piece.elements), ("], \"kernel\": [", piece.kernel)]
    {
        out.write_all(key.as_bytes())?;
        set.sort_unstable_by_key(|&element| structure.rank(element));
        for (index, &element) in set.iter().enumerate() {
            out.write_all(if index == 0 { b"" } else { b", " })?;
            write_string(&structure.name(element), out)?;
        }
    }
    out.write_all(b"]}\n")
}

/// Writes a JSON string. JSON allows some characters that could drive a terminal; they are escaped.
fn write_string(text: &str, out: &mut Buffer) -> io::Result<()> {
    if printable(text) == text {
        return Ok(serde_json::to_writer(out, text)?);
    }
    out.write_all(b"\"")?;
    for unit in text.encode_utf16() {
        match u8::try_from(unit) {
            Ok(plain @ b' '..=b'~') if !b"\"\\".contains(&plain) => out.write_all(&[plain])?,
            _ => write!(out, "\\u{unit:04x}")?,
        }
    }
    out.write_all(b"\"")
}
