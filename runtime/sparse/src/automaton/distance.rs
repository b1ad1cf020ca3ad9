//! The part for `dist(a, b) <= radius`.
//!
//! With one end placed, the state is the other end's variable and a *slack* for each slot of the bag:
//! the atom holds if the other end is nearer to some slot than that slot's slack. A bag separates
//! its subtree from everything else, so every path to the other end passes through a slot. The
//! letters carry true distances between slots, which covers paths that leave the subtree and
//! return.

use fo_check_base::Fuel;

use super::table::{FIRST, Numbering};
use super::transitions::Transitions;
use super::{FALSE, Letter, Meter, Part, Reads, Size, State, TRUE};

/// A distance atom. The start state has neither end placed.
pub struct Distance {
    graph: usize,
    /// One more than the radius: the slack of the end's own element.
    beyond: u32,
    states: Numbering,
    transitions: Transitions,
    scratch: Vec<u32>,
}

/// The elements that some slacks allow. An unplaced variable must be one of them, or must not.
pub struct Region<'a> {
    graph: usize,
    variable: u32,
    slacks: &'a [u32],
    is_inside: bool,
}

impl Region<'_> {
    /// Whether this keeps a variable to elements that the other forbids it.
    pub(super) fn excludes(&self, other: &Self) -> bool {
        (self.is_inside && !other.is_inside)
            && (self.graph, self.variable) == (other.graph, other.variable)
            && is_within(self.slacks, other.slacks)
    }
}

fn is_within(slacks: &[u32], others: &[u32]) -> bool {
    slacks.iter().zip(others).all(|(slack, other)| slack <= other)
}

impl Distance {
    /// Two different variables are within `radius` in the automaton's `graph`-th graph.
    pub fn new(graph: usize, a: u8, b: u8, radius: u32) -> Self {
        let reads = Reads { distances: true, ..Reads::default() };
        Self {
            graph,
            beyond: radius.saturating_add(1),
            states: Numbering::starting_with(&[], 0),
            transitions: Transitions::new(1 << a | 1 << b, reads),
            scratch: Vec::new(),
        }
    }

    fn moved(&mut self, state: State, here: u64, letter: &Letter<'_>, meter: &mut Meter) -> State {
        let (matrix, width) = (letter.distances(self.graph), letter.kept().count_ones() as usize);
        let words = &mut self.scratch;
        words.clear();
        if state == FIRST {
            words.push((self.transitions.free & !here).trailing_zeros());
            words.extend(matrix[..width].iter().map(|&step| self.beyond.saturating_sub(step)));
        } else {
            words.extend_from_slice(self.states.get(state));
            words.remove(1);
        }
        if words[1..].iter().all(|&slack| slack == 0) {
            return FALSE;
        }
        let (mut old, mut row) = (0, 0);
        for slot in 0..letter.above() {
            words.push(if letter.kept() >> slot & 1 == 1 {
                old += 1;
                words[old]
            } else {
                row += width;
                let through = words[1..=width].iter().zip(&matrix[row..]);
                through.fold(0, |most, (slack, &step)| slack.saturating_sub(step).max(most))
            });
        }
        words.drain(1..=width);
        meter.fuel.spend(matrix.len());
        self.number(meter)
    }

    /// The state that `scratch` spells.
    fn number(&mut self, meter: &mut Meter) -> State {
        let Self { states, scratch: words, .. } = self;
        states.find(words).unwrap_or_else(|hash| {
            // Each slack in unary, with the slots taking turns.
            let slacks = words[1..].iter().cycle().take(64).zip(0..);
            let level = |bit: usize| (bit / (words.len() - 1)) as u32;
            let sketch = slacks.map(|(&slack, bit)| u64::from(slack > level(bit)) << bit).sum();
            states.add(words, hash, sketch, meter)
        })
    }
}

impl Part for Distance {
    fn start(&self) -> State {
        FIRST
    }

    #[inline]
    fn forget(&mut self, state: State, here: u64, letter: &Letter<'_>, meter: &mut Meter) -> State {
        match (state, here & self.transitions.free) {
            (FIRST, 0) => FIRST,
            (FIRST, both) if both == self.transitions.free => TRUE,
            (FIRST, _) | (_, 0) => {
                self.transitions.forget(state, here, letter, meter).unwrap_or_else(|key| {
                    let next = self.moved(state, here, letter, meter);
                    self.transitions.note(key, next, meter)
                })
            }
            _ => State::from(self.states.get(state)[1] > 0),
        }
    }

    #[inline]
    fn join(&mut self, a: State, b: State, _: &mut Meter) -> State {
        let mut through = self.states.get(a)[1..].iter().zip(&self.states.get(b)[1..]);
        State::from(through.any(|(&p, &q)| p > self.beyond - q))
    }

    fn accepts(&mut self, _: State) -> bool {
        false
    }

    #[inline]
    fn implies(&self, a: State, b: State, _: &mut Fuel) -> bool {
        is_within(self.states.get(a), self.states.get(b))
    }

    #[inline]
    fn sketch(&self, state: State) -> u64 {
        self.states.sketch(state)
    }

    #[inline]
    fn kin(&self, state: State, holds: bool) -> Option<u32> {
        (holds && state != FIRST).then_some(0)
    }

    fn merge(&mut self, a: State, b: State, holds: bool, meter: &mut Meter) -> Option<State> {
        let both = self.states.get(a).iter().zip(self.states.get(b));
        self.scratch.clear();
        self.scratch.extend(both.map(|(p, q)| p.max(q)));
        holds.then(|| self.number(meter))
    }

    fn regions<'a>(&'a self, state: State, holds: bool, found: &mut Vec<Region<'a>>) {
        if let Some((&variable, slacks)) = self.states.get(state).split_first() {
            found.push(Region { graph: self.graph, variable, slacks, is_inside: holds });
        }
    }

    fn size(&self) -> Size {
        self.states.size().and(self.transitions.size())
    }

    fn keep(&mut self, states: &mut [State], _: usize) {
        self.transitions.clear();
        self.states.keep(states, &mut |_| {});
    }

    fn free(&self) -> u64 {
        self.transitions.free
    }

    fn reads(&self) -> Reads {
        self.transitions.reads
    }
}
