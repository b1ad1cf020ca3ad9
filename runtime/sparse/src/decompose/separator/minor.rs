//! Small minors that keep much of a graph's width.
//!
//! Takes a graph and some centres; gives the graph in which each element is merged into its nearest
//! centre. The merged sets are connected, so this is a minor, and a lower bound on its tree-width
//! is one on the graph's.

use fo_check_base::NONE;
use rustc_hash::FxHashSet;

use crate::graph::Graph;

/// The minor with one element for each of these distinct centres.
pub(super) fn contracted(graph: &Graph, centres: &[u32]) -> Graph {
    let (mut owner, mut queue, mut next) = (vec![NONE; graph.len()], centres.to_vec(), 0);
    (0..).zip(centres).for_each(|(index, &v)| owner[v as usize] = index);
    let mut edges = FxHashSet::default();
    while let Some(&v) = queue.get(next) {
        next += 1;
        let own = owner[v as usize];
        for &u in graph.of(v) {
            match owner[u as usize] {
                NONE => {
                    owner[u as usize] = own;
                    queue.push(u);
                }
                other if other != own => _ = edges.insert((own.min(other), own.max(other))),
                _ => {}
            }
        }
    }
    Graph::from_edges(centres.len(), || edges.iter().copied())
}
