//! Unites the lists that the items of one list lead to. Up to 64 of their items are bits, so short lists cost one `or`.

use fo_check_base::{Index, Set};
use fo_check_plan::operators::Compose;

/// A list of `then`, with as many of its items as bits as the 64 places of its key allow.
#[derive(Clone, Copy)]
struct Known<'a> {
    middle: u32,
    bits: u64,
    rest: &'a [u32],
}

pub(crate) struct Joiner<'a> {
    then: &'a Index,
    /// The shared columns of the last key, and room for `m`.
    key: Vec<u32>,
    /// Lists of `then` under that key, each in a place that depends on its `m`, and which places are used.
    recent: [Known<'a>; 64],
    used: u64,
    /// The elements that the bits stand for under that key, and one more than the bit of each element.
    placed: Vec<u32>,
    places: Vec<u8>,
    pub found: Vec<u32>,
    is_found: Set,
}

impl<'a> Joiner<'a> {
    pub fn new(then: &'a Index, elements: usize) -> Self {
        let (key, used, placed, found) = Default::default();
        let recent = [Known { middle: 0, bits: 0, rest: &[] }; 64];
        let (places, is_found) = (vec![0; elements], Set::none(elements));
        Self { then, key, recent, used, placed, places, found, is_found }
    }

    /// Fills `found` for one key of `first`. Gives the work.
    pub fn join(&mut self, method: &Compose, (key, middles): (&[u32], &[u32])) -> usize {
        let (shared, width) = (method.shared.iter().map(|&at| key[at]), method.shared.len());
        if self.key.is_empty() || !shared.clone().eq(self.key[..width].iter().copied()) {
            self.key.clear();
            self.key.extend(shared.chain([0]));
            self.used = 0;
            self.placed.drain(..).for_each(|element| self.places[element as usize] = 0);
        }
        self.found.clear();
        let (mut bits, mut work) = (0, 1);
        if method.keeps {
            self.add(middles);
        }
        for &middle in middles {
            let known = self.list(middle);
            (bits, work) = (bits | known.bits, work + 1 + known.rest.len());
            self.add(known.rest);
        }
        self.found.iter().for_each(|&last| self.is_found.remove(last));
        if !self.found.is_empty() {
            let places =
                self.found.iter().filter_map(|&last| self.places[last as usize].checked_sub(1));
            bits = places.fold(bits, |bits, place| bits & !(1 << place));
        }
        while bits != 0 {
            self.found.push(self.placed[bits.trailing_zeros() as usize]);
            bits &= bits - 1;
        }
        work + self.found.len()
    }

    #[inline]
    fn add(&mut self, list: &[u32]) {
        if !list.is_empty() {
            self.found.extend(list.iter().filter(|&&last| self.is_found.insert(last)));
        }
    }

    #[inline]
    fn list(&mut self, middle: u32) -> Known<'a> {
        let at = middle.wrapping_mul(0x9E37_79B1) as usize >> 26;
        if self.used >> at & 1 == 0 || self.recent[at].middle != middle {
            let last = self.key.len() - 1;
            self.key[last] = middle;
            let (mut bits, mut rest) = (0, self.then.items(&self.key));
            while let [item, others @ ..] = rest {
                let place = &mut self.places[*item as usize];
                if *place == 0 {
                    if self.placed.len() == 64 {
                        break;
                    }
                    self.placed.push(*item);
                    *place = self.placed.len() as u8;
                }
                (bits, rest) = (bits | 1 << (*place - 1), others);
            }
            (self.recent[at], self.used) = (Known { middle, bits, rest }, self.used | 1 << at);
        }
        self.recent[at]
    }
}
