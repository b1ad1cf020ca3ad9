//! The part for `exists ȳ. literals & rest`, and for `exists>=c y. literals & rest`.
//!
//! A transition that no table has is worked out in three steps: the [literals](super::literals) move
//! each match on, then the rest does, and then the matches become an [antichain](super::antichain).

use fo_check_base::Fuel;
use rustc_hash::FxHashMap;

use super::antichain::{ASSIGNMENTS, Antichain, Match, PLACEMENT, REST};
use super::literals::Literals;
use super::masks::{Literal, Variables};
use super::table::{FIRST, Numbering};
use super::transitions::{Key, Transitions};
use super::{FALSE, Letter, Meter, Part, Reads, Region, Size, State, TRUE};
use super::{accepts, forget, join, keep, keep_column, sketch, sure, woven};

/// A block of existential variables, which may be empty.
pub struct Block<R> {
    rest: R,
    tables: Box<Tables>,
}

/// All of a block that does not depend on the type of `rest`, and so is compiled only once.
struct Tables {
    antichain: Antichain,
    /// A state is its matches, one after another.
    states: Numbering,
    transitions: Transitions,
    accepted: FxHashMap<State, bool>,
    /// The matches that the literals have moved on, each with what its rest still needs: the
    /// variables placed, or the state to be joined.
    found: Vec<(Match, u64)>,
    /// For each match of a join's second state, the variables placed and those inside.
    described: Vec<(u64, u64)>,
    motif: Option<(usize, Vec<Literal>)>,
}

fn matches(states: &Numbering, state: State) -> &[Match] {
    states.get(state).as_chunks().0
}

impl Tables {
    fn new(count: u32, bound: &[u8], literals: &[Literal], rest: &dyn Part) -> Box<Self> {
        let shared = if count == 1 { rest.free() } else { u64::MAX };
        let antichain = Antichain::new(
            Literals::new(Variables::new(bound, literals, shared)),
            count,
            rest.start() != TRUE,
        );
        let inner = bound.iter().fold(0, |all, &variable| all | 1u64 << variable);
        let (free, reads) = (antichain.literals.free(), antichain.literals.variables.reads);
        let of_start = antichain.sketch_of(FIRST, sketch(rest, rest.start()));
        let (accepted, found, described) = Default::default();
        Box::new(Self {
            states: Numbering::starting_with(&[FIRST, rest.start(), 1], woven(of_start, 0)),
            transitions: Transitions::new((free | rest.free()) & !inner, reads.and(rest.reads())),
            motif: (count == 1 && !antichain.has_rest).then(|| (bound.len(), literals.into())),
            antichain,
            accepted,
            found,
            described,
        })
    }

    /// Finds all ways to place bound variables on slot 0.
    fn place(&mut self, state: State, here: u64, letter: &Letter<'_>, meter: &mut Meter) {
        self.found.clear();
        for &[placement, rest, assignments] in matches(&self.states, state) {
            for (next, placed) in self.antichain.literals.forget(placement, (here, letter), meter) {
                self.found.push(([next, rest, assignments], placed | here));
            }
        }
    }

    /// Finds all pairs of matches that fit together.
    fn pair(&mut self, a: State, b: State, meter: &mut Meter) {
        let Self { antichain: Antichain { literals, .. }, states, found, described, .. } = self;
        let describe = |literals: &Literals, it: &Match| {
            (literals.summary(it[PLACEMENT]).placed, literals.summary(it[PLACEMENT]).inside)
        };
        let (mut ones, mut others) = (matches(states, a), matches(states, b));
        if ones.len() > others.len() {
            (ones, others) = (others, ones);
        }
        found.clear();
        described.clear();
        described.extend(others.iter().map(|it| describe(literals, it)));
        for one in ones {
            let (placed, inside) = describe(literals, one);
            for (other, &(also, within)) in others.iter().zip(&*described) {
                // A variable placed on one side must be free to lie outside the other.
                if placed & within | also & inside == 0 {
                    let next = literals.join(one[PLACEMENT], other[PLACEMENT], meter);
                    let assignments = one[ASSIGNMENTS].max(other[ASSIGNMENTS]);
                    if meter.fuel.spend(2) && next != FALSE {
                        found.push(([next, one[REST], assignments], other[REST].into()));
                    }
                }
            }
            if !meter.fuel.spend(1 + others.len() / 4) {
                break;
            }
        }
    }

    fn keep(&mut self, rest: &mut dyn Part, states: &mut [State], spared: usize) {
        let literals = &mut self.antichain.literals;
        self.transitions.clear();
        self.accepted.clear();
        self.states.keep(states, &mut |words| {
            if literals.size().bytes > spared {
                keep_column(words, PLACEMENT, 3, &mut |placements| literals.keep(placements));
            }
            keep_column(words, REST, 3, &mut |states| keep(rest, states, spared));
        });
    }

    /// The state of the antichain.
    fn number(&mut self, meter: &mut Meter) -> State {
        match self.antichain.kept.as_flattened() {
            words if words.is_empty() || !meter.fuel.spend(12) => FALSE,
            words => (self.states.find(words)).unwrap_or_else(|hash| {
                self.states.add(words, hash, self.antichain.sketch(), meter)
            }),
        }
    }
}

impl<R: Part> Block<R> {
    /// At least `count` values of the `bound` variables make the literals and `rest` true. With a
    /// count above 1 there must be just one variable.
    pub fn new(count: u32, bound: &[u8], literals: &[Literal], rest: R) -> Self {
        Self { tables: Tables::new(count, bound, literals, &rest), rest }
    }

