//! Membership tests and lists of relations of arity 3 or more, for the innermost loops.

use std::cmp::Ordering;
use std::sync::Arc;

use crate::list::List;
use crate::lists::Lists;
use crate::rows::Rows;

/// A set of tuples. Cloning shares it.
#[derive(Clone)]
pub struct Table {
    pub rows: Arc<Rows>,
    /// The first row that starts with each element.
    start: Arc<[u32]>,
}

impl Table {
    pub fn new(elements: usize, rows: Rows) -> Self {
        let mut start = vec![0; elements + 1];
        rows.iter().for_each(|row| start[row[0] as usize + 1] += 1);
        (0..elements).for_each(|element| start[element + 1] += start[element]);
        Self { rows: Arc::new(rows), start: start.into() }
    }

    /// Whether this is one of the tuples.
    #[inline]
    pub fn has(&self, row: &[u32]) -> bool {
        self.position(row).is_some()
    }

    #[inline]
    fn position(&self, row: &[u32]) -> Option<usize> {
        let first = row[0] as usize;
        let (mut low, mut high) = (self.start[first] as usize, self.start[first + 1] as usize);
        while low < high {
            let middle = low.midpoint(high);
            match self.rows.row(middle)[1..].cmp(&row[1..]) {
                Ordering::Less => low = middle + 1,
                Ordering::Equal => return Some(middle),
                Ordering::Greater => high = middle,
            }
        }
        None
    }
}

/// A table's last column, by all the others. Cloning shares it.
#[derive(Clone)]
pub struct Index {
    keys: Table,
    /// A list for each key, and an empty one after them.
    lists: Arc<Lists>,
}

impl Index {
    /// `rows` have `width` columns before their last.
    pub fn new(elements: usize, rows: &Rows, width: usize) -> Self {
        let (mut keys, mut lists, mut rows) = (Vec::new(), Lists::new(), rows.iter().peekable());
        while let Some(key) = rows.peek().map(|&row| &row[..width]) {
            key.iter().for_each(|&cell| keys.push(cell));
            let same =
                std::iter::from_fn(|| rows.next_if(|row| row.iter().zip(key).all(|(a, b)| a == b)));
            lists.push(same.map(|row| row[width]));
        }
        let keys = Table::new(elements, Rows::unsorted(width, lists.len(), keys));
        lists.push([]);
        Self { keys, lists: Arc::new(lists) }
    }

    /// Its rows, which have this arity.
    pub fn rows(&self, arity: usize) -> Rows {
        let mut cells = Vec::with_capacity(self.size() * arity);
        self.for_each(|row| cells.extend(row));
        Rows::unsorted(arity, self.size(), cells)
    }

    /// The number of rows.
    pub fn size(&self) -> usize {
        self.lists.total()
    }

    /// The same keys, each with the next of these lists.
    pub fn with_lists(&self, mut lists: Lists) -> Self {
        lists.push([]);
        Self { keys: self.keys.clone(), lists: Arc::new(lists) }
    }

    /// The number of keys.
    pub fn len(&self) -> usize {
        self.keys.rows.len()
    }

    /// The key at this place in their order, and its list.
    #[inline]
    pub fn entry(&self, place: usize) -> (&[u32], &[u32]) {
        (self.keys.rows.row(place), self.lists.of(place as u32))
    }

    /// Visits each row, in order.
    pub fn for_each(&self, mut visit: impl FnMut(&[u32])) {
        let mut row = Vec::new();
        for (key, list) in (0..self.len()).map(|place| self.entry(place)) {
            row.clear();
            row.extend(key.iter().chain([&0]));
            for &last in list {
                row[key.len()] = last;
                visit(&row);
            }
        }
    }

    /// [`Index::of`], as a slice.
    #[inline]
    pub fn items(&self, key: &[u32]) -> &[u32] {
        self.lists.of(self.of(key).owner)
    }

    /// The elements that follow this key in some row.
    #[inline]
    pub fn of(&self, key: &[u32]) -> List<'_> {
        let owner = self.keys.position(key).unwrap_or(self.keys.rows.len());
        List { lists: Lists::borrow(&self.lists), owner: owner as u32 }
    }
}
