//! One element's sorted neighbours, as the innermost loops see them.
//!
//! On a map these loops spend their time on mispredicted branches. So a list is not scanned item by
//! item: a window of the array that it lies in is compared at once, and the answer is masked to the
//! list's length.

use wide::u32x4;

pub(super) const WINDOW: usize = 8;

/// A sorted list without repeats.
#[derive(Clone, Copy)]
pub struct List<'a> {
    /// The list, and whatever follows it in memory.
    rest: &'a [u32],
    len: usize,
}

/// The first items of a list, and whatever follows them.
#[derive(Clone, Copy)]
struct Window([u32x4; 2]);

impl Window {
    #[inline(always)]
    fn bits(self, test: impl Fn(u32x4) -> u32x4) -> u32 {
        test(self.0[0]).to_bitmask() | test(self.0[1]).to_bitmask() << 4
    }
}

#[cold]
fn padded(rest: &[u32]) -> [u32; WINDOW] {
    std::array::from_fn(|index| rest.get(index).copied().unwrap_or_default())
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

    #[inline(always)]
    pub(super) fn item(self, index: usize) -> u32 {
        self.rest[index]
    }

    /// The list without its first `count` items.
    #[inline(always)]
    pub(super) fn skip(self, count: usize) -> Self {
        Self { rest: &self.rest[count..], len: self.len - count }
    }

    #[inline(always)]
    fn window(self) -> Window {
        let [a, b, c, d, e, f, g, h] =
            self.rest.first_chunk().copied().unwrap_or_else(|| padded(self.rest));
        Window([u32x4::new([a, b, c, d]), u32x4::new([e, f, g, h])])
    }

    /// A bit for each item in the window.
    #[inline(always)]
    fn filled(self) -> u32 {
        (1 << self.len.min(WINDOW)) - 1
    }

    /// A bit for each item in the window that is at least `least`.
    #[inline(always)]
    pub(super) fn bits_from(self, least: u32) -> u32 {
        self.filled() & !self.window().bits(|items| items.simd_lt(u32x4::splat(least)))
    }

    /// Those of `bits` whose items in the window are also in `other`.
    #[inline(always)]
    pub(super) fn bits_in(self, other: Self, bits: u32) -> u32 {
        if other.len > WINDOW {
            return Self::search_each(self.rest, other.items(), bits);
        }
        // Beyond its length, the other list's window is filled with what is no element.
        let (own, len) = (self.window(), u32x4::splat(other.len as u32));
        let shared = |items: u32x4, places: [u32; 4]| {
            let items = (items | !u32x4::new(places).simd_lt(len)).to_array().map(u32x4::splat);
            own.bits(|own| items.iter().fold(u32x4::ZERO, |any, &item| any | own.simd_eq(item)))
        };
        let Window([low, high]) = other.window();
        bits & (shared(low, [0, 1, 2, 3])
            | if other.len > 4 { shared(high, [4, 5, 6, 7]) } else { 0 })
    }

    #[inline(never)]
    fn search_each(items: &[u32], other: &[u32], bits: u32) -> u32 {
        let found = crate::set::ones(bits.into())
            .filter(|&bit| other.binary_search(&items[bit as usize]).is_ok());
        found.fold(0, |all, bit| all | 1 << bit)
    }

    /// Whether this is one of the items, if the list is short.
    #[inline(always)]
    pub(super) fn has_if_short(self, item: u32) -> Option<bool> {
        let equal = || self.window().bits(|items| items.simd_eq(u32x4::splat(item)));
        (self.len <= WINDOW).then(|| equal() & ((1 << self.len) - 1) != 0)
    }

    /// Whether this is one of the items.
    #[inline]
    pub fn has(self, item: u32) -> bool {
        self.has_if_short(item).unwrap_or_else(|| self.items().binary_search(&item).is_ok())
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
    if whole.len <= WINDOW {
        return (part.len <= whole.len) & (part.bits_in(whole, part.filled()) == part.filled());
    }
    part.len <= whole.len && !worker.any(part, |_, item| !whole.has(item))
}
