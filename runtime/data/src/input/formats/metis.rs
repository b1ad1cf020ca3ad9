//! Takes a METIS graph, whose line `i` lists the neighbours of vertex `i`, and gives its edges.
//!
//! The header is `vertices edges [format [weights]]`. The format's three digits tell whether there
//! are vertex sizes, vertex weights and edge weights. A blank line is an isolated vertex.

use fo_check_base::{Error, Result};

use super::Target;
use super::graph::{Edges, Vertices, check_count, ends_before};
use crate::input::stream::{Lines, Words};

struct Header {
    vertices: u64,
    edges: u64,
    /// The numbers before a line's first neighbour, and after each neighbour.
    leading: u64,
    trailing: u64,
}

pub(super) fn read(lines: &mut Lines<'_>, target: &mut Target<'_>) -> Result<()> {
    let line = lines.next_data(b"%#")?.ok_or_else(|| ends_before("its header"))?;
    let header = header(Words::new(line)).map_err(|error| {
        Error::input(format!("{error}; if this is not a METIS graph, give --format"))
    })?;
    let vertices = Vertices::declare(target.draft, 1, header.vertices)?;
    let edges = Edges::start(target)?;
    let (mut vertex, mut entries, mut loops) = (0, 0, 0);
    // Each edge adds its hash at one end, and takes it away at the other.
    let mut balance = 0u64;
    while let Some(line) = lines.next()? {
        let mut words = Words::new(line);
        let surplus = vertex == header.vertices;
        if line.trim_ascii_start().starts_with(b"%") || surplus && words.is_empty() {
            continue;
        } else if surplus {
            return Err(Error::input(format!(
                "the header declares {vertex} vertices, but more lines follow; a blank line is an \
                 isolated vertex. For bare edges, give --format edges"
            )));
        }
        vertex += 1;
        words.pass(header.leading, "a vertex weight")?;
        while let Some(neighbour) = words.optional_number("a neighbour")? {
            words.pass(header.trailing, "an edge weight")?;
            let (from, to) = (vertices.get(vertex)?, vertices.get(neighbour)?);
            if neighbour >= vertex {
                edges.add(target.draft, from, to)?;
            }
            balance = balance.wrapping_add(hash(from, to)).wrapping_sub(hash(to, from));
            entries += 1;
            loops += u64::from(from == to);
        }
    }
    // Writers count a loop as one entry or as two. Editors drop the blank lines at a file's end.
    if ![entries, entries + loops, entries - loops].contains(&(2 * header.edges)) {
        check_count("vertices", header.vertices, vertex)?;
        check_count("ends of edges", 2 * header.edges, entries)?;
    }
    if balance != 0 {
        let message = "some edge is listed at only one of its ends, but a METIS graph is \
                       undirected; is the file cut off?";
        return Err(Error::input(message));
    }
    edges.finish(target, true)
}

fn header(mut words: Words<'_>) -> Result<Header> {
    let vertices = words.number("the number of vertices")?;
    let edges = words.number("the number of edges")?;
    let format = words.optional_number("the format code")?.unwrap_or(0);
    let weights = words.optional_number("the number of vertex weights")?.unwrap_or(1).max(1);
    words.end("the header")?;
    if ![0, 1, 10, 11, 100, 101, 110, 111].contains(&format) {
        return Err(Error::input(format!("{format} is not a format code")));
    }
    Ok(Header {
        vertices,
        edges,
        leading: format / 100 + format / 10 % 10 * weights,
        trailing: format % 10,
    })
}

/// Mixes the two ends well enough that sums of different edges do not agree by accident.
fn hash(from: u32, to: u32) -> u64 {
    let mix = |bits: u64| (bits ^ bits >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    mix(mix(mix(u64::from(from) << 32 | u64::from(to))))
}
