//! Takes the first lines of an edge list, each with its index, and gives its delimiter and heading.

use fo_check_base::{Error, Result};
use fo_check_text::trimmed;

use super::two_names;
use crate::input::formats::cells::{Row, is_number};
use crate::input::quoted;

/// The character that separates the first two names on most lines.
pub(super) fn guess_delimiter(sample: &[(usize, &str)]) -> Result<char> {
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
    let Some(delimiter) = ['\t', ';', ',', '|'].into_iter().find(wins) else { return Ok(' ') };
    // In `gi|123 gi|456` the bar may as well be part of each name.
    let is_inside = |word: &&str| word.trim_matches(delimiter).contains(delimiter);
    let spaced_too =
        |line: &&(usize, &str)| line.1.split_whitespace().take(2).filter(is_inside).count() == 2;
    if sample.iter().filter(spaced_too).count() == lines(delimiter) {
        let message = format!(
            "both `{delimiter}` and spaces could separate the names; choose with --delimiter"
        );
        return Err(Error::input(message));
    }
    Ok(delimiter)
}

/// The index of the last line of the title and the header, and whether that is beyond doubt.
pub(super) fn heading(
    sample: &[(usize, &str)],
    row: &Row,
    header: Option<bool>,
) -> Option<(usize, bool)> {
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
    // Words above one column of numbers.
    let mut ends = sample.iter().map(|line| {
        let ends = two_names(&mut row, line.1).ok().flatten();
        ends.map_or([false; 2], |(from, to)| [is_number(from), is_number(to)])
    });
    let above_numbers = ends.next() == Some([false; 2])
        && ends.reduce(|a, b| [a[0] && b[0], a[1] && b[1]]).is_some_and(|all| all.contains(&true));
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
        None => (above_numbers || is_title(sample, &mut row)).then(|| (sample[0].0, false)),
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
    [end_named(from), end_named(to)] == [Some(0), Some(1)]
}

/// Which end of an edge a column of this name usually holds.
fn end_named(column: &str) -> Option<usize> {
    let name = column.to_lowercase().replace(['_', ' ', '-'], "");
    match &*["node", "vertex", "id"].iter().fold(name, |name, word| name.replace(word, "")) {
        "source" | "src" | "from" => Some(0),
        "target" | "destination" | "dst" | "dest" | "to" => Some(1),
        _ => None,
    }
}

/// Fails if the first line shows that its first two cells are not the ends of an edge.
pub(super) fn check_first(line: &str, row: &mut Row) -> Result<()> {
    let fed = row.feed_whole(trimmed(line)).is_ok();
    let cells = Vec::from_iter(row.cells().filter(|_| fed));
    let ends = [0, 1].map(|end| cells.iter().position(|&cell| end_named(cell) == Some(end)));
    let problem = match cells[..] {
        _ if matches!(ends, [Some(from), Some(to)] if (from, to) != (0, 1)) => {
            "names other columns than the first two as an edge's start and end; --format csv reads it as a table"
        }
        [_, "->" | "--" | "<->" | "=>", _, ..] => {
            "has an arrow, where an edge list has only the two names"
        }
        [first, ..] if first.eq_ignore_ascii_case("*vertices") => {
            "starts a Pajek file, which is not read"
        }
        [first, ..] if first.starts_with('(') && first.ends_with(',') => {
            "has spaces inside a name; put such names in quotes, or separate them by tabs"
        }
        _ => return Ok(()),
    };
    Err(Error::input(format!("{} {problem}", quoted(line))))
}
