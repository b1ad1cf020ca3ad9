//! One relation after another: `exists m. first(key, m) & then(some of key, m, last)`. The result has
//! the keys of `first`, so only its lists are new.

#[cfg(feature = "run")]
use std::sync::atomic::{AtomicUsize, Ordering};

use super::prelude::*;

record! {
    pub struct Compose {
        pub first: Id<kind::Index>,
        pub then: Id<kind::Index>,
        /// The columns of the first one's key that come before `m` in the other's.
        pub shared: Vec<usize>,
        /// Whether the tuples of `first` belong to the result too.
        pub keeps: bool,
    }
}

impl Method for Compose {
    type Gives = kind::Index;

    fn explain(&self) -> String {
        let or = if self.keeps { ", or the first alone" } else { "" };
        format!("{} and then {}{or}", self.first, self.then)
    }

    fn bound(&self) -> &'static str {
        "linear in the joined pairs"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Index> {
        let (first, then) = (run.get(self.first)?, run.get(self.then)?);
        let (quota, memory, stop) = (run.quota(), run.memory(), run.stop());
        let (len, made) = (run.data().len(), AtomicUsize::new(0));
        let size = first.len().div_ceil(4 * run.threads().count()).max(1);
        let starts = Vec::from_iter((0..first.len()).step_by(size));
        let parts = run.threads().each(starts, &|start| {
            let (mut joiner, mut lists, mut work) = (Joiner::new(&then, len), Lists::new(), 0);
            for place in start..first.len().min(start + size) {
                work += joiner.join(self, first.entry(place));
                lists.push(joiner.found.iter().copied());
                if work >= STRIDE || place == start {
                    let joined = made.fetch_add(work, Ordering::Relaxed) + work;
                    // Only one of several joined pairs is kept.
                    quota.check(joined / 4)?;
                    if joined >= u32::MAX as usize / 2 {
                        return Err(fo_check_base::memory::exhausted());
                    }
                    memory.add(8 * std::mem::take(&mut work) as u64, WHAT)?;
                    stop.check()?;
                }
            }
            Ok(lists)
        })?;
        let mut lists = Lists::new();
        parts.into_iter().try_for_each(|part: Result<Lists>| part.map(|it| lists.append(&it)))?;
        Ok(first.with_lists(lists))
    }
}

/// The limits are looked at after so many joined pairs.
#[cfg(feature = "run")]
const STRIDE: usize = 1 << 16;

#[cfg(feature = "run")]
const WHAT: &str = "the relations that the rules derive";

#[cfg(feature = "run")]
struct Joiner<'a> {
    then: &'a Index,
    /// The shared columns of the last key, and room for `m`.
    key: Vec<u32>,
    /// Lists of `then` under that key, each in a place that depends on its `m`.
    recent: [(u32, &'a [u32]); 64],
    found: Vec<u32>,
    is_found: Set,
}

#[cfg(feature = "run")]
impl<'a> Joiner<'a> {
    const NOTHING: [(u32, &'a [u32]); 64] = [(fo_check_base::NONE, &[]); 64];

    fn new(then: &'a Index, elements: usize) -> Self {
        let (key, found) = Default::default();
        Self { then, key, recent: Self::NOTHING, found, is_found: Set::none(elements) }
    }

    /// Fills `found` for one key of `first`. Gives the number of pairs joined.
    fn join(&mut self, method: &Compose, (key, middles): (&[u32], &[u32])) -> usize {
        let (shared, width) = (method.shared.iter().map(|&at| key[at]), method.shared.len());
        if self.key.is_empty() || !shared.clone().eq(self.key[..width].iter().copied()) {
            self.key.clear();
            self.key.extend(shared.chain([0]));
            self.recent = Self::NOTHING;
        }
        self.found.drain(..).for_each(|last| self.is_found.remove(last));
        let mut work = 1;
        let mut add = |list: &[u32]| {
            work += list.len();
            self.found.extend(list.iter().filter(|&&last| self.is_found.insert(last)));
        };
        if method.keeps {
            add(middles);
        }
        for &middle in middles {
            let recent = &mut self.recent[middle.wrapping_mul(0x9E37_79B1) as usize >> 26];
            if recent.0 != middle {
                self.key[width] = middle;
                *recent = (middle, self.then.items(&self.key));
            }
            add(recent.1);
        }
        work
    }
}
