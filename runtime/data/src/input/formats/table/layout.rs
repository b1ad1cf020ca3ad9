//! Takes the start of a table, and gives its delimiter and where its header is.

use fo_check_base::{Error, Result};

use super::sample::{Sample, SampleRow, best};
use crate::input::format::Format;
use crate::input::formats::Target;
use crate::input::formats::cells::{Row, is_number, stated_delimiter};
use crate::input::stream::Lines;
use crate::input::{Reader, quoted};

pub(super) struct Layout {
    /// Splits the lines into cells.
    pub row: Row,
    pub header: bool,
    /// How many cells at the header's end are empty, and have no data below them.
    pub unused: usize,
    /// How many columns the first row lacks at its start, and at its end.
    pub unnamed: [usize; 2],
}

/// Moves on to the table's first row, past any title.
pub(super) fn find(lines: &mut Lines<'_>, target: &Target<'_>) -> Result<Layout> {
    let options = target.options;
    if target.format == Format::Souffle {
        let mut row = splitter(options, stated_delimiter(options, "")?.0.unwrap_or('\t'));
        row.quotes = false;
        return Ok(Layout {
            row,
            header: options.header == Some(true),
            unused: 0,
            unnamed: [0, 0],
        });
    }
    let (stated, stating) = stated_delimiter(options, &lines.preview()?)?;
    lines.skip(stating)?;
    let (top, sample) = (lines.number(), sample(lines, target, stated)?);
    let is_told = options.header.is_some() || options.skip_lines.is_some();
    let title =
        if is_told || options.is_exact || has_row_names(&sample.rows) { 0 } else { sample.title() };
    if let Some(last) = title.checked_sub(1).map(|last| &sample.rows[last]) {
        lines.skip(last.end)?;
        // One word may as well head one column, whose cells hold the delimiter.
        let is_word = !last.cells[0].contains([' ', '#']);
        if !last.is_marked() || is_word || last.cells.len() == sample.width && !last.is_lone() {
            lines.warn("this line was read as a title; --skip-lines or --delimiter settles that");
        }
    }
    let (rows, header) = (&sample.rows[title..], options.header != Some(false));
    if let (None, Some(first)) = (options.header, rows.first())
        && let Some(number) = first.cells.iter().find(|cell| is_number(cell))
    {
        lines.blame(top + first.end as u64);
        return Err(Error::input(format!(
            "the first row should name the columns, but holds the number {}; give --no-header if \
             it is data, or --header if it is not",
            quoted(number)
        )));
    }
    let is_bare = target.format == Format::Csv && sample.delimiter == '\t';
    let mut doubts = vec![
        sample.header_doubt(title, is_bare).filter(|_| !is_told),
        sample.escapes().filter(|_| !options.escapes),
    ];
    let width = rows.first().map_or(0, |first| first.cells.len());
    let mut unnamed = [0, 0];
    if options.pad {
        unnamed[1] = rows.iter().map(filled).max().unwrap_or(0).saturating_sub(width);
    } else if header
        && is_one_short(rows)
        && (options.header.is_some() || are_row_names(&rows[1..]))
    {
        let warning = "the header has one cell fewer than the rows, so the first column was read as row names, as R writes them; --header confirms that, and with --pad the last column is the unnamed one";
        doubts.push(options.header.is_none().then_some((&rows[0], warning)));
        unnamed[0] = 1;
    }
    doubts
        .into_iter()
        .flatten()
        .for_each(|(row, warning)| lines.warn_at(top + row.end as u64, warning));
    let unused =
        if header { width.saturating_sub(rows.iter().map(filled).max().unwrap_or(0)) } else { 0 };
    Ok(Layout { row: splitter(options, sample.delimiter), header, unused, unnamed })
}

/// Between tabs, a database's export has escapes and no quotes.
fn splitter(options: &Reader, delimiter: char) -> Row {
    let mut row = Row::new(delimiter, !(options.no_quotes || options.escapes && delimiter == '\t'));
    (row.escapes, row.keeps_spaces) = (options.escapes, options.is_exact);
    row
}

fn sample(lines: &mut Lines<'_>, target: &Target<'_>, stated: Option<char>) -> Result<Sample> {
    let (start, options) = (lines.preview()?, target.options);
    let sample = |delimiter| Sample::new(&start, splitter(options, delimiter));
    let Some(best) = stated.is_none().then(|| best(target.format, sample)).transpose()? else {
        return Ok(sample(stated.unwrap_or(',')));
    };
    // Where most rows stop after their first cell, only the header shows the delimiter.
    let splits = |it: &Sample| it.rows.first().is_some_and(|first| filled(first) > 1);
    let others = if target.format == Format::Tsv { "\t" } else { "\t,;|" }.chars().map(sample);
    match others.into_iter().find(splits).filter(|_| !splits(&best) && best.width == 1) {
        Some(other) if options.pad => return Ok(other),
        Some(other)
            if other.rows[1..].iter().any(|it| it.cells.len() == other.rows[0].cells.len()) =>
        {
            let warning = "this table was read as one column, though its header has a delimiter; --delimiter or --pad settles that";
            lines.warn_at(lines.number() + other.rows[0].end as u64, warning);
        }
        _ => {}
    }
    Ok(best)
}

/// The number of cells up to the last that is not empty.
fn filled(row: &SampleRow) -> usize {
    row.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |at| at + 1)
}

/// Whether all rows have one cell more than the first, and their own first cells all differ.
fn is_one_short(rows: &[SampleRow]) -> bool {
    let [first, others @ ..] = rows else { return false };
    let names = std::collections::HashSet::<_>::from_iter(others.iter().map(|row| &row.cells[0]));
    others.len() > 1
        && names.len() == others.len()
        && others.iter().all(|row| row.cells.len() == first.cells.len() + 1)
        && others.iter().any(|row| filled(row) > first.cells.len())
}

/// R names rows by words, or numbers them from 1. Other numbers are more likely data.
fn are_row_names(rows: &[SampleRow]) -> bool {
    rows.iter().zip(1..).all(|(row, number): (_, u32)| {
        !is_number(&row.cells[0]) || row.cells[0] == number.to_string()
    })
}

/// Whether the first row is such a header and no title, as the second cannot be a header.
fn has_row_names(rows: &[SampleRow]) -> bool {
    is_one_short(rows)
        && rows[1].cells.iter().any(|cell| is_number(cell))
        && !rows[0].is_marked()
        && !rows[0].cells[0].contains(' ')
}
