//! The parts for truth, negation and conjunction.

use fo_check_base::{Fuel, sort::packed};
use rustc_hash::FxHashMap;

use super::table::{FIRST, renumber};
use super::transitions::{Key, Transitions};
use super::{FALSE, Letter, Meter, Part, Reads, Region, Size, State, TRUE};
use super::{
    accepts, forget, implies, join, keep, keep_column, kin, merge, mixed, sketch, sure, woven,
};

/// The formula `true`.
pub struct Always;

impl Part for Always {
    fn start(&self) -> State {
        TRUE
    }

    fn forget(&mut self, _: State, _: u64, _: &Letter<'_>, _: &mut Meter) -> State {
        TRUE
    }

    fn join(&mut self, _: State, _: State, _: &mut Meter) -> State {
        TRUE
    }

    fn accepts(&mut self, _: State) -> bool {
        true
    }

    fn implies(&self, _: State, _: State, _: &mut Fuel) -> bool {
        true
    }

    fn sketch(&self, _: State) -> u64 {
        u64::MAX
    }

    fn size(&self) -> Size {
        Size::default()
    }

    fn keep(&mut self, _: &mut [State], _: usize) {}

    fn free(&self) -> u64 {
        0
    }

    fn reads(&self) -> Reads {
        Reads::default()
    }
}

/// Negation. It has its operand's states, with the two decided ones swapped.
pub struct Not<A>(pub A);

fn negated(state: State) -> State {
    if state <= TRUE { state ^ 1 } else { state }
}

impl<A: Part> Part for Not<A> {
    fn start(&self) -> State {
        negated(self.0.start())
    }

    fn forget(&mut self, state: State, here: u64, letter: &Letter<'_>, meter: &mut Meter) -> State {
        negated(self.0.forget(state, here, letter, meter))
    }

    fn join(&mut self, a: State, b: State, meter: &mut Meter) -> State {
        negated(self.0.join(a, b, meter))
    }

    fn accepts(&mut self, state: State) -> bool {
        !self.0.accepts(state)
    }

    fn implies(&self, a: State, b: State, fuel: &mut Fuel) -> bool {
        self.0.implies(b, a, fuel)
    }

    fn sketch(&self, state: State) -> u64 {
        !self.0.sketch(state)
    }

    fn kin(&self, state: State, holds: bool) -> Option<u32> {
        self.0.kin(state, !holds)
    }

    fn merge(&mut self, a: State, b: State, holds: bool, meter: &mut Meter) -> Option<State> {
        self.0.merge(a, b, !holds, meter).map(negated)
    }

    fn sure(&self, state: State, value: bool, variable: u64) -> u32 {
        self.0.sure(state, !value, variable)
    }

    fn regions<'a>(&'a self, state: State, holds: bool, found: &mut Vec<Region<'a>>) {
        self.0.regions(state, !holds, found);
    }

    fn size(&self) -> Size {
        self.0.size()
    }

    fn keep(&mut self, states: &mut [State], spared: usize) {
        self.0.keep(states, spared);
    }

    fn free(&self) -> u64 {
        self.0.free()
    }

    fn reads(&self) -> Reads {
        self.0.reads()
    }
}

/// Conjunction. A state is a pair of its operands' states.
pub struct Both<A, B> {
    left: A,
    right: B,
    pairs: Pairs,
    transitions: Transitions,
}

/// Gives each different pair of states a number, and keeps its sketch.
#[derive(Default)]
struct Pairs {
    all: Vec<((State, State), u64)>,
    numbers: FxHashMap<u64, State>,
}

impl Pairs {
    #[inline]
    fn get(&self, state: State) -> ((State, State), u64) {
        self.all[(state - FIRST) as usize]
    }

    fn insert(&mut self, pair: (State, State), sketch: u64) -> State {
        let number = FIRST + self.all.len() as State;
        self.all.push((pair, sketch));
        self.numbers.insert(packed(pair), number);
        number
    }

    fn keep(&mut self, states: &mut [State], parts: [&mut dyn Part; 2], spared: usize) {
        let kept = Vec::from_iter(renumber(states, self.all.len()).iter().map(|&it| self.get(it)));
        let mut words = Vec::from_iter(kept.iter().flat_map(|&((left, right), _)| [left, right]));
        for (column, part) in parts.into_iter().enumerate() {
            keep_column(&mut words, column, 2, &mut |states| keep(part, states, spared));
        }
        self.all.clear();
        self.numbers.clear();
        for (pair, (_, sketch)) in words.chunks_exact(2).zip(kept) {
            self.insert((pair[0], pair[1]), sketch);
        }
    }
}

impl<A: Part, B: Part> Both<A, B> {
    /// The conjunction of two formulas that are not constant.
    pub fn new(left: A, right: B) -> Self {
        let (starts, mut pairs) = ((left.start(), right.start()), Pairs::default());
        pairs.insert(starts, woven(sketch(&left, starts.0), sketch(&right, starts.1)));
        let reads = left.reads().and(right.reads());
        let transitions = Transitions::new(left.free() | right.free(), reads);
        Self { pairs, left, right, transitions }
    }

    #[inline]
    fn split(&self, state: State) -> (State, State) {
        self.pairs.get(state).0
    }

