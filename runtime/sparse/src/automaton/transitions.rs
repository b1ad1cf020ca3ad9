//! A part's transition table. It is filled as transitions are worked out.
//!
//! Each transition has one place, and a later one may take it. So a look-up reads one word of
//! memory, and what is lost is worked out again.

use fo_check_base::sort::packed;

use super::table::{Numbering, Size};
use super::{Letter, Meter, Reads, State};

/// The places of a new table.
const FEWEST: usize = 16;

/// A transition: two states and a tag, or a state, a letter and the variables placed.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Key(u64, u32);

const JOIN: u32 = u32::MAX;
const MERGE: u32 = JOIN - 1;
/// In place of variables that do not fit. Such a transition is never noted.
const UNTOLD: u32 = JOIN - 2;

impl Key {
    pub fn join(a: State, b: State) -> Self {
        Self(packed((a, b)), JOIN)
    }

    pub fn merge(a: State, b: State) -> Self {
        Self(packed((a.min(b), a.max(b))), MERGE)
    }
}

pub(super) struct Transitions {
    pub free: u64,
    pub reads: Reads,
    /// The letters, cut down to what the part reads, and the number there of each whole one, or 0.
    letters: Numbering,
    own: Vec<u32>,
    table: Vec<(u64, u32, State)>,
    /// The transitions noted since the table was last empty.
    noted: usize,
}

impl Transitions {
    pub fn new(free: u64, reads: Reads) -> Self {
        let (letters, own) = Default::default();
        Self { free, reads, letters, own, table: vec![Default::default(); FEWEST], noted: 0 }
    }

    pub fn size(&self) -> Size {
        let bytes = size_of_val(&self.table[..]) + 6 * self.own.len() + self.letters.size().bytes;
        Size { bytes, states: 0 }
    }

    pub fn clear(&mut self) {
        *self = Self::new(self.free, self.reads);
    }

    #[inline]
    fn place(&self, Key(both, tag): Key) -> usize {
        let hash = (both ^ both >> 29 ^ u64::from(tag) << 20).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (hash >> 32) as usize & (self.table.len() - 1)
    }

    #[inline]
    pub fn get(&self, key: Key) -> Option<State> {
        let (both, tag, next) = self.table[self.place(key)];
        (Key(both, tag) == key).then_some(next)
    }

    /// The next state, or else the key to note it under.
    #[inline]
    pub fn forget(
        &mut self,
        state: State,
        here: u64,
        letter: &Letter<'_>,
        meter: &mut Meter,
    ) -> Result<State, Key> {
        let own = match self.own.get(letter.number as usize) {
            Some(&own) if own != 0 => own,
            _ => self.cut(letter, meter),
        };
        let key = Key(packed((state, own)), (here & self.free).min(UNTOLD.into()) as u32);
        self.get(key).ok_or(key)
    }

    #[cold]
    fn cut(&mut self, letter: &Letter<'_>, meter: &mut Meter) -> u32 {
        let (number, words) = (letter.number as usize, letter.cut(self.reads));
        let more = (number + 1).saturating_sub(self.own.len());
        meter.fuel.spend(words.len() + 8);
        meter.store(6 * more);
        self.own.resize(self.own.len() + more, 0);
        self.own[number] = self.letters.number(&words, meter);
        self.own[number]
    }

    /// Notes a transition, unless the fuel ran out on the way. Gives its state.
    #[inline]
    pub fn note(&mut self, key: Key, next: State, meter: &mut Meter) -> State {
        meter.misses += 1;
        if meter.fuel.spend(12) && key.1 != UNTOLD {
            self.noted += 1;
            if 2 * self.noted > self.table.len() {
                self.grow(meter);
            }
            let place = self.place(key);
            self.table[place] = (key.0, key.1, next);
        }
        next
    }

    #[cold]
    fn grow(&mut self, meter: &mut Meter) {
        meter.store(size_of_val(&self.table[..]));
        // One more bit of its hash tells which of its two copies is an entry's place.
        self.table.extend_from_within(..);
    }
}
