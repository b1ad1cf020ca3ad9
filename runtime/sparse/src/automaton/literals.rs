//! The automaton of a block's literals. It is not deterministic, as it guesses the bound variables.
//!
//! Its states are *placements*: a [mask](super::masks) for each variable, bound or free. An empty mask
//! ends a placement. For a conjunctive query this is Eppstein's singly exponential algorithm for
//! subgraph isomorphism.

use super::masks::{OUTSIDE, PLACED, Variable, Variables, moved, select};
use super::table::{FIRST, Numbering, Size};
use super::transitions::{Key, Transitions};
use super::{FALSE, Letter, Meter, State, mixed};

/// What is often asked of a placement. Variables are the bits of their places in it.
#[derive(Clone, Copy)]
pub(super) struct Summary {
    pub placed: u64,
    /// The variables that are placed, or must take a slot of the bag.
    pub inside: u64,
    /// The variables that the literals still depend on.
    pub open: u64,
    /// Bits that it passes on to those that cover it.
    pub sketch: u64,
    /// A hash of all but the first mask that allows some values and not all, if there is one.
    pub kin: Option<u32>,
}

pub(super) struct Literals {
    pub variables: Variables,
    placements: Numbering,
    summaries: Vec<Summary>,
    transitions: Transitions,
    /// What forgetting has given: placements, each with the variables just placed. [`FALSE`] ends
    /// each list.
    guesses: Vec<(State, u64)>,
    scratch: Vec<u32>,
}

impl Literals {
    pub fn new(variables: Variables) -> Self {
        let start = vec![u32::MAX; variables.all.len()];
        let free = variables.all[..variables.free].iter().map(|it| it.bit).sum();
        Self {
            transitions: Transitions::new(free, variables.reads),
            placements: Numbering::starting_with(&start, 0),
            summaries: vec![summary(&start, &variables)],
            guesses: Vec::new(),
            scratch: start,
            variables,
        }
    }

    /// The free variables that the literals mention.
    pub fn free(&self) -> u64 {
        self.transitions.free
    }

    #[inline]
    pub fn summary(&self, placement: State) -> &Summary {
        &self.summaries[(placement - FIRST) as usize]
    }

    #[inline]
    pub fn is_complete(&self, placement: State) -> bool {
        self.summary(placement).placed.count_ones() as usize == self.variables.all.len()
    }

    /// Whether the first has the same variables placed, and masks at least as wide.
    #[inline]
    pub fn covers(&self, wide: State, other: State) -> bool {
        wide == other || {
            let summaries = (self.summary(wide), self.summary(other));
            let mut masks = self.placements.get(wide).iter().zip(self.placements.get(other));
            summaries.0.placed == summaries.1.placed
                && summaries.1.sketch & !summaries.0.sketch == 0
                && masks.all(|(wide, mask)| mask & !wide == 0)
        }
    }

    /// The placement that `scratch` spells. A variable counts as placed once it is certain of a slot.
    /// So nothing waits for a hub, which is forgotten last.
    fn number(&mut self, meter: &mut Meter) -> State {
        for (at, variable) in self.variables.all.iter().enumerate() {
            if variable.is_private && self.scratch[at] < OUTSIDE && variable.is_last(&self.scratch)
            {
                self.scratch[at] = PLACED;
            }
        }
        self.placements.find(&self.scratch).unwrap_or_else(|hash| {
            self.summaries.push(summary(&self.scratch, &self.variables));
            meter.store(size_of::<Summary>());
            self.placements.add(&self.scratch, hash, 0, meter)
        })
    }

    /// All ways to place bound variables on slot 0, beside the free ones that are `here`. Each comes
    /// with the bound ones that it places.
    #[inline]
    pub fn forget(
        &mut self,
        placement: State,
        (here, letter): (u64, &Letter<'_>),
        meter: &mut Meter,
    ) -> impl Iterator<Item = (State, u64)> {
        let first = self.transitions.forget(placement, here, letter, meter).unwrap_or_else(|key| {
            let first = self.guesses.len();
            self.guess(placement, here, letter, meter);
            self.guesses.push((FALSE, 0));
            meter.store(24 * (self.guesses.len() - first));
            self.transitions.note(key, first as u32, meter)
        });
        self.guesses[first as usize..].iter().copied().take_while(|guess| guess.0 != FALSE)
    }

    #[cold]
    fn guess(&mut self, placement: State, here: u64, letter: &Letter<'_>, meter: &mut Meter) {
        let k = self.variables.all.len();
        // A stack of placements, each with the next variable to decide on and those placed here.
        let (mut waiting, mut progress) = (self.placements.get(placement).to_vec(), vec![(0, 0)]);
        'placements: while let Some((from, mut placed)) = progress.pop() {
            if !meter.fuel.spend(4 * k + 16) {
                return;
            }
            let masks = &mut self.scratch;
            masks.copy_from_slice(&waiting[waiting.len() - k..]);
            waiting.truncate(waiting.len() - k);
            for (i, variable) in self.variables.all.iter().enumerate().skip(from) {
                let (mask, is_free) = (masks[i], i < self.variables.free);
                let can = mask & variable.fitting(letter) & 1 == 1;
                if is_free && here & variable.bit == 0 || !is_free && !can {
                    // Slot 0 must go now, or placing a later variable would count on it.
                    masks[i] &= !1;
                    if mask == 1 {
                        continue 'placements;
                    }
                    continue;
                }
                if !is_free && mask != 1 {
                    masks[i] &= !1;
                    waiting.extend_from_slice(masks);
                    progress.push((i + 1, placed));
                }
                (masks[i], placed) = (PLACED, placed | variable.bit);
                if !can || !self.variables.narrow(masks, i, letter) {
                    continue 'placements;
                }
            }
            if !self.variables.support(masks, letter, &mut meter.fuel) {
                continue;
            }
            masks.iter_mut().for_each(|mask| *mask = moved(*mask, letter.kept()));
            let next = self.number(meter);
            self.guesses.push((next, placed));
        }
    }

