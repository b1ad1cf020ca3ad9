//! The layer cover, the paper's tree cover for minor-closed classes (Lemma 6.6).
//!
//! Takes a graph; gives each element's breadth-first layer within its component. Neighbours lie
//! at most one layer apart, so the `r`-ball of an element lies within `r` layers of it. A band of
//! layers has bounded tree-width on a minor-closed class of bounded local tree-width, because
//! contracting all earlier layers to one vertex leaves a graph of small radius. Layers of different
//! components share their numbers: a disjoint union is no wider than its widest part.

use crate::graph::{Graph, NONE};

/// The layer of each element, counted from the first element of its component.
pub(crate) fn layers(graph: &Graph) -> Vec<u32> {
    let (mut layer, mut queue) = (vec![NONE; graph.len()], Vec::new());
    for root in 0..graph.len() as u32 {
        if layer[root as usize] != NONE {
            continue;
        }
        layer[root as usize] = 0;
        queue.clear();
        queue.push(root);
        let mut next = 0;
        while let Some(&v) = queue.get(next) {
            next += 1;
            for &u in graph.of(v) {
                if layer[u as usize] == NONE {
                    layer[u as usize] = layer[v as usize] + 1;
                    queue.push(u);
                }
            }
        }
    }
    layer
}
