//! Takes a CSV, TSV or Soufflé file, and gives one relation. An empty cell is no element.

mod blocks;
mod chunks;
mod doubts;
mod layout;
mod sample;
mod split;

use std::path::Path;

use fo_check_base::{Error, Result};
use fo_check_text::composed;
use fo_check_values::Mark;

use super::Target;
use super::cells::{Fate, Row, column_names};
use super::sink::{Deliver, Names, PART_ROWS, Sink};
use crate::input::Reader;
use crate::input::format::FileName;
use crate::input::stream::Lines;
use crate::structure::Search;
use blocks::{Blocks, Outcome};
use chunks::{CHUNK, Chunks};
use layout::Layout;
#[cfg(feature = "workbook")]
pub(super) use {
    doubts::{TOTALS, are_totals},
    sample::{SAMPLE_ROWS, Sample, is_heading},
};

pub(super) fn read(lines: &mut Lines<'_>, target: &mut Target<'_>) -> Result<()> {
    let (relation, options, file) = (target.relation, target.options, target.plain_file);
    if target.passes_over(relation, None) {
        lines.pass_rest(0, false);
        return Ok(());
    }
    let Some(mut start) = Start::find(lines, target)? else {
        lines.warn_at(0, "this file is empty, so its relation has no tuples");
        mended(target, 1, "empty file");
        return target.draft.table(relation, None).map(drop);
    };
    start.faults.iter().for_each(|fault| mended(target, start.line, fault));
    let table = target.draft.table(relation, Some(start.blocks.width))?;
    if let Some(names) = start.names.clone() {
        target.draft.columns(table, names)?;
    }
    target.take_in((table, relation, None), |sink, deliver| {
        start.rows(lines, file, options, sink, deliver)
    })
}

fn mended(target: &mut Target<'_>, line: u64, fault: &str) {
    let mark = Mark { file: target.input.place().into(), ..Mark::new(line, fault) };
    target.draft.mended.push((target.relation.into(), mark));
}

pub(super) fn search(
    lines: &mut Lines<'_>,
    target: &Target<'_>,
    search: &mut Search<'_>,
) -> Result<()> {
    let Some(mut start) = Start::find(lines, target)? else { return Ok(()) };
    let deliver: Deliver<'_, Names<'_>> =
        &mut |part, _| Ok(part.into_iter().all(&mut *search.found));
    start.rows(
        lines,
        target.plain_file,
        target.options,
        &Names { wanted: search.wanted, is_exact: target.options.is_exact },
        deliver,
    )
}

/// A table whose first row has been read.
struct Start {
    row: Row,
    line: u64,
    /// The columns, if that row is a header.
    names: Option<Vec<String>>,
    /// One for each of those that the header does not give its name.
    faults: Vec<&'static str>,
    blocks: Blocks,
}

impl Start {
    /// Nothing for a table that needs no header and has no row.
    fn find(lines: &mut Lines<'_>, target: &Target<'_>) -> Result<Option<Self>> {
        let Layout { mut row, header, unused, unnamed: [before, after] } =
            layout::find(lines, target)?;
        let first = loop {
            match next_row(lines, &mut row, 0)? {
                Some(_) if row.is_blank() && (header || row.fate(0) != Fate::Row) => {}
                line => break line,
            }
        };
        let Some(line) = first else {
            let message = "this table has no header; if it needs none, give --no-header";
            // Feeds come with empty files for the tables that they do not use.
            let is_text = target.input.name().is_some_and(|name| FileName::of(name).is_text);
            return if header && !is_text { Err(Error::input(message)) } else { Ok(None) };
        };
        // The layout comes from a rough decoding, so it is trusted only where the row agrees.
        let filled = row.cells().enumerate().filter(|(_, cell)| !cell.is_empty()).last();
        let own = row.cells().len().saturating_sub(unused).max(filled.map_or(0, |(at, _)| at + 1));
        let blanks = |count| std::iter::repeat_n("", count);
        let written = || blanks(before).chain(row.cells().take(own)).chain(blanks(after));
        let names = header.then(|| column_names(written()));
        let renamed = written().zip(names.iter().flatten()).filter(|it| composed(it.0) != **it.1);
        let faults = renamed
            .map(|it| if it.0.is_empty() { "column without a name" } else { "repeated column" })
            .collect();
        let blocks = Blocks::new(&row, before + own + after, target.options.pad);
        Ok(Some(Self { row, line, names, faults, blocks }))
    }

