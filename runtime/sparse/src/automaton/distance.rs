//! The part for `dist(a, b) <= radius`.
//!
//! With one end placed, the state is that end's distance to each slot of the bag. A bag separates
//! its subtree from everything else, so every path to the other end passes through a slot. The
//! letters carry true distances between slots, which covers paths that leave the subtree and
//! return.

use super::table::{FIRST, Numbering};
use super::{FALSE, Letter, Meter, Part, State};

/// A distance atom. The start state has neither end placed.
pub struct Distance {
    graph: usize,
    ends: u64,
    radius: u32,
    gaps: Numbering,
    scratch: Vec<u32>,
}

impl Distance {
    /// Two different variables are within `radius` in the automaton's `graph`-th graph.
    pub fn new(graph: usize, a: u8, b: u8, radius: u32) -> Self {
        let (ends, gaps) = (1 << a | 1 << b, Numbering::starting_with(&[]));
        Self { graph, ends, radius, gaps, scratch: Vec::new() }
    }
}

impl Part for Distance {
    fn start(&self) -> State {
        FIRST
    }

    fn forget(&mut self, state: State, here: u64, letter: &Letter<'_>, meter: &mut Meter) -> State {
        let gaps = match (state, (here & self.ends).count_ones()) {
            (FIRST, 0) => return FIRST,
            (FIRST, 1) => &[0],
            (FIRST, _) => return State::from(true),
            (_, 0) => self.gaps.get(state),
            _ => return State::from(self.gaps.get(state)[0] <= self.radius),
        };
        let beyond = self.radius.saturating_add(1);
        self.scratch.clear();
        self.scratch.resize(letter.above(), beyond);
        for (slot, &gap) in gaps.iter().enumerate().filter(|&(_, &gap)| gap < beyond) {
            for (new, &step) in self.scratch.iter_mut().zip(letter.distances(self.graph, slot)) {
                *new = gap.saturating_add(step).min(*new);
            }
        }
        meter.fuel.spend(gaps.len() * letter.above() / 2);
        if self.scratch.iter().all(|&gap| gap >= beyond) {
            return FALSE;
        }
        self.gaps.number(&self.scratch, meter)
    }

    fn join(&mut self, a: State, b: State, _: &mut Meter) -> State {
        if a == FIRST || b == FIRST {
            return a.max(b);
        }
        let mut through = self.gaps.get(a).iter().zip(self.gaps.get(b));
        State::from(through.any(|(p, q)| p.saturating_add(*q) <= self.radius))
    }

    fn accepts(&mut self, _: State) -> bool {
        false
    }

    fn free(&self) -> u64 {
        self.ends
    }
}
