//! Texts in one string, and a table that finds equal ones.

use std::hash::BuildHasher;
use std::hint::black_box;

use fo_check_base::{Result, memory};
use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashTable};

/// Texts by number.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pool {
    text: String,
    ends: Vec<usize>,
}

impl Pool {
    /// An empty one to which all of these can be appended.
    pub fn with_room_for<'a>(pools: impl Iterator<Item = &'a Self>) -> Self {
        let (bytes, len) = pools.fold((0, 0), |all, it| (all.0 + it.text.len(), all.1 + it.len()));
        Self { text: String::with_capacity(bytes), ends: Vec::with_capacity(len) }
    }

    /// Reads a little of each of some texts. No read waits for another, so their cache misses overlap.
    #[inline]
    pub fn fetch(&self, codes: impl Iterator<Item = u32> + Clone) {
        let ends = |code: u32| {
            [self.ends[code.saturating_sub(1) as usize], self.ends[code as usize].wrapping_sub(1)]
        };
        black_box(codes.clone().fold(0, |all, code| all ^ ends(code)[0] ^ ends(code)[1]));
        let byte = |at: usize| self.text.as_bytes().get(at).copied().unwrap_or(0);
        black_box(codes.fold(0, |all, code| all ^ byte(ends(code)[0]) ^ byte(ends(code)[1])));
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn bytes(&self) -> usize {
        self.text.len() + 8 * self.ends.len()
    }

    #[inline]
    pub fn get(&self, code: u32) -> &str {
        let from = code.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[from..self.ends[code as usize]]
    }

    pub fn is_ascii(&self) -> bool {
        self.text.is_ascii()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.len() as u32).map(|code| self.get(code))
    }

    pub fn push(&mut self, text: &str) -> u32 {
        self.text.push_str(text);
        self.ends.push(self.text.len());
        self.len() as u32 - 1
    }

    /// Adds the texts that have these ends in one.
    pub fn push_all(&mut self, text: &str, ends: &[usize]) {
        self.ends.extend(ends.iter().map(|end| self.text.len() + end));
        self.text.push_str(text);
    }

    pub fn append(&mut self, other: &Self) -> Result<()> {
        memory::reserve(&mut self.ends, other.len())?;
        memory::reserve_text(&mut self.text, other.text.len())?;
        self.push_all(&other.text, &other.ends);
        Ok(())
    }

    /// Whether some text ends in `.0`, and whether one is `\N`.
    pub fn oddities(&self) -> (bool, bool) {
        let (bytes, mut start, mut found) = (self.text.as_bytes(), 0, (false, false));
        for &end in &self.ends {
            let text = &bytes[std::mem::replace(&mut start, end)..end];
            found = (found.0 | text.ends_with(b".0"), found.1 | (text == b"\\N"));
        }
        found
    }
}

/// Finds the first code of each text of a pool that is still growing. Its hash is keyed afresh in each run.
#[derive(Clone, Debug, Default)]
pub(crate) struct Finder {
    table: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl Finder {
    #[inline]
    pub fn find(&self, pool: &Pool, text: &str) -> Option<u32> {
        self.table.find(self.hasher.hash_one(text), |&code| pool.get(code) == text).copied()
    }

    /// Notes a text of the pool, and gives the first code that has it.
    pub fn add(&mut self, pool: &Pool, code: u32) -> u32 {
        let (text, hash) = (pool.get(code), |&code: &u32| self.hasher.hash_one(pool.get(code)));
        match self.table.entry(hash(&code), |&other| pool.get(other) == text, hash) {
            Entry::Occupied(first) => *first.get(),
            Entry::Vacant(place) => *place.insert(code).get(),
        }
    }
}
