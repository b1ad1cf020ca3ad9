//! One element's sorted neighbours, as the innermost loops see them.
//!
//! On a map these loops spend their time on cache misses and mispredicted branches. So a list is
//! not read until it is needed, and not item by item: a window of the array that it lies in is
//! compared at once, and the answer is masked to the list's length.

use crate::four::Four;
use crate::lists::ListsRef;

pub const WINDOW: usize = 4;

/// A longer list is searched, not scanned.
pub const SHORT: usize = 16;

/// A sorted list without repeats.
#[derive(Clone, Copy)]
pub struct List<'a> {
    pub(crate) lists: ListsRef<'a>,
    pub(crate) owner: u32,
}

impl<'a> List<'a> {
    /// The number of items.
    #[inline(always)]
    pub fn len(self) -> usize {
        self.open().len
    }

    /// Whether there is no item.
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    pub fn open(self) -> Open<'a> {
        let (rest, len) = self.lists.onward(self.owner);
        Open { rest, len }
    }
}

impl AsRef<[u32]> for List<'_> {
    #[inline(always)]
    fn as_ref(&self) -> &[u32] {
        self.lists.of(self.owner)
    }
}

/// What is left of a list.
#[derive(Clone, Copy)]
pub struct Open<'a> {
    /// The items, and whatever follows them in memory.
    pub rest: &'a [u32],
    pub len: usize,
}

#[cold]
fn padded(rest: &[u32]) -> Four {
    Four::new(std::array::from_fn::<_, WINDOW, _>(|index| {
        rest.get(index).copied().unwrap_or_default()
    }))
}

impl Open<'_> {
    #[inline(always)]
    pub fn skip(self, count: usize) -> Self {
        Self { rest: &self.rest[count..], len: self.len - count }
    }

    #[inline(always)]
    fn window(self) -> Four {
        self.rest
            .first_chunk::<WINDOW>()
            .map_or_else(|| padded(self.rest), |&window| Four::new(window))
    }

    /// A bit for each of the first items that passes the test.
    #[inline(always)]
    fn bits(self, test: impl Fn(Four) -> u32) -> u32 {
        test(self.window()) & [0, 1, 3, 7, 15][self.len.min(WINDOW)]
    }

    /// Those of `bits` whose items are also in `other`.
    #[inline(always)]
    pub fn bits_in(self, other: Self, bits: u32) -> u32 {
        if other.len > WINDOW {
            return search_each(self.rest, &other.rest[..other.len], bits);
        }
        // Beyond its length, the other list's window is filled with what is no element.
        let beyond = Four::all(other.len as u32).less(Four::new([1, 2, 3, 4]));
        let (own, items) = (self.window(), other.window().or(beyond).lanes());
        bits & items
            .iter()
            .fold(Four::all(0), |any, &item| any.or(own.equal(Four::all(item))))
            .bits()
    }

    /// Whether the first items are those that lie at the start of `other`.
    #[inline(always)]
    pub fn starts_like(self, other: Self) -> bool {
        self.bits(|items| !items.equal(other.window()).bits()) == 0
    }

    /// A bit for each of the first items that is at least `least`.
    #[inline(always)]
    pub fn bits_from(self, least: u32) -> u32 {
        self.bits(|items| !items.less(Four::all(least)).bits())
    }

    /// Whether this is one of the items, if that takes just one comparison.
    #[inline(always)]
    pub fn has_at_once(self, item: u32) -> Option<bool> {
        (self.len <= WINDOW).then(|| self.bits(|items| items.equal(Four::all(item)).bits()) != 0)
    }

    #[inline(always)]
    pub fn has(self, item: u32) -> bool {
        self.has_at_once(item).unwrap_or_else(|| search(&self.rest[..self.len], item))
    }
}

#[inline(never)]
pub(crate) fn search(items: &[u32], item: u32) -> bool {
    if items.len() > SHORT {
        return items.binary_search(&item).is_ok();
    }
    items.iter().fold(false, |found, &other| found | (other == item))
}

#[inline(never)]
fn search_each(items: &[u32], other: &[u32], bits: u32) -> u32 {
    let found = crate::set::ones(bits.into()).filter(|&bit| search(other, items[bit as usize]));
    found.fold(0, |all, bit| all | 1 << bit)
}