    /// The slots on which a free variable makes the literals true, whatever else happens.
    #[inline]
    pub fn sure(&self, placement: State, bit: u64) -> u32 {
        match self.summary(placement).open {
            0 => u32::MAX,
            open if open != bit => 0,
            _ => {
                let masks = self.placements.get(placement);
                let mut all = self.variables.all.iter().zip(masks);
                all.find(|it| it.0.bit == bit && it.0.is_tested(masks)).map_or(0, |it| *it.1)
            }
        }
    }

    /// The placement without the slots that each of its variables is `barred` from, or [`FALSE`].
    #[inline]
    pub fn without(
        &mut self,
        placement: State,
        barred: impl Fn(u64) -> u32,
        meter: &mut Meter,
    ) -> State {
        let (masks, mut is_same) = (self.placements.get(placement), true);
        for ((variable, &mask), new) in self.variables.all.iter().zip(masks).zip(&mut self.scratch)
        {
            *new = if mask == PLACED { mask } else { mask & !barred(variable.bit) };
            if *new == 0 && mask != PLACED {
                return FALSE;
            }
            is_same &= *new == mask;
        }
        if is_same { placement } else { self.number(meter) }
    }

    /// Two placements as one, or [`FALSE`]. What either has placed, the other must allow outside.
    #[inline]
    pub fn join(&mut self, a: State, b: State, meter: &mut Meter) -> State {
        match (a.min(b), a.max(b)) {
            (FIRST, other) => other,
            (a, b) => self.combined(Key::join(a, b), a, b, meter),
        }
    }

    /// The placement that allows what either does, if they differ in one mask; or else [`FALSE`].
    #[inline]
    pub fn merge(&mut self, a: State, b: State, meter: &mut Meter) -> State {
        if a == b { a } else { self.combined(Key::merge(a, b), a, b, meter) }
    }

    #[inline]
    fn combined(&mut self, key: Key, a: State, b: State, meter: &mut Meter) -> State {
        self.transitions.get(key).unwrap_or_else(|| {
            let next = self.combine(key == Key::join(a, b), a, b, meter);
            self.transitions.note(key, next, meter)
        })
    }

    #[cold]
    fn combine(&mut self, is_join: bool, a: State, b: State, meter: &mut Meter) -> State {
        let both = || self.placements.get(a).iter().zip(self.placements.get(b));
        self.scratch.clear();
        self.scratch.extend(both().map(|(p, q)| if is_join { p & q } else { p | q }));
        let placed = select(&self.scratch, |mask| mask == PLACED);
        let exists = placed == self.summary(a).placed | self.summary(b).placed
            && (is_join || both().filter(|(p, q)| p != q).count() == 1);
        if exists { self.number(meter) } else { FALSE }
    }

    pub fn size(&self) -> Size {
        let bytes = self.summaries.len() * size_of::<Summary>() + 24 * self.guesses.len();
        self.placements.size().and(self.transitions.size()).and(Size { bytes, states: 0 })
    }

    /// Empties the tables but for these placements, which get new numbers.
    pub fn keep(&mut self, placements: &mut [State]) {
        self.transitions.clear();
        self.guesses.clear();
        self.placements.keep(placements, &mut |_| {});
        let all = (FIRST..).take(self.placements.size().states);
        self.summaries = all.map(|it| summary(self.placements.get(it), &self.variables)).collect();
    }
}

fn summary(masks: &[u32], Variables { all: variables, free, .. }: &Variables) -> Summary {
    let is_settled = |(at, variable): (usize, &Variable)| {
        masks[at] == PLACED || at < *free && masks[at] == u32::MAX && variable.is_tested(masks)
    };
    let unplaced = masks.iter().filter(|&&mask| mask != PLACED);
    let loose = masks.iter().position(|&mask| mask != PLACED && mask != u32::MAX);
    let others = |loose| masks.iter().enumerate().filter(move |it| it.0 != loose);
    Summary {
        placed: select(masks, |mask| mask == PLACED),
        open: variables.iter().enumerate().filter(|&it| !is_settled(it)).map(|it| it.1.bit).sum(),
        inside: select(masks, |mask| mask < OUTSIDE),
        sketch: unplaced
            .fold(0, |all, mask| all.rotate_left(6) | u64::from(mask.rotate_left(1) & 63)),
        kin: loose.map(|at| others(at).fold(at as u32 + 1, |hash, it| mixed(hash, *it.1))),
    }
}
