//! A breadth-first search that grows only as far as it is asked to, and is kept while its centre
//! stays the same. Stamps make a new centre cost nothing.

use fo_check_base::{Fuel, memory};
use fo_check_sparse::graph::Graph;

/// The neighbours of one element that are added first. Each later step adds as many again as there are.
const STRIDE: usize = 16;

#[derive(Default)]
pub(super) struct Ball {
    /// `base` plus the distance from the centre; less than `base` if not reached.
    stamp: Vec<u32>,
    base: u32,
    /// The elements reached, nearest first. The first is the centre.
    reached: Vec<u32>,
    /// How many of them have had their neighbours added.
    expanded: usize,
    /// How many neighbours of the next one have been added. A hub's come a few at a time.
    begun: usize,
    /// Whether the search is of the present stage's graph.
    current: bool,
}

impl Ball {
    pub fn forget(&mut self) {
        self.current = false;
    }

    /// If there is no memory for the search, this gives false and ends the run.
    #[inline]
    pub fn centre_on(&mut self, graph: &Graph, centre: u32, fuel: &mut Fuel) -> bool {
        if self.current && self.reached[0] == centre {
            return true;
        }
        let highest = self.reached.last().map_or(0, |&v| self.stamp[v as usize]);
        if self.stamp.is_empty() || u64::from(highest) + graph.len() as u64 >= u64::from(u32::MAX) {
            if !self.start_afresh(graph, fuel) {
                return false;
            }
        } else {
            self.base = highest + 1;
        }
        self.stamp[centre as usize] = self.base;
        self.reached.clear();
        self.reached.push(centre);
        (self.expanded, self.begun, self.current) = (0, 0, true);
        true
    }

    #[cold]
    fn start_afresh(&mut self, graph: &Graph, fuel: &mut Fuel) -> bool {
        *self = Self { base: 1, ..Self::default() };
        let stamp = memory::zeros(graph.len(), "the searches for distances");
        stamp.map(|stamp| self.stamp = stamp).map_err(|error| fuel.fail(error)).is_ok()
    }

    #[inline]
    fn distance(&self, v: u32) -> Option<u32> {
        self.stamp[v as usize].checked_sub(self.base)
    }

    /// Adds some more neighbours, unless they would lie beyond `radius`.
    #[inline]
    fn grow(&mut self, graph: &Graph, radius: u32, fuel: &mut Fuel) -> bool {
        let Some(&v) = self.reached.get(self.expanded) else { return false };
        let stamp = self.stamp[v as usize];
        let left = &graph.of(v)[self.begun..];
        let next = &left[..left.len().min(STRIDE + self.begun)];
        if stamp - self.base >= radius || !fuel.spend(next.len()) {
            return false;
        }
        for &u in next {
            if self.stamp[u as usize] < self.base {
                self.stamp[u as usize] = stamp + 1;
                self.reached.push(u);
            }
        }
        let is_done = next.len() == left.len();
        self.expanded += usize::from(is_done);
        self.begun = if is_done { 0 } else { self.begun + next.len() };
        true
    }

    /// The `index`-th nearest element, if it is within `radius`.
    #[inline]
    pub fn nth(
        &mut self,
        graph: &Graph,
        index: usize,
        radius: u32,
        fuel: &mut Fuel,
    ) -> Option<u32> {
        while index >= self.reached.len() && self.grow(graph, radius, fuel) {}
        self.reached.get(index).copied().filter(|&v| self.stamp[v as usize] - self.base <= radius)
    }

    /// Whether `v` is within `radius`, which is at least 1. The last layer is the largest, so it
    /// is tested from `v`'s side instead of being built.
    pub fn holds(&mut self, graph: &Graph, v: u32, radius: u32, fuel: &mut Fuel) -> bool {
        loop {
            if let Some(distance) = self.distance(v) {
                return distance <= radius;
            }
            // A hub that the search has come to may well be next to `v`.
            if self.begun >= STRIDE
                && graph.of(v).len() <= self.begun
                && self.touches(graph, v, radius, fuel)
            {
                return true;
            }
            if !self.grow(graph, radius - 1, fuel) {
                break;
            }
        }
        let (around, waiting) = (graph.of(v), &self.reached[self.expanded..]);
        if waiting.len() < around.len() / 8 {
            let inner = |&u: &u32| self.distance(u).is_some_and(|distance| distance < radius);
            return fuel.spend(waiting.len())
                && waiting.iter().any(|u| inner(u) && graph.adjacent(*u, v));
        }
        self.touches(graph, v, radius, fuel)
    }

    /// Whether the search has reached a neighbour of `v` in fewer steps than `radius`.
    fn touches(&self, graph: &Graph, v: u32, radius: u32, fuel: &mut Fuel) -> bool {
        let around = graph.of(v);
        fuel.spend(around.len())
            && around.iter().any(|&u| self.distance(u).is_some_and(|distance| distance < radius))
    }
}
