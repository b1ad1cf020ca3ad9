//! Numbers for states and letters, and the meter that charges for them.

use std::hash::BuildHasher;

use fo_check_base::Fuel;
use fo_check_base::memory::Cap;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::State;

/// What an automaton may still spend, in steps and in memory. Once either is gone, transitions
/// give meaningless states and remember nothing.
pub struct Meter {
    pub(super) fuel: Fuel,
    pub(super) bytes: usize,
    cap: Cap,
    pub(super) states: usize,
}

impl Meter {
    pub(super) fn new(fuel: Fuel, cap: usize) -> Self {
        let mut meter = Self { fuel, bytes: 0, cap: Cap::new(0), states: 0 };
        meter.limit(cap);
        meter
    }

    /// Sets the cap, which never lets the states outnumber a [`State`].
    pub(super) fn limit(&mut self, cap: usize) {
        self.cap = Cap::new(cap.min((State::MAX as usize).saturating_mul(16)));
    }

    pub(super) fn store(&mut self, bytes: usize) {
        self.bytes += bytes;
        if self.is_full() {
            self.fuel.exhaust();
        }
    }

    pub(super) fn is_full(&mut self) -> bool {
        self.cap.is_passed(self.bytes)
    }
}

/// Gives each different list of words a number, starting after the two decided states.
#[derive(Default)]
pub(super) struct Numbering {
    words: Vec<u32>,
    ends: Vec<usize>,
    table: HashTable<State>,
}

/// The first number given out. Each part takes it for its start state.
pub(super) const FIRST: State = 2;

impl Numbering {
    /// A numbering in which `start` is [`FIRST`].
    pub fn starting_with(start: &[u32]) -> Self {
        let mut numbering = Self::default();
        numbering.insert(start, FxBuildHasher.hash_one(start));
        numbering
    }

    pub fn get(&self, number: State) -> &[u32] {
        words_of(&self.words, &self.ends, number)
    }

    pub fn number(&mut self, words: &[u32], meter: &mut Meter) -> State {
        let hash = FxBuildHasher.hash_one(words);
        if let Some(&known) = self.table.find(hash, |&number| self.get(number) == words) {
            return known;
        }
        // Vectors and tables double, so on average a third of their room is unused.
        meter.store(6 * words.len() + 24);
        meter.states += 1;
        self.insert(words, hash)
    }

    fn insert(&mut self, new: &[u32], hash: u64) -> State {
        let Self { words, ends, table } = self;
        let number = FIRST + ends.len() as State;
        words.extend_from_slice(new);
        ends.push(words.len());
        table
            .insert_unique(hash, number, |&old| FxBuildHasher.hash_one(words_of(words, ends, old)));
        number
    }
}

fn words_of<'a>(words: &'a [u32], ends: &[usize], number: State) -> &'a [u32] {
    let index = (number - FIRST) as usize;
    &words[index.checked_sub(1).map_or(0, |before| ends[before])..ends[index]]
}