    /// Some values of the `bound` variables make the literals and `rest` true.
    pub fn exists(bound: &[u8], literals: &[Literal], rest: R) -> Self {
        Self::new(1, bound, literals, rest)
    }

    /// At least `count` values of one variable do.
    pub fn at_least(count: u32, bound: u8, literals: &[Literal], rest: R) -> Self {
        Self::new(count, &[bound], literals, rest)
    }

    /// The state of the matches that were just found.
    #[inline(never)]
    fn settle(&mut self, step: Step<'_>, meter: &mut Meter) -> State {
        let (rest, Tables { antichain, found, .. }) = (&mut self.rest, &mut *self.tables);
        antichain.clear(found.len());
        let has_masks = rest.reads().relations != 0;
        for &([mut placement, state, assignments], note) in &*found {
            let state = match step {
                Step::Forget(letter) => forget(rest, state, note, letter, meter),
                Step::Join => join(rest, state, note as State, meter),
                Step::Merge => state,
            };
            if has_masks && state > TRUE {
                let barred = |variable| sure(rest, state, false, variable);
                placement = antichain.literals.without(placement, barred, meter);
            }
            let lives = state != FALSE && placement != FALSE;
            if !meter.fuel.spend(8) {
                return FALSE;
            } else if lives && antichain.offer([placement, state, assignments], rest, meter) {
                return TRUE;
            }
        }
        antichain.thin(rest, &mut meter.fuel);
        self.tables.number(meter)
    }
}

/// What the rests of the matches found have yet to do.
#[derive(Clone, Copy)]
enum Step<'a> {
    Forget(&'a Letter<'a>),
    Join,
    Merge,
}

impl<R: Part> Part for Block<R> {
    fn start(&self) -> State {
        FIRST
    }

    fn forget(&mut self, state: State, here: u64, letter: &Letter<'_>, meter: &mut Meter) -> State {
        self.tables.transitions.forget(state, here, letter, meter).unwrap_or_else(|key| {
            self.tables.place(state, here & self.free(), letter, meter);
            let next = self.settle(Step::Forget(letter), meter);
            self.tables.transitions.note(key, next, meter)
        })
    }

    fn join(&mut self, a: State, b: State, meter: &mut Meter) -> State {
        self.tables.transitions.get(Key::join(a, b)).unwrap_or_else(|| {
            self.tables.pair(a, b, meter);
            let next = self.settle(Step::Join, meter);
            self.tables.transitions.note(Key::join(a, b), next, meter)
        })
    }

    fn accepts(&mut self, state: State) -> bool {
        let Tables { antichain, states, accepted, .. } = &mut *self.tables;
        *accepted.entry(state).or_insert_with(|| {
            let all = matches(states, state).iter();
            let complete = all.filter(|it| antichain.literals.is_complete(it[PLACEMENT]));
            let accepted = complete.filter(|it| accepts(&mut self.rest, it[REST]));
            accepted.map(|it| u64::from(it[ASSIGNMENTS])).sum::<u64>() >= antichain.count.into()
        })
    }

    fn implies(&self, a: State, b: State, fuel: &mut Fuel) -> bool {
        let Tables { antichain, states, .. } = &*self.tables;
        states.sketch(a) & !states.sketch(b) == 0
            && antichain.is_covered(matches(states, a), matches(states, b), &self.rest, fuel)
    }

    fn sketch(&self, state: State) -> u64 {
        self.tables.states.sketch(state)
    }

    /// With a rest, a union would only move the matches one level down.
    fn kin(&self, _: State, holds: bool) -> Option<u32> {
        (holds && self.tables.motif.is_some()).then_some(0)
    }

    fn merge(&mut self, a: State, b: State, holds: bool, meter: &mut Meter) -> Option<State> {
        self.kin(a, holds)?;
        Some(self.tables.transitions.get(Key::merge(a, b)).unwrap_or_else(|| {
            let Tables { states, found, .. } = &mut *self.tables;
            found.clear();
            found.extend(matches(states, a).iter().chain(matches(states, b)).map(|&it| (it, 0)));
            let next = self.settle(Step::Merge, meter);
            self.tables.transitions.note(Key::merge(a, b), next, meter)
        }))
    }

    fn sure(&self, state: State, value: bool, variable: u64) -> u32 {
        let Tables { antichain, states, .. } = &*self.tables;
        let enough =
            matches(states, state).iter().filter(|it| value && it[ASSIGNMENTS] >= antichain.count);
        enough.fold(0, |all, it| match antichain.literals.sure(it[PLACEMENT], variable) {
            0 => all,
            slots => all | slots & sure(&self.rest, it[REST], true, variable),
        })
    }

    /// Where the block fails, so does the rest of each match that has all its variables placed.
    fn regions<'a>(&'a self, state: State, holds: bool, found: &mut Vec<Region<'a>>) {
        let Tables { antichain, states, .. } = &*self.tables;
        for enough in matches(states, state).iter().filter(|&&it| !holds && antichain.is_enough(it))
        {
            self.rest.regions(enough[REST], false, found);
        }
    }

    fn size(&self) -> Size {
        let Tables { antichain, states, transitions, .. } = &*self.tables;
        states.size().and(transitions.size()).and(antichain.literals.size()).and(self.rest.size())
    }

    fn keep(&mut self, states: &mut [State], spared: usize) {
        self.tables.keep(&mut self.rest, states, spared);
    }

    fn free(&self) -> u64 {
        self.tables.transitions.free
    }

    fn reads(&self) -> Reads {
        self.tables.transitions.reads
    }

    fn motif(&self) -> Option<(usize, &[Literal])> {
        self.tables.motif.as_ref().map(|(bound, literals)| (*bound, &literals[..]))
    }
}
