//! The results of costly searches, kept while one stage runs.
//!
//! A search that does not read every variable around it is asked the same thing again, as when many
//! rows have one key. Only costly results are kept, so cheap searches pay for no lookup.
//!
//! One element's allowance may be too small for such a search. The elements that wait for it then
//! save theirs up, until there is twice what it had last time. So no more fuel is taken than was
//! allowed, and little of it in vain.

use std::ops::ControlFlow;

use fo_check_base::Fuel;
use fo_check_base::memory::Cap;
use rustc_hash::FxHashMap;

/// The fuel for looking a key up.
const LOOKUP: usize = 4;

/// A key is a search's number, and then the values that it reads.
pub(crate) struct Memo {
    entries: FxHashMap<Box<[u32]>, Entry>,
    /// A bit for each search that has an entry, by its number modulo 64.
    searches: u64,
    /// The fuel from which a search is costly.
    worth: u64,
    bytes: usize,
    cap: Cap,
}

enum Entry {
    Found(bool),
    /// It was cut off after `tried` fuel.
    Waiting {
        tried: u64,
        saved: u64,
    },
}

impl Memo {
    /// It forgets everything whenever that takes more than `cap` bytes.
    pub fn new(worth: u64, cap: usize) -> Self {
        Self { entries: FxHashMap::default(), searches: 0, worth, bytes: 0, cap: Cap::new(cap) }
    }

    pub fn clear(&mut self) {
        (self.entries, self.searches, self.bytes) = Default::default();
    }

    /// The result, or the fuel with which the search is to start. If the fuel is gone after this,
    /// the result means nothing.
    #[inline(always)]
    pub(super) fn before(&mut self, key: &[u32], fuel: &mut Fuel) -> ControlFlow<bool, u64> {
        if self.searches >> (key[0] % 64) & 1 == 1 {
            self.look_up(key, fuel)?
        }
        ControlFlow::Continue(fuel.left())
    }

    #[inline(never)]
    fn look_up(&mut self, key: &[u32], fuel: &mut Fuel) -> ControlFlow<bool> {
        fuel.spend(LOOKUP);
        match self.entries.get_mut(key) {
            Some(&mut Entry::Found(found)) => return ControlFlow::Break(found),
            Some(Entry::Waiting { tried, saved }) => {
                *saved = saved.saturating_add(fuel.left());
                if *saved / 2 < *tried || fuel.is_gone() {
                    fuel.exhaust();
                    return ControlFlow::Break(false);
                }
                fuel.grant(std::mem::take(saved));
            }
            None => {}
        }
        ControlFlow::Continue(())
    }

    /// Takes the result of a search that started with `had`.
    #[inline(always)]
    pub(super) fn after(&mut self, key: &[u32], had: u64, found: bool, fuel: &Fuel) {
        // An inner search may have left savings, so there can be more fuel than before.
        if had.abs_diff(fuel.left()) >= self.worth {
            let waiting = Entry::Waiting { tried: had, saved: 0 };
            self.keep(key, if fuel.is_gone() { waiting } else { Entry::Found(found) });
        }
    }

    #[cold]
    fn keep(&mut self, key: &[u32], entry: Entry) {
        if self.cap.is_passed(self.bytes) {
            self.clear();
        }
        self.entries.insert(key.into(), entry);
        self.searches |= 1 << (key[0] % 64);
        self.bytes += 4 * key.len() + 96;
    }
}
