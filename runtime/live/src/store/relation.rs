//! One relation of the data, with the numbers that name its rows.

use fo_check_data::outline::Outline;

use super::mark::{Mark, When};
use super::table::Table;
use super::view::Feed;

#[derive(Default)]
pub(crate) struct Relation {
    pub outline: Outline,
    pub table: Table,
    /// Each slot's number, if a variable ranges over these rows. With 0, a tuple is no row of its own.
    pub numbers: Option<Vec<u64>>,
    /// The highest number so far, and what it was before the batch.
    pub last: u64,
    pub last_before: u64,
    /// The first slots are rows without a tuple: the edges that a graph's file repeats.
    pub ghosts: u32,
    /// Each with the view that it fills.
    pub feeds: Vec<(Feed, usize)>,
}

impl Relation {
    #[inline]
    pub fn number(&self, slot: u32) -> u64 {
        self.numbers.as_ref().map_or(1, |numbers| numbers[slot as usize])
    }

    /// Whether a variable can take this slot at one time.
    #[inline]
    pub fn has_row(&self, slot: u32, when: When) -> bool {
        self.table.mark(slot).is_at(when) && (self.outline.is_table || self.number(slot) > 0)
    }

    /// Such as `stops#3`.
    pub fn row_name(&self, slot: u32) -> String {
        format!("{}#{}", self.outline.name, self.number(slot))
    }

    /// The slots that hold a tuple after the batch.
    pub fn tuples(&self) -> impl Iterator<Item = u32> + '_ {
        self.table.slots(When::After).filter(|&slot| slot >= self.ghosts)
    }

    /// The rows after the batch, in order.
    pub fn rows(&self) -> Vec<u32> {
        let mut rows =
            Vec::from_iter(self.table.slots(When::After).filter(|&slot| self.number(slot) > 0));
        rows.sort_by_key(|&slot| self.number(slot));
        rows
    }

    /// The number of its rows, between batches.
    pub fn count(&self) -> u64 {
        let counted = self.table.slots(When::After).filter(|&slot| self.number(slot) > 0);
        (if self.outline.is_table { self.table.len() } else { counted.count() }) as u64
    }

    /// Adds a row, or one without a tuple, and gives its slot.
    pub fn add(&mut self, row: &[u32], mark: Mark, number: u64, is_ghost: bool) -> u32 {
        let slot = if is_ghost { self.table.place(row, mark) } else { self.table.add(row, mark) };
        (self.ghosts, self.last) = (self.ghosts + u32::from(is_ghost), self.last.max(number));
        if let Some(numbers) = &mut self.numbers {
            numbers.resize(self.table.span(), 0);
            numbers[slot as usize] = number;
        }
        slot
    }
}
