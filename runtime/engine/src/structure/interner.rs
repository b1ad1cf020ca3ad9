//! Numbers keys under a keyed hash, so that no data can make them collide on purpose.

use std::hash::{BuildHasher, Hash, RandomState};

use hashbrown::HashTable;

/// Some numbers, each with a part of its owner's hash.
#[derive(Default)]
pub struct Slots(HashTable<(u32, u32)>, RandomState);

impl Slots {
    /// The number that `is_it` accepts, or else the hash under which to [add](Self::add) one.
    #[inline]
    pub fn find(&self, owner: impl Hash, is_it: impl Fn(u32) -> bool) -> Result<u32, u32> {
        let hash = self.1.hash_one(owner) as u32;
        self.0.find(spread(hash), |it| it.0 == hash && is_it(it.1)).map(|it| it.1).ok_or(hash)
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn numbers(&self) -> impl Iterator<Item = u32> {
        self.0.iter().map(|it| it.1)
    }

    pub fn add(&mut self, hash: u32, number: u32) -> u32 {
        self.0.insert_unique(spread(hash), (hash, number), |it| spread(it.0));
        number
    }
}

/// The table reads both the highest and the lowest bits.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// Numbers keys from 0, in the order in which they first come.
pub struct Interner<K>(Vec<K>, Slots);

impl<K> Default for Interner<K> {
    fn default() -> Self {
        Self(Vec::new(), Slots::default())
    }
}

impl<K: Hash + Eq> Interner<K> {
    pub fn intern(&mut self, key: K) -> u32 {
        self.1.find(&key, |at| self.0[at as usize] == key).unwrap_or_else(|hash| {
            self.0.push(key);
            self.1.add(hash, self.0.len() as u32 - 1)
        })
    }

    pub fn find<Q: Hash + ?Sized>(&self, key: &Q, is_it: impl Fn(&K) -> bool) -> Option<u32> {
        self.1.find(key, |at| is_it(&self.0[at as usize])).ok()
    }

    pub fn all(&self) -> &[K] {
        &self.0
    }

    pub fn get(&self, code: u32) -> &K {
        &self.0[code as usize]
    }
}
