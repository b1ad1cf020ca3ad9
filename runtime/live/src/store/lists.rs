//! A list of numbers for each key, in which one is found, added or removed in constant time.
//!
//! Short lists lie side by side in one array, and are searched. A long one has a hash table of its own.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::mark::MOST;
use crate::bits::Bits;

/// The longest list that is short.
const SHORT: u32 = 32;

/// A list of one has its entry in `at`. A short list starts there, in a block of the next power of two.
#[derive(Clone, Copy, Default)]
struct Head {
    at: u32,
    len: u32,
}

enum Heads {
    Sparse(FxHashMap<u32, Head>),
    /// By key, with the keys that have a list.
    Dense(Vec<Head>, Bits),
}

#[derive(Default)]
struct Long {
    entries: Vec<u32>,
    places: HashTable<u32>,
}

/// An entry is a number with a [mark](super::Mark). It is found by the number alone.
pub(crate) struct Lists {
    heads: Heads,
    /// No key has been larger, since the heads were last laid out.
    largest: u32,
    blocks: Vec<u32>,
    /// The blocks that are not in use, by the logarithm of their size.
    spare: [Vec<u32>; 6],
    longs: FxHashMap<u32, Long>,
}

impl Default for Lists {
    fn default() -> Self {
        let (largest, blocks, spare, longs) = Default::default();
        Self { heads: Heads::Sparse(FxHashMap::default()), largest, blocks, spare, longs }
    }
}

fn hash(entry: u32) -> u64 {
    FxBuildHasher.hash_one(entry & MOST)
}

impl Long {
    fn place(&self, number: u32) -> Option<usize> {
        self.places
            .find(hash(number), |&at| self.entries[at as usize] & MOST == number)
            .map(|&at| at as usize)
    }

    fn push(&mut self, entry: u32) {
        self.entries.push(entry);
        let last = self.entries.len() as u32 - 1;
        self.places.insert_unique(hash(entry), last, |&at| hash(self.entries[at as usize]));
    }

    fn remove(&mut self, place: usize) {
        let (gone, last) = (self.entries.swap_remove(place), self.entries.len() as u32);
        if let Ok(found) = self.places.find_entry(hash(gone), |&at| at as usize == place) {
            found.remove();
        }
        if let Some(moved) =
            self.entries.get(place).and_then(|&it| self.places.find_mut(hash(it), |&at| at == last))
        {
            *moved = place as u32;
        }
        if self.entries.len() < self.entries.capacity() / 4 {
            self.entries.shrink_to_fit();
            self.places.shrink_to_fit(|&at| hash(self.entries[at as usize]));
        }
    }
}

impl Lists {
    #[inline]
    fn head(&self, key: u32) -> Option<&Head> {
        match &self.heads {
            Heads::Sparse(heads) => heads.get(&key),
            Heads::Dense(heads, _) => heads.get(key as usize),
        }
    }

    #[inline]
    pub fn len(&self, key: u32) -> usize {
        self.head(key).map_or(0, |head| head.len as usize)
    }

    #[inline]
    pub fn of(&self, key: u32) -> &[u32] {
        match self.head(key) {
            None => &[],
            Some(Head { at, len: 1 }) => std::slice::from_ref(at),
            Some(&Head { at, len: len @ ..=SHORT }) => &self.blocks[at as usize..][..len as usize],
            Some(_) => &self.longs[&key].entries,
        }
    }

    #[inline]
    fn place(&self, key: u32, number: u32) -> Option<(usize, u32)> {
        let list = self.of(key);
        let place = match list.len() as u32 {
            ..=SHORT => list.iter().position(|entry| entry & MOST == number),
            _ => self.longs[&key].place(number),
        };
        place.map(|place| (place, list[place]))
    }

    /// The entry for a number.
    #[inline]
    pub fn find(&self, key: u32, number: u32) -> Option<u32> {
        self.place(key, number).map(|found| found.1)
    }

    /// Adds an entry, or puts it in place of the one with its number.
    pub fn put(&mut self, key: u32, entry: u32) {
        let (head, place) =
            (self.head(key).copied().unwrap_or_default(), self.place(key, entry & MOST));
        match (place, head.len) {
            (None, _) => self.push(key, head, entry),
            (_, 1) => self.set_head(key, Head { at: entry, len: 1 }),
            (Some((place, _)), ..=SHORT) => self.blocks[head.at as usize + place] = entry,
            (Some((place, _)), _) => self.longs.entry(key).or_default().entries[place] = entry,
        }
    }

    fn push(&mut self, key: u32, Head { mut at, len }: Head, entry: u32) {
        match len {
            0 => at = entry,
            1 => {
                let first = std::mem::replace(&mut at, self.block(2));
                self.blocks[at as usize..][..2].copy_from_slice(&[first, entry]);
            }
            2..SHORT => {
                if len.is_power_of_two() {
                    at = self.moved(at, len, 2 * len);
                }
                self.blocks[(at + len) as usize] = entry;
            }
            _ => {
                let long = self.longs.entry(key).or_default();
                if len == SHORT {
                    self.blocks[at as usize..][..len as usize].iter().for_each(|&it| long.push(it));
                    self.spare[len.ilog2() as usize].push(at);
                }
                long.push(entry);
            }
        }
        self.set_head(key, Head { at, len: len + 1 });
    }

