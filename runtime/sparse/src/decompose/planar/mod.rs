//! Planar graphs: the test, and a decomposition of width at most three times the depth.
//!
//! Takes a graph, and for a band of layers its innermost layer; gives an order of elimination, or
//! nothing if the graph is not planar. A band's own breadth-first tree is deep. But one new root,
//! joined to the innermost layer, is what contracting all earlier layers would leave: the graph
//! stays planar, and its depth is the number of layers (Lemma 6.6). The root is deleted afterwards.
//! A component that the root does not reach gets a root of its own.

mod embedding;
mod orientation;
mod radial;
mod sides;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use fo_check_base::NONE;

use crate::graph::{Graph, explore};
use embedding::Embedding;
use radial::Radial;

/// The passes over the graph that an embedding and an order from it take, roughly.
const PASSES: u64 = 20;

/// Whether the graph can be drawn without crossings.
#[cfg(any(test, feature = "tools"))]
pub fn is_planar(graph: &Graph) -> bool {
    is_sparse(graph) && sides::sides(&orientation::Orientation::new(graph)).is_some()
}

/// By Euler's formula, a planar graph has fewer than three edges for each element.
fn is_sparse(graph: &Graph) -> bool {
    graph.lists().total() / 6 <= graph.len()
}

/// A graph with a root in each component.
pub(super) struct Rooted<'a> {
    graph: Cow<'a, Graph>,
    /// The number of elements, without the new root.
    elements: u32,
    roots: Vec<u32>,
    /// The width that [`Rooted::order`] promises.
    pub bound: usize,
}

impl<'a> Rooted<'a> {
    /// Joins a new root to `innermost`, unless that is empty. Any other component is rooted at an
    /// element of greatest degree.
    pub fn new(graph: &'a Graph, innermost: &[u32], work: &mut u64) -> Self {
        let elements = graph.len() as u32;
        let graph = if innermost.is_empty() {
            Cow::Borrowed(graph)
        } else {
            let spokes = || innermost.iter().map(|&v| (v, elements));
            let edges = || graph.lists().pairs().filter(|(a, b)| a < b).chain(spokes());
            Cow::Owned(Graph::from_edges(graph.len() + 1, edges))
        };
        *work += 3 * graph.size() as u64;
        let (mut roots, mut bound) = (Vec::new(), 0);
        let (mut depth, mut queue) = (vec![NONE; graph.len()], Vec::new());
        for mut root in (0..graph.len() as u32).rev() {
            if depth[root as usize] != NONE {
                continue;
            }
            let mut deepest = explore(&graph, root, &mut depth, &mut queue);
            if root != elements {
                root = queue.iter().copied().max_by_key(|&v| graph.of(v).len()).unwrap_or(root);
                queue.iter().for_each(|&v| depth[v as usize] = NONE);
                deepest = explore(&graph, root, &mut depth, &mut queue);
            }
            bound = bound.max(3 * deepest);
            roots.push(root);
        }
        Self { graph, elements, roots, bound }
    }

    /// An order of elimination, if the graph with its new root is planar.
    pub fn order(&self, work: &mut u64) -> Option<Vec<u32>> {
        if !is_sparse(&self.graph) {
            return None;
        }
        *work += PASSES * self.graph.size() as u64;
        let embedding = Embedding::new(&self.graph)?;
        let (mut radial, mut order) = (Radial::new(&embedding), Vec::new());
        let (number, mut element) = (&embedding.number, vec![NONE; self.graph.len()]);
        (0..).zip(number).for_each(|(v, &number)| element[number as usize] = v);
        self.roots.iter().for_each(|&v| radial.order_component(number[v as usize], &mut order));
        let order = order.iter().rev().map(|&number| element[number as usize]);
        Some(order.filter(|&v| v < self.elements).collect())
    }
}
