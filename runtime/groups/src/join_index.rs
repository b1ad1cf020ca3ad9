//! Entries in groups with equal keys, each group sorted along up to two axes.

use std::sync::Arc;

use fo_check_base::{Result, parallel};
use fo_check_values::{Column, Vector};
use hashbrown::HashSet;

use crate::blocks::Extremes;
use crate::coder::{Coded, Coder};
use crate::directory::{Directory, Keys};
use crate::grid::Grid;
use crate::layers::Layers;
use fo_check_base::Frame;

/// Entries with their keys, on the way to a [`JoinIndex`].
pub struct Groups {
    entries: Arc<Frame>,
    keys: Keys,
    threads: usize,
}

pub struct JoinIndex {
    pub entries: Arc<Frame>,
    /// The entry at each position.
    pub order: Vec<u32>,
    pub(crate) directory: Directory,
    /// The first axis, at each position.
    pub(crate) along: Vec<i64>,
    pub(crate) coders: Vec<Coder>,
    pub(crate) further: Further,
}

/// What narrows a group, besides limits on its first axis.
pub(crate) enum Further {
    Nothing,
    Grid(Grid),
    /// The second axis at each position, and the extremes of each class that occurs.
    Extremes(Vec<i64>, Vec<Extremes>),
    Layers(Layers),
}

impl Groups {
    /// All entries in one group.
    pub fn new(entries: Arc<Frame>, threads: usize) -> Result<Self> {
        Ok(Self { keys: Keys::new(entries.len)?, entries, threads })
    }

    /// Splits the groups by one more key.
    pub fn split(&mut self, key: Coded) -> Result<()> {
        self.keys.add(key, self.threads)
    }

    /// Leaves out each entry that has the keys of an earlier one, and its value of this variable.
    pub fn drop_repeats(&mut self, variable: u32) -> Result<()> {
        fo_check_base::memory::afford(40 * self.entries.len as u64, "the groups of a table")?;
        let (mut seen, bound) = (HashSet::new(), self.keys.bound);
        for (key, &value) in self.keys.folded.iter_mut().zip(self.entries.column(variable)) {
            *key = if seen.insert((*key, value)) { *key } else { bound };
        }
        Ok(())
    }

    fn sorted_by(self, axis: Vec<i64>, coders: Vec<Coder>) -> JoinIndex {
        let (directory, order, along) = Directory::sort(self.keys, axis, self.threads);
        JoinIndex {
            entries: self.entries,
            order,
            directory,
            along,
            coders,
            further: Further::Nothing,
        }
    }

    pub fn unsorted(self) -> JoinIndex {
        self.sorted_by(Vec::new(), Vec::new())
    }

    pub fn sorted(self, axis: Coded) -> JoinIndex {
        self.sorted_by(axis.keys, vec![axis.coder])
    }

    /// For finding the entries near a place.
    pub fn in_grid(self, grid: Grid, places: &[Vector; 2]) -> JoinIndex {
        JoinIndex { further: Further::Grid(grid), ..self.sorted_by(grid.keys(places), Vec::new()) }
    }

    /// The join index along the first axis, and the second axis at each of its positions.
    fn with_second(self, first: Coded, second: Coded) -> (JoinIndex, Vec<i64>) {
        let (threads, mut join_index) = (self.threads, self.sorted(first));
        let keys = parallel::gather(threads, &second.keys, &join_index.order);
        join_index.coders.push(second.coder);
        (join_index, keys)
    }

    /// For finding, one by one, the entries beyond one limit on the second axis.
    pub fn with_extremes(self, first: Coded, second: Coded) -> JoinIndex {
        let (join_index, keys) = self.with_second(first, second);
        let classes = join_index.coders[1].classes().into_iter();
        let classes = classes.filter(|class| keys.iter().any(|key| class.contains(key)));
        let trees =
            classes.map(|class| Extremes::new(&keys, class, join_index.directory.widest)).collect();
        JoinIndex { further: Further::Extremes(keys, trees), ..join_index }
    }

    /// For any limits on both axes, and for totals.
    pub fn in_layers(self, first: Coded, second: Coded) -> Result<JoinIndex> {
        let (threads, (mut join_index, keys)) = (self.threads, self.with_second(first, second));
        let layers =
            Layers::new(keys, &mut join_index.order, join_index.directory.widest, threads)?;
        Ok(JoinIndex { further: Further::Layers(layers), ..join_index })
    }
}

impl JoinIndex {
    /// No group has more entries.
    pub fn widest(&self) -> usize {
        self.directory.widest
    }

    /// The rows of a table by their groups, if it has just those, by these of their columns, and they lie scattered. A
    /// table that is compared with itself is best taken in that order, as one group then follows another in the cache.
    pub fn rows_by_group(&self, len: usize, columns: &[&Arc<Column>]) -> Option<&[u32]> {
        let is_whole = || matches!(&self.entries.columns[..], [rows] if rows.len() == len && rows.is_sorted_by(|a, b| a < b));
        let is_scattered = || !self.order.iter().step_by(1 + len / 64).is_sorted();
        (self.order.len() == len
            && is_scattered()
            && self.directory.is_keyed_by(columns.iter().copied())
            && is_whole())
        .then_some(&self.order)
    }
}