    /// The state of a pair whose left one is not false. It is false too if one operand keeps a variable
    /// to a region that the other forbids.
    fn paired(&mut self, left: State, right: State, meter: &mut Meter) -> State {
        if right == FALSE || (left, right) == (TRUE, TRUE) {
            return right;
        }
        self.pairs.numbers.get(&packed((left, right))).copied().unwrap_or_else(|| {
            let mut regions = Vec::new();
            self.regions_of((left, right), &mut regions);
            if regions.iter().any(|one| regions.iter().any(|other| one.excludes(other))) {
                return FALSE;
            }
            let sketch = woven(sketch(&self.left, left), sketch(&self.right, right));
            meter.store_state(0);
            self.pairs.insert((left, right), sketch)
        })
    }

    fn regions_of<'a>(&'a self, (left, right): (State, State), found: &mut Vec<Region<'a>>) {
        if left > TRUE {
            self.left.regions(left, true, found);
        }
        if right > TRUE {
            self.right.regions(right, true, found);
        }
    }

    #[cold]
    fn forgotten(
        &mut self,
        state: State,
        here: u64,
        letter: &Letter<'_>,
        meter: &mut Meter,
    ) -> State {
        let (left, right) = self.split(state);
        let left = forget(&mut self.left, left, here, letter, meter);
        if left == FALSE {
            return FALSE;
        }
        let right = forget(&mut self.right, right, here, letter, meter);
        self.paired(left, right, meter)
    }

    #[cold]
    fn joined(&mut self, a: State, b: State, meter: &mut Meter) -> State {
        let (a, b) = (self.split(a), self.split(b));
        let left = join(&mut self.left, a.0, b.0, meter);
        if left == FALSE {
            return FALSE;
        }
        let right = join(&mut self.right, a.1, b.1, meter);
        self.paired(left, right, meter)
    }
}

impl<A: Part, B: Part> Part for Both<A, B> {
    fn start(&self) -> State {
        FIRST
    }

    fn forget(&mut self, state: State, here: u64, letter: &Letter<'_>, meter: &mut Meter) -> State {
        self.transitions.forget(state, here, letter, meter).unwrap_or_else(|key| {
            let next = self.forgotten(state, here, letter, meter);
            self.transitions.note(key, next, meter)
        })
    }

    fn join(&mut self, a: State, b: State, meter: &mut Meter) -> State {
        self.transitions.get(Key::join(a, b)).unwrap_or_else(|| {
            let next = self.joined(a, b, meter);
            self.transitions.note(Key::join(a, b), next, meter)
        })
    }

    fn accepts(&mut self, state: State) -> bool {
        let (left, right) = self.split(state);
        accepts(&mut self.left, left) && accepts(&mut self.right, right)
    }

    fn implies(&self, a: State, b: State, fuel: &mut Fuel) -> bool {
        self.sketch(a) & !self.sketch(b) == 0 && {
            let (a, b) = (self.split(a), self.split(b));
            implies(&self.left, a.0, b.0, fuel) && implies(&self.right, a.1, b.1, fuel)
        }
    }

    fn sketch(&self, state: State) -> u64 {
        self.pairs.get(state).1
    }

    fn kin(&self, state: State, holds: bool) -> Option<u32> {
        let (left, right) = self.split(state);
        match (kin(&self.left, left, holds), kin(&self.right, right, holds)) {
            (Some(left), Some(right)) if !holds => Some(mixed(left, right)),
            (Some(left), _) => Some(mixed(left, right)),
            (None, right) => right.map(|right| mixed(left, right)),
        }
    }

    /// Two products have a product as their intersection, and as their union if they share a factor.
    fn merge(&mut self, a: State, b: State, holds: bool, meter: &mut Meter) -> Option<State> {
        let (a, b) = (self.split(a), self.split(b));
        if holds && a.0 != b.0 && a.1 != b.1 {
            return None;
        }
        let left = merge(&mut self.left, (a.0, b.0), holds, meter)?;
        let right = merge(&mut self.right, (a.1, b.1), holds, meter)?;
        Some(if left == FALSE { FALSE } else { self.paired(left, right, meter) })
    }

    fn sure(&self, state: State, value: bool, variable: u64) -> u32 {
        let (left, right) = self.split(state);
        let (left, right) =
            (sure(&self.left, left, value, variable), sure(&self.right, right, value, variable));
        if value { left & right } else { left | right }
    }

    fn regions<'a>(&'a self, state: State, holds: bool, found: &mut Vec<Region<'a>>) {
        match self.split(state) {
            pair if holds => self.regions_of(pair, found),
            (TRUE, right) => self.right.regions(right, false, found),
            (left, TRUE) => self.left.regions(left, false, found),
            _ => {}
        }
    }

    fn size(&self) -> Size {
        let own = Size::of(self.pairs.all.len(), 0).and(self.transitions.size());
        own.and(self.left.size()).and(self.right.size())
    }

    fn keep(&mut self, states: &mut [State], spared: usize) {
        self.transitions.clear();
        self.pairs.keep(states, [&mut self.left, &mut self.right], spared);
    }

    fn free(&self) -> u64 {
        self.transitions.free
    }

    fn reads(&self) -> Reads {
        self.transitions.reads
    }
}
