//! A set of small numbers, in which the next member is found without a scan.

use fo_check_base::ones;

/// Each level has a bit for each word of the level below that is not 0.
#[derive(Clone, Default)]
pub(crate) struct Bits {
    levels: [Vec<u64>; 3],
    len: usize,
}

impl Bits {
    /// The numbers below `len`.
    pub fn full(len: usize) -> Self {
        let mut count = len;
        let levels = [(); 3].map(|()| {
            let mut words = vec![u64::MAX; count / 64];
            words.extend(Some((1 << (count % 64)) - 1).filter(|&last| last != 0));
            count = words.len();
            words
        });
        Self { levels, len }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn has(&self, number: u32) -> bool {
        self.levels[0].get(number as usize / 64).is_some_and(|word| word >> (number % 64) & 1 == 1)
    }

    pub fn set(&mut self, number: u32, is_member: bool) {
        if self.has(number) == is_member {
            return;
        }
        self.len = if is_member { self.len + 1 } else { self.len - 1 };
        let mut at = number as usize;
        for words in &mut self.levels {
            if words.len() <= at / 64 {
                words.resize(at / 64 + 1, 0);
            }
            let before = words[at / 64];
            words[at / 64] ^= 1 << (at % 64);
            if before != 0 && words[at / 64] != 0 {
                break;
            }
            at /= 64;
        }
    }

    /// The same as [`Bits::set`] for each, and quicker for a large share of the numbers.
    pub fn set_all(&mut self, changes: impl Iterator<Item = (u32, bool)>) {
        let words = &mut self.levels[0];
        for (number, is_member) in changes {
            let (at, bit) = (number as usize / 64, number % 64);
            if words.len() <= at {
                words.resize(at + 1, 0);
            }
            words[at] = words[at] & !(1 << bit) | u64::from(is_member) << bit;
        }
        self.len = words.iter().map(|word| word.count_ones() as usize).sum();
        for level in 1..3 {
            let summary = |words: &[u64]| {
                words.iter().rev().fold(0, |all, &word| all << 1 | u64::from(word != 0))
            };
            self.levels[level] = self.levels[level - 1].chunks(64).map(summary).collect();
        }
    }

    /// The members that another set lacks.
    pub fn without<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = u32> + 'a {
        let words = self.levels[0].iter().zip(other.levels[0].iter().chain(std::iter::repeat(&0)));
        (0..)
            .zip(words)
            .flat_map(|(at, (own, others))| ones(own & !others).map(move |bit| 64 * at + bit))
    }

    /// The least member that is no less than `from`.
    pub fn next(&self, from: u32) -> Option<u32> {
        self.next_in(0, from as usize).map(|it| it as u32)
    }

    fn next_in(&self, level: usize, from: usize) -> Option<usize> {
        let (words, at) = (&self.levels[level], from / 64);
        let rest = words.get(at)? >> (from % 64);
        if rest != 0 {
            return Some(from + rest.trailing_zeros() as usize);
        }
        let at = match level {
            2 => (at + 1..words.len()).find(|&at| words[at] != 0)?,
            _ => self.next_in(level + 1, at + 1)?,
        };
        Some(64 * at + words[at].trailing_zeros() as usize)
    }

    pub fn iter(&self) -> impl Iterator<Item = u32> + '_ {
        std::iter::successors(self.next(0), |&last| self.next(last + 1))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::Bits;

    #[test]
    fn it_is_a_set_in_order() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (full, most) in [(0, 100), (64, 5000), (4097, 5000), (3, 2_000_000)] {
            let (mut bits, mut model) = (Bits::full(full), BTreeSet::from_iter(0..full as u32));
            for _ in 0..20_000 {
                let near = model.range(rng.u32(..most)..).next().copied();
                let (number, is_member) = near
                    .filter(|_| rng.bool())
                    .map_or((rng.u32(..most), rng.bool()), |it| (it, false));
                if rng.u8(..200) == 0 {
                    bits.set_all([(number, is_member)].into_iter())
                } else {
                    bits.set(number, is_member)
                }
                _ = if is_member { model.insert(number) } else { model.remove(&number) };
                let from = rng.u32(..most);
                assert_eq!(
                    (bits.next(from), bits.len()),
                    (model.range(from..).next().copied(), model.len())
                );
            }
            assert!(bits.without(&Bits::full(70)).eq(model.range(70..).copied()));
            assert!(bits.iter().eq(model));
        }
    }
}
