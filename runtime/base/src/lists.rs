//! A sorted list of `u32` for each element, in two flat arrays: the index behind every relation.

use crate::four::Four;

/// For each of the keys `0..len()`, a sorted list without repeats.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lists {
    start: Vec<u32>,
    items: Vec<u32>,
    widest: usize,
}

impl Default for Lists {
    fn default() -> Self {
        Self::new()
    }
}

impl Lists {
    /// Groups `(key, item)` pairs by counting. `pairs` is walked twice, and must give fewer than
    /// 2^32 pairs.
    pub fn group<I: Iterator<Item = (u32, u32)>>(keys: usize, pairs: impl Fn() -> I) -> Self {
        let mut start = vec![0u32; keys + 2];
        pairs().for_each(|(key, _)| start[key as usize + 2] += 1);
        for key in 2..keys + 2 {
            start[key] += start[key - 1];
        }
        // `start[key + 1]` is now where the key's list begins; filling moves it to the list's end.
        let mut items = vec![0; start[keys + 1] as usize];
        pairs().for_each(|(key, item)| {
            let next = &mut start[key as usize + 1];
            items[*next as usize] = item;
            *next += 1;
        });
        start.pop();
        let mut lists = Self { start, items, widest: 0 };
        lists.tidy();
        lists
    }

    /// No keys yet; [`Lists::push`] adds them.
    pub fn new() -> Self {
        Self { start: vec![0], items: Vec::new(), widest: 0 }
    }

    /// Adds the next key, with these distinct items in any order.
    pub fn push(&mut self, items: impl IntoIterator<Item = u32>) {
        let from = self.items.len();
        self.items.extend(items);
        self.items[from..].sort_unstable();
        self.start.push(self.items.len() as u32);
        self.widest = self.widest.max(self.items.len() - from);
    }

    /// Adds the keys of `other` after its own.
    pub fn append(&mut self, other: &Self) {
        let before = self.items.len() as u32;
        self.start.extend(other.start[1..].iter().map(|start| before + start));
        self.items.extend_from_slice(&other.items);
        self.widest = self.widest.max(other.widest);
    }

    /// The same lists, with each key and item `e` made `new[e]`. `old` is the inverse of `new`.
    pub fn renumbered(&self, old: &[u32], new: &[u32]) -> Self {
        let mut lists = Self::new();
        lists.start.reserve_exact(self.len());
        lists.items.reserve_exact(self.total());
        // In separate passes no read waits for another, and their cache misses overlap.
        for &key in old {
            lists.items.extend_from_slice(self.of(key));
            lists.start.push(lists.items.len() as u32);
        }
        lists.items.iter_mut().for_each(|item| *item = new[*item as usize]);
        lists.tidy();
        lists
    }

    /// The same, with empty lists up to so many keys.
    pub fn lengthened(&self, keys: usize) -> Self {
        let mut lists = self.clone();
        lists.start.resize(keys + 1, self.total() as u32);
        lists
    }

    /// Sorts each list and closes up its repeats.
    fn tidy(&mut self) {
        let (mut from, mut kept) = (0, 0);
        for key in 0..self.len() {
            let to = self.start[key + 1] as usize;
            let (first, is_tidy) = (kept, self.items[from..to].is_sorted_by(|a, b| a < b));
            if is_tidy && kept == from {
                kept = to;
            } else {
                match &mut self.items[from..to] {
                    [a, b] => (*a, *b) = ((*a).min(*b), (*a).max(*b)),
                    list => list.sort_unstable(),
                }
                for at in from..to {
                    if kept == first || self.items[kept - 1] != self.items[at] {
                        self.items[kept] = self.items[at];
                        kept += 1;
                    }
                }
            }
            self.start[key + 1] = kept as u32;
            self.widest = self.widest.max(kept - first);
            from = to;
        }
        self.items.truncate(kept);
        self.items.shrink_to_fit();
    }

    /// The number of keys.
    #[inline]
    pub fn len(&self) -> usize {
        self.start.len() - 1
    }

    /// The length of all lists together.
    #[inline]
    pub fn total(&self) -> usize {
        self.items.len()
    }

    /// The list of `key`.
    #[inline]
    pub fn of(&self, key: u32) -> &[u32] {
        self.borrow().of(key)
    }

    /// The length of the longest list.
    pub fn widest(&self) -> usize {
        self.widest
    }

    /// The length of each list, from this key's on.
    #[inline]
    pub fn lengths_from(&self, key: u32) -> impl Iterator<Item = u32> {
        self.start[key as usize..].windows(2).map(|ends| ends[1] - ends[0])
    }

    /// Every `(key, item)`, in order.
    #[inline]
    pub fn pairs(&self) -> impl Iterator<Item = (u32, u32)> + '_ {
        (0..self.len() as u32).flat_map(|key| self.of(key).iter().map(move |&item| (key, item)))
    }

    /// The two arrays as slices, which hot loops can keep in registers.
    #[inline]
    pub fn borrow(&self) -> ListsRef<'_> {
        ListsRef { start: &self.start, items: &self.items }
    }
}

/// A borrowed [`Lists`].
#[derive(Clone, Copy)]
pub struct ListsRef<'a> {
    start: &'a [u32],
    items: &'a [u32],
}

impl<'a> ListsRef<'a> {
    #[inline(always)]
    pub fn of(self, key: u32) -> &'a [u32] {
        let key = key as usize;
        let to = self.start[key + 1] as usize;
        &self.items[self.start[key] as usize..to]
    }

    /// A bit for each key of a word, from this one on, whose list has at least `count` items.
    #[inline]
    pub fn long_from(self, key: u32, count: u32) -> usize {
        const KEYS: usize = usize::BITS as usize;
        let Some(ends) = self.start[key as usize..].first_chunk::<{ KEYS + 1 }>() else {
            let lists = self.start[key as usize..].windows(2).enumerate();
            return lists
                .fold(0, |bits, (at, ends)| bits | usize::from(ends[1] - ends[0] >= count) << at);
        };
        let four = |at: usize| Four::new([ends[at], ends[at + 1], ends[at + 2], ends[at + 3]]);
        let short = |at: usize| four(at + 1).minus(four(at)).less(Four::all(count)).bits();
        !(0..KEYS / 4).fold(0, |bits, at| bits | (short(4 * at) as usize) << (4 * at))
    }

    /// The items from the start of the key's list on, and that list's length.
    #[inline(always)]
    pub fn onward(self, key: u32) -> (&'a [u32], usize) {
        let key = key as usize;
        let (to, from) = (self.start[key + 1] as usize, self.start[key] as usize);
        (&self.items[from..], to - from)
    }
}
