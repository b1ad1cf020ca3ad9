//! Membership tests and neighbour lists of relations, for the innermost loops.

use std::sync::Arc;

use super::list::{List, SHORT, search};
use crate::lists::ListsRef;
use crate::structure::{Pairs, Rows};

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

/// A relation of arity 3 or more. Cloning shares it.
#[derive(Clone)]
pub struct Table {
    pub(crate) rows: Arc<Rows>,
    /// The first row that starts with each element.
    start: Arc<[u32]>,
}

impl Table {
    pub(crate) fn new(elements: usize, rows: Rows) -> Self {
        let mut start = vec![0; elements + 1];
        rows.iter().for_each(|row| start[row[0] as usize + 1] += 1);
        (0..elements).for_each(|element| start[element + 1] += start[element]);
        Self { rows: Arc::new(rows), start: start.into() }
    }

    /// Whether this is one of the tuples.
    #[inline]
    pub fn has(&self, row: &[u32]) -> bool {
        self.has_each(row.iter().copied())
    }

    /// [`Table::has`] for a tuple that is not in a slice.
    #[inline]
    pub fn has_each(&self, row: impl Iterator<Item = u32> + Clone) -> bool {
        let first = row.clone().next().unwrap_or_default() as usize;
        let (mut low, mut high) = (self.start[first] as usize, self.start[first + 1] as usize);
        while low < high {
            let middle = low.midpoint(high);
            match self.rows.row(middle).iter().copied().cmp(row.clone()) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Equal => return true,
                std::cmp::Ordering::Greater => high = middle,
            }
        }
        false
    }
}
