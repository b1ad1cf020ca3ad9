//! Takes many whole lines of a table in UTF-8, and gives their rows at once.
//!
//! Anything unusual, any fault or doubt included, is left to the reader that takes one line at a time.

use fo_check_base::{Error, Result};

use super::doubts;
use super::split::{Cells, Dialect};
use crate::input::formats::CUT_LINE;
use crate::input::formats::cells::{Fate, Row};
use crate::input::formats::sink::Sink;

pub(super) struct Blocks {
    /// Splits lines as the table's first row was.
    row: Row,
    pub width: usize,
    /// Whether a row may have fewer cells.
    pad: bool,
}

pub(super) enum Outcome<P> {
    /// With the number of lines.
    Read(P, u64),
    EndsInQuotes,
    Unusual,
}

impl Blocks {
    pub fn new(first: &Row, width: usize, pad: bool) -> Self {
        Self { row: first.clone(), width, pad }
    }

    /// The bytes end with a line end. `starts` is scratch.
    pub fn read<S: Sink>(&self, bytes: &[u8], starts: &mut Vec<u32>, sink: &S) -> Outcome<S::Part> {
        let Row { delimiter, quotes, escapes, .. } = self.row;
        let mut odd = memchr::memchr2_iter(b'\r', 0, bytes).map(|at| &bytes[at..]);
        let is_usual = |text: &&str| {
            odd.all(|rest| rest.starts_with(b"\r\n")) && !doubts::may_end_in_totals(text, delimiter)
        };
        let Some(text) = str::from_utf8(bytes).ok().filter(is_usual) else {
            return Outcome::Unusual;
        };
        let stride = self.row.cells().len().max(self.width);
        let dialect = Dialect { delimiter: delimiter as u8, quotes, width: self.width, stride };
        let is_plain = !escapes || memchr::memchr(b'\\', bytes).is_none();
        let mut part = sink.start();
        let lines = match is_plain.then(|| Cells::split(text, dialect, starts)).flatten() {
            Some(cells) if cells.long_rows().any(|row| self.swallows(row.lines())) => {
                return Outcome::Unusual;
            }
            Some(cells) => {
                sink.block(&mut part, &cells);
                cells.line_count()
            }
            None => match self.row_by_row(text, sink, &mut part) {
                Outcome::Read((), lines) => lines,
                Outcome::EndsInQuotes => return Outcome::EndsInQuotes,
                Outcome::Unusual => return Outcome::Unusual,
            },
        };
        sink.finish(&mut part).map_or(Outcome::Unusual, |()| Outcome::Read(part, lines))
    }

    /// Whether the lines of one row all look like rows themselves.
    fn swallows<'a>(&self, mut lines: impl Iterator<Item = &'a str>) -> bool {
        lines.all(|line| doubts::is_like_a_row(line, self.row.delimiter, self.width))
    }

    fn row_by_row<S: Sink>(&self, text: &str, sink: &S, part: &mut S::Part) -> Outcome<()> {
        let (mut row, mut own, mut count) = (self.row.clone(), Vec::new(), 0);
        for line in text.lines() {
            own.push(line);
            match row.feed(line) {
                Ok(false) => continue,
                Ok(true) if own.len() > 1 && self.swallows(own.iter().copied()) => {
                    return Outcome::Unusual;
                }
                Ok(true) if self.add(&row, count + 1, sink, part).is_ok() => {}
                _ => return Outcome::Unusual,
            }
            count += own.drain(..).len() as u64;
        }
        if own.is_empty() { Outcome::Read((), count) } else { Outcome::EndsInQuotes }
    }

    /// Hands on a row that starts on this line, unless it is left out.
    pub fn add<S: Sink>(&self, row: &Row, line: u64, sink: &S, part: &mut S::Part) -> Result<()> {
        match row.fate(self.width) {
            Fate::Nothing => {}
            Fate::Gap => sink.gap(part, line),
            Fate::Row => {
                self.check_width(row)?;
                if row.cells().len() < self.width {
                    sink.padded(part, line);
                }
                sink.row(part, line, row.with_spaces());
            }
        }
        Ok(())
    }

    fn check_width(&self, row: &Row) -> Result<()> {
        let (found, width) = (row.cells().len(), self.width);
        if (found >= width || self.pad) && row.cells().skip(width).all(str::is_empty) {
            return Ok(());
        }
        let hint = match found < width {
            true => format!("{CUT_LINE} (--pad takes missing cells as empty,"),
            false => {
                "; does a cell lack its quotes? (--pad takes a header that is too short,".into()
            }
        };
        let plural = if found == 1 { "" } else { "s" };
        Err(Error::input(format!(
            "this row has {found} cell{plural}, but the first has {width}{hint} --delimiter says \
             what separates cells, and --skip-lines passes over a title)"
        )))
    }
}
