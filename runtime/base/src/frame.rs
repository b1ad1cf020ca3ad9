//! Values for some variables, many at a time.

use std::ops::Range;

use crate::error::Result;
use crate::memory;
use crate::rows::Rows;

/// `len` assignments. Each variable has a column of elements, or of row numbers.
#[derive(Clone, Debug, Default)]
pub struct Frame {
    pub len: usize,
    pub columns: Vec<Vec<u32>>,
}

impl Frame {
    /// The one assignment to no variables.
    pub fn unit() -> Self {
        Self { len: 1, columns: Vec::new() }
    }

    /// These values of one variable.
    pub fn of(values: Vec<u32>) -> Self {
        Self { len: values.len(), columns: vec![values] }
    }

    /// These tuples, of so many variables.
    pub fn of_rows(rows: &Rows, arity: usize) -> Self {
        let columns = (0..arity).map(|at| rows.iter().map(|row| row[at]).collect());
        Self { len: rows.len(), columns: columns.collect() }
    }

    pub fn column(&self, variable: u32) -> &[u32] {
        &self.columns[variable as usize]
    }

    /// Puts some variables' values in one assignment into `values`.
    pub fn read<'v>(&self, at: usize, variables: &[u32], values: &'v mut Vec<u32>) -> &'v [u32] {
        values.clear();
        values.extend(variables.iter().map(|&variable| self.column(variable)[at]));
        values
    }

    /// The assignments at these places.
    pub fn pick(&self, places: &[u32]) -> Self {
        let pick = |column: &Vec<u32>| places.iter().map(|&at| column[at as usize]).collect();
        Self { len: places.len(), columns: self.columns.iter().map(pick).collect() }
    }

    pub fn part(&self, range: Range<usize>) -> Self {
        let columns = self.columns.iter().map(|column| column[range.clone()].to_vec());
        Self { len: range.len(), columns: columns.collect() }
    }

    /// Adds assignments, of which it takes these variables.
    pub fn append(&mut self, other: &Self, variables: &[u32]) -> Result<()> {
        if self.len + other.len >= u32::MAX as usize / 2 {
            return Err(memory::exhausted());
        }
        self.columns.resize(variables.len(), Vec::new());
        for (column, &variable) in self.columns.iter_mut().zip(variables) {
            memory::reserve(column, other.len)?;
            column.extend_from_slice(other.columns.get(variable as usize).map_or(&[], |it| it));
        }
        self.len += other.len;
        Ok(())
    }

    /// The parts, which have so many variables, one after another.
    pub fn joined(parts: impl IntoIterator<Item = Self>, width: usize) -> Result<Self> {
        let mut all = Self { len: 0, columns: vec![Vec::new(); width] };
        let variables = Vec::from_iter(0..width as u32);
        parts.into_iter().try_for_each(|part| all.append(&part, &variables)).map(|()| all)
    }

    /// Whether the assignments are in order, each once.
    pub fn is_ascending(&self) -> bool {
        let row = |at: usize| self.columns.iter().map(move |column| column[at]);
        (1..self.len).all(|at| row(at - 1).lt(row(at)))
    }

    /// The same assignments in order, each once.
    pub fn distinct(&self) -> Result<Self> {
        memory::afford((16 + 4 * self.columns.len() as u64) * self.len as u64, "sorted tuples")?;
        let cell = |variable: usize, at: usize| self.columns.get(variable).map_or(0, |it| it[at]);
        let rest = |at: u32| self.columns.iter().skip(3).map(move |column| column[at as usize]);
        let keyed =
            |at| (u64::from(cell(0, at)) << 32 | u64::from(cell(1, at)), cell(2, at), at as u32);
        let mut rows = Vec::from_iter((0..self.len).map(keyed));
        let order = |a: &(u64, u32, u32), b: &(u64, u32, u32)| {
            (a.0, a.1).cmp(&(b.0, b.1)).then_with(|| rest(a.2).cmp(rest(b.2)))
        };
        match self.columns.first() {
            Some(first) if first.is_sorted() => rows
                .chunk_by_mut(|a, b| a.0 >> 32 == b.0 >> 32)
                .for_each(|run| run.sort_unstable_by(order)),
            _ => rows.sort_unstable_by(order),
        }
        rows.dedup_by(|a, b| order(a, b).is_eq());
        Ok(self.pick(&Vec::from_iter(rows.into_iter().map(|row| row.2))))
    }
}
