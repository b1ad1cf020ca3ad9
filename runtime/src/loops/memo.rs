//! The results of costly searches, kept while one stage runs.
//!
//! A search that does not read every variable around it is asked the same thing again, as when many
//! rows have one key. Only costly results are kept, so cheap searches pay for no lookup.

use rustc_hash::FxHashMap;

/// A key is a search's number, and then the values that it reads.
pub(crate) struct Memo {
    results: FxHashMap<Box<[u32]>, bool>,
    /// A bit for each search that has a result, by its number modulo 64.
    searches: u64,
    /// The steps from which a result is kept.
    pub(super) worth: u64,
    bytes: usize,
    cap: usize,
}

impl Memo {
    /// It forgets everything whenever that takes more than `cap` bytes.
    pub fn new(worth: u64, cap: usize) -> Self {
        Self { results: FxHashMap::default(), searches: 0, worth, bytes: 0, cap }
    }

    #[inline(always)]
    pub(super) fn get(&self, key: &[u32]) -> Option<bool> {
        if self.searches >> (key[0] % 64) & 1 == 0 { None } else { self.look_up(key) }
    }

    #[inline(never)]
    fn look_up(&self, key: &[u32]) -> Option<bool> {
        self.results.get(key).copied()
    }

    #[cold]
    pub(super) fn keep(&mut self, key: &[u32], result: bool) {
        if self.bytes > self.cap {
            self.clear();
        }
        self.results.insert(key.into(), result);
        self.searches |= 1 << (key[0] % 64);
        self.bytes += 4 * key.len() + 64;
    }

    pub fn clear(&mut self) {
        *self = Self::new(self.worth, self.cap);
    }
}
