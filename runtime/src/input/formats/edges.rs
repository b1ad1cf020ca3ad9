//! Takes an edge list, and gives an edge for the first two cells of each line.
//!
//! The format has no specification, so the delimiter and any heading are told from the file's
//! start. `#` and `%` open a comment only at the start of a line.

use super::Target;
use super::cells::{Row, is_number, stated_delimiter};
use super::graph::{Edges, check_count};
use crate::error::{Error, Result};
use crate::input::quoted;
use crate::input::stream::{Lines, trimmed, two_numbers};
use crate::structure::Draft;

pub(super) fn read(lines: &mut Lines<'_>, target: &mut Target<'_>) -> Result<()> {
    let start = lines.preview()?;
    let (delimiter, stating) = stated_delimiter(target.options, &start)?;
    let sample: Vec<_> = start.lines().enumerate().skip(stating).filter(|l| is_data(l.1)).collect();
    let delimiter = delimiter.unwrap_or_else(|| guess_delimiter(&sample));
    let row = Row::new(delimiter, !target.options.no_quotes);
    match heading(&sample, &row, target.options.header) {
        Some((last, sure)) => {
            lines.skip(last + 1)?;
            if !sure {
                lines.warn("this line was read as a heading; --no-header makes it an edge");
            }
        }
        None => lines.skip(stating)?,
    }
    let edges = Edges::start(target)?;
    let found = read_edges(lines, target.draft, &edges, row)?;
    if found == 0 {
        lines.warn("this file has no edge");
    }
    // Some of these files count each edge once and list it twice, so only too few are wrong.
    if let Some(declared) = declared_edges(&start).filter(|&declared| found < declared) {
        check_count("edges", declared, found)?;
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
fn read_edges(
    lines: &mut Lines<'_>,
    draft: &mut Draft,
    edges: &Edges,
    mut row: Row,
) -> Result<u64> {
    let (delimiter, mut found) = (row.delimiter as u8, 0);
    loop {
        lines.plain_pairs(delimiter, |from, to| {
            found += 1;
            let (from, to) = (draft.number(from)?, draft.number(to)?);
            edges.add(draft, from, to)
        })?;
        let Some(line) = lines.next_data(b"#%")? else { return Ok(found) };
        let (from, to) = if let Some((from, to, _)) = two_numbers(line, delimiter) {
            (draft.number(from)?, draft.number(to)?)
        } else {
            let Some((from, to)) = two_names(&mut row, lines.decoded()?)? else { continue };
            (draft.element(from)?, draft.element(to)?)
        };
        edges.add(draft, from, to)?;
        found += 1;
    }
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
            "an edge needs two names, but this line is {}; is the file cut off? --delimiter says \
             what separates names, and --skip-lines passes over a title",
            quoted(line)
        ))),
    }
}

/// The character that separates the first two names on most lines.
fn guess_delimiter(sample: &[(usize, &str)]) -> char {
    let separates = |delimiter: char, line: &str| {
        let Some((first, _)) = trimmed(line).split_once(delimiter) else { return false };
        // In `1 2 0,5` and `1 2 {'a': 1, 'b': 2}` the edge is over before the comma.
        let words: Vec<_> = first.split_whitespace().take(3).collect();
        let edge_is_over = words.len() > 1 && words[..2].iter().all(|word| is_number(word))
            || words.len() > 2 && (words[2].starts_with('{') || is_number(words[2]));
        // In `(0,1) (0,2)` and `"a,b" c` the comma is part of a name.
        let count = |marks: &[char]| first.matches(marks).count();
        let in_name = count(&['(', '[']) > count(&[')', ']']) || count(&['"']) % 2 == 1;
        !edge_is_over && (delimiter == '\t' || !in_name)
    };
    let lines = |delimiter| sample.iter().filter(|line| separates(delimiter, line.1)).count();
    let spaced = sample.iter().filter(|line| trimmed(line.1).contains([' ', '\t'])).count();
    // A title or a header may lack the delimiter. More lines may if they are not spaced either.
    let wins = |&delimiter: &char| {
        let lines = lines(delimiter);
        2 * lines > sample.len() && (lines + 2 >= sample.len() || lines > spaced)
    };
    ['\t', ';', ',', '|'].into_iter().find(wins).unwrap_or(' ')
}

/// The index of the last line of the title and the header, and whether that is beyond doubt.
fn heading(sample: &[(usize, &str)], row: &Row, header: Option<bool>) -> Option<(usize, bool)> {
    let mut row = row.clone();
    let mut all = |line: &str, test: fn(&str) -> bool| {
        two_names(&mut row, line).is_ok_and(|ends| ends.is_none_or(|(a, b)| test(a) && test(b)))
    };
    if let Some(header) = header {
        return sample.first().filter(|_| header).map(|first| (first.0, true));
    }
    let top = &sample[..sample.len().min(3)];
    // Words above nothing but numbers, or the usual names of the two columns.
    let worded = top.iter().take_while(|line| !all(line.1, is_number)).count();
    let numbers = &sample[worded..];
    let below_words = worded > 0
        && numbers.len() > worded
        && top[..worded].iter().all(|line| !line.1.starts_with(|c: char| c.is_ascii_digit()))
        && numbers.iter().all(|line| all(line.1, is_number));
    let named = top.iter().position(|line| {
        let mut row = row.clone();
        two_names(&mut row, line.1).is_ok_and(|ends| ends.is_some_and(are_column_names))
    });
    match named {
        Some(index) if index == 0 || below_words || top[index].0 > top[index - 1].0 + 1 => {
            Some((top[index].0, true))
        }
        Some(index) => Some((top[index].0, false)),
        None if below_words => Some((top[worded - 1].0, false)),
        None => is_title(sample, &mut row).then(|| (sample[0].0, false)),
    }
}

/// Whether the first line is words, more or fewer than the cells that all other lines have.
fn is_title(sample: &[(usize, &str)], row: &mut Row) -> bool {
    let mut widths = sample.iter().map(|line| {
        let fed = row.feed_whole(trimmed(line.1)).is_ok();
        (if fed { row.cells().len() } else { 0 }, row.cells().skip(2).any(is_number))
    });
    let (Some((first, weighted)), Some((second, _))) = (widths.next(), widths.next()) else {
        return false;
    };
    let set_off = sample[1].0 > sample[0].0 + 1;
    let odd = first != second && first != 2 && (set_off || !weighted) && sample.len() > 2;
    let is_words =
        !sample[0].1.contains('{') && !sample[0].1.split_whitespace().take(2).all(is_number);
    odd && is_words && widths.all(|width| width.0 == second)
}

fn are_column_names((from, to): (&str, &str)) -> bool {
    let plain = |name: &str| {
        let name = name.to_lowercase().replace(['_', ' ', '-'], "");
        ["node", "vertex", "id"].iter().fold(name, |name, word| name.replace(word, ""))
    };
    let pair = (&*plain(from), &*plain(to));
    matches!(pair, ("source", "target" | "destination") | ("src", "dst" | "dest") | ("from", "to"))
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
