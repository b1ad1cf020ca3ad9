//! A ball that loops keep while its centre stays the same.

use fo_check_base::ball::{self, Stamps};
use fo_check_base::{Fuel, NONE};
use fo_check_sparse::graph::Graph;

/// From so many neighbours on, the element that a search has come to is taken for a hub.
const HUB: usize = 16;

#[derive(Default)]
pub(super) struct Ball {
    search: ball::Ball<Stamps>,
    has_stamps: bool,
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
        if !(self.current && self.search.reached()[0] == centre)
            && (self.has_stamps || self.allocate(graph, fuel))
        {
            self.search.start([centre]);
            self.current = true;
        }
        self.current
    }

    #[cold]
    fn allocate(&mut self, graph: &Graph, fuel: &mut Fuel) -> bool {
        match Stamps::afford(graph.len()) {
            Ok(stamps) => (self.search, self.has_stamps) = (ball::Ball::new(stamps), true),
            Err(error) => fuel.fail(error),
        }
        self.has_stamps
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
        self.search.nth(graph.lists(), index, radius, |work| fuel.spend(work))
    }

    /// Whether `v` is within `radius`, which is at least 1. The last layer is the largest, so it
    /// is tested from `v`'s side instead of being built.
    pub fn holds(&mut self, graph: &Graph, v: u32, radius: u32, fuel: &mut Fuel) -> bool {
        loop {
            let distance = self.search.distance(v);
            if distance != NONE {
                return distance <= radius;
            }
            // A hub that the search has come to may well be next to `v`.
            let (_, begun) = self.search.waiting();
            if begun >= HUB && graph.of(v).len() <= begun && self.touches(graph, v, radius, fuel) {
                return true;
            }
            if !self.search.grow(graph.lists(), radius - 1).is_some_and(|work| fuel.spend(work)) {
                break;
            }
        }
        let (waiting, _) = self.search.waiting();
        if waiting.len() < graph.of(v).len() / 8 {
            return fuel.spend(waiting.len())
                && waiting
                    .iter()
                    .any(|&u| self.search.distance(u) < radius && graph.adjacent(u, v));
        }
        self.touches(graph, v, radius, fuel)
    }

    /// Whether the search has reached a neighbour of `v` in fewer steps than `radius`.
    fn touches(&self, graph: &Graph, v: u32, radius: u32, fuel: &mut Fuel) -> bool {
        let around = graph.of(v);
        fuel.spend(around.len()) && around.iter().any(|&u| self.search.distance(u) < radius)
    }
}
