//! How a relation's tuples are stored: a binary one as adjacency lists, any other as sorted rows.

use std::sync::Arc;

use crate::lists::Lists;

/// An empty cell of a table. It is no element, and only an ignored position matches it.
pub(crate) const EMPTY: u32 = u32::MAX;

pub(crate) struct Relation {
    pub name: String,
    /// `None` for an empty relation whose source does not tell its arity: it fits any atom.
    pub arity: Option<usize>,
    /// The columns' names, where the source has a header.
    pub columns: Option<Vec<String>>,
    pub tuples: Tuples,
}

impl Relation {
    /// Roughly the memory of one index of the tuples.
    pub(super) fn bytes(&self) -> u64 {
        4 * match &self.tuples {
            Tuples::Pairs(pairs) => pairs.forward.len() + pairs.forward.total(),
            Tuples::Rows(rows) => rows.cells.len() + 2 * rows.len,
        } as u64
    }
}

pub(crate) enum Tuples {
    /// Arity 2, with no empty cell.
    Pairs(Pairs),
    Rows(Rows),
}

impl Tuples {
    pub fn len(&self) -> usize {
        match self {
            Self::Pairs(pairs) => pairs.forward.total(),
            Self::Rows(rows) => rows.len(),
        }
    }

    /// Visits the tuples in increasing order.
    pub fn for_each(&self, mut visit: impl FnMut(&[u32])) {
        match self {
            Self::Pairs(pairs) => pairs.forward.pairs().for_each(|(a, b)| visit(&[a, b])),
            Self::Rows(rows) => rows.iter().for_each(visit),
        }
    }

    /// Makes each element `e` the element `new[e]`. `old` is the inverse of `new`.
    pub(super) fn renumber(&mut self, old: &[u32], new: &[u32]) {
        match self {
            Self::Pairs(pairs) => {
                let symmetric = pairs.is_symmetric();
                pairs.forward = Arc::new(pairs.forward.renumbered(old, new));
                pairs.backward = if symmetric {
                    Arc::clone(&pairs.forward)
                } else {
                    Arc::new(pairs.backward.renumbered(old, new))
                };
            }
            Self::Rows(rows) => {
                let mut cells = std::mem::take(&mut rows.cells);
                cells.iter_mut().filter(|c| **c != EMPTY).for_each(|c| *c = new[*c as usize]);
                *rows = Rows::new(rows.arity, rows.len, cells);
            }
        }
    }
}

/// A binary relation, indexed by either column. Cloning shares the lists.
#[derive(Clone)]
pub struct Pairs {
    pub(crate) forward: Arc<Lists>,
    /// The very same lists as `forward` if the relation is symmetric.
    pub(crate) backward: Arc<Lists>,
    /// Whether some element is related to itself.
    pub(crate) looped: bool,
}

impl Pairs {
    /// Indexes `cells`, read two at a time, with each pair's mirror image if `mirrored`.
    pub(crate) fn new(elements: usize, cells: Vec<u32>, mirrored: bool) -> Self {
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

    pub(crate) fn is_symmetric(&self) -> bool {
        Arc::ptr_eq(&self.forward, &self.backward)
    }
}

/// Tuples of one arity, sorted and without repeats.
pub struct Rows {
    arity: usize,
    len: usize,
    cells: Vec<u32>,
}

impl Rows {
    /// Sorts `len` rows, given one after another in `cells`.
    pub(crate) fn new(arity: usize, len: usize, mut cells: Vec<u32>) -> Self {
        match arity {
            0 => return Self { arity, len: len.min(1), cells },
            1 => sort_in_place::<1>(&mut cells),
            2 => sort_in_place::<2>(&mut cells),
            3 => sort_in_place::<3>(&mut cells),
            4 => sort_in_place::<4>(&mut cells),
            _ => {
                // With the first cells beside it, a row is seldom read to be compared.
                let mut rows =
                    Vec::from_iter(cells.chunks_exact(arity).map(|row| (row[0], row[1], row)));
                rows.sort_unstable();
                rows.dedup();
                let mut sorted = Vec::with_capacity(rows.len() * arity);
                rows.iter().for_each(|row| sorted.extend_from_slice(row.2));
                cells = sorted;
            }
        }
        Self { arity, len: cells.len() / arity, cells }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn row(&self, index: usize) -> &[u32] {
        &self.cells[index * self.arity..][..self.arity]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.len).map(|index| self.row(index))
    }
}

/// Sorts rows of at most four cells, each compared as one number, and drops their repeats.
fn sort_in_place<const ARITY: usize>(cells: &mut Vec<u32>) {
    let (rows, _) = cells.as_chunks_mut::<ARITY>();
    rows.sort_unstable_by_key(|row| row.iter().fold(0, |key, &cell| key << 32 | u128::from(cell)));
    let mut kept = 0;
    for at in 0..rows.len() {
        if kept == 0 || rows[kept - 1] != rows[at] {
            rows[kept] = rows[at];
            kept += 1;
        }
    }
    cells.truncate(kept * ARITY);
    cells.shrink_to_fit();
}
