//! Membership tests and neighbour lists of relations, for the innermost loops.

use std::sync::Arc;

use crate::lists::ListsRef;
use crate::structure::{Pairs, Rows};

/// Up to this length, scanning a list beats searching it.
pub(super) const SHORT: usize = 16;

/// A binary relation, read from one of its columns.
#[derive(Clone, Copy)]
pub struct Edges<'a> {
    out: ListsRef<'a>,
    back: ListsRef<'a>,
    symmetric: bool,
}

impl Pairs {
    /// The relation, read from its first column.
    #[inline]
    pub fn forward(&self) -> Edges<'_> {
        let (out, back) = (self.forward.borrow(), self.backward.borrow());
        Edges { out, back, symmetric: self.is_symmetric() }
    }

    /// The relation, read from its second column.
    #[inline]
    pub fn backward(&self) -> Edges<'_> {
        let Edges { out, back, symmetric } = self.forward();
        Edges { out: back, back: out, symmetric }
    }
}

impl<'a> Edges<'a> {
    /// The elements that `a` leads to, in increasing order.
    #[inline(always)]
    pub fn of(&self, a: u32) -> &'a [u32] {
        self.out.of(a)
    }

    /// Whether `a` leads to `b`.
    #[inline(always)]
    pub fn has(&self, a: u32, b: u32) -> bool {
        let list = self.of(a);
        if list.len() <= SHORT { scan(list, b) } else { self.has_from_hub(list, a, b) }
    }

    #[inline(never)]
    fn has_from_hub(&self, list: &[u32], a: u32, b: u32) -> bool {
        let back = self.back.of(b);
        if back.len() < list.len() { contains(back, a) } else { contains(list, b) }
    }

    /// Whether the relation is its own mirror image.
    #[inline(always)]
    pub fn is_symmetric(&self) -> bool {
        self.symmetric
    }

    pub(crate) fn reversed(&self) -> Self {
        Self { out: self.back, back: self.out, symmetric: self.symmetric }
    }
}

#[inline(always)]
#[allow(clippy::manual_contains, reason = "`contains` is tuned for long slices")]
fn scan(list: &[u32], item: u32) -> bool {
    list.iter().any(|&other| other == item)
}

#[inline(always)]
pub(super) fn contains(list: &[u32], item: u32) -> bool {
    if list.len() <= SHORT { scan(list, item) } else { list.binary_search(&item).is_ok() }
}

/// Whether every item of the sorted list `part` is in the sorted list `whole`.
#[inline(always)]
pub fn subset(worker: &mut super::Worker, part: &[u32], whole: &[u32]) -> bool {
    part.len() <= whole.len() && !worker.any(part, |_, item| !contains(whole, item))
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