    /// Delivers all rows of data: from a plain file on all cores, as far as that can be done.
    fn rows<S: Sink>(
        &mut self,
        lines: &mut Lines<'_>,
        file: Option<&Path>,
        options: &Reader,
        sink: &S,
        deliver: Deliver<'_, S>,
    ) -> Result<()> {
        if self.names.is_none() {
            let mut part = sink.start();
            sink.row(&mut part, self.line, self.row.with_spaces());
            sink.finish(&mut part)?;
            deliver(part, 0)?;
        }
        let size =
            Some(options.chunk.unwrap_or(CHUNK)).filter(|&it| it > 0 && self.row.delimiter != ' ');
        if let (Some(file), Some(offset), Some(size)) = (file, lines.offset(), size)
            && let Some(chunks) = Chunks::new(file, offset, size, &self.blocks, options.threads)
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
        let (starts, mut is_last) = (&mut Vec::new(), false);
        while !is_last {
            let (before, mut whole_lines) = (lines.number(), &[][..]);
            if let Some(size) = size.filter(|_| lines.is_utf8()) {
                let ahead = lines.ahead(size)?;
                whole_lines = &ahead[..memchr::memrchr(b'\n', &ahead[..size.min(ahead.len())])
                    .map_or(0, |at| at + 1)];
            }
            let goes_on = match (whole_lines.len(), self.blocks.read(whole_lines, starts, sink)) {
                (len @ 1.., Outcome::Read(part, count)) => {
                    lines.pass(len, count);
                    deliver(part, before)?
                }
                _ => {
                    let mut part = sink.start();
                    is_last = self.one_by_one(lines, options, sink, &mut part)?;
                    sink.finish(&mut part)?;
                    deliver(part, 0)?
                }
            };
            is_last |= !goes_on;
        }
        Ok(())
    }

    /// Fills a part from the stream, and tells whether that has ended. Only this reports a fault or a
    /// doubt, with its line.
    fn one_by_one<S: Sink>(
        &mut self,
        lines: &mut Lines<'_>,
        options: &Reader,
        sink: &S,
        part: &mut S::Part,
    ) -> Result<bool> {
        let (mut len, mut bytes) = (0, 0);
        while len < PART_ROWS && bytes < 16 << 20 {
            let Some(line) = next_row(lines, &mut self.row, self.blocks.width)? else {
                return Ok(true);
            };
            if options.totals.unwrap_or(!options.is_exact)
                && doubts::ends_in_totals(lines, &self.row)?
            {
                if options.totals == Some(true) {
                    continue;
                }
                lines.warn_at(line, doubts::TOTALS);
            }
            self.blocks
                .add(&self.row, line, sink, part)
                .map_err(|error| doubts::advised(error, &self.row))?;
            (len, bytes) = (len + 1, bytes + self.row.bytes());
        }
        Ok(false)
    }
}

/// Reads the next row, and gives the line on which it starts. It is warned of if its
/// lines look like rows of this width themselves.
fn next_row(lines: &mut Lines<'_>, row: &mut Row, width: usize) -> Result<Option<u64>> {
    let (first_line, mut like_rows) = (lines.number() + 1, true);
    while let Some(line) = lines.next_text()? {
        let is_complete = row.feed(line)?;
        like_rows = like_rows && doubts::is_like_a_row(line, row.delimiter, width);
        if is_complete {
            if like_rows && lines.number() > first_line {
                lines.warn_once(first_line, doubts::SWALLOWED);
            }
            return Ok(Some(first_line));
        }
    }
    row.check_closed().inspect_err(|_| lines.blame(first_line)).map(|()| None)
}
