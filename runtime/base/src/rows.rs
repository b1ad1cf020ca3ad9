//! Tuples of any arity, sorted in one flat array.

/// An empty cell of a table. It is no element, and only an ignored position matches it.
pub const EMPTY: u32 = u32::MAX;

/// Tuples of one arity, as a rule sorted and without repeats.
#[derive(Clone)]
pub struct Rows {
    arity: usize,
    len: usize,
    cells: Vec<u32>,
}

impl Rows {
    /// Sorts `len` rows, given one after another in `cells`.
    pub fn new(arity: usize, len: usize, mut cells: Vec<u32>) -> Self {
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

    /// The rows as they are, with any repeats, for a relation that is only ever scanned.
    pub fn unsorted(arity: usize, len: usize, cells: Vec<u32>) -> Self {
        Self { arity, len: if arity == 0 { len.min(1) } else { len }, cells }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// The number of cells in all rows.
    pub fn cells(&self) -> usize {
        self.cells.len()
    }

    /// Makes each element `e` the element `new[e]`.
    pub fn renumber(&mut self, new: &[u32]) {
        let mut cells = std::mem::take(&mut self.cells);
        cells.iter_mut().filter(|c| **c != EMPTY).for_each(|c| *c = new[*c as usize]);
        *self = Self::new(self.arity, self.len, cells);
    }

    #[inline]
    pub fn row(&self, index: usize) -> &[u32] {
        &self.cells[index * self.arity..][..self.arity]
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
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
