//! One element's sorted neighbours, as the innermost loops see them.
//!
//! On a map these loops spend their time on mispredicted branches. So a short list is not scanned
//! item by item: a fixed window of the array that it lies in is compared at once, and the answer
//! is masked to the list's length.

const WINDOW: usize = 8;

/// A sorted list without repeats.
#[derive(Clone, Copy)]
pub struct List<'a> {
    /// The list, and whatever follows it in memory.
    rest: &'a [u32],
    len: usize,
}

impl<'a> List<'a> {
    #[inline(always)]
    pub(crate) fn new(rest: &'a [u32], len: usize) -> Self {
        Self { rest, len }
    }

    /// The number of items.
    #[inline(always)]
    pub fn len(self) -> usize {
        self.len
    }

    /// Whether there is no item.
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    #[inline(always)]
    pub(crate) fn items(self) -> &'a [u32] {
        &self.rest[..self.len]
    }

    /// A bit for each item that passes the test, if the list is short.
    #[inline(always)]
    pub(super) fn passing(self, test: impl Fn(u32) -> bool) -> Option<u32> {
        let window = self.rest.first_chunk::<WINDOW>().filter(|_| self.len <= WINDOW)?;
        let bits = (0..WINDOW).fold(0, |bits, i| bits | u32::from(test(window[i])) << i);
        Some(bits & ((1 << self.len) - 1))
    }

    /// Whether this is one of the items.
    #[inline(always)]
    pub fn has(self, item: u32) -> bool {
        self.passing(|other| other == item).map_or_else(|| self.search(item), |bits| bits != 0)
    }

    #[inline(never)]
    pub(super) fn search(self, item: u32) -> bool {
        self.items().binary_search(&item).is_ok()
    }

    /// The items from `least` on.
    #[inline(always)]
    pub fn from(self, least: u32) -> Self {
        let below = self.passing(|item| item < least).map(|bits| bits.trailing_ones() as usize);
        let below = below.unwrap_or_else(|| self.count_below(least));
        Self { rest: &self.rest[below..], len: self.len - below }
    }

    #[inline(never)]
    fn count_below(self, least: u32) -> usize {
        self.items().partition_point(|&item| item < least)
    }
}

impl AsRef<[u32]> for List<'_> {
    #[inline(always)]
    fn as_ref(&self) -> &[u32] {
        self.items()
    }
}

/// Whether every item of `part` is in `whole`.
#[inline(always)]
pub fn subset(worker: &mut super::Worker, part: List<'_>, whole: List<'_>) -> bool {
    part.len() <= whole.len() && !worker.any(part, |_, item| !whole.has(item))
}
