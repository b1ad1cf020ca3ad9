//! The start of a table as one delimiter splits it, and what that shows of its delimiter and title.

use std::collections::BTreeMap;

use fo_check_base::{Error, Result};

use crate::input::format::Format;
use crate::input::formats::cells::{Row, is_number};

/// Enough rows to tell a table's shape.
pub const SAMPLE_ROWS: usize = 200;

/// The delimiter that gives most lines to rows of one width. Where two fit equally well, the error names
/// the flag that chooses.
pub(super) fn best(format: Format, sample: impl Fn(char) -> Sample) -> Result<Sample> {
    let usual = sample(if format == Format::Tsv { '\t' } else { ',' });
    let mut best: Option<Sample> = None;
    let mut rival = None;
    for other in ['\t', ',', ';', '|'].map(sample) {
        // One tab-separated column, with commas in its cells, is no table under a title.
        let one_column = format == Format::Tsv
            && other.delimiter != '\t'
            && other.rows.first().is_some_and(|first| first.cells.len() == 1 && !first.is_marked());
        let fitting = best.as_ref().map_or(0, |best| best.fitting);
        if other.width < 2 || one_column {
            continue;
        } else if other.fitting > fitting {
            (best, rival) = (Some(other), None);
        } else if other.fitting == fitting && other.delimiter == ';' {
            rival = best.as_ref().map(|best| best.delimiter).filter(|&tied| tied == ',');
        }
    }
    if rival.is_some() {
        let message = "both `,` and `;` could separate this table's cells; choose with --delimiter";
        return Err(Error::input(message));
    }
    Ok(best.unwrap_or(usual))
}

/// Whether a cell could name a column: it has a letter, and is no number or mark for a missing one.
pub fn is_heading(cell: &str) -> bool {
    let is_missing =
        ["na", "n/a", "#n/a", "nan", "null", "none", "\\n"].contains(&&*cell.to_lowercase());
    cell.contains(char::is_alphabetic) && !is_number(cell) && !is_missing
}

/// The first rows that are not blank, as one delimiter splits them.
pub struct Sample {
    pub delimiter: char,
    pub rows: Vec<SampleRow>,
    /// The commonest number of cells, and how many lines the rows have that have it.
    pub width: usize,
    fitting: usize,
}

pub struct SampleRow {
    pub cells: Vec<String>,
    /// The number of lines up to the row's end.
    pub end: usize,
    /// Whether a blank row follows.
    set_off: bool,
}

impl SampleRow {
    /// Whether the file itself sets the row apart from the next.
    pub fn is_marked(&self) -> bool {
        self.set_off || self.cells[0].starts_with('#')
    }

    /// Whether all but the first cell are empty.
    pub fn is_lone(&self) -> bool {
        self.cells[1..].iter().all(String::is_empty)
    }
}

impl Sample {
    pub fn new(start: &str, mut row: Row) -> Self {
        let (delimiter, mut rows) = (row.delimiter, Vec::<SampleRow>::new());
        let (mut widths, mut malformed, mut first) = (BTreeMap::new(), 0, 0);
        for (index, line) in start.lines().enumerate() {
            let fed = row.feed(line);
            let lines = index + 1 - first;
            first = if fed == Ok(false) { first } else { index + 1 };
            match fed {
                _ if rows.len() + malformed == SAMPLE_ROWS => break,
                Ok(true) if row.is_blank() => {
                    rows.last_mut().into_iter().for_each(|r| r.set_off = true)
                }
                Ok(true) => {
                    // A quote beside another delimiter shows that the row was cut in the wrong places.
                    let is_torn = row.quotes
                        && row.cells().any(|cell| {
                            [";\"", ",\"", "\t\"", "|\""].iter().any(|it| cell.contains(it))
                                && cell.matches('"').count() % 2 == 1
                        });
                    *widths.entry(row.cells().len()).or_insert(0) +=
                        if is_torn { 0 } else { lines };
                    let cells = row.cells().map(String::from).collect();
                    rows.push(SampleRow { cells, end: index + 1, set_off: false });
                }
                Ok(false) => {}
                Err(_) => malformed += 1,
            }
        }
        let (width, fitting) = widths.into_iter().max_by_key(|it| it.1).unwrap_or((1, 0));
        Self { delimiter, rows, width, fitting }
    }

    /// Rows of one width, each with whether a blank one follows.
    pub fn of_rows(rows: impl Iterator<Item = (Vec<String>, bool)>) -> Self {
        let rows = Vec::from_iter(rows.zip(1..).map(|((cells, set_off), end)| SampleRow {
            cells,
            end,
            set_off,
        }));
        Self {
            delimiter: ',',
            width: rows.first().map_or(1, |it| it.cells.len()),
            fitting: rows.len(),
            rows,
        }
    }

    /// The number of rows above the header.
    pub fn title(&self) -> usize {
        let lone = |row: &SampleRow| self.width > 1 && row.is_lone();
        // A row of lone cells in a table of one used column is its header, or its data.
        if self.width > 1 && self.rows.iter().all(lone) {
            return 0;
        }
        // So it is where the other columns are mostly empty, unless it is set apart.
        let mostly_lone =
            2 * self.rows.iter().skip(1).filter(|row| lone(row)).count() + 1 >= self.rows.len();
        if mostly_lone
            && self.rows.first().is_some_and(|it| {
                it.cells.len() == self.width && !it.is_marked() && !it.cells[0].contains(' ')
            })
        {
            return 0;
        }
        // A header may leave its last name out, as in `id,`. A title would have a header below it.
        if let [first, second, ..] = &self.rows[..]
            && [first.cells.len(), self.width] == [2; 2]
            && !first.is_marked()
            && !second.is_lone()
            && (!first.cells[0].contains(' ') && !self.has_header_at(1)
                || second.cells.iter().any(|it| is_number(it)))
        {
            return 0;
        }
        let is_title = |&(index, row): &(usize, &SampleRow)| {
            let commented = row.cells[0].starts_with('#') && row.cells.len() != self.width;
            let above_header = self.has_header_at(index + 1);
            lone(row) || commented || row.set_off && (row.cells.len() != self.width || above_header)
        };
        self.rows
            .iter()
            .enumerate()
            .take(self.rows.len().saturating_sub(1))
            .take_while(is_title)
            .count()
    }

    /// Whether this row has no number, though some column below it has nothing else.
    pub fn has_header_at(&self, index: usize) -> bool {
        let Some((row, below @ [_, ..])) = self.rows.get(index..).and_then(<[_]>::split_first)
        else {
            return false;
        };
        let numeric =
            |i| below.iter().all(|r| r.cells.get(i).is_some_and(|c: &String| is_number(c)));
        row.cells.iter().all(|cell| is_heading(cell)) && (0..row.cells.len()).any(numeric)
    }
}
