//! Sets of elements, one bit each: the value of a formula with one free variable.

use fixedbitset::FixedBitSet;

/// A set of the elements of one structure.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Set(FixedBitSet);

impl Set {
    pub fn none(universe: usize) -> Self {
        Self(FixedBitSet::with_capacity(universe))
    }

    pub fn all(universe: usize) -> Self {
        Self::range(universe, 0..universe)
    }

    pub fn range(universe: usize, range: std::ops::Range<usize>) -> Self {
        let mut set = Self::none(universe);
        set.0.insert_range(range);
        set
    }

    pub fn of(universe: usize, elements: impl IntoIterator<Item = u32>) -> Self {
        let mut set = Self::none(universe);
        elements.into_iter().for_each(|element| set.0.insert(element as usize));
        set
    }

    /// Whether the element is a member.
    #[inline(always)]
    pub fn has(&self, element: u32) -> bool {
        self.0.contains(element as usize)
    }

    /// Adds the element, and tells whether it is new.
    #[inline]
    pub fn insert(&mut self, element: u32) -> bool {
        !self.0.put(element as usize)
    }

    #[inline]
    pub fn remove(&mut self, element: u32) {
        self.0.remove(element as usize);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_clear()
    }

    pub fn len(&self) -> usize {
        self.0.count_ones(..)
    }

    /// The first member.
    #[inline]
    pub fn least(&self) -> Option<u32> {
        self.0.minimum().map(|element| element as u32)
    }

    /// The members in increasing order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = u32> + '_ {
        self.0.ones().map(|element| element as u32)
    }

    /// The same as a list, which has no room to spare.
    pub fn to_vec(&self) -> Vec<u32> {
        let mut members = Vec::with_capacity(self.len());
        self.iter().for_each(|member| members.push(member));
        members
    }

    pub fn and(mut self, other: &Self) -> Self {
        self.0.intersect_with(&other.0);
        self
    }

    pub fn without(mut self, other: &Self) -> Self {
        self.take_out(other);
        self
    }

    pub fn take_out(&mut self, other: &Self) {
        self.0.difference_with(&other.0);
    }

    pub fn add(&mut self, other: &Self) {
        self.0.union_with(&other.0);
    }

    /// The members whose bits `kept` has too, given the first element of their word.
    #[inline]
    pub fn keep_words(mut self, kept: impl Fn(u32) -> usize) -> Self {
        let words = self.words_mut().iter_mut().enumerate().filter(|it| *it.1 != 0);
        words.for_each(|(at, word)| *word &= kept(at as u32 * usize::BITS));
        self
    }

    /// The bits, `usize::BITS` elements to a word.
    pub fn words_mut(&mut self) -> &mut [usize] {
        self.0.as_mut_slice()
    }
}

/// The positions of the ones in `bits`, lowest first.
#[inline(always)]
pub fn ones(mut bits: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros())?;
        bits &= bits - 1;
        Some(lowest)
    })
}
