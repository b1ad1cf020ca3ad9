//! Signs that a table is read otherwise than it was meant. Each warning names the flag that settles it.

use fo_check_base::{Error, Result};
use fo_check_text::trimmed;

use super::sample::{Sample, SampleRow, is_heading};
use crate::input::formats::cells::Row;
use crate::input::stream::Lines;

pub const TOTALS: &str = "this last row looks like totals, but was read as data; --totals leaves it out, and --no-totals keeps it";

pub(super) const SWALLOWED: &str = "a quote joins this line and the next into one row, though each looks like a row; if quotes are ordinary characters here, give --no-quotes";

const ESCAPED: &str = "this looks like a database export, but its backslashes were read as text; --escapes reads them as escapes, and \\N as an empty cell";

const LABELS: &str = "total;totals;grand total;sum;subtotal;totale;totaal;totalt;total général;total general;summe;gesamt;gesamtsumme;gesamtergebnis;suma;razem;celkem;итого;всего;合计;总计;合計;총계;합계";

fn is_label(cell: &str) -> bool {
    cell.len() < 40
        && LABELS
            .split(';')
            .any(|label| label == trimmed(cell.trim_end_matches(':')).to_lowercase())
}

fn is_filling(c: char, delimiter: char) -> bool {
    c == delimiter || c == '"' || c == '\x1a' || c.is_whitespace()
}

/// Whether the last row of some lines starts with a word for totals.
pub(super) fn may_end_in_totals(text: &str, delimiter: char) -> bool {
    let last =
        text.trim_end_matches(|c| is_filling(c, delimiter)).rsplit('\n').next().unwrap_or("");
    last.trim_start_matches(|c| is_filling(c, delimiter))
        .split([delimiter, '"'])
        .next()
        .is_some_and(is_label)
}

/// Whether a row has such a word and then only amounts.
pub fn are_totals<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    let mut filled = cells.filter(|cell| !cell.is_empty());
    let is_amount = |cell: &str| cell.contains(|c: char| c.is_ascii_digit());
    filled.next().is_some_and(is_label) && filled.clone().next().is_some() && filled.all(is_amount)
}

/// Whether the row is one of those, and the file's last.
pub(super) fn ends_in_totals(lines: &mut Lines<'_>, row: &Row) -> Result<bool> {
    if !are_totals(row.cells()) {
        return Ok(false);
    }
    Ok(lines.ahead(1 << 16)?.iter().all(|&c| is_filling(c.into(), row.delimiter)))
}

/// Whether a line would have this width if quotes were ordinary characters.
pub(super) fn is_like_a_row(line: &str, delimiter: char, width: usize) -> bool {
    (width > 1 || delimiter == '\t') && line.split(delimiter).count() == width
}

/// The error for a row of the wrong width, with more advice if a backslash may have caused it.
pub(super) fn advised(error: Error, row: &Row) -> Error {
    match !row.escapes && row.cells().any(|cell| cell.ends_with('\\') || cell.contains("\\\"")) {
        true => Error::input(format!("{error}; if its backslash is an escape, give --escapes")),
        false => error,
    }
}

impl Sample {
    /// The first row with a backslash, if all of those are as in a database's export.
    pub fn escapes(&self) -> Option<(&SampleRow, &'static str)> {
        let is_escaped = |cell: &String| {
            cell == "\\N"
                || self.delimiter == '\t'
                    && cell
                        .replace("\\\\", "")
                        .split('\\')
                        .skip(1)
                        .all(|it| it.starts_with(['t', 'n', 'r']))
        };
        let mut rows = self.rows.iter().filter(|row| row.cells.iter().any(|it| it.contains('\\')));
        let mut cells = rows.clone().flat_map(|row| &row.cells).filter(|it| it.contains('\\'));
        rows.next().filter(|_| cells.all(is_escaped)).map(|row| (row, ESCAPED))
    }

    /// A doubt about the row that was taken for the header. With `is_bare`, the file is like those that
    /// programs write without one.
    pub fn header_doubt(&self, at: usize, is_bare: bool) -> Option<(&SampleRow, &'static str)> {
        let (header, below) = self.rows.get(at..)?.split_first().filter(|it| !it.1.is_empty())?;
        if let Some(again) =
            below.iter().find(|row| row.cells == header.cells && row.cells.len() > 1)
        {
            return Some((
                again,
                "this line repeats the header, and was read as data; give each part as a file of its own, with NAME=FILE",
            ));
        }
        let recurs =
            |name: &&String| !name.is_empty() && below.iter().any(|row| row.cells.contains(name));
        let shape = |cell: &str| cell.replace(|c: char| c.is_ascii_digit(), "");
        let is_alike = |(column, name): (usize, &String)| {
            shape(name) != *name
                && below
                    .iter()
                    .all(|row| row.cells.get(column).is_some_and(|it| shape(it) == shape(name)))
        };
        let least = if is_bare { 1 } else { header.cells.len().div_ceil(2) };
        let may_be_title = header.cells.len() > 1
            && header.is_lone()
            && below[0].cells.iter().all(|it| is_heading(it));
        let is_data = (may_be_title || self.has_header_at(at + 1)).then_some("this line was read as the header, but the next looks like one; --skip-lines or --header settles that");
        let is_like_data = header.cells.iter().filter(recurs).count() >= least
            || header.cells.iter().enumerate().any(is_alike);
        let like_data = is_like_data.then_some("this line was read as the header, but looks like the rows below it; --no-header or --header settles that");
        is_data.or(like_data).map(|warning| (header, warning))
    }
}
