//! The literals that are tested as a list is read: marks and inequalities. Most values fail there, and so never
//! reach the join.

use fo_check_base::{Set, ones};

use super::atoms::{Literal, Loaded};
use crate::join::{Assignment, Mask};

/// A share of the elements is a whole number of parts in so many.
const PARTS: u64 = 16;

/// What one variable's values must satisfy.
pub(super) struct Filter<'a> {
    marks: Vec<(&'a Set, bool)>,
    differs_from: Mask,
    /// Roughly the share of all elements that have the marks, rounded up.
    share: u64,
}

impl<'a> Filter<'a> {
    /// Whether the filters of its variables stand for a literal.
    pub fn takes(literal: &Literal<'_>) -> bool {
        match literal.atom {
            Loaded::In(..) => true,
            Loaded::Equal(a, b) => a != b && !literal.holds,
            _ => false,
        }
    }

    pub fn new(variable: usize, literals: &[Literal<'a>], elements: usize) -> Self {
        let mut filter = Self { marks: Vec::new(), differs_from: 0, share: PARTS };
        for literal in
            literals.iter().filter(|it| it.variables >> variable & 1 == 1 && Self::takes(it))
        {
            filter.differs_from |= literal.variables & !(1 << variable);
            if let Loaded::In(set, _) = literal.atom {
                let passing = if literal.holds { set.len() } else { elements - set.len() };
                filter.share =
                    (filter.share * passing as u64).div_ceil(elements.max(1) as u64).max(1);
                filter.marks.push((set, literal.holds));
            }
        }
        filter
    }

    /// Roughly how many values of a list pass.
    #[inline]
    pub fn estimate(&self, len: usize) -> u64 {
        (len as u64 * self.share).div_ceil(PARTS)
    }

    #[inline]
    pub fn passes(&self, value: u32, values: &Assignment, bound: Mask) -> bool {
        self.marks.iter().all(|&(set, holds)| set.has(value) == holds)
            && ones(self.differs_from & bound).all(|other| values.get(other as u8) != value)
    }
}
