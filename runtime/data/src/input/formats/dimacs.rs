//! Takes a PACE or DIMACS graph, which starts `p KIND vertices edges`, and gives its edges.
//!
//! An edge is `u v`, `e u v` or `a u v`, and what follows on its line is a weight.

use fo_check_base::{Error, Result};

use super::Target;
use super::graph::{Edges, Ends, Vertices, check_count, ends_before};
use crate::input::quoted;
use crate::input::stream::{Lines, Words};

struct Header {
    vertices: u64,
    edges: u64,
    directed: bool,
    /// Whether it is `p edge`, whose writers disagree on how to count an edge's two directions.
    loose_count: bool,
    /// Lines between the header and the edges.
    preamble: u64,
}

pub(super) fn read(lines: &mut Lines<'_>, target: &mut Target<'_>) -> Result<()> {
    let header = header(lines.next_data(b"c%#")?.ok_or_else(|| ends_before("its `p` line"))?)?;
    let edges = Edges::start(target)?;
    let vertices = match &mut target.tap {
        Some(tap) => {
            (tap.found.vertices, tap.found.is_symmetric) =
                (Some(header.vertices), !header.directed);
            tap.check().map(|()| Vertices::undeclared(1, header.vertices))?
        }
        None => Vertices::declare(target.draft, 1, header.vertices)?,
    };
    for _ in 0..header.preamble {
        lines.next_data(b"c")?.ok_or_else(|| ends_before("its edges"))?;
    }
    let (mut found, mut last_from) = (0, 0);
    let mut add = |from, to| {
        (found, last_from) = (found + 1, from);
        let (from, to) = (vertices.get(from)?, vertices.get(to)?);
        match &mut target.tap {
            Some(tap) => tap.numbers(from + 1, to + 1),
            None => edges.add(target.draft, from, to),
        }
    };
    loop {
        lines.plain_pairs(b' ', |from, to| add(from.into(), to.into()))?;
        let Some(line) = lines.next()? else { break };
        let mut words = Words::new(line);
        match line.trim_ascii_start() {
            [b'0'..=b'9', ..] => {}
            [] | [b'c' | b'%' | b'#', ..] => continue,
            [b'e' | b'a', b' ' | b'\t', rest @ ..] => words = Words::new(rest),
            // Weights and coordinates of vertices, and the parameters of generators.
            [b'n' | b'v' | b'd' | b'x', b' ' | b'\t', ..] => continue,
            _ => return Err(Error::input(format!("expected an edge, found {}", quoted(line)))),
        }
        add(words.number("a vertex")?, words.number("a second vertex")?)?;
    }
    if target.leaves_count(Some(header.edges)) {
        return Ok(());
    }
    // Half of the edges are all of them only if the list has come to the last vertex.
    let counted_twice = 2 * found == header.edges && last_from == header.vertices;
    if header.loose_count && found > 0 && (counted_twice || found == 2 * header.edges) {
        lines.warn(format!("the header declares {} edges, and {found} are listed", header.edges));
    } else {
        check_count("edges", header.edges, found)?;
    }
    edges.finish(target, !header.directed)
}

fn header(line: &[u8]) -> Result<Header> {
    let mut words = Words::new(line);
    let (Some(b"p"), Some(kind)) = (words.next(), words.next()) else {
        return Err(Error::input(format!(
            "expected a line such as `p tw 5 4`, found {}; for bare edges, give --format edges",
            quoted(line)
        )));
    };
    if matches!(kind, b"cnf" | b"wcnf" | b"hs" | b"htd" | b"aux") {
        return Err(Error::input(format!("{} does not describe a graph", quoted(line))));
    }
    let mut vertices = words.number("the number of vertices")?;
    // Crossing minimisation has two sides, and may list an order of the vertices first.
    let two_sided = kind == b"ocr";
    if two_sided {
        vertices += words.number("the number of vertices")?;
    }
    Ok(Header {
        vertices,
        edges: words.number("the number of edges")?,
        directed: matches!(kind, b"sp" | b"max" | b"min" | b"asn"),
        loose_count: matches!(kind, b"edge" | b"edges" | b"col"),
        preamble: if two_sided && !words.is_empty() { vertices } else { 0 },
    })
}
