//! Takes an hMETIS or PACE hypergraph, one hyperedge a line, and gives `Vertex`, `Hyperedge` and
//! `In`.
//!
//! hMETIS starts `hyperedges vertices [format]`, and PACE `p hs vertices hyperedges`. Under
//! `p htd`, each line starts with its hyperedge's number.

use fo_check_base::{Error, Result};

use super::Target;
use super::graph::{Vertices, check_count, ends_before, named_by_us};
use crate::input::stream::{Lines, Words};

const COMMENT: &[u8] = b"c%#";

#[derive(Default)]
struct Header {
    vertices: u64,
    hyperedges: u64,
    numbered: bool,
    edge_weights: bool,
    vertex_weights: bool,
}

pub(super) fn read(lines: &mut Lines<'_>, target: &mut Target<'_>) -> Result<()> {
    let header = header(lines.next_data(COMMENT)?.ok_or_else(|| ends_before("its header"))?)?;
    let draft = &mut *target.draft;
    let vertices = Vertices::declare(draft, 1, header.vertices)?;
    vertices.list(draft)?;
    let (hyperedges, incidence) =
        (named_by_us("Hyperedge", draft, lines)?, draft.table("In", Some(2))?);
    let (mut found, mut weights) = (0, 0);
    while let Some(line) = lines.next_data(COMMENT)? {
        if header.vertex_weights && found == header.hyperedges {
            weights += 1;
            continue;
        }
        found += 1;
        let mut words = Words::new(line);
        let number = if header.numbered { words.number("a hyperedge")? } else { found };
        words.pass(header.edge_weights.into(), "a weight")?;
        let hyperedge = draft.element(&format!("e{number}"))?;
        draft.try_push(hyperedges, &[hyperedge])?;
        while let Some(vertex) = words.optional_number("a vertex")? {
            draft.try_push(incidence, &[vertices.get(vertex)?, hyperedge])?;
        }
    }
    check_count("hyperedges", header.hyperedges, found)?;
    check_count("vertex weights", header.vertices * u64::from(header.vertex_weights), weights)
}

fn header(line: &[u8]) -> Result<Header> {
    let mut words = Words::new(line);
    if words.clone().next() == Some(b"p") {
        let numbered = words.nth(1) == Some(b"htd");
        let vertices = words.number("the number of vertices")?;
        let hyperedges = words.number("the number of hyperedges")?;
        return Ok(Header { vertices, hyperedges, numbered, ..Header::default() });
    }
    let hyperedges = words.number("the number of hyperedges")?;
    let vertices = words.number("the number of vertices")?;
    let format = words.optional_number("the format code")?.unwrap_or(0);
    words.end("the header")?;
    if ![0, 1, 10, 11].contains(&format) {
        return Err(Error::input(format!("{format} is not a format code: 0, 1, 10 or 11")));
    }
    let (edge_weights, vertex_weights) = (format % 10 == 1, format >= 10);
    Ok(Header { vertices, hyperedges, numbered: false, edge_weights, vertex_weights })
}
