//! Rows of symbols, each in a numbered slot. They are found as a whole, or through indexes on some columns.

use std::collections::VecDeque;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::lists::Lists;
use super::mark::{Mark, When};

#[derive(Default)]
pub(crate) struct Table {
    pub arity: usize,
    cells: Vec<u32>,
    marks: Vec<Mark>,
    spare: Vec<u32>,
    /// The earliest slot of each row.
    finder: HashTable<u32>,
    /// For such a slot, the later ones with the same row.
    twins: FxHashMap<u32, VecDeque<u32>>,
    /// Some positions, and the slots by the [key] of their cells there.
    pub indexes: Vec<(Vec<usize>, Lists)>,
    /// The slots whose marks this batch has changed, some perhaps more than once.
    pub changes: Vec<u32>,
}

/// One symbol is its own key. Several are hashed, so their list may have other rows too.
#[inline]
pub(crate) fn key(mut symbols: impl ExactSizeIterator<Item = u32>) -> u32 {
    match symbols.len() {
        1 => symbols.next().unwrap_or(0),
        _ => symbols.fold(0, |hash, symbol| FxBuildHasher.hash_one((hash, symbol))) as u32,
    }
}

impl Table {
    pub fn new(arity: usize) -> Self {
        Self { arity, ..Self::default() }
    }

    /// More than any slot's number.
    pub fn span(&self) -> usize {
        self.marks.len()
    }

    /// The slots in use.
    pub fn len(&self) -> usize {
        self.span() - self.spare.len()
    }

    #[inline]
    pub fn row(&self, slot: u32) -> &[u32] {
        &self.cells[slot as usize * self.arity..][..self.arity]
    }

    #[inline]
    pub fn mark(&self, slot: u32) -> Mark {
        self.marks.get(slot as usize).copied().unwrap_or(Mark::FREE)
    }

    pub fn slots(&self, when: When) -> impl Iterator<Item = u32> + '_ {
        (0..self.span() as u32).filter(move |&slot| self.mark(slot).is_at(when))
    }

    /// The earliest slot with this row, at either time.
    #[inline]
    pub fn find(&self, row: &[u32]) -> Option<u32> {
        self.finder.find(FxBuildHasher.hash_one(row), |&slot| self.row(slot) == row).copied()
    }

    /// The earliest slot with this row that the batch has not removed.
    pub fn find_present(&self, row: &[u32]) -> Option<u32> {
        let (first, is_gone) = (self.find(row)?, |&slot: &u32| !self.mark(slot).is_at(When::After));
        if !is_gone(&first) {
            return Some(first);
        }
        let twins = self.twins.get(&first)?;
        twins.get(twins.partition_point(is_gone)).copied()
    }

    pub fn reserve(&mut self, rows: usize) {
        self.cells.reserve_exact(rows * self.arity);
        self.marks.reserve_exact(rows);
        let (cells, arity) = (&self.cells, self.arity);
        self.finder.reserve(rows, |&slot| {
            FxBuildHasher.hash_one(&cells[slot as usize * arity..][..arity])
        });
    }

    /// Adds a row that no search for a whole row finds, and gives its slot.
    pub fn place(&mut self, row: &[u32], mark: Mark) -> u32 {
        let slot = self.spare.pop().unwrap_or_else(|| {
            self.cells.resize(self.cells.len() + self.arity, 0);
            self.marks.push(mark);
            self.span() as u32 - 1
        });
        self.cells[slot as usize * self.arity..][..self.arity].copy_from_slice(row);
        self.marks[slot as usize] = mark;
        for (positions, lists) in &mut self.indexes {
            lists.put(key(positions.iter().map(|&at| row[at])), slot);
        }
        self.changes.extend((mark != Mark::ALWAYS).then_some(slot));
        slot
    }

    /// Adds a row after any that are like it, and gives its slot.
    pub fn add(&mut self, row: &[u32], mark: Mark) -> u32 {
        let (first, slot) = (self.find(row), self.place(row, mark));
        let (cells, arity) = (&self.cells, self.arity);
        let hash = |&slot: &u32| FxBuildHasher.hash_one(&cells[slot as usize * arity..][..arity]);
        match first {
            Some(first) => self.twins.entry(first).or_default().push_back(slot),
            None => _ = self.finder.insert_unique(hash(&slot), slot, hash),
        }
        slot
    }

    /// Says whether a slot's row is there after the batch.
    pub fn keep(&mut self, slot: u32, is_present: bool) {
        let mark = &mut self.marks[slot as usize];
        self.changes.extend((*mark == Mark::ALWAYS && !is_present).then_some(slot));
        *mark = mark.then(is_present);
    }

    /// The number of the index on these positions, which is made if it is new.
    pub fn index(&mut self, positions: Vec<usize>) -> usize {
        self.indexes.iter().position(|it| it.0 == positions).unwrap_or_else(|| {
            let mut lists = Lists::default();
            for slot in self.slots(When::After) {
                lists.put(key(positions.iter().map(|&at| self.row(slot)[at])), slot);
            }
            self.indexes.push((positions, lists));
            self.indexes.len() - 1
        })
    }

    /// Ends the batch. `freeing` sees each slot that is given up, with its row.
    pub fn settle(&mut self, freeing: &mut dyn FnMut(u32, &[u32])) {
        let mut changes = std::mem::take(&mut self.changes);
        if !self.twins.is_empty() {
            // Twins go from the front of their queue, or from its back if they have just come.
            let (mut new, old): (Vec<_>, Vec<_>) =
                changes.drain(..).partition(|&it| !self.mark(it).is_at(When::Before));
            new.reverse();
            changes.extend(old.into_iter().chain(new));
        }
        for slot in changes.drain(..) {
            let is_kept = self.mark(slot).is_at(When::After);
            if !is_kept && self.mark(slot) != Mark::FREE {
                freeing(slot, self.row(slot));
                self.unlink(slot);
            }
            self.marks[slot as usize] = if is_kept { Mark::ALWAYS } else { Mark::FREE };
        }
        changes.shrink_to(super::ROOM);
        self.changes = changes;
    }

    fn unlink(&mut self, slot: u32) {
        let row = &self.cells[slot as usize * self.arity..][..self.arity];
        for (positions, lists) in &mut self.indexes {
            lists.remove(key(positions.iter().map(|&at| row[at])), slot);
        }
        let is_same =
            |&other: &u32| self.cells[other as usize * self.arity..][..self.arity] == *row;
        let Ok(mut first) = self.finder.find_entry(FxBuildHasher.hash_one(row), is_same) else {
            return;
        };
        let mut twins = self.twins.remove(first.get()).unwrap_or_default();
        self.spare.push(slot);
        if *first.get() != slot {
            twins.iter().rposition(|&twin| twin == slot).and_then(|at| twins.remove(at));
        } else if let Some(next) = twins.pop_front() {
            *first.get_mut() = next;
        } else {
            first.remove();
            return;
        }
        if !twins.is_empty() {
            self.twins.insert(*first.get(), twins);
        }
    }
}
