//! True distances between the elements of each bag, in two passes over the forest.
//!
//! Going up, forgetting an element offers its neighbours a path through it, so a pair learns its
//! shortest path through earlier elements. Going down, the bag's other elements already know their
//! true distances, and a shortest path from slot 0 first meets the bag in one of them.

use crate::decompose::Forest;
use crate::graph::Graph;

pub(super) struct Spans {
    /// Where each node's distances to its later nodes begin.
    start: Vec<usize>,
    distances: Vec<u32>,
    /// What stands for any distance that is too long to matter.
    pub beyond: u32,
}

impl Spans {
    /// Distances in the piece's share of `graph`, whose edges the forest must cover. Any beyond
    /// `longest` count as `longest + 1`.
    pub fn new(forest: &Forest, elements: &[u32], graph: &Graph, longest: u32) -> Self {
        let nodes = 0..elements.len() as u32;
        let beyond = longest.saturating_add(1);
        let mut spans = Self { start: Vec::new(), distances: Vec::new(), beyond };
        for node in nodes.clone() {
            spans.start.push(spans.distances.len());
            spans.distances.extend(forest.later.of(node).iter().map(|&other| {
                let adjacent = graph.adjacent(elements[node as usize], elements[other as usize]);
                if adjacent { 1 } else { beyond }
            }));
        }
        let pairs = |node: u32| {
            let later = forest.later.of(node);
            (0..later.len()).flat_map(move |j| (0..j).map(move |i| (i, j, later[i], later[j])))
        };
        for node in nodes.clone() {
            let own = spans.start[node as usize];
            for (i, j, a, b) in pairs(node) {
                spans.shorten(spans.index(forest, a, b), own + i, own + j);
            }
        }
        for node in nodes.rev() {
            let own = spans.start[node as usize];
            for (i, j, a, b) in pairs(node) {
                let across = spans.index(forest, a, b);
                spans.shorten(own + i, own + j, across);
                spans.shorten(own + j, own + i, across);
            }
        }
        spans
    }

    fn shorten(&mut self, direct: usize, first: usize, second: usize) {
        let detour = self.distances[first].saturating_add(self.distances[second]);
        self.distances[direct] = self.distances[direct].min(detour);
    }

    fn index(&self, forest: &Forest, earlier: u32, later: u32) -> usize {
        self.start[earlier as usize] + forest.later.of(earlier).partition_point(|&u| u < later)
    }

    /// The distance between two nodes of one bag.
    pub fn between(&self, forest: &Forest, a: u32, b: u32) -> u32 {
        if a == b { 0 } else { self.distances[self.index(forest, a.min(b), a.max(b))] }
    }
}
