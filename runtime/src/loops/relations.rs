//! Membership tests and neighbour lists of binary relations, for the innermost loops.

use super::list::{List, SHORT, search};
use crate::lists::ListsRef;
use crate::structure::Pairs;

/// A binary relation, read from one of its columns.
#[derive(Clone, Copy)]
pub struct Edges<'a> {
    out: ListsRef<'a>,
    back: ListsRef<'a>,
    symmetric: bool,
    looped: bool,
}

impl Pairs {
    /// The relation, read from its first column.
    #[inline]
    pub fn forward(&self) -> Edges<'_> {
        let (out, back) = (self.forward.borrow(), self.backward.borrow());
        Edges { out, back, symmetric: self.is_symmetric(), looped: self.looped }
    }

    /// The relation, read from its second column.
    #[inline]
    pub fn backward(&self) -> Edges<'_> {
        self.forward().reversed()
    }
}

impl<'a> Edges<'a> {
    /// The elements that `a` leads to.
    #[inline(always)]
    pub fn of(&self, a: u32) -> List<'a> {
        List { lists: self.out, owner: a }
    }

    #[inline(always)]
    pub(crate) fn items(&self, a: u32) -> &'a [u32] {
        self.out.of(a)
    }

    /// Whether `a` leads to `b`.
    #[inline(always)]
    pub fn has(&self, a: u32, b: u32) -> bool {
        self.of(a).open().has_at_once(b).unwrap_or_else(|| self.has_from_hub(a, b))
    }

    #[inline(never)]
    fn has_from_hub(&self, a: u32, b: u32) -> bool {
        let out = self.out.of(a);
        if out.len() > SHORT && self.back.of(b).len() < out.len() {
            return search(self.back.of(b), a);
        }
        search(out, b)
    }

    /// Whether the relation is symmetric and has no loops.
    #[inline(always)]
    pub fn is_simple(&self) -> bool {
        self.symmetric & !self.looped
    }

    /// A lower bound that holds only if the relation is symmetric.
    #[inline(always)]
    pub fn if_symmetric(&self, least: u32) -> u32 {
        least * u32::from(self.symmetric)
    }

    /// The least element from `a` on that can be related to `a`, whatever `a` is.
    #[inline(always)]
    pub fn next_to(&self, a: u32) -> u32 {
        a + u32::from(!self.looped)
    }

    #[inline(always)]
    pub(crate) fn reversed(&self) -> Self {
        Self { out: self.back, back: self.out, ..*self }
    }
}
