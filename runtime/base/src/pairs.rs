//! Binary relations, with the membership tests and neighbour lists of the innermost loops.

use std::sync::Arc;

use crate::list::{List, SHORT, search};
use crate::lists::{Lists, ListsRef};

/// A binary relation, indexed by either column. Cloning shares the lists.
#[derive(Clone)]
pub struct Pairs {
    pub forward: Arc<Lists>,
    /// The very same lists as `forward` if the relation is symmetric.
    pub backward: Arc<Lists>,
    /// Whether some element is related to itself.
    pub looped: bool,
}

impl Pairs {
    /// Indexes `cells`, read two at a time, with each pair's mirror image if `mirrored`.
    pub fn new(elements: usize, cells: Vec<u32>, mirrored: bool) -> Self {
        let pairs = || cells.chunks_exact(2).map(|pair| (pair[0], pair[1]));
        let looped = pairs().any(|(a, b)| a == b);
        let forward = Arc::new(if mirrored {
            Lists::group(elements, || pairs().flat_map(|(a, b)| [(a, b), (b, a)]))
        } else {
            Lists::group(elements, pairs)
        });
        drop(cells);
        let backward = (!mirrored)
            .then(|| Lists::group(elements, || forward.pairs().map(|(a, b)| (b, a))))
            .filter(|backward| *backward != *forward)
            .map_or_else(|| Arc::clone(&forward), Arc::new);
        Self { forward, backward, looped }
    }

    /// Makes each element `e` the element `new[e]`. `old` is the inverse of `new`.
    pub fn renumber(&mut self, old: &[u32], new: &[u32]) {
        let symmetric = self.is_symmetric();
        self.forward = Arc::new(self.forward.renumbered(old, new));
        self.backward = if symmetric {
            Arc::clone(&self.forward)
        } else {
            Arc::new(self.backward.renumbered(old, new))
        };
    }

    /// Gives the further elements of a larger structure their empty lists.
    pub fn lengthen(&mut self, elements: usize) {
        let symmetric = self.is_symmetric();
        self.forward = Arc::new(self.forward.lengthened(elements));
        self.backward = if symmetric {
            Arc::clone(&self.forward)
        } else {
            Arc::new(self.backward.lengthened(elements))
        };
    }

    #[inline]
    pub fn is_symmetric(&self) -> bool {
        Arc::ptr_eq(&self.forward, &self.backward)
    }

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

    /// The relation, read from either column.
    #[inline]
    pub fn read(&self, backward: bool) -> Edges<'_> {
        if backward { self.backward() } else { self.forward() }
    }
}

/// A binary relation, read from one of its columns.
#[derive(Clone, Copy)]
pub struct Edges<'a> {
    out: ListsRef<'a>,
    back: ListsRef<'a>,
    symmetric: bool,
    looped: bool,
}

impl<'a> Edges<'a> {
    /// The elements that `a` leads to.
    #[inline(always)]
    pub fn of(&self, a: u32) -> List<'a> {
        List { lists: self.out, owner: a }
    }

    #[inline(always)]
    pub fn items(&self, a: u32) -> &'a [u32] {
        self.out.of(a)
    }

    /// A bit for each element of a word, from `first` on, that leads to at least `count` elements.
    #[inline]
    pub fn long_from(&self, first: u32, count: u32) -> usize {
        self.out.long_from(first, count)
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
    pub fn reversed(&self) -> Self {
        Self { out: self.back, back: self.out, ..*self }
    }
}
