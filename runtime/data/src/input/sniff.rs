//! Takes the start of a file and the format that its name suggests, and gives its format.
//!
//! Content overrules a name only where several formats share that name, as with `.txt`.

use std::path::Path;

use fo_check_base::{Error, Result};

use super::foreign;
use super::format::Format;

/// The format, if the first bytes are the signature of one that need not be text. Binary STL has no
/// signature, so it must be `stated` by the file's name or by the user.
pub(super) fn binary_format(start: &[u8], stated: Option<Format>) -> Option<Format> {
    let after_ply = start.strip_prefix(b"ply").filter(|rest| rest.trim_ascii_start() != *rest);
    Some(match start {
        _ if after_ply.is_some_and(|it| memchr::memmem::find(it, b"format binary_").is_some()) => {
            Format::Ply
        }
        _ if start.starts_with(b"SQLite format 3\0") => Format::Sqlite,
        [b'P', b'K', 3, 4, ..] if stated == Some(Format::Workbook) => Format::Workbook,
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Format::Zip,
        [b'P', b'A', b'R', b'1' | b'E', ..] if start.contains(&0) => Format::Parquet,
        [0, 0, _, _, 0x0a, 9, rest @ ..] if rest.starts_with(b"OSMHeader") => Format::Pbf,
        // The count of triangles has a zero byte, unless it is over 16 million. Text has none.
        _ if stated == Some(Format::Stl)
            && !is_marked_text(start)
            && start.iter().skip(80).any(|&c| c < 9) =>
        {
            Format::Stl
        }
        _ => stated.filter(|it| matches!(it, Format::Parquet | Format::Pbf))?,
    })
}

fn is_marked_text(start: &[u8]) -> bool {
    encoding_rs::Encoding::for_bom(start).is_some()
}

/// The encoding that an XML declaration names. One that can be read as ASCII cannot be UTF-16.
pub(super) fn declared_encoding(start: &[u8]) -> Option<String> {
    let declaration = start.strip_prefix(b"<?xml")?.split(|&c| c == b'>').next()?;
    let label =
        str::from_utf8(declaration).ok()?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    (!label.to_lowercase().starts_with("utf-16")).then(|| label.into())
}

/// The format of a text.
pub(super) fn sniff(name: Option<&Path>, by_name: Option<Format>, start: &str) -> Result<Format> {
    let comment = |line: &str| line.starts_with(['%', '#']) && !line.starts_with("#defined");
    let lines = || start.lines().map(str::trim).filter(|line| !line.is_empty() && !comment(line));
    let first = lines().next().unwrap_or("");
    let marked = marked(start, lines());
    // No workbook is text, and some tables of text have the name of JSON.
    let opens_a_record = |line: &str| line.starts_with(['{', '[', '\x1e']);
    let by_name = by_name.filter(|it| match it {
        Format::Workbook => start.is_empty(),
        Format::Json => first.is_empty() || lines().take(3).any(opens_a_record),
        _ => true,
    });
    if marked.is_none() && matches!(by_name, None | Some(Format::Edges)) {
        foreign::check_text(name, start)?;
    }
    Ok(match (by_name, marked) {
        (Some(Format::Souffle), Some(Format::Facts)) if !first.contains('\t') => Format::Facts,
        (None | Some(Format::Edges | Format::Metis | Format::Dimacs), Some(format)) => format,
        (None | Some(Format::Edges), _) if is_json(lines()) => Format::Json,
        (Some(format), _) => format,
        (None, _) if first.is_empty() => Format::Facts,
        (None, _) if lines().all(is_graph6) => Format::Graph6,
        (None, _) if is_obj(lines()) => Format::Obj,
        (None, _) if lines().take(5).any(|line| line.contains([',', ';'])) => Format::Csv,
        (None, _) if is_edge_list(lines()) && !has_tabbed_header(lines()) => Format::Edges,
        (None, _) if first.contains('\t') => Format::Tsv,
        (None, _) => {
            return Err(Error::input(format!(
                "cannot tell the format from the name or the content; give --format with one of {}",
                Format::names()
            )));
        }
    })
}

