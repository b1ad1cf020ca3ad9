//! Takes the lines of a table or an edge list, and gives rows of cells, without their quotes and
//! the spaces around them.
//!
//! Quoting follows RFC 4180. The `csv` crate is not used, as it accepts a file that is cut off
//! inside quotes, and takes a quote after a space for text.

use std::collections::HashSet;

use fo_check_base::{Error, Result};
use fo_check_text::{composed, trimmed};

use crate::input::stream::check_length;
use crate::input::{Reader, quoted};

/// The most cells of one row.
const MOST_CELLS: usize = 1 << 16;

#[derive(PartialEq)]
pub(super) enum Fate {
    Row,
    /// An empty row, which is left out.
    Gap,
    /// A blank line, where that can be no row.
    Nothing,
}

/// A row, which takes several lines if a quoted cell does.
#[derive(Clone)]
pub(super) struct Row {
    /// A space stands for any run of spaces and tabs.
    pub delimiter: char,
    pub quotes: bool,
    /// Whether a backslash starts an escape.
    pub escapes: bool,
    /// Whether the spaces in a cell will be kept. Those before its opening quote are then no part of it.
    pub keeps_spaces: bool,
    pub(super) text: String,
    pub(super) ends: Vec<usize>,
    /// Whether the last line ended inside quotes, or else in a backslash, which `joined` tells.
    pub(super) open: bool,
    pub(super) joined: bool,
    /// Whether the row has a quote, and whether it has a `\N`.
    pub(super) is_quoted: bool,
    pub(super) has_null: bool,
}

impl Row {
    pub fn new(delimiter: char, quotes: bool) -> Self {
        let (text, ends, open, joined, is_quoted, has_null) = Default::default();
        Self {
            delimiter,
            quotes,
            escapes: false,
            keeps_spaces: false,
            text,
            ends,
            open,
            joined,
            is_quoted,
            has_null,
        }
    }

    /// Takes the next line, and tells whether it completes a row.
    pub fn feed(&mut self, line: &str) -> Result<bool> {
        if self.open {
            self.text.push('\n');
            check_length(self.text.len() + line.len())?;
        } else {
            self.text.clear();
            self.ends.clear();
            (self.is_quoted, self.has_null) = (false, false);
        }
        if self.escapes && (self.joined || line.contains('\\')) {
            return self.feed_escaped(line);
        }
        let mut rest = Some(line);
        while let Some(cell) = rest {
            self.check_room()?;
            rest = self.cell(cell)?;
            self.ends.extend((!self.open).then_some(self.text.len()));
        }
        Ok(!self.open)
    }

    pub(super) fn check_room(&self) -> Result<()> {
        if self.ends.len() < MOST_CELLS {
            return Ok(());
        }
        Err(Error::input(format!("this row has more cells than the limit of {MOST_CELLS}")))
    }

    /// Takes a line that must be a row by itself.
    pub fn feed_whole(&mut self, line: &str) -> Result<()> {
        self.open = false;
        self.feed(line)?;
        self.check_closed()
    }

    /// Reads a cell from the start of `text`, and gives what follows its delimiter.
    fn cell<'a>(&mut self, text: &'a str) -> Result<Option<&'a str>> {
        let (continued, start) = (self.open, self.text.len());
        let text = if self.delimiter == ' ' && !continued { text.trim_start() } else { text };
        let (plain, after_plain) = self.split(text);
        let mut inside = match plain.split_once('"') {
            _ if continued => text,
            Some((before, _)) if self.quotes && trimmed(before).is_empty() => {
                self.text.push_str(if self.keeps_spaces { "" } else { before });
                self.is_quoted = true;
                &text[before.len() + 1..]
            }
            _ => {
                self.text.push_str(plain);
                return Ok(after_plain);
            }
        };
        let after = loop {
            let (part, after) = inside.split_once('"').unwrap_or((inside, ""));
            self.text.push_str(part);
            self.open = part.len() == inside.len();
            let Some(more) = after.strip_prefix('"') else { break after };
            self.text.push('"');
            inside = more;
        };
        match self.split(after) {
            (stray, rest) if trimmed(stray).is_empty() => Ok(rest),
            // Tab-separated files are often written without any quoting.
            _ if self.delimiter == '\t' && !continued => {
                self.text.truncate(start);
                self.text.push_str(plain);
                Ok(after_plain)
            }
            (stray, _) => Err(Error::input(format!(
                "{} follows a closing quote; double a quote inside quotes, or give --no-quotes or --escapes",
                quoted(stray)
            ))),
        }
    }

    fn split<'a>(&self, text: &'a str) -> (&'a str, Option<&'a str>) {
        let split = match self.delimiter {
            ' ' => text.split_once([' ', '\t', '\u{a0}']),
            delimiter => text.split_once(delimiter),
        };
        split.map_or((text, None), |(cell, rest)| (cell, Some(rest)))
    }

    /// Fails if the row still waits for a closing quote.
    pub fn check_closed(&self) -> Result<()> {
        let message = match self.joined {
            true => "the last line ends in a backslash; is it cut off?",
            false => {
                "a quote is never closed; is the file cut off? (If quotes are ordinary characters here, give --no-quotes)"
            }
        };
        if self.open { Err(Error::input(message)) } else { Ok(()) }
    }

    pub fn cells(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.with_spaces().map(trimmed)
    }

    /// The cells with the spaces around them.
    pub fn with_spaces(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        let start = |index: usize| index.checked_sub(1).map_or(0, |before| self.ends[before]);
        self.ends.iter().enumerate().map(move |(i, &end)| &self.text[start(i)..end])
    }

    /// What the row is in a table with so many columns.
    pub fn fate(&self, width: usize) -> Fate {
        let is_bare_line = self.ends.len() <= 1 && !self.is_quoted;
        if !self.is_blank() || self.has_null || width == 1 && self.ends.len() == 1 && self.is_quoted
        {
            Fate::Row
        } else if is_bare_line && width != 1 || self.ends.is_empty() {
            Fate::Nothing
        } else if self.keeps_spaces {
            Fate::Row
        } else {
            Fate::Gap
        }
    }

    pub fn bytes(&self) -> usize {
        self.text.len() + 4 * self.ends.len()
    }

    pub fn is_blank(&self) -> bool {
        self.cells().all(str::is_empty)
    }
}

/// The delimiter that the user gives, or else the one in a spreadsheet's first line `sep=;`.
/// With it comes the number of lines, 0 or 1, that the latter takes.
pub(super) fn stated_delimiter(options: &Reader, start: &str) -> Result<(Option<char>, usize)> {
    if options.delimiter.is_some_and(|c| !c.is_ascii() || matches!(c, '"' | '\n' | '\r')) {
        return Err(Error::input("--delimiter takes an ASCII character, but no quote or line end"));
    }
    let first = start.lines().next().unwrap_or("").trim_start_matches('"');
    let stated = first.split_once('=').filter(|(key, _)| key.eq_ignore_ascii_case("sep"));
    let stated = stated.and_then(|(_, rest)| {
        let delimiter = rest.chars().next().filter(char::is_ascii)?;
        rest.chars().all(|c| [delimiter, '"', ' '].contains(&c)).then_some(delimiter)
    });
    Ok((options.delimiter.or(stated), stated.is_some().into()))
}

/// Whether a cell is a number, with a decimal point or a decimal comma.
pub(super) fn is_number(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit()) && cell.replace(',', ".").parse::<f64>().is_ok()
}

/// The header's names. One that comes again is numbered, so that a rule can tell them apart.
pub(in crate::input) fn column_names<'a>(cells: impl Iterator<Item = &'a str>) -> Vec<String> {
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
