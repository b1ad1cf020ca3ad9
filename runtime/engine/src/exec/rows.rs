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
        Self { name, number, file, line, cells }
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

    /// The line of that file on which it starts.
    pub fn line(&self) -> Option<u64> {
        self.line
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
        self.line.iter().try_for_each(|line| write!(f, ":{line}"))?;
        for (index, (column, text)) in self.cells.iter().enumerate() {
            let (start, rest) =
                text.split_at(text.char_indices().nth(CELL_CHARS).map_or(text.len(), |it| it.0));
            let (start, more) = (
                start.replace('\\', "\\\\").replace('"', "\\\""),
                if rest.is_empty() { "" } else { "..." },
            );
            let mark = if index == 0 { ':' } else { ',' };
            write!(f, "{mark} {} = \"{}\"{more}", printable(column), printable(&start))?;
        }
        Ok(())
    }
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
