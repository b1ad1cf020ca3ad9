//! Takes graph6 or sparse6, one graph a line, and gives symmetric edges over vertices from 0.
//!
//! Both pack six bits into each letter from `?` to `~`, and start with the number of vertices.

use fo_check_base::{Error, Result};

use super::Target;
use super::graph::{Edges, Vertices, ends_before};
use crate::input::quoted;
use crate::input::stream::Lines;

/// Reads a file that must hold just one graph.
pub(super) fn read(lines: &mut Lines<'_>, target: &mut Target<'_>) -> Result<()> {
    read_first(lines, target)?;
    let message = "this file holds several graphs, which are no single structure: give it as the \
                   only data, or use `Reader::each`";
    lines.next_data(b"#")?.map_or(Ok(()), |_| Err(Error::input(message)))
}

pub fn read_first(lines: &mut Lines<'_>, target: &mut Target<'_>) -> Result<()> {
    read_next(lines, target)?.then_some(()).ok_or_else(|| ends_before("its first graph"))
}

/// Reads the next graph, and tells whether there was one.
pub fn read_next(lines: &mut Lines<'_>, target: &mut Target<'_>) -> Result<bool> {
    while let Some(line) = lines.next_data(b"#")? {
        let line = line.trim_ascii();
        let line = line.strip_prefix(b">>graph6<<").unwrap_or(line);
        let line = line.strip_prefix(b">>sparse6<<").unwrap_or(line);
        if line.is_empty() {
            continue;
        }
        let sparse = graph(line, target)?;
        // Nothing in sparse6 counts the edges, but the format demands the line end.
        if sparse && !lines.was_ended() {
            lines.warn("this graph has no line end, so it may be cut off");
        }
        return Ok(true);
    }
    Ok(false)
}

/// Reads one graph, and tells whether it was in sparse6.
fn graph(line: &[u8], target: &mut Target<'_>) -> Result<bool> {
    let (sparse, letters) = match line {
        [b':', letters @ ..] => (true, letters),
        [b'&' | b';', ..] => {
            return Err(Error::input("digraph6 and incremental sparse6 are not read"));
        }
        _ => (false, line),
    };
    if let Some(&stray) = letters.iter().find(|c| !(63..=126).contains(*c)) {
        return Err(Error::input(format!("{} is not a letter of graph6", quoted([stray]))));
    }
    let (at, width) = match letters {
        [126, 126, ..] => (12, 36),
        [126, ..] => (6, 18),
        _ => (0, 6),
    };
    let mut bits = Bits { letters, at };
    let order = bits.take(width).ok_or_else(|| ends_before("the number of vertices"))?;
    let vertices = Vertices::declare(target.draft, 0, order)?;
    let edges = Edges::start(target)?;
    let mut add = |a, b| edges.add(target.draft, vertices.get(a)?, vertices.get(b)?);
    if sparse { sparse6(bits, order, &mut add) } else { graph6(bits, order, &mut add) }?;
    edges.finish(target, true).map(|()| sparse)
}

type Add<'a> = &'a mut dyn FnMut(u64, u64) -> Result<()>;

/// The upper triangle of the adjacency matrix, column by column.
fn graph6(mut bits: Bits<'_>, order: u64, add: Add<'_>) -> Result<()> {
    let needed = (order * order.saturating_sub(1) / 2).div_ceil(6);
    let found = (bits.letters.len() - bits.at / 6) as u64;
    if found != needed {
        return Err(Error::input(format!(
            "a graph of {order} vertices takes {needed} letters after that count, but this one \
             has {found}; is it cut off?"
        )));
    }
    let pairs = (1..order).flat_map(|b| (0..b).map(move |a| (a, b)));
    pairs.filter(|_| bits.take(1) == Some(1)).try_for_each(|(a, b)| add(a, b))
}

/// Pairs of a bit, which steps to the next vertex, and a vertex: a neighbour, or one to jump to.
fn sparse6(mut bits: Bits<'_>, order: u64, add: Add<'_>) -> Result<()> {
    let width = (u64::BITS - order.saturating_sub(1).leading_zeros()) as usize;
    // With one vertex the specification takes no bits for it, where some writers take one. Either
    // way a leading 0 bit is a loop.
    let mut current = 0;
    while let (Some(step), Some(other)) = (bits.take(1), bits.take(width)) {
        current += step;
        if other > current {
            current = other;
        } else if current < order {
            add(other, current)?;
        }
    }
    Ok(())
}

struct Bits<'a> {
    letters: &'a [u8],
    at: usize,
}

impl Bits<'_> {
    /// The next `count` bits as a number, highest first.
    fn take(&mut self, count: usize) -> Option<u64> {
        self.at += count;
        (self.at - count..self.at).try_fold(0, |value, at| {
            Some(value << 1 | u64::from((self.letters.get(at / 6)? - 63) >> (5 - at % 6) & 1))
        })
    }
}
