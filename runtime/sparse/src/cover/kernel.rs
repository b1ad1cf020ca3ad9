//! Kernels (Lemma 7.1, Figure 2).
//!
//! Takes a set `T`; gives the elements whose `r`-ball lies in `T`. As in the figure, round `i`
//! removes the elements with a neighbour that is outside or already removed, which leaves those
//! whose `i`-ball lies in `T`. The figure reads all of `T` in every round; here a round after the
//! second starts from what the last one removed, so the time does not depend on `r`. A list is read
//! only as far as its first element outside `T`: a hub on the boundary costs no more than its edges in
//! the piece, and the time is linear in the substructure that `T` induces.

use super::Piece;
use crate::graph::Graph;

/// Finds the kernels of many sets in one graph.
pub(super) struct Kernels<'a> {
    graph: &'a Graph,
    radius: u32,
    /// The figure's array `K`. It is all false between calls, so it needs no control array.
    kept: Vec<bool>,
}

impl<'a> Kernels<'a> {
    pub fn new(graph: &'a Graph, radius: u32) -> Self {
        Self { graph, radius, kept: vec![false; graph.len()] }
    }

    /// The piece made of these distinct elements.
    pub fn piece(&mut self, set: &[u32]) -> Piece {
        let (graph, kept) = (self.graph, &mut self.kept);
        let mut elements = set.to_vec();
        // The stable sort merges runs, and a band is one run for each layer.
        elements.sort();
        elements.iter().for_each(|&v| kept[v as usize] = true);

        let mut removed: Vec<u32> = Vec::new();
        for round in 0..self.radius {
            let is_kept = |v: &u32| kept[*v as usize];
            removed = if round < 2 {
                let exposed = |&v: &u32| !graph.of(v).iter().all(is_kept);
                elements.iter().copied().filter(is_kept).filter(exposed).collect()
            } else {
                removed.iter().flat_map(|&v| graph.of(v)).copied().collect()
            };
            removed.retain(|&v| std::mem::take(&mut kept[v as usize]));
            if removed.is_empty() {
                break;
            }
        }
        let kernel = elements.iter().copied().filter(|&v| std::mem::take(&mut kept[v as usize]));
        Piece { kernel: kernel.collect(), elements }
    }
}
