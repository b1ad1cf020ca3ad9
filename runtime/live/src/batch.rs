//! Edits that are made together.

use fo_check_data::{Name, Tuple, Unread, names_of};

/// Some rows to delete and to insert, for [`Live::apply`](crate::Live::apply).
///
/// All deletions come first. Each removes the earliest row that matches, or nothing if none does.
///
/// ```
/// let batch = fo_check::Batch::new()
///     .delete("Road", [("Ashby", "Brill")])
///     .insert("Road", [("Ashby", "Cove")])
///     .insert_row("Town", ["Cove", "", "1200"]);
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Batch {
    pub(crate) deletions: Vec<Edit>,
    pub(crate) insertions: Vec<Edit>,
}

/// Some rows for one table.
#[derive(Clone, Debug, Default)]
pub struct Edit {
    pub table: String,
    pub rows: Vec<Vec<String>>,
    /// The row and the position of each cell that is a typed number, in order.
    pub numbers: Vec<(usize, usize)>,
    /// The names of the cells, which say where they go if they are the table's.
    pub names: Option<Vec<String>>,
    /// The positions whose cells have no meaning here. So it must be in the table too.
    pub unread: Vec<Unread>,
    /// So many cells at the end of each row come of a pandas index, and count only if the table has room for them.
    pub spare: usize,
}

fn texts(cells: impl IntoIterator<Item = impl Name>) -> Vec<Vec<String>> {
    vec![cells.into_iter().map(|cell| cell.text().into()).collect()]
}

impl Batch {
    /// No edits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Deletes tuples from a relation. The empty text is an empty cell.
    pub fn delete(self, relation: &str, tuples: impl IntoIterator<Item = impl Tuple>) -> Self {
        self.with(false, relation.into(), tuples.into_iter().map(|it| names_of(&it)).collect())
    }

    /// Inserts tuples into a relation. The empty text is an empty cell.
    pub fn insert(self, relation: &str, tuples: impl IntoIterator<Item = impl Tuple>) -> Self {
        self.with(true, relation.into(), tuples.into_iter().map(|it| names_of(&it)).collect())
    }

    /// Deletes one row, whose number of cells need not be known in advance.
    pub fn delete_row(self, relation: &str, cells: impl IntoIterator<Item = impl Name>) -> Self {
        self.with(false, relation.into(), texts(cells))
    }

    /// Inserts one row, whose number of cells need not be known in advance.
    pub fn insert_row(self, relation: &str, cells: impl IntoIterator<Item = impl Name>) -> Self {
        self.with(true, relation.into(), texts(cells))
    }

    fn with(mut self, is_added: bool, table: String, mut rows: Vec<Vec<String>>) -> Self {
        let edits = if is_added { &mut self.insertions } else { &mut self.deletions };
        match edits.last_mut().filter(|last| last.table == table && last.names.is_none()) {
            Some(last) => last.rows.append(&mut rows),
            None => edits.push(Edit { table, rows, ..Edit::default() }),
        }
        self
    }

    #[doc(hidden)]
    pub fn add(&mut self, is_added: bool, edit: Edit) {
        if is_added { &mut self.insertions } else { &mut self.deletions }.push(edit);
    }

    pub(crate) fn edits(&self) -> impl Iterator<Item = &Edit> {
        self.deletions.iter().chain(&self.insertions)
    }

    /// The bytes of the texts to insert, and so many more for each.
    pub(crate) fn bytes(&self, more: u64) -> u64 {
        self.insertions
            .iter()
            .flat_map(|it| &it.rows)
            .flatten()
            .map(|cell| more + cell.len() as u64)
            .sum()
    }
}
