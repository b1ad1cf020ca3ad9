//! The order in which the data names its elements, which is that of a query's answers.
//!
//! If every cell was read, that is the order of reading. Otherwise a name may first stand in a column
//! or a table that was passed over. Then those are searched, for just the names that are to be shown.

use std::ops::Range;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, OnceLock};

use fo_check_base::Set;
use fo_check_engine::structure::first_by_rank;
use fo_check_values::Piece;

use super::Structure;

/// Looks for some elements among the cells of a table.
pub(crate) struct Search<'a> {
    /// The element of this name, if it is wanted.
    pub wanted: &'a (dyn Fn(&str) -> Option<u32> + Sync),
    /// Takes the next cell that is wanted, and tells whether to go on.
    pub found: &'a mut dyn FnMut(u32) -> bool,
}

impl Search<'_> {
    /// Goes through the cells of some rows, and tells whether to go on.
    pub fn among(&mut self, rows: &Piece) -> bool {
        let spare = &mut String::new();
        let mut cells =
            (0..rows.len as u32).flat_map(|row| rows.columns.iter().map(move |it| (row, it)));
        cells.all(|(row, column)| {
            (self.wanted)(column.text(row, spare)).is_none_or(&mut *self.found)
        })
    }
}

/// Reads a table again. Its faults are not reported, and only end the search there.
pub(crate) type Replay = Arc<dyn Fn(&mut Search<'_>) + Send + Sync>;

enum Part {
    /// Inputs that were read whole, and were the first to give these elements.
    Read(Range<u32>),
    Passed(AssertUnwindSafe<Replay>),
}

/// The inputs, up to the last one that was not read whole.
#[derive(Default)]
pub(super) struct Order {
    parts: Vec<Part>,
    /// The elements that those gave.
    covered: u32,
    ranks: OnceLock<Vec<u32>>,
}

impl Order {
    /// The same, for more inputs to follow.
    pub fn continued(&self) -> Self {
        let part = |part: &Part| match part {
            Part::Read(new) => Part::Read(new.clone()),
            Part::Passed(replay) => Part::Passed(AssertUnwindSafe(Arc::clone(replay))),
        };
        Self {
            parts: self.parts.iter().map(part).collect(),
            covered: self.covered,
            ranks: OnceLock::new(),
        }
    }

    /// Notes a table that was not read whole, and gave these new elements.
    pub fn pass(&mut self, new: Range<u32>, replay: Replay) {
        self.parts
            .extend([Part::Read(self.covered..new.start), Part::Passed(AssertUnwindSafe(replay))]);
        self.covered = new.end;
    }
}

/// A hash that is cheap enough for every cell of a table.
fn glance(name: &str) -> u32 {
    let bytes = name.as_bytes();
    let ends = bytes.iter().take(2).chain(bytes.iter().rev().take(3));
    ends.fold(bytes.len() as u32, |hash, &c| hash.wrapping_mul(31).wrapping_add(c.into()))
        & 0x3_ffff
}

impl Structure {
    /// Whether some cells were passed over, so that [`Structure::rank`] has to search for all names.
    #[doc(hidden)]
    pub fn is_partly_read(&self) -> bool {
        !self.order.parts.is_empty()
    }

    /// The element's place in the order.
    #[doc(hidden)]
    #[inline]
    pub fn rank(&self, element: u32) -> u32 {
        if self.is_partly_read() { self.ranks()[element as usize] } else { self.as_read(element) }
    }

    fn ranks(&self) -> &[u32] {
        self.order.ranks.get_or_init(|| {
            let mut ranks = vec![0; self.len()];
            let order = self.search(&Set::all(self.len()), usize::MAX);
            order.into_iter().zip(0..).for_each(|(element, rank)| ranks[element as usize] = rank);
            ranks
        })
    }

    /// The first `limit` of some elements, in order.
    #[doc(hidden)]
    pub fn first_named(&self, elements: &Set, limit: usize) -> Vec<u32> {
        if self.is_partly_read() && self.order.ranks.get().is_none() {
            return self.search(elements, limit);
        }
        first_by_rank(elements, limit, |element| self.rank(element))
    }

    fn search(&self, elements: &Set, limit: usize) -> Vec<u32> {
        let glances = Set::of(1 << 18, elements.iter().map(|element| glance(&self.name(element))));
        let wanted = |name: &str| {
            let may_be = glances.has(glance(name)) || !name.is_ascii();
            may_be.then(|| self.element(name))?.filter(|&element| elements.has(element))
        };
        // The last of all need not be looked for.
        let enough = limit.min(elements.len().saturating_sub(1));
        let (mut order, mut seen) = (Vec::new(), Set::none(self.len()));
        let mut found = |element: u32| {
            order.extend((elements.has(element) && seen.insert(element)).then_some(element));
            order.len() < enough
        };
        let last = Part::Read(self.order.covered..self.len() as u32);
        let mut goes_on = enough > 0;
        for part in self.order.parts.iter().chain([&last]) {
            match part {
                _ if !goes_on => break,
                Part::Read(new) => goes_on = new.clone().all(|read| found(self.renumbered(read))),
                Part::Passed(replay) => replay.0(&mut Search {
                    wanted: &wanted,
                    found: &mut |element| {
                        goes_on = goes_on && found(element);
                        goes_on
                    },
                }),
            }
        }
        let rest = elements.iter().filter(|&element| !seen.has(element));
        order.into_iter().chain(rest).take(limit).collect()
    }
}
