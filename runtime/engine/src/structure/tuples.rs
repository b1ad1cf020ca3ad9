//! How a relation's tuples are stored: a binary one as adjacency lists, any other as rows.

use fo_check_base::{Error, Pairs, Result, Rows};
use fo_check_text::printable;

/// The most tuples of one relation, so that both directions of each fit an index of `u32`.
const MOST: usize = (u32::MAX / 2) as usize;

#[derive(Clone)]
pub enum Tuples {
    /// Arity 2, with no empty cell.
    Pairs(Pairs),
    Rows(Rows),
}

/// The relations' tuples: those that are stored as pairs, and the others.
pub fn by_form<'s>(
    relations: impl IntoIterator<Item = &'s Tuples>,
) -> (Vec<&'s Pairs>, Vec<&'s Rows>) {
    let (mut pairs, mut rows) = (Vec::new(), Vec::new());
    for relation in relations {
        match relation {
            Tuples::Pairs(these) => pairs.push(these),
            Tuples::Rows(these) => rows.push(these),
        }
    }
    (pairs, rows)
}

impl Tuples {
    /// Fails if a relation cannot have so many.
    pub fn check_count(relation: &str, len: usize) -> Result<()> {
        let too_many =
            || format!("`{}` has more tuples than the limit of {MOST}", printable(relation));
        if len > MOST { Err(Error::input(too_many())) } else { Ok(()) }
    }

    /// Roughly the memory of one index of them.
    pub fn bytes(&self) -> u64 {
        4 * match self {
            Self::Pairs(pairs) => pairs.forward.len() + pairs.forward.total(),
            Self::Rows(rows) => rows.cells() + 2 * rows.len(),
        } as u64
    }

    #[allow(clippy::len_without_is_empty, reason = "nothing asks whether it is empty")]
    pub fn len(&self) -> usize {
        match self {
            Self::Pairs(pairs) => pairs.forward.total(),
            Self::Rows(rows) => rows.len(),
        }
    }

    /// Visits the tuples: in increasing order and each once, unless they lack some columns.
    pub fn for_each(&self, mut visit: impl FnMut(&[u32])) {
        match self {
            Self::Pairs(pairs) => pairs.forward.pairs().for_each(|(a, b)| visit(&[a, b])),
            Self::Rows(rows) => rows.iter().for_each(visit),
        }
    }

    /// Visits the tuples until `ends` holds of one.
    pub fn until(&self, mut ends: impl FnMut(&[u32]) -> bool) {
        _ = match self {
            Self::Pairs(pairs) => pairs.forward.pairs().any(|(a, b)| ends(&[a, b])),
            Self::Rows(rows) => rows.iter().any(ends),
        };
    }

    /// Makes each element `e` the element `new[e]`. `old` is the inverse of `new`.
    pub fn renumber(&mut self, old: &[u32], new: &[u32]) {
        match self {
            Self::Pairs(pairs) => pairs.renumber(old, new),
            Self::Rows(rows) => rows.renumber(new),
        }
    }
}