/// The format whose header or syntax the text shows beyond doubt.
fn marked<'a>(start: &str, lines: impl Iterator<Item = &'a str> + Clone) -> Option<Format> {
    let first = lines.clone().next().unwrap_or("");
    let banner = start.trim_start().trim_start_matches('%').get(..12);
    let after_comments = lines.clone().find(|line| !line.starts_with('c')).unwrap_or("");
    let words: Vec<_> = after_comments.split_whitespace().take(4).collect();
    match words[..] {
        _ if banner.is_some_and(|banner| banner.eq_ignore_ascii_case("MatrixMarket")) => {
            Some(Format::MatrixMarket)
        }
        _ if first == "ply" && start.contains("end_header") => Some(Format::Ply),
        _ if first.starts_with(">>graph6<<") || first.starts_with(">>sparse6<<") => {
            Some(Format::Graph6)
        }
        _ if first.starts_with('<') && has_tag(start, "graphml") => Some(Format::GraphMl),
        _ if first.starts_with('<') && has_tag(start, "osm") => Some(Format::Osm),
        _ if first.starts_with("solid")
            && lines.clone().nth(1).is_some_and(|it| it.starts_with("facet normal")) =>
        {
            Some(Format::Stl)
        }
        _ if is_off(first) => Some(Format::Off),
        ["p", "hs" | "htd", n, m] if is_count(n) && is_count(m) => Some(Format::Hypergraph),
        ["p", kind, n, m] if !is_count(kind) && is_count(n) && is_count(m) => Some(Format::Dimacs),
        _ if first.starts_with("#defined") || is_fact(lines) => Some(Format::Facts),
        _ if first.replace(' ', "").to_uppercase().starts_with("INPUT(") => Some(Format::Bench),
        _ => None,
    }
}

fn is_json<'a>(mut lines: impl Iterator<Item = &'a str>) -> bool {
    lines.next().and_then(|first| first.strip_prefix(['{', '['])).is_some_and(|rest| {
        rest.trim_start().starts_with(['"', '{'])
            || rest.is_empty() && lines.next().is_some_and(|it| it.starts_with(['"', '{', '[']))
    })
}

fn has_tag(text: &str, name: &str) -> bool {
    let follows = |c: char| c.is_whitespace() || c == '>';
    text.split('<').any(|tag| tag.strip_prefix(name).is_some_and(|rest| rest.starts_with(follows)))
}

fn is_count(word: &str) -> bool {
    word.bytes().all(|c| c.is_ascii_digit())
}

fn is_off(line: &str) -> bool {
    let counts = line.trim_start_matches(['S', 'T', 'C', 'N', '4', 'n']).strip_prefix("OFF");
    let counts = counts.and_then(|rest| rest.split('#').next()).map(str::split_whitespace);
    counts.is_some_and(|mut words| words.clone().count() != 1 && words.all(is_count))
}

/// Whether the text starts `name(`, and a `).` ends that fact.
fn is_fact<'a>(mut lines: impl Iterator<Item = &'a str> + Clone) -> bool {
    let name = lines.clone().next().and_then(|line| line.split_once('(')).map(|it| it.0.trim());
    let is_name = |name: &str| name.chars().all(|c| c.is_alphanumeric() || c == '_');
    name.is_some_and(|name| !name.is_empty() && is_name(name))
        && lines.find(|line| line.contains(')')).is_some_and(|l| l.replace(' ', "").contains(")."))
}

/// Whether the line has the letters of graph6 or sparse6, and a length that fits its first.
fn is_graph6(line: &str) -> bool {
    let body = line.strip_prefix(':').unwrap_or(line);
    let order = usize::from(body.bytes().next().unwrap_or(0).saturating_sub(63));
    let length = 1 + (order * order.saturating_sub(1)).div_ceil(12);
    body.bytes().all(|c| (63..=126).contains(&c))
        && (body.len() < line.len() || order == 63 || body.len() == length)
}

fn is_obj<'a>(lines: impl Iterator<Item = &'a str>) -> bool {
    let vertex = |line: &&str| line.starts_with("v ") && line.split_whitespace().count() >= 4;
    lines.take(20).filter(vertex).count() >= 3
}

/// Whether words stand above a column of numbers and one of names, with tabs between them.
fn has_tabbed_header<'a>(lines: impl Iterator<Item = &'a str>) -> bool {
    let mut numbers = lines.map(|line| {
        line.split_once('\t')
            .map(|(first, rest)| [first, rest.split('\t').next().unwrap_or(rest)].map(is_count))
    });
    numbers.next() == Some(Some([false; 2]))
        && numbers
            .next()
            .flatten()
            .is_some_and(|second| second[0] != second[1] && numbers.all(|row| row == Some(second)))
}

/// METIS and hMETIS files are rows of numbers too, but rarely all of one length.
fn is_edge_list<'a>(lines: impl Iterator<Item = &'a str>) -> bool {
    let mut widths = lines.map(|line| line.split_whitespace().count());
    widths.next().is_some_and(|first| first >= 2 && widths.all(|width| width == first))
}
