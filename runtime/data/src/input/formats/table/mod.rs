//! Takes a CSV, TSV or Soufflé file, and gives one relation. An empty cell is no element.

mod chunks;
mod layout;
mod split;

use std::collections::HashSet;

use fo_check_base::{Error, Result};
use fo_check_text::composed;

use super::Target;
use super::cells::Row;
use super::sink::{Deliver, Names, PART_ROWS, Sink};
use crate::input::Reader;
use crate::input::stream::Lines;
use crate::structure::Search;
use chunks::Chunks;
use layout::Layout;

pub(super) fn read(lines: &mut Lines<'_>, target: &mut Target<'_>) -> Result<()> {
    let (relation, options, file) = (target.relation, target.options, target.plain_file);
    if target.passes_over(relation, None) {
        lines.pass_rest(0, false);
        return Ok(());
    }
    let Some(mut start) = Start::find(lines, target)? else {
        return target.draft.table(relation, None).map(drop);
    };
    let table = target.draft.table(relation, Some(start.width))?;
    if start.is_header {
        target.draft.columns(table, column_names(start.row.cells().take(start.width)))?;
    }
    target.take_in((table, relation, None), |sink, deliver| {
        start.rows(lines, file, options, sink, deliver)
    })
}

pub(super) fn search(
    lines: &mut Lines<'_>,
    target: &Target<'_>,
    search: &mut Search<'_>,
) -> Result<()> {
    let Some(mut start) = Start::find(lines, target)? else { return Ok(()) };
    let deliver: Deliver<'_, Names<'_>> =
        &mut |part, _| Ok(part.into_iter().all(&mut *search.found));
    start.rows(lines, target.plain_file, target.options, &Names(search.wanted), deliver)
}

/// A table whose first row has been read.
struct Start {
    row: Row,
    line: u64,
    is_header: bool,
    width: usize,
}

impl Start {
    /// Nothing for a table that needs no header and has no row.
    fn find(lines: &mut Lines<'_>, target: &Target<'_>) -> Result<Option<Self>> {
        let Layout { mut row, header, padded } = layout::find(lines, target)?;
        let Some(line) = next_row(lines, &mut row)? else {
            let message = "this table has no header; if it needs none, give --no-header";
            return if header { Err(Error::input(message)) } else { Ok(None) };
        };
        // The layout comes from a rough decoding, so it is trusted only where the row agrees.
        let filled = row.cells().enumerate().filter(|(_, cell)| !cell.is_empty()).last();
        let width =
            row.cells().len().saturating_sub(padded).max(filled.map_or(0, |(at, _)| at + 1));
        Ok(Some(Self { row, line, is_header: header, width }))
    }

    /// Delivers all rows of data: from a plain file on all cores, as far as that can be done.
    fn rows<S: Sink>(
        &mut self,
        lines: &mut Lines<'_>,
        file: Option<&std::path::Path>,
        options: &Reader,
        sink: &S,
        deliver: Deliver<'_, S>,
    ) -> Result<()> {
        if !self.is_header {
            let mut part = sink.start();
            sink.row(&mut part, self.line, self.row.cells());
            deliver(part, 0)?;
        }
        let start = file.zip(lines.offset()).filter(|_| self.row.delimiter != ' ');
        if let Some(chunks) =
            start.and_then(|(file, at)| Chunks::new(file, at, &self.row, self.width, options))
        {
            let before = lines.number();
            let done = chunks.read(sink, &mut |part, lines| deliver(part, before + lines))?;
            if !done.is_stuck {
                lines.pass_rest(done.lines, done.unended);
                return Ok(());
            }
            // These are decoded, as later lines must have their encoding.
            (0..done.lines).try_for_each(|_| lines.next_text().map(drop))?;
        }
        self.one_by_one(lines, sink, deliver)
    }

    /// Reads the other rows from the stream. Only this reports a fault, with its line.
    fn one_by_one<S: Sink>(
        &mut self,
        lines: &mut Lines<'_>,
        sink: &S,
        deliver: Deliver<'_, S>,
    ) -> Result<()> {
        loop {
            let (mut part, mut len, mut bytes) = (sink.start(), 0, 0);
            let is_full = |len: usize, bytes: usize| len == PART_ROWS || bytes > 16 << 20;
            while !is_full(len, bytes)
                && let Some(line) = next_row(lines, &mut self.row)?
            {
                check_width(&self.row, self.width)?;
                sink.row(&mut part, line, self.row.cells());
                (len, bytes) = (len + 1, bytes + self.row.bytes());
            }
            sink.finish(&mut part)?;
            if !deliver(part, 0)? || !is_full(len, bytes) {
                return Ok(());
            }
        }
    }
}

/// Reads the next row that is not blank, and gives the line on which it starts.
fn next_row(lines: &mut Lines<'_>, row: &mut Row) -> Result<Option<u64>> {
    let mut first_line = lines.number() + 1;
    while let Some(line) = lines.next_text()? {
        if row.feed(line)? {
            if !row.is_blank() {
                return Ok(Some(first_line));
            }
            first_line = lines.number() + 1;
        }
    }
    row.check_closed().inspect_err(|_| lines.blame(first_line)).map(|()| None)
}

fn check_width(row: &Row, width: usize) -> Result<()> {
    let found = row.cells().len();
    let fits = found >= width && row.cells().skip(width).all(str::is_empty);
    if fits { Ok(()) } else { Err(ragged(found, width)) }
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
