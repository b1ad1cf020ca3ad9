//! The part for `exists ȳ. literals & rest`, and for `exists>=c y. literals & rest`.
//!
//! This is the lazy table: a transition is looked up, and only on a miss worked out from the
//! state's partial [matches](super::matches).

use rustc_hash::FxHashMap;

use super::matches::{Literal, Matches};
use super::table::FIRST;
use super::{Letter, Meter, Part, State, TRUE};

/// What one entry of a transition table is charged, in bytes.
const ENTRY: usize = 32;

/// A block of existential variables, which may be empty.
pub struct Block<R> {
    rest: R,
    tables: Tables,
}

/// All of a block that does not depend on the type of `rest`, and so is compiled only once.
struct Tables {
    matches: Matches,
    free: u64,
    motif: Option<(usize, Vec<Literal>)>,
    forgotten: FxHashMap<(State, u32, u64), State>,
    joined: FxHashMap<(State, State), State>,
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
}

impl Tables {
    fn new(count: u32, bound: &[u8], literals: &[Literal], rest: &dyn Part) -> Self {
        let matches = Matches::new(count, bound, literals, rest.start());
        let inner = bound.iter().fold(0, |all, &variable| all | 1u64 << variable);
        let free = (matches.variables() | rest.free()) & !inner;
        let motif = (count == 1 && rest.start() == TRUE).then(|| (bound.len(), literals.into()));
        Self { matches, free, motif, forgotten: FxHashMap::default(), joined: FxHashMap::default() }
    }

    fn forget(
        &mut self,
        rest: &mut dyn Part,
        state: State,
        here: u64,
        letter: &Letter<'_>,
        meter: &mut Meter,
    ) -> State {
        let key = (state, letter.number(), here & self.free);
        if let Some(&next) = self.forgotten.get(&key) {
            return next;
        }
        let next = self.matches.forget(rest, state, key.2, letter, meter);
        if !meter.fuel.is_gone() {
            self.forgotten.insert(key, next);
            meter.store(ENTRY);
        }
        next
    }

    fn join(&mut self, rest: &mut dyn Part, a: State, b: State, meter: &mut Meter) -> State {
        let key = (a.min(b), a.max(b));
        if key.0 == FIRST {
            return key.1;
        }
        if let Some(&next) = self.joined.get(&key) {
            return next;
        }
        let next = self.matches.join(rest, a, b, meter);
        if !meter.fuel.is_gone() {
            self.joined.insert(key, next);
            meter.store(ENTRY);
        }
        next
    }
}

impl<R: Part> Part for Block<R> {
    fn start(&self) -> State {
        FIRST
    }

    fn forget(&mut self, state: State, here: u64, letter: &Letter<'_>, meter: &mut Meter) -> State {
        self.tables.forget(&mut self.rest, state, here, letter, meter)
    }

    fn join(&mut self, a: State, b: State, meter: &mut Meter) -> State {
        self.tables.join(&mut self.rest, a, b, meter)
    }

    fn accepts(&mut self, state: State) -> bool {
        self.tables.matches.accepts(&mut self.rest, state)
    }

    fn free(&self) -> u64 {
        self.tables.free
    }

    fn motif(&self) -> Option<(usize, &[Literal])> {
        self.tables.motif.as_ref().map(|(bound, literals)| (*bound, &literals[..]))
    }
}
