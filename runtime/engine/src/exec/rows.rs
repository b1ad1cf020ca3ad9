//! A row among the answers, as a person needs it: its file, its line, and the cells that the rule reads.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use fo_check_text::printable;

/// A longer cell is cut short where a row is displayed.
const CELL_CHARS: usize = 60;

/// A row of a table that is part of an answer or a witness.
///
/// ```
/// # use fo_check::{Reader, fo_query};
/// let items = Reader::new().read("name,price\nRope,12.50\nLadder,-3\n")?;
/// let answers = fo_query!("deny free(i in Table): i.price <= 0").select(&items)?;
/// let row = answers.rows().next().unwrap();
/// assert_eq!((row.name(), row.line()), ("Table#2", Some(3)));
/// assert_eq!(row.cells(), [("price".into(), "-3".into())]);
/// # Ok::<(), fo_check::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    name: String,
    number: u64,
    file: Option<String>,
    line: Option<u64>,
    sheet: Option<String>,
    key: Vec<(String, String)>,
    cells: Vec<(String, String)>,
}

impl Row {
    #[doc(hidden)]
    pub fn new(
        (name, number): (String, u64),
        file: Option<String>,
        line: Option<u64>,
        cells: Vec<(String, String)>,
    ) -> Self {
        Self { name, number, file, line, sheet: None, key: Vec::new(), cells }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn found_by(self, sheet: Option<String>, key: Vec<(String, String)>) -> Self {
        Self { sheet, key, ..self }
    }

    /// Its table and its number there, as in `stops#3`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// That number. A table's first row has 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The file that it was read from.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The line of that file on which it starts, or its row in a workbook's sheet.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// That sheet.
    pub fn sheet(&self) -> Option<&str> {
        self.sheet.as_deref()
    }

    /// Each column of its primary key in a PostgreSQL table, with this row's text there.
    pub fn key(&self) -> &[(String, String)] {
        &self.key
    }

    /// Each column that the rule reads, with this row's text there.
    pub fn cells(&self) -> &[(String, String)] {
        &self.cells
    }
}

/// As in `stops#3 at stops.txt:4: stop_id = "7"`.
impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.name))?;
        self.file.iter().try_for_each(|file| write!(f, " at {file}"))?;
        match (&self.sheet, self.line) {
            (Some(sheet), Some(row)) => write!(f, ", sheet {}, row {row}", printable(sheet))?,
            (_, line) => line.iter().try_for_each(|line| write!(f, ":{line}"))?,
        }
        listed(f, " with ", &self.key)?;
        listed(f, ": ", &self.cells)
    }
}

fn listed(f: &mut fmt::Formatter<'_>, start: &str, cells: &[(String, String)]) -> fmt::Result {
    for (index, (column, text)) in cells.iter().enumerate() {
        let (shown, rest) =
            text.split_at(text.char_indices().nth(CELL_CHARS).map_or(text.len(), |it| it.0));
        let shown = shown.replace('\\', "\\\\").replace('"', "\\\"");
        let (mark, more) =
            (if index == 0 { start } else { ", " }, if rest.is_empty() { "" } else { "..." });
        write!(f, "{mark}{} = \"{}\"{more}", printable(column), printable(&shown))?;
    }
    Ok(())
}

/// The table that a variable ranges over, with the columns to show.
pub trait ShownTable: Send + Sync + RefUnwindSafe {
    fn name(&self) -> &str;

    /// The number of its rows, even of those that were not kept.
    fn total(&self) -> u64;

    /// As in `stops#3`.
    fn row_name(&self, row: u32) -> String;

    fn row_number(&self, row: u32) -> u64;

    fn row(&self, row: u32) -> Row;
}

pub type Shown = Arc<dyn ShownTable>;
