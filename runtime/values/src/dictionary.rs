//! An index of all the texts of a finished pool.
//!
//! A large one is far beyond the processor's cache. So texts are taken many at a time, and each step is done for all
//! of them before the next, which lets their cache misses overlap.

use std::hash::BuildHasher;
use std::hint::black_box;

use fo_check_base::parallel;
use hashbrown::DefaultHashBuilder;

use crate::pool::Pool;

/// The texts that are taken together, and the fewest for which a thread starts.
const TOGETHER: usize = 128;
const SHARE: usize = 1 << 16;

/// Its hash is keyed afresh in each run.
#[derive(Debug)]
pub(crate) struct Dictionary {
    hasher: DefaultHashBuilder,
    /// Each has the texts with some of the hashes, and is filled by one thread.
    shards: Vec<Shard>,
    /// The first code with the same text as each code, unless all texts differ.
    pub firsts: Option<Vec<u32>>,
}

/// A table with linear probing. A slot is 0, or has half of a hash and then a code plus one.
#[derive(Debug)]
struct Shard(Vec<u64>);

impl Shard {
    #[inline(always)]
    fn home(&self, hash: u64) -> usize {
        (((hash >> 32) * self.0.len() as u64) >> 32) as usize
    }

    /// The first code with this hash that passes the test, or else the free slot for it.
    #[inline(always)]
    fn search(&self, hash: u64, is_it: impl Fn(u32) -> bool) -> Result<u32, usize> {
        let mut at = self.home(hash);
        loop {
            match self.0[at] {
                0 => return Err(at),
                slot if slot as u32 == hash as u32 && is_it((slot >> 32) as u32 - 1) => {
                    return Ok((slot >> 32) as u32 - 1);
                }
                _ => at = if at + 1 == self.0.len() { 0 } else { at + 1 },
            }
        }
    }
}

#[inline(always)]
fn shard_of(hash: u64, shards: usize) -> usize {
    ((u64::from(hash as u32) * shards as u64) >> 32) as usize
}

/// Brings into the cache what searches for these hashes will read.
#[inline(always)]
fn fetch<'a>(
    pool: &Pool,
    searches: impl Iterator<Item = (&'a Shard, u64)> + Clone,
    codes: &mut Vec<u32>,
) {
    black_box(searches.clone().fold(0, |all, (shard, hash)| all ^ shard.0[shard.home(hash)]));
    codes.clear();
    codes.extend(searches.filter_map(|(shard, hash)| shard.search(hash, |_| true).ok()));
    pool.fetch(codes.iter().copied());
}

impl Dictionary {
    pub fn new(pool: &Pool, threads: usize) -> Self {
        let (hasher, count) =
            (DefaultHashBuilder::default(), threads.min(pool.len() / SHARE).max(1));
        let hashed = parallel::each(
            count,
            Vec::from_iter((0..pool.len()).step_by(SHARE)),
            |(): &mut (), from| {
                let len = SHARE.min(pool.len() - from);
                let mut shares =
                    Vec::from_iter((0..count).map(|_| Vec::with_capacity(len / count + len / 16)));
                for code in from as u32..(from + len) as u32 {
                    let hash = hasher.hash_one(pool.get(code));
                    shares[shard_of(hash, count)].push((hash, code));
                }
                shares
            },
        );
        let filled =
            parallel::each(count, Vec::from_iter(0..count), |codes: &mut Vec<u32>, own: usize| {
                let len = hashed.iter().map(|it| it[own].len()).sum::<usize>();
                let (mut shard, mut repeats) = (Shard(vec![0; 2 * len + 1]), Vec::new());
                for some in hashed.iter().flat_map(|it| it[own].chunks(TOGETHER)) {
                    fetch(pool, some.iter().map(|it| (&shard, it.0)), codes);
                    for &(hash, code) in some {
                        match shard.search(hash, |other| pool.get(other) == pool.get(code)) {
                            Ok(first) => repeats.push((code, first)),
                            Err(at) => {
                                shard.0[at] = u64::from(code + 1) << 32 | u64::from(hash as u32)
                            }
                        }
                    }
                }
                (shard, repeats)
            });
        let (shards, repeats): (_, Vec<_>) = filled.into_iter().unzip();
        let firsts = repeats.iter().any(|it| !it.is_empty()).then(|| {
            let mut firsts = Vec::from_iter(0..pool.len() as u32);
            repeats.into_iter().flatten().for_each(|(code, first)| firsts[code as usize] = first);
            firsts
        });
        Self { hasher, shards, firsts }
    }

    #[inline(always)]
    fn search_for(&self, text: &str) -> (&Shard, u64) {
        let hash = self.hasher.hash_one(text);
        (&self.shards[shard_of(hash, self.shards.len())], hash)
    }

    /// The first code of a text.
    pub fn find(&self, pool: &Pool, text: &str) -> Option<u32> {
        let (shard, hash) = self.search_for(text);
        shard.search(hash, |code| pool.get(code) == text).ok()
    }

    /// The same for some texts of another pool.
    pub fn find_all(&self, pool: &Pool, other: &Pool, codes: &[u32]) -> Vec<Option<u32>> {
        let (mut found, mut searches, spare) =
            (Vec::with_capacity(codes.len()), Vec::new(), &mut Vec::new());
        for some in codes.chunks(TOGETHER) {
            searches.clear();
            searches.extend(some.iter().map(|&code| self.search_for(other.get(code))));
            fetch(pool, searches.iter().copied(), spare);
            let one = |(&(shard, hash), &code): (&(&Shard, u64), &u32)| {
                shard.search(hash, |it| pool.get(it) == other.get(code)).ok()
            };
            found.extend(searches.iter().zip(some).map(one));
        }
        found
    }
}
