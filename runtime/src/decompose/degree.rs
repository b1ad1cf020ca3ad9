//! Decomposition by least degree, with a cap on the width.
//!
//! Takes a graph; gives an elimination forest, or nothing if every remaining element has more
//! neighbours than the cap. Eliminating an element joins its neighbours pairwise, so each edge lies
//! in a bag and each bag's remainder lies in its parent's. The time is linear for a fixed cap, even
//! at hubs: a list is read once, when its owner goes, and is never edited. Only degrees are kept
//! exact, by asking whether each pair of neighbours is already joined.

use rustc_hash::FxHashSet;

use super::Forest;
use crate::graph::{Graph, NONE};
use crate::lists::Lists;

/// An elimination forest of width at most `cap`, if this heuristic finds one. Either way the
/// steps taken are added to `work`.
pub(crate) fn by_least_degree(graph: &Graph, cap: usize, work: &mut u64) -> Option<Forest> {
    let mut filled = Filled::new(graph);
    let mut degree: Vec<u32> = (0..graph.len() as u32).map(|v| graph.of(v).len() as u32).collect();
    let mut queue = Queue { buckets: vec![Vec::new(); cap.min(graph.len()) + 1], least: 0 };
    (0..graph.len() as u32).rev().for_each(|v| queue.offer(v, degree[v as usize]));
    *work += graph.size() as u64;

    let (mut order, mut bags, mut bag) = (Vec::new(), Lists::new(), Vec::new());
    while order.len() < graph.len() {
        let v = queue.take(&degree)?;
        degree[v as usize] = NONE;
        bag.clear();
        bag.extend(filled.neighbours(v).filter(|&u| degree[u as usize] != NONE));
        for (index, &a) in bag.iter().enumerate() {
            for &b in &bag[..index] {
                if filled.join(a, b) {
                    degree[a as usize] += 1;
                    degree[b as usize] += 1;
                }
            }
        }
        for &u in &bag {
            degree[u as usize] -= 1;
            queue.offer(u, degree[u as usize]);
        }
        *work += (bag.len() * (bag.len() + 1)) as u64;
        order.push(v);
        bags.push(bag.iter().copied());
    }
    Some(Forest::new(order, &bags))
}

/// A graph and the edges that elimination has added to it.
struct Filled<'a> {
    graph: &'a Graph,
    added: FxHashSet<(u32, u32)>,
    /// For each element, the newest of its `links`.
    newest: Vec<u32>,
    /// An added neighbour, and the same element's link before this one.
    links: Vec<(u32, u32)>,
}

impl<'a> Filled<'a> {
    fn new(graph: &'a Graph) -> Self {
        let newest = vec![NONE; graph.len()];
        Self { graph, added: FxHashSet::default(), newest, links: Vec::new() }
    }

    /// Every neighbour that `v` ever had.
    fn neighbours(&self, v: u32) -> impl Iterator<Item = u32> {
        let link = |index: u32| self.links.get(index as usize);
        let added = std::iter::successors(link(self.newest[v as usize]), move |last| link(last.1));
        self.graph.of(v).iter().copied().chain(added.map(|link| link.0))
    }

    /// Adds the edge, and tells whether it is new.
    fn join(&mut self, a: u32, b: u32) -> bool {
        if self.graph.adjacent(a, b) || !self.added.insert((a.min(b), a.max(b))) {
            return false;
        }
        for (from, to) in [(a, b), (b, a)] {
            let before =
                std::mem::replace(&mut self.newest[from as usize], self.links.len() as u32);
            self.links.push((to, before));
        }
        true
    }
}

/// Elements by degree. An entry is stale once its element's degree has changed.
struct Queue {
    buckets: Vec<Vec<u32>>,
    least: usize,
}

impl Queue {
    fn offer(&mut self, v: u32, degree: u32) {
        if let Some(bucket) = self.buckets.get_mut(degree as usize) {
            bucket.push(v);
            self.least = self.least.min(degree as usize);
        }
    }

    fn take(&mut self, degree: &[u32]) -> Option<u32> {
        loop {
            match self.buckets.get_mut(self.least)?.pop() {
                Some(v) if degree[v as usize] as usize == self.least => return Some(v),
                Some(_) => {}
                None => self.least += 1,
            }
        }
    }
}
