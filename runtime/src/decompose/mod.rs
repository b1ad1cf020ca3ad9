//! Tree decompositions, in the form of elimination forests.

pub(crate) mod degree;
mod forest;

pub(crate) use forest::Forest;

use crate::graph::Graph;

/// An elimination forest of width at most `cap`, if one is found. Either way the steps taken are
/// added to `work`.
pub(crate) fn within(graph: &Graph, cap: usize, work: &mut u64) -> Option<Forest> {
    degree::by_least_degree(graph, cap, work)
}
