//! Planar embeddings, in linear time.
//!
//! Takes a graph; gives the circular order of the edges around each element in a drawing without
//! crossings, or nothing if there is none. Once every edge has a side, the edges out of an element
//! go from outermost left to outermost right, and a back edge arrives on its side of the tree edge
//! that it returns over.

use fo_check_base::NONE;

use super::orientation::{Orientation, Step};
use super::sides::sides;
use crate::graph::Graph;

/// An edge is two darts, `d` and `d ^ 1`, one out of each end.
pub(super) struct Embedding {
    /// For each element of the graph, its number in the embedding.
    pub number: Vec<u32>,
    pub darts: Vec<Dart>,
}

#[derive(Clone, Copy)]
pub(super) struct Dart {
    pub tail: u32,
    /// The next dart out of the tail, clockwise.
    pub next: u32,
    pub previous: u32,
}

impl Embedding {
    pub fn new(graph: &Graph) -> Option<Self> {
        let tree = Orientation::new(graph);
        let on_left = sides(&tree)?;
        let middle = 2 * tree.height.iter().max().unwrap_or(&0) + 2;
        let sorted = tree.sorted(|edge| {
            let nesting = tree.nesting(edge);
            if on_left[edge as usize] { middle - 1 - nesting } else { middle + nesting }
        });

        let tails = tree.edges.iter().flat_map(|edge| [edge.tail, edge.head]);
        let darts = tails.zip(0..).map(|(tail, dart)| Dart { tail, next: dart, previous: dart });
        let mut this = Self { number: Vec::new(), darts: darts.collect() };
        for (v, &entry) in (0..).zip(&tree.entry) {
            let to_parent = (entry != NONE).then(|| 2 * entry + 1);
            let mut darts = to_parent.into_iter().chain(sorted.out_of(v).map(|edge| 2 * edge));
            if let Some(first) = darts.next() {
                darts.for_each(|dart| this.insert_before(first, dart));
            }
        }

        // For each element on the search's path: its leftmost dart so far, and its tree dart.
        let mut around = vec![[NONE; 2]; graph.len()];
        tree.walk(&sorted, |step| {
            match step {
                Step::Enter(edge) => {
                    around[tree.edges[edge as usize].tail as usize] = [2 * edge; 2]
                }
                Step::Leave(_) => {}
                Step::Back(edge) => {
                    let [leftmost, branch] = &mut around[tree.edges[edge as usize].head as usize];
                    let dart = 2 * edge + 1;
                    if on_left[edge as usize] {
                        this.insert_before(std::mem::replace(leftmost, dart), dart);
                    } else {
                        this.insert_before(this.darts[*branch as usize].next, dart);
                    }
                }
            }
            Some(())
        })?;
        Some(Self { number: tree.number, ..this })
    }

    fn insert_before(&mut self, next: u32, dart: u32) {
        let previous = std::mem::replace(&mut self.darts[next as usize].previous, dart);
        self.darts[previous as usize].next = dart;
        let dart = &mut self.darts[dart as usize];
        (dart.previous, dart.next) = (previous, next);
    }

    /// The dart after this one on the walk around its face.
    pub fn after(&self, dart: u32) -> u32 {
        self.darts[dart as usize ^ 1].next
    }

    /// The dart before this one on the walk around its face.
    pub fn before(&self, dart: u32) -> u32 {
        self.darts[dart as usize].previous ^ 1
    }
}
