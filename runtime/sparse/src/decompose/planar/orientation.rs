//! The first pass of the left-right planarity test: a depth-first search.
//!
//! Takes a graph; gives its edges, numbered and directed: a tree edge away from the root, and every
//! other edge back to an ancestor. An edge's return edges are the back edges that leave it or its
//! subtree for somewhere below its tail. The lower they reach, the further outside the edge must
//! be drawn among those with the same tail. The elements are renumbered in the order of the search,
//! so that the later passes read memory nearly in sequence.

use fo_check_base::{Lists, NONE};

use crate::graph::Graph;

pub(super) struct Orientation {
    /// For each element of the graph, its number here and in all that is built from this.
    pub number: Vec<u32>,
    /// For each element, its distance from its root in the tree.
    pub height: Vec<u32>,
    /// For each element, the tree edge into it, or [`NONE`] at a root.
    pub entry: Vec<u32>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub tail: u32,
    pub head: u32,
    /// The least height that a return edge reaches, or else the tail's.
    pub low: u32,
    /// The next greater such height, or else the tail's.
    second_low: u32,
}

impl Orientation {
    pub fn new(graph: &Graph) -> Self {
        let mut this = Self {
            number: vec![NONE; graph.len()],
            height: Vec::with_capacity(graph.len()),
            entry: Vec::with_capacity(graph.len()),
            edges: Vec::with_capacity(graph.lists().total() / 2),
        };
        let mut path = Vec::new();
        for root in 0..graph.len() as u32 {
            if this.number[root as usize] == NONE {
                path.push((this.reach(root, 0, NONE), graph.of(root).iter()));
            }
            while let Some((v, neighbours)) = path.last_mut() {
                let (tail, height) = (*v, this.height[*v as usize]);
                let Some(&next) = neighbours.next() else {
                    path.pop();
                    this.hand_down(this.entry[tail as usize]);
                    continue;
                };
                let (edge, head) = (this.edges.len() as u32, this.number[next as usize]);
                if head == NONE {
                    let head = this.reach(next, height + 1, edge);
                    this.edges.push(Edge { tail, head, low: height, second_low: height });
                    path.push((head, graph.of(next).iter()));
                } else if head < tail && this.height[head as usize] + 1 < height {
                    let low = this.height[head as usize];
                    this.edges.push(Edge { tail, head, low, second_low: height });
                    this.hand_down(edge);
                }
            }
        }
        this
    }

    /// Gives an element the next number.
    fn reach(&mut self, element: u32, height: u32, entry: u32) -> u32 {
        self.number[element as usize] = self.height.len() as u32;
        self.height.push(height);
        self.entry.push(entry);
        self.number[element as usize]
    }

    /// Merges the low points of a finished edge into those of the tree edge before it.
    fn hand_down(&mut self, edge: u32) {
        let Some(&Edge { tail, low, second_low, .. }) = self.edges.get(edge as usize) else {
            return;
        };
        if let Some(before) = self.edges.get_mut(self.entry[tail as usize] as usize) {
            let least = low.min(before.low);
            let above = |low, second_low| if low == least { second_low } else { low };
            before.second_low = above(low, second_low).min(above(before.low, before.second_low));
            before.low = least;
        }
    }

    /// Smaller for an edge that must lie further outside.
    pub fn nesting(&self, edge: u32) -> u32 {
        let Edge { tail, low, second_low, .. } = self.edges[edge as usize];
        2 * low + u32::from(second_low < self.height[tail as usize])
    }

    /// Orders the edges out of each element by `key`, with two counting sorts.
    pub fn sorted(&self, key: impl Fn(u32) -> u32) -> Sorted {
        let keys: Vec<u32> = (0..self.edges.len() as u32).map(key).collect();
        let count = keys.iter().max().map_or(0, |&most| most as usize + 1);
        let by_key = Lists::group(count, || keys.iter().copied().zip(0..));
        let edges: Vec<u32> = by_key.pairs().map(|(_, edge)| edge).collect();
        let tails = || edges.iter().map(|&edge| self.edges[edge as usize].tail).zip(0..);
        Sorted { places: Lists::group(self.height.len(), tails), edges }
    }

    /// Repeats the search, with the edges in this order, until `visit` gives `None`.
    pub fn walk(&self, sorted: &Sorted, mut visit: impl FnMut(Step) -> Option<()>) -> Option<()> {
        let mut path = Vec::new();
        for root in (0..self.height.len() as u32).filter(|&v| self.height[v as usize] == 0) {
            path.push((NONE, sorted.out_of(root)));
            while let Some((entry, edges)) = path.last_mut() {
                if let Some(edge) = edges.next() {
                    let head = self.edges[edge as usize].head;
                    if self.entry[head as usize] == edge {
                        visit(Step::Enter(edge))?;
                        path.push((edge, sorted.out_of(head)));
                    } else {
                        visit(Step::Back(edge))?;
                    }
                } else {
                    if *entry != NONE {
                        visit(Step::Leave(*entry))?;
                    }
                    path.pop();
                }
            }
        }
        Some(())
    }
}

/// What a depth-first search does with an edge.
pub(super) enum Step {
    Enter(u32),
    Leave(u32),
    Back(u32),
}

/// The edges out of each element, in some order.
pub(super) struct Sorted {
    edges: Vec<u32>,
    /// For each element, where its edges are in `edges`.
    places: Lists,
}

impl Sorted {
    pub fn out_of(&self, v: u32) -> impl Iterator<Item = u32> {
        self.places.of(v).iter().map(|&place| self.edges[place as usize])
    }
}
