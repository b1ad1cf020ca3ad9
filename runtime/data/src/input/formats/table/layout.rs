//! Takes the start of a table, and gives its delimiter and where its header is.
//!
//! The delimiter is the one that gives most rows one width. Where two readings fit equally well,
//! the error names the flag that chooses.

use std::collections::BTreeMap;

use fo_check_base::{Error, Result};

use crate::input::format::Format;
use crate::input::formats::Target;
use crate::input::formats::cells::{Row, is_number, stated_delimiter};
use crate::input::quoted;
use crate::input::stream::Lines;

/// Enough rows to tell a table's shape.
const SAMPLE_ROWS: usize = 200;

pub(super) struct Layout {
    /// Splits the lines into cells.
    pub row: Row,
    pub header: bool,
    /// How many cells at the header's end are empty, and have no data below them.
    pub padded: usize,
}

/// Moves on to the table's first row, past any title.
pub(super) fn find(lines: &mut Lines<'_>, target: &Target<'_>) -> Result<Layout> {
    let options = target.options;
    if target.format == Format::Souffle {
        let (delimiter, _) = stated_delimiter(options, "")?;
        let row = Row::new(delimiter.unwrap_or('\t'), false);
        return Ok(Layout { row, header: options.header == Some(true), padded: 0 });
    }
    let (stated, stating) = stated_delimiter(options, &lines.preview()?)?;
    lines.skip(stating)?;
    let start = lines.preview()?;
    let sample = |delimiter| Sample::new(&start, delimiter, !options.no_quotes);
    let sample = match stated {
        Some(delimiter) => sample(delimiter),
        None => best(target.format, sample)?,
    };
    let title =
        if options.header.is_some() || options.skip_lines.is_some() { 0 } else { sample.title() };
    if let Some(last) = title.checked_sub(1).map(|last| &sample.rows[last]) {
        lines.skip(last.end)?;
        // One word may as well head one column, whose cells hold the delimiter.
        let is_word = !last.cells[0].contains([' ', '#']);
        if !last.is_marked() || is_word || last.cells.len() == sample.width && !last.is_lone() {
            lines.warn("this line was read as a title; --skip-lines or --delimiter settles that");
        }
    }
    let rows = &sample.rows[title..];
    // The lines from here to the end of the first row.
    let skipped = title.checked_sub(1).map_or(0, |last| sample.rows[last].end);
    let first_ends = rows.first().map_or(0, |first| first.end - skipped);
    if let (None, Some(first)) = (options.header, rows.first())
        && let Some(number) = first.cells.iter().find(|cell| is_number(cell))
    {
        lines.skip(first_ends)?;
        return Err(Error::input(format!(
            "the first row should name the columns, but holds the number {}; give --no-header if \
             it is data, or --header if it is not",
            quoted(number)
        )));
    }
    if options.header.is_none() && options.skip_lines.is_none() && sample.has_header_at(title + 1) {
        let line = lines.number() + first_ends as u64;
        lines.warn_at(line, "this line was read as the header, but the next looks like one; --skip-lines or --header settles that");
    }
    let header = options.header != Some(false);
    let unused =
        |column: &usize| rows.iter().all(|r| r.cells.get(*column).is_none_or(String::is_empty));
    let width = rows.first().filter(|_| header).map_or(0, |first| first.cells.len());
    let padded = (0..width).rev().take_while(unused).count();
    Ok(Layout { row: Row::new(sample.delimiter, !options.no_quotes), header, padded })
}

/// Whether a cell could name a column: it has a letter, and is no number or mark for a missing one.
fn is_heading(cell: &str) -> bool {
    let is_missing =
        ["na", "n/a", "#n/a", "nan", "null", "none", "\\n"].contains(&&*cell.to_lowercase());
    cell.contains(char::is_alphabetic) && !is_number(cell) && !is_missing
}

fn best(format: Format, sample: impl Fn(char) -> Sample) -> Result<Sample> {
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

/// The first rows that are not blank, as one delimiter splits them.
struct Sample {
    delimiter: char,
    rows: Vec<SampleRow>,
    /// The commonest number of cells, and how many rows have it.
    width: usize,
    fitting: usize,
}

struct SampleRow {
    cells: Vec<String>,
    /// The number of lines up to the row's end.
    end: usize,
    /// Whether a blank row follows.
    set_off: bool,
}

impl SampleRow {
    /// Whether the file itself sets the row apart from the next.
    fn is_marked(&self) -> bool {
        self.set_off || self.cells[0].starts_with('#')
    }

    /// Whether all but the first cell are empty.
    fn is_lone(&self) -> bool {
        self.cells[1..].iter().all(String::is_empty)
    }
}

impl Sample {
    fn new(start: &str, delimiter: char, quotes: bool) -> Self {
        let (mut row, mut rows) = (Row::new(delimiter, quotes), Vec::<SampleRow>::new());
        let (mut widths, mut malformed) = (BTreeMap::new(), 0);
        for (index, line) in start.lines().enumerate() {
            match row.feed(line) {
                _ if rows.len() + malformed == SAMPLE_ROWS => break,
                Ok(true) if row.is_blank() => {
                    rows.last_mut().into_iter().for_each(|r| r.set_off = true)
                }
                Ok(true) => {
                    *widths.entry(row.cells().len()).or_insert(0) += 1;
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

    /// The number of rows above the header.
    fn title(&self) -> usize {
        let lone = |row: &SampleRow| self.width > 1 && row.is_lone();
        // A row of lone cells in a table of one used column is its header, or its data.
        if self.width > 1 && self.rows.iter().all(lone) {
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
    fn has_header_at(&self, index: usize) -> bool {
        let Some((row, below @ [_, ..])) = self.rows.get(index..).and_then(<[_]>::split_first)
        else {
            return false;
        };
        let numeric =
            |i| below.iter().all(|r| r.cells.get(i).is_some_and(|c: &String| is_number(c)));
        row.cells.iter().all(|cell| is_heading(cell)) && (0..row.cells.len()).any(numeric)
    }
}
