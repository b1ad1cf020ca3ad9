//! Takes a CSV, TSV or Soufflé file, and gives one relation. An empty cell is no element.

mod layout;

use std::collections::HashSet;

use fo_check_base::{EMPTY, Error, Result};
use fo_check_text::composed;

use super::Target;
use super::cells::Row;
use crate::input::stream::Lines;
use layout::Layout;

pub(super) fn read(lines: &mut Lines<'_>, target: &mut Target<'_>) -> Result<()> {
    let Layout { mut row, header, padded } = layout::find(lines, target)?;
    let draft = &mut *target.draft;
    if !next_row(lines, &mut row)? {
        if header {
            return Err(Error::input(
                "this table has no header; if it needs none, give --no-header",
            ));
        }
        return draft.table(target.relation, None).map(drop);
    }
    // The layout comes from a rough decoding, so it is trusted only where the row agrees.
    let filled = row.cells().enumerate().filter(|(_, cell)| !cell.is_empty()).last();
    let width = row.cells().len().saturating_sub(padded).max(filled.map_or(0, |(at, _)| at + 1));
    let table = draft.table(target.relation, Some(width))?;
    if header {
        draft.columns(table, column_names(row.cells().take(width)))?;
    }
    let (mut tuple, mut is_data) = (Vec::new(), !header);
    while std::mem::take(&mut is_data) || next_row(lines, &mut row)? {
        let found = row.cells().len();
        if found < width || row.cells().skip(width).any(|cell| !cell.is_empty()) {
            return Err(ragged(found, width));
        }
        tuple.clear();
        for cell in row.cells().take(width) {
            tuple.push(if cell.is_empty() { EMPTY } else { draft.element(cell)? });
        }
        draft.try_push(table, &tuple)?;
    }
    Ok(())
}

/// Reads the next row that is not blank, and tells whether there was one.
fn next_row(lines: &mut Lines<'_>, row: &mut Row) -> Result<bool> {
    let mut first_line = lines.number() + 1;
    while let Some(line) = lines.next_text()? {
        if row.feed(line)? {
            if !row.is_blank() {
                return Ok(true);
            }
            first_line = lines.number() + 1;
        }
    }
    row.check_closed().inspect_err(|_| lines.blame(first_line)).map(|()| false)
}

/// The header's names. One that comes again is numbered, so that a rule can tell them apart.
fn column_names<'a>(cells: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut seen = HashSet::new();
    let named = cells.enumerate().map(|(index, cell)| {
        let mut name = composed(cell).into_owned();
        while name.is_empty() || !seen.insert(name.clone()) {
            name = format!("{name}_{}", index + 1);
        }
        name
    });
    named.collect()
}

fn ragged(found: usize, width: usize) -> Error {
    let hint = if found < width { "is the file cut off?" } else { "does a cell lack its quotes?" };
    Error::input(format!(
        "this row has {found} cell{}, but the first has {width}; {hint} --delimiter says what \
         separates cells, and --skip-lines passes over a title",
        if found == 1 { "" } else { "s" }
    ))
}
