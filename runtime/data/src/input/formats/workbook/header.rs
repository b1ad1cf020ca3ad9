//! Takes the first rows of a sheet, and gives the names of its columns and where its data start.

use std::collections::BTreeSet;

use calamine::Dimensions;
use fo_check_base::{Error, Result};
use fo_check_text::trimmed;

use super::cells::Cell;
use crate::input::formats::cells::column_names;
use crate::input::formats::table::{Sample, is_heading};
use crate::input::{Reader, quoted};

/// The most rows that merged cells make one header of.
const TALLEST: u32 = 4;

/// A row's number from 0, and its filled cells, each with its column.
pub(super) type Row = (u32, Vec<(u32, Cell)>);

pub(super) struct Header {
    /// Each column of the sheet that is used so far.
    pub columns: Vec<u32>,
    pub names: Vec<String>,
    /// The rows from this number on are data.
    pub end: u32,
    pub warning: Option<String>,
}

fn text(row: &Row, column: u32) -> String {
    let cell = row.1.iter().find(|it| it.0 == column);
    cell.map(|it| trimmed(&it.1.text()).into()).unwrap_or_default()
}

fn used<'a>(rows: impl IntoIterator<Item = &'a Row>) -> Vec<u32> {
    Vec::from_iter(BTreeSet::from_iter(
        rows.into_iter().flat_map(|row| row.1.iter().map(|it| it.0)),
    ))
}

/// The rows are not empty, and neither is their list.
pub(super) fn find(rows: &[Row], merged: &[Dimensions], options: &Reader) -> Result<Header> {
    let is_told = options.header.is_some() || options.skip_lines.is_some() || options.is_exact;
    let (title, warning) = if is_told { (0, None) } else { title(rows, merged) };
    let (rows, top) = (&rows[title..], rows[title].0);
    let columns = used(rows);
    if options.header == Some(false) {
        let names = column_names(columns.iter().map(|_| ""));
        return Ok(Header { columns, names, end: top, warning });
    }
    let mut end = top + 1;
    while end - top < TALLEST && goes_on(rows, merged, top..end) {
        end += 1;
    }
    let own = &rows[..rows.partition_point(|it| it.0 < end)];
    let number = own[0].1.iter().find(|it| matches!(it.1, Cell::Number(_)));
    if let (Some((_, number)), None, 1) = (number, options.header, end - top) {
        return Err(Error::input(format!(
            "row {} should name the columns, but holds the number {}; give --no-header if it is data, or --header if it is not",
            top + 1,
            quoted(number.text())
        )));
    }
    // The names above each column, from the top.
    let above = |&column: &u32| {
        let name = |row: &Row| {
            let range = merged.iter().find(|it| it.contains(row.0, column));
            let first = range.map(|it| (own.iter().find(|row| row.0 == it.start.0), it.start.1));
            first.map_or_else(
                || text(row, column),
                |(row, column)| row.map(|it| text(it, column)).unwrap_or_default(),
            )
        };
        let mut names = Vec::from_iter(own.iter().map(name).filter(|it| !it.is_empty()));
        names.dedup();
        names
    };
    let paths = Vec::from_iter(columns.iter().map(above));
    let name = |path: &Vec<String>| match paths.iter().filter(|it| it.last() == path.last()).count()
    {
        1 => path.last().cloned().unwrap_or_default(),
        _ => path.join("."),
    };
    let names = Vec::from_iter(paths.iter().map(name));
    Ok(Header { columns, names: column_names(names.iter().map(String::as_str)), end, warning })
}

/// The number of rows above the header, and a warning if the last of them might be the header.
fn title(rows: &[Row], merged: &[Dimensions]) -> (usize, Option<String>) {
    // A title may start left of its table, or stand above its middle.
    let full = used(rows.iter().filter(|it| it.1.len() > 1));
    let columns = if full.is_empty() { used(rows) } else { full };
    let texts = |row: &Row| {
        let mut texts = Vec::from_iter(columns.iter().map(|&it| text(row, it)));
        if let [(column, _)] = row.1[..] {
            texts.fill(String::new());
            texts[0] = text(row, column);
        }
        let is_set_off = rows.iter().all(|it| it.0 != row.0 + 1);
        (texts, is_set_off)
    };
    let sample = Sample::of_rows(rows.iter().map(texts));
    let is_within =
        |it: &&Dimensions| columns.first() < Some(&it.start.1) || columns.last() > Some(&it.end.1);
    let heads_a_group = |row: &Row| {
        merged.iter().filter(is_within).any(|it| it.start.0 == row.0 && it.start.1 < it.end.1)
    };
    let mut title = sample.title();
    // One name above some of the columns is a part of the header.
    if title > 0 && rows[title - 1].0 + 1 == rows[title].0 && heads_a_group(&rows[title - 1]) {
        title -= 1;
    }
    let doubtful = rows[..title].last().filter(|it| it.1.len() == columns.len());
    (
        title,
        doubtful
            .map(|it| format!("row {} was read as a title; --skip-lines settles that", it.0 + 1)),
    )
}

/// Whether the row after these belongs to the header too.
fn goes_on(rows: &[Row], merged: &[Dimensions], header: std::ops::Range<u32>) -> bool {
    let row = |number: u32| rows.iter().find(|it| it.0 == number);
    let (Some(last), Some(next)) = (row(header.end - 1), row(header.end)) else { return false };
    if merged.iter().any(|it| header.contains(&it.start.0) && it.end.0 >= header.end) {
        return true;
    }
    let groups =
        Vec::from_iter(merged.iter().filter(|it| it.start.0 == last.0 && it.start.1 < it.end.1));
    let is_grouped = |column: u32| groups.iter().any(|it| it.contains(last.0, column));
    let is_name = |(column, cell): &(u32, Cell)| {
        is_heading(&cell.text()) && (is_grouped(*column) || text(last, *column).is_empty())
    };
    !groups.is_empty() && next.1.iter().all(is_name)
}
