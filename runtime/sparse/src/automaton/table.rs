//! Numbers for states and letters, and the meter that charges for them.

use fo_check_base::Fuel;
use fo_check_base::memory::Cap;
use hashbrown::HashTable;

use super::{State, TRUE};

/// What an automaton may still spend, in steps and in memory. Once either is gone, transitions
/// give meaningless states and remember nothing.
pub struct Meter {
    pub(super) fuel: Fuel,
    pub(super) bytes: usize,
    cap: Cap,
    /// The states and letters that the tables hold.
    pub(super) states: usize,
    /// The transitions that were worked out, as no table had them.
    pub(super) misses: usize,
}

impl Meter {
    pub(super) fn new(fuel: Fuel, cap: usize) -> Self {
        let mut meter = Self { fuel, bytes: 0, cap: Cap::new(0), states: 0, misses: 0 };
        meter.limit(cap);
        meter
    }

    /// Sets the cap, which never lets the states outnumber a [`State`].
    pub(super) fn limit(&mut self, cap: usize) {
        self.cap = Cap::new(cap.min((State::MAX as usize).saturating_mul(16)));
    }

    /// Counts afresh, from tables of this size.
    pub(super) fn hold(&mut self, size: Size) {
        (self.bytes, self.states) = (size.bytes, size.states);
    }

    pub(super) fn store(&mut self, bytes: usize) {
        self.bytes += bytes;
        if self.is_full() {
            self.fuel.exhaust();
        }
    }

    pub(super) fn store_state(&mut self, words: usize) {
        self.store(Size::of(1, words).bytes);
        self.states += 1;
    }

    pub(super) fn cap(&self) -> usize {
        self.cap.bytes()
    }

    pub(super) fn is_full(&mut self) -> bool {
        self.cap.is_passed(self.bytes)
    }
}

/// What some tables hold.
#[derive(Clone, Copy, Default)]
pub struct Size {
    pub(super) bytes: usize,
    pub(super) states: usize,
}

impl Size {
    /// That of some states, which have so many words in all.
    pub(super) fn of(states: usize, words: usize) -> Self {
        // Vectors and tables double, so on average a third of their room is unused.
        Self { bytes: 6 * words + 48 * states, states }
    }

    pub(super) fn and(self, other: Self) -> Self {
        Self { bytes: self.bytes + other.bytes, states: self.states + other.states }
    }
}

/// Gives each different list of words a number, starting after the two decided states.
#[derive(Default)]
pub(super) struct Numbering {
    words: Vec<u32>,
    entries: Vec<Entry>,
    table: HashTable<State>,
}

struct Entry {
    start: usize,
    len: u32,
    hash: u32,
    sketch: u64,
}

/// The first number given out. Each part takes it for its start state.
pub(super) const FIRST: State = 2;

impl Numbering {
    /// A numbering in which `start` is [`FIRST`].
    pub fn starting_with(start: &[u32], sketch: u64) -> Self {
        let mut numbering = Self::default();
        numbering.insert(start, hash(start), sketch);
        numbering
    }

    #[inline]
    pub fn get(&self, number: State) -> &[u32] {
        let entry = &self.entries[(number - FIRST) as usize];
        &self.words[entry.start..][..entry.len as usize]
    }

    #[inline]
    pub fn sketch(&self, number: State) -> u64 {
        self.entries[(number - FIRST) as usize].sketch
    }

    pub fn size(&self) -> Size {
        Size::of(self.entries.len(), self.words.len())
    }

    /// The number of these words, or else what [`Numbering::add`] needs to give them one.
    pub fn find(&self, words: &[u32]) -> Result<State, u32> {
        let hash = hash(words);
        let is_same = |&number: &State| is_same(self.get(number), words);
        self.table.find(widened(hash), is_same).copied().ok_or(hash)
    }

    pub fn add(&mut self, words: &[u32], hash: u32, sketch: u64, meter: &mut Meter) -> State {
        meter.store_state(words.len());
        self.insert(words, hash, sketch)
    }

    /// The number of some words that need no sketch.
    pub fn number(&mut self, words: &[u32], meter: &mut Meter) -> State {
        self.find(words).unwrap_or_else(|hash| self.add(words, hash, 0, meter))
    }

    fn insert(&mut self, new: &[u32], hash: u32, sketch: u64) -> State {
        let Self { words, entries, table } = self;
        let number = FIRST + entries.len() as State;
        entries.push(Entry { start: words.len(), len: new.len() as u32, hash, sketch });
        words.extend_from_slice(new);
        let of_old = |&old: &State| widened(entries[(old - FIRST) as usize].hash);
        table.insert_unique(widened(hash), number, of_old);
        number
    }

    /// Drops all but the start and these states, which get new numbers. `rewrite` may first change
    /// the words of all that stay, which it gets in one slice.
    pub fn keep(&mut self, states: &mut [State], rewrite: &mut dyn FnMut(&mut [u32])) {
        let (mut words, mut kept) = (Vec::new(), Vec::new());
        for old in renumber(states, self.entries.len()) {
            kept.push((words.len()..words.len() + self.get(old).len(), self.sketch(old)));
            words.extend_from_slice(self.get(old));
        }
        rewrite(&mut words);
        self.words.clear();
        self.entries.clear();
        self.table.clear();
        for (range, sketch) in kept {
            self.insert(&words[range.clone()], hash(&words[range]), sketch);
        }
    }
}

/// Numbers the start and some of `len` states afresh. Gives their old numbers, in the new order.
pub(super) fn renumber(states: &mut [State], len: usize) -> Vec<State> {
    let (mut new, mut old) = (vec![0; len], Vec::new());
    for state in std::iter::once(&mut { FIRST }).chain(states).filter(|state| **state > TRUE) {
        let number = &mut new[(*state - FIRST) as usize];
        if *number == 0 {
            *number = FIRST + old.len() as State;
            old.push(*state);
        }
        *state = *number;
    }
    old
}

/// Most lists are too short for a call of `memcmp` to pay.
#[inline]
fn is_same(a: &[u32], b: &[u32]) -> bool {
    a.len() == b.len() && a.iter().zip(b).fold(0, |all, (p, q)| all | p ^ q) == 0
}

fn hash(words: &[u32]) -> u32 {
    // Most lists have just been written word by word, so wider reads would stall.
    let mix = |hash: u64, &word: &u32| {
        (hash.rotate_left(23) ^ u64::from(word)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    (words.iter().fold(1, mix) >> 32) as u32
}

/// The table reads both ends of a hash.
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
