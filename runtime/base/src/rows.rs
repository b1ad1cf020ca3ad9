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
            1 => {
                cells.sort_unstable();
                drop_repeats::<1>(&mut cells);
            }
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

    /// The same for rows of these many elements, without empty cells. They are first dealt out by their
    /// first cells, which is faster and takes twice the memory.
    pub fn dealt(elements: usize, arity: usize, mut cells: Vec<u32>) -> Self {
        match (arity, cells.len() >= elements) {
            (3, true) => deal::<3>(elements, &mut cells),
            (4, true) => deal::<4>(elements, &mut cells),
            _ => return Self::new(arity, cells.len() / arity, cells),
        }
        Self { arity, len: cells.len() / arity, cells }
    }

    /// The rows as they are: sorted already, or of a relation that is only ever scanned.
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

/// Sorts rows by counting their first cells, and then each run on its own. Drops their repeats.
fn deal<const ARITY: usize>(elements: usize, cells: &mut Vec<u32>) {
    let (rows, _) = cells.as_chunks::<ARITY>();
    if !rows.is_sorted_by_key(|row| row[0]) {
        let (mut next, mut dealt) = (vec![0; elements + 1], vec![[0; ARITY]; rows.len()]);
        rows.iter().for_each(|row| next[row[0] as usize + 1] += 1);
        (0..elements).for_each(|element| next[element + 1] += next[element]);
        for row in rows {
            dealt[next[row[0] as usize]] = *row;
            next[row[0] as usize] += 1;
        }
        *cells = dealt.into_flattened();
    }
    let runs = cells.as_chunks_mut::<ARITY>().0.chunk_by_mut(|a, b| a[0] == b[0]);
    runs.for_each(|run| run.sort_unstable_by_key(number));
    drop_repeats::<ARITY>(cells);
}

/// A row of at most four cells as one number, which orders like it.
#[inline(always)]
fn number<const ARITY: usize>(row: &[u32; ARITY]) -> u128 {
    row.iter().fold(0, |key, &cell| key << 32 | u128::from(cell))
}

/// Sorts rows of at most four cells, and drops their repeats.
fn sort_in_place<const ARITY: usize>(cells: &mut Vec<u32>) {
    cells.as_chunks_mut::<ARITY>().0.sort_unstable_by_key(number);
    drop_repeats::<ARITY>(cells);
}

fn drop_repeats<const ARITY: usize>(cells: &mut Vec<u32>) {
    let ((rows, _), mut kept) = (cells.as_chunks_mut::<ARITY>(), 0);
    for at in 0..rows.len() {
        if kept == 0 || rows[kept - 1] != rows[at] {
            rows[kept] = rows[at];
            kept += 1;
        }
    }
    cells.truncate(kept * ARITY);
    cells.shrink_to_fit();
}
