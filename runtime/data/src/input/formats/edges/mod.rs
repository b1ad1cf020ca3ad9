//! Takes an edge list, and gives an edge for the first two cells of each line.
//!
//! The format has no specification, so the delimiter and any heading are told from the file's
//! start. `#` and `%` open a comment only at the start of a line.

mod layout;

use fo_check_base::{Error, Result};
use fo_check_text::trimmed;

use super::Target;
use super::cells::{Row, stated_delimiter};
use super::graph::{Edges, Ends, check_count};
use crate::input::quoted;
use crate::input::stream::{Lines, two_numbers};
use layout::{check_first, guess_delimiter, heading};

pub(super) fn read(lines: &mut Lines<'_>, target: &mut Target<'_>) -> Result<()> {
    let (start, top) = (lines.preview()?, lines.number());
    let (delimiter, stating) = stated_delimiter(target.options, &start)?;
    let sample: Vec<_> = start.lines().enumerate().skip(stating).filter(|l| is_data(l.1)).collect();
    let delimiter = delimiter.map_or_else(|| guess_delimiter(&sample), Ok)?;
    let mut row = Row::new(delimiter, !target.options.no_quotes);
    if let (Some(&(index, line)), None) = (sample.first(), target.options.header) {
        check_first(line, &mut row)
            .inspect_err(|_| lines.blame(lines.number() + index as u64 + 1))?;
    }
    match heading(&sample, &row, target.options.header) {
        Some((last, sure)) => {
            lines.skip(last + 1)?;
            if !sure {
                lines.warn("this line was read as a heading; --no-header makes it an edge");
            }
        }
        None => lines.skip(stating)?,
    }
    let labelled = |line: &&(usize, &str)| {
        two_names(&mut row, line.1).is_ok_and(|it| it.is_some()) && further_words(&row).is_some()
    };
    if let Some(line) = sample.iter().skip(1).find(labelled).filter(|_| target.is_guessed) {
        let warning = "this file was taken for an edge list, and all but the first two cells of each line were left out, though they are no weights; --format settles that";
        lines.warn_at(top + line.0 as u64 + 1, warning);
    }
    let edges = Edges::start(target)?;
    let found = match &mut target.tap {
        Some(tap) => tap.check().and_then(|()| read_edges(lines, tap, row))?,
        None => read_edges(lines, &mut (&edges, &mut *target.draft), row)?,
    };
    if found == 0 {
        lines.warn("this file has no edge");
    }
    // Some of these files count each edge once and list it twice, so only too few are wrong.
    if let Some(declared) = {
        let declared = declared_edges(&start);
        declared.filter(|_| !target.leaves_count(declared))
    } {
        check_count("edges", declared, found.min(declared))?;
    }
    let counts = sample.first().and_then(|first| two_numbers(first.1.as_bytes(), delimiter as u8));
    if target.options.header.is_none()
        && counts.is_some_and(|(n, m, _)| n > 9 && m > 9 && u64::from(m) + 1 == found)
    {
        lines.blame(sample[0].0 as u64 + 1);
        lines.warn("this line was read as an edge; if it counts vertices and edges, give --header");
    }
    edges.finish(target, false)
}

/// Reads the rest of the file, and counts its edges.
fn read_edges(lines: &mut Lines<'_>, edges: &mut impl Ends, mut row: Row) -> Result<u64> {
    let (delimiter, mut found) = (row.delimiter as u8, 0);
    let mut first_shape = None;
    loop {
        lines.plain_pairs(delimiter, |from, to| {
            found += 1;
            edges.numbers(from, to)
        })?;
        let Some(line) = lines.next_data(b"#%")? else { return Ok(found) };
        if let Some((from, to, _)) = two_numbers(line, delimiter) {
            edges.numbers(from, to)?;
        } else {
            let Some((from, to)) = two_names(&mut row, lines.decoded()?)? else { continue };
            edges.names(from, to)?;
            // Labels are on every line alike. What a space has cut off a name is not.
            let shape = further_words(&row);
            if delimiter == b' '
                && (shape != *first_shape.get_or_insert(shape) || shape.is_some_and(|it| it.1))
            {
                lines.warn_once(lines.number(), SPACED);
            }
        }
        found += 1;
    }
}

const SPACED: &str = "only the first two cells of each line were read, so names with spaces are cut; put such names in quotes, or give --delimiter";

/// If some cell after the edge is no weight: the number of those cells, and whether attributes in braces
/// follow them.
fn further_words(row: &Row) -> Option<(usize, bool)> {
    let cells = row
        .cells()
        .skip(2)
        .take_while(|cell| !cell.starts_with(['{', '#', '%']))
        .filter(|cell| !cell.is_empty());
    let is_word = |cell: &str| {
        !cell.starts_with(|c: char| c.is_ascii_digit()) && cell.parse::<f64>().is_err()
    };
    cells
        .clone()
        .any(is_word)
        .then(|| (cells.count(), row.cells().skip(2).any(|cell| cell.starts_with('{'))))
}

fn is_data(line: &str) -> bool {
    let line = trimmed(line);
    !line.is_empty() && !line.starts_with(['#', '%']) && !line.starts_with("// ")
}

/// The ends of the line's edge, unless it is blank or a comment.
fn two_names<'a>(row: &'a mut Row, line: &str) -> Result<Option<(&'a str, &'a str)>> {
    if !is_data(line) {
        return Ok(None);
    }
    row.feed_whole(line.trim_start())?;
    let mut cells = row.cells();
    match (cells.next(), cells.next()) {
        (Some(from), Some(to)) if !from.is_empty() && !to.is_empty() => Ok(Some((from, to))),
        _ if row.is_blank() => Ok(None),
        _ => Err(Error::input(format!(
            "an edge needs two names, but this line is {}; is the file cut off? (--delimiter says \
             what separates names, and --skip-lines passes over a title)",
            quoted(line)
        ))),
    }
}

/// The count in the comment `# Nodes: 7115 Edges: 103689` of the Stanford collection.
fn declared_edges(start: &str) -> Option<u64> {
    start.lines().take_while(|line| !is_data(line)).find_map(|line| {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["#", "Nodes:", _, "Edges:", count] => count.parse().ok(),
            _ => None,
        }
    })
}
