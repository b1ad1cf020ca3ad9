//! Decompositions of a whole graph, however wide: by a chosen method, or the best of several.

use fo_check_base::{Error, Result};

use super::degree::{by_least_degree, until_stuck};
use super::forest::{Forest, MOST_ENTRIES};
use super::planar::Rooted;
use super::{fill, separator};
use crate::graph::Graph;

/// The steps that [`narrowest`] spends on separators.
const SEPARATOR_STEPS: u64 = 200_000_000;

pub fn by_degree(graph: &Graph) -> Result<Forest> {
    by_least_degree(graph, usize::MAX, &mut 0).ok_or_else(too_large)
}

pub fn by_separators(graph: &Graph) -> Result<Forest> {
    separated(graph, usize::MAX, u64::MAX).ok_or_else(too_large)
}

pub fn by_embedding(graph: &Graph) -> Result<Forest> {
    let order = Rooted::new(graph, &[], &mut 0).order(&mut 0).ok_or_else(|| {
        Error::input("the Gaifman graph is not planar: choose the method degree or separator")
    })?;
    Forest::eliminate(graph, order, usize::MAX, &mut 0).ok_or_else(too_large)
}

/// Least degree, improved by whichever other methods are affordable.
pub fn narrowest(graph: &Graph) -> Result<Forest> {
    let mut best = by_degree(graph)?;
    let others: [&dyn Fn(usize) -> Option<Forest>; 3] = [
        &|width| fill::narrower(graph, width),
        &|width| {
            let order = Rooted::new(graph, &[], &mut 0).order(&mut 0)?;
            Forest::eliminate(graph, order, width - 1, &mut 0)
        },
        &|width| separated(graph, width - 1, SEPARATOR_STEPS),
    ];
    for narrower in others {
        // Least degree is exact up to width 2, so a width of 3 is the least possible too.
        if best.width() > 3 {
            best = narrower(best.width()).unwrap_or(best);
        }
    }
    Ok(best)
}

fn separated(graph: &Graph, cap: usize, limit: u64) -> Option<Forest> {
    let wide = until_stuck(graph, 2 * separator::EXHAUSTIVE, &mut 0).err().unwrap_or_default();
    let order = separator::order(graph, 1..=usize::MAX, &wide, &mut 0, limit)?;
    Forest::eliminate(graph, order, cap, &mut 0)
}

fn too_large() -> Error {
    Error::input(format!(
        "the decomposition is too large: it exceeds the limit of {MOST_ENTRIES} entries (2^29), or the memory that is free"
    ))
}