    pub fn remove(&mut self, key: u32, number: u32) {
        let (Some(&Head { mut at, len }), Some((place, _))) =
            (self.head(key), self.place(key, number))
        else {
            return;
        };
        let left = len - 1;
        if len > SHORT {
            self.longs.entry(key).or_default().remove(place);
            if left == SHORT {
                at = self.block(SHORT);
                let entries = self.longs.remove(&key).unwrap_or_default().entries;
                self.blocks[at as usize..][..entries.len()].copy_from_slice(&entries);
            }
        } else if left > 0 {
            self.blocks[at as usize + place] = self.blocks[(at + left) as usize];
            if left == 1 {
                self.spare[1].push(at);
                at = self.blocks[at as usize];
            } else if left.is_power_of_two() {
                at = self.moved(at, 2 * left, left);
            }
        }
        self.set_head(key, Head { at: if left == 0 { 0 } else { at }, len: left });
    }

    fn block(&mut self, size: u32) -> u32 {
        self.spare[size.ilog2() as usize].pop().unwrap_or_else(|| {
            self.blocks.resize(self.blocks.len() + size as usize, 0);
            self.blocks.len() as u32 - size
        })
    }

    /// Moves a list to a block of another size, and gives its start.
    fn moved(&mut self, at: u32, size: u32, new_size: u32) -> u32 {
        let new = self.block(new_size);
        self.blocks.copy_within(at as usize..(at + size.min(new_size)) as usize, new as usize);
        self.spare[size.ilog2() as usize].push(at);
        new
    }

    /// Heads are in an array while at least a quarter of the keys have lists, and until fewer than a sixteenth do.
    fn set_head(&mut self, key: u32, head: Head) {
        self.largest = self.largest.max(key);
        let span = self.largest as usize + 1;
        if let Heads::Dense(heads, filled) = &self.heads
            && filled.len() < span / 16
        {
            self.largest = filled.iter().last().unwrap_or(0).max(key);
            self.heads =
                Heads::Sparse(filled.iter().map(|key| (key, heads[key as usize])).collect());
        }
        match &mut self.heads {
            Heads::Dense(heads, filled) => {
                if heads.len() < span {
                    heads.reserve_exact(if heads.capacity() < span {
                        span + span / 4 - heads.len()
                    } else {
                        0
                    });
                    heads.resize(span, Head::default());
                }
                heads[key as usize] = head;
                filled.set(key, head.len > 0);
            }
            Heads::Sparse(heads) if head.len == 0 => {
                heads.remove(&key);
                if heads.len() < heads.capacity() / 8 {
                    heads.shrink_to_fit();
                }
            }
            Heads::Sparse(heads) => {
                heads.insert(key, head);
                if heads.len() > span / 4 {
                    let (mut dense, mut filled) = (vec![Head::default(); span], Bits::default());
                    for (&key, &head) in &*heads {
                        dense[key as usize] = head;
                        filled.set(key, true);
                    }
                    self.heads = Heads::Dense(dense, filled);
                }
            }
        }
    }

    /// The keys that have a list.
    pub fn keys(&self) -> impl Iterator<Item = u32> + '_ {
        let (sparse, dense) = match &self.heads {
            Heads::Sparse(heads) => (Some(heads.keys().copied()), None),
            Heads::Dense(_, filled) => (None, Some(filled.iter())),
        };
        sparse.into_iter().flatten().chain(dense.into_iter().flatten())
    }

    /// Each long list's key, with one of its numbers.
    pub fn hubs(&self) -> impl Iterator<Item = (u32, u32)> + '_ {
        self.longs.iter().map(|(&key, long)| (key, long.entries[0] & MOST))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};

    use super::{Lists, MOST};

    #[test]
    fn lists_of_all_lengths_grow_and_shrink() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (keys, spread, numbers) in [(3, 1, 200), (300, 1, 3), (300, 1000, 6), (20, 3, 70)] {
            let (mut lists, mut model) = (Lists::default(), BTreeMap::new());
            for round in 0..60_000 {
                let (key, number) = (spread * rng.u32(..keys), rng.u32(..numbers));
                if rng.u32(..100) < [90, 2, 50][round / 10_000 % 3] {
                    let entry = number | rng.u32(..4) << 30;
                    lists.put(key, entry);
                    model.insert((key, number), entry);
                } else {
                    lists.remove(key, number);
                    model.remove(&(key, number));
                }
                let wanted =
                    BTreeSet::from_iter(model.range((key, 0)..=(key, MOST)).map(|it| *it.1));
                assert_eq!(
                    (lists.len(key), BTreeSet::from_iter(lists.of(key).iter().copied())),
                    (wanted.len(), wanted)
                );
                assert_eq!(lists.find(key, number), model.get(&(key, number)).copied());
            }
            assert_eq!(BTreeSet::from_iter(lists.keys()), model.keys().map(|it| it.0).collect());
        }
    }
}
