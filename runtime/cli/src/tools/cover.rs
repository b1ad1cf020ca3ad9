//! `foc cover`: a line of JSON for each piece of a cover, with names in the data's order.

use std::io::{self, Write};

use fo_check_base::{Result, memory};
use fo_check_data::Structure;
use fo_check_sparse::cover::{Cover, ELEMENT_BYTES, Piece, pieces};

use crate::output::{Buffer, Json, buffer, separated, unwritten};

/// Writes `{"elements": [...], "kernel": [...]}` for each piece.
pub fn cover(structure: &Structure, kind: Cover, radius: u32, out: &mut dyn Write) -> Result<()> {
    let mut out = buffer(out);
    let graph = super::gaifman_graph(structure)?;
    memory::afford(ELEMENT_BYTES * graph.len() as u64, "the cover's arrays")?;
    pieces(&graph, kind, radius, &mut |piece| {
        write_piece(structure, piece, &mut out).map_err(unwritten)
    })?;
    out.flush().map_err(unwritten)
}

fn write_piece(structure: &Structure, piece: Piece, out: &mut Buffer) -> io::Result<()> {
    for (key, mut set) in [("{\"elements\": [", piece.elements), ("], \"kernel\": [", piece.kernel)]
    {
        out.write_all(key.as_bytes())?;
        set.sort_unstable_by_key(|&element| structure.rank(element));
        separated(out, ", ", set, |out, element| {
            write!(out, "{}", Json(&structure.name(element)))
        })?;
    }
    out.write_all(b"]}\n")
}
