//! Covers: families of pieces such that each element's ball lies in one of them.
//!
//! Takes a graph and a radius; gives the pieces one at a time, each with its kernel, so that a
//! cover much larger than the graph is never held in memory.

mod balls;
mod kernel;
pub mod layers;
mod peleg;
#[cfg(test)]
mod tests;

use std::fmt;
use std::str::FromStr;

use fo_check_base::{Error, Result};
use fo_check_text::printable;

use crate::graph::Graph;
use kernel::Kernels;

/// Roughly the memory that making a cover takes for each element.
pub const ELEMENT_BYTES: u64 = 40;

/// A way to cover a structure with pieces. Each is right on every structure; only the time differs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cover {
    /// Bands of breadth-first layers: for planar graphs and other minor-closed classes.
    Layers,
    /// Peleg's cover, for any class of bounded local tree-width. With the parameter `k`, at least
    /// 1, its pieces have radius at most `2kr` and hold at most `n^(1 + 1/k)` elements in all.
    Peleg(u32),
    /// The balls themselves: for small degrees.
    Balls,
}

impl fmt::Display for Cover {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Layers => f.write_str("layers"),
            Self::Peleg(k) => write!(f, "peleg:{k}"),
            Self::Balls => f.write_str("balls"),
        }
    }
}

/// Reads `layers`, `balls`, `peleg:K`, or `peleg` for `peleg:2`.
impl FromStr for Cover {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match (text, text.strip_prefix("peleg:")) {
            ("layers", _) => Ok(Self::Layers),
            ("balls", _) => Ok(Self::Balls),
            ("peleg", _) => Ok(Self::Peleg(2)),
            (_, Some(k)) => match k.parse() {
                Ok(k @ 1..) => Ok(Self::Peleg(k)),
                _ => Err(bad_parameter(k)),
            },
            _ => Err(Error::input(format!(
                "there is no cover `{}`: choose layers, peleg, peleg:K or balls",
                printable(text)
            ))),
        }
    }
}

fn bad_parameter(k: &str) -> Error {
    let (most, k) = (u32::MAX, printable(k));
    Error::input(format!("K in peleg:K must be a whole number from 1 to {most}, not `{k}`"))
}

/// One set of a cover. Both lists are in increasing order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    pub elements: Vec<u32>,
    /// Exactly the elements whose ball lies in the piece. Never empty.
    pub kernel: Vec<u32>,
}

/// Visits the pieces of a cover until `visit` fails. Every element is in at least one kernel.
pub fn pieces(
    graph: &Graph,
    kind: Cover,
    radius: u32,
    visit: &mut dyn FnMut(Piece) -> Result<()>,
) -> Result<()> {
    let mut kernels = Kernels::new(graph, radius);
    let mut visit_set = |set: &[u32]| visit(kernels.piece(set));
    match kind {
        Cover::Layers => layers::cover(graph, radius, &mut visit_set),
        Cover::Peleg(0) => Err(bad_parameter("0")),
        Cover::Peleg(k) => peleg::cover(graph, k, radius, &mut visit_set),
        Cover::Balls => balls::cover(graph, radius, visit),
    }
}
