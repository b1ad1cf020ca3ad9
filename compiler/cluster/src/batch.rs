//! Some rows of one shard, as named columns.

use std::sync::Arc;

use fo_check_base::{Error, Result};
use fo_check_compiler::internal::distribute::Column;
use fo_check_values::{Cells, Form};

#[derive(Clone, Default)]
pub struct Batch {
    pub len: usize,
    pub columns: Vec<(Column, Arc<Cells>)>,
}

pub fn whole(numbers: impl Iterator<Item = i64>) -> Cells {
    Cells::of_numbers(Form::Decimal(0), numbers.collect())
}

impl Batch {
    /// Tuples, with a column for each position.
    pub fn tuples(len: usize, columns: impl IntoIterator<Item = impl Into<Arc<Cells>>>) -> Self {
        Self {
            len,
            columns: columns
                .into_iter()
                .enumerate()
                .map(|(at, it)| (Column::At(at), it.into()))
                .collect(),
        }
    }

    pub fn with(mut self, column: Column, cells: impl Into<Arc<Cells>>) -> Self {
        self.columns.push((column, cells.into()));
        self
    }

    /// A batch without rows has every column.
    pub fn column(&self, column: &Column) -> Arc<Cells> {
        let found = self.columns.iter().find(|it| it.0 == *column).map(|it| Arc::clone(&it.1));
        assert!(found.is_some() || self.len == 0, "the plan has not kept the column {column:?}");
        found.unwrap_or_default()
    }

    pub fn each(&self, columns: &[Column]) -> Vec<Arc<Cells>> {
        columns.iter().map(|it| self.column(it)).collect()
    }

    /// With just these columns.
    pub fn only(&self, columns: &[Column]) -> Self {
        Self { len: self.len, columns: columns.iter().cloned().zip(self.each(columns)).collect() }
    }

    pub fn pick(&self, rows: &[u32]) -> Self {
        if rows.len() == self.len && rows.iter().zip(0..).all(|(&row, at)| row == at) {
            return self.clone();
        }
        let columns =
            self.columns.iter().map(|(column, cells)| (column.clone(), Arc::new(cells.pick(rows))));
        Self { len: rows.len(), columns: columns.collect() }
    }

    pub fn filter(&self, mut keeps: impl FnMut(u32) -> bool) -> Self {
        self.pick(&Vec::from_iter((0..self.len as u32).filter(|&row| keeps(row))))
    }

    /// These columns of all the batches, one batch after another.
    pub fn joined<'a>(
        batches: impl IntoIterator<Item = &'a Self>,
        columns: &[Column],
    ) -> Result<Self> {
        let batches = Vec::from_iter(batches.into_iter().filter(|batch| batch.len > 0));
        let len = batches.iter().map(|batch| batch.len).sum();
        if let [only] = batches[..] {
            return Ok(only.only(columns));
        } else if len > i32::MAX as usize {
            return Err(Error::input(
                "a shard has more rows than the limit of 2^31 - 1; ask for more shards",
            ));
        }
        let joined = |column: &Column| {
            let parts = batches.iter().map(|batch| Cells::clone(&batch.column(column)));
            Ok((column.clone(), Arc::new(Cells::joined(parts.collect())?)))
        };
        Ok(Self { len, columns: columns.iter().map(joined).collect::<Result<_>>()? })
    }

    pub fn bytes(&self) -> usize {
        self.columns.iter().map(|column| column.1.bytes()).sum()
    }
}
