//! The latest few results that were costly to make, shared by all threads.

use std::collections::VecDeque;
use std::hash::Hash;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use hashbrown::HashMap;

pub struct Recent<K, V> {
    /// The most that the results' sizes may add up to. The latest is kept in any case.
    room: usize,
    kept: Mutex<Kept<K, V>>,
}

struct Kept<K, V> {
    results: HashMap<K, Arc<V>>,
    oldest_first: VecDeque<(K, usize)>,
    size: usize,
}

impl<K: Clone + Eq + Hash, V> Recent<K, V> {
    pub fn new(room: usize) -> Self {
        let (results, oldest_first, size) = Default::default();
        Self { room, kept: Mutex::new(Kept { results, oldest_first, size }) }
    }

    pub fn get(&self, key: &K) -> Option<Arc<V>> {
        self.kept().results.get(key).cloned()
    }

    pub fn add(&self, key: K, result: V, size: usize) -> Arc<V> {
        let (result, mut kept) = (Arc::new(result), self.kept());
        while kept.size + size > self.room
            && let Some((oldest, size)) = kept.oldest_first.pop_front()
        {
            kept.results.remove(&oldest);
            kept.size -= size;
        }
        if kept.results.insert(key.clone(), Arc::clone(&result)).is_none() {
            kept.oldest_first.push_back((key, size));
            kept.size += size;
        }
        result
    }

    fn kept(&self) -> MutexGuard<'_, Kept<K, V>> {
        self.kept.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_oldest_make_room() {
        let recent = super::Recent::new(10);
        for (key, size) in [(1, 4), (2, 4), (3, 4)] {
            recent.add(key, (), size);
        }
        assert_eq!([1, 2, 3].map(|key| recent.get(&key).is_some()), [false, true, true]);
        recent.add(4, (), 99);
        assert_eq!([2, 3, 4].map(|key| recent.get(&key).is_some()), [false, false, true]);
    }
}
