//! Reads batches of edits, each a line of JSON.

use std::fmt;
use std::io::{self, BufRead, Read};

use fo_check_base::{Error, Result, memory};
use fo_check_live::{Batch, Edit};
use fo_check_text::printable;
use serde::de::{self, Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

/// The longest line.
const LINE_BYTES: usize = 64 << 20;

/// Roughly the memory that a byte of a line can take, once it is parsed.
const PARSED_BYTES: u64 = 32;

/// An object's entries in order, with any keys that are repeated.
struct Entries<T>(Vec<(String, T)>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Entries<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for Entries<T> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(r#"an object, as in {"insert": {"Road": [["a", "b"]]}}"#)
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> std::result::Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}

/// A string, a number or a truth value as it is written, or `null` for an empty cell, and whether it is a number.
struct Cell(String, bool);

impl<'de> Deserialize<'de> for Cell {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let written = <&RawValue>::deserialize(deserializer)?.get();
        let text = match written.as_bytes().first() {
            Some(b'"') => serde_json::from_str(written)
                .map_err(|_| de::Error::custom("a string has half of a surrogate pair"))?,
            Some(b'[' | b'{') => {
                return Err(de::Error::custom("a cell is a string, a number or null"));
            }
            Some(b'n') => String::new(),
            _ => written.into(),
        };
        Ok(Self(text, written.starts_with(|c: char| c == '-' || c.is_ascii_digit())))
    }
}

/// The next line, or nothing at the end. One that is too long is passed over, and is an error.
pub(crate) fn next_line<'a>(
    input: &mut impl BufRead,
    line: &'a mut Vec<u8>,
) -> io::Result<Option<Result<&'a [u8]>>> {
    line.clear();
    line.shrink_to(1 << 16);
    if input.take(LINE_BYTES as u64 + 1).read_until(b'\n', line)? == 0 {
        return Ok(None);
    }
    if line.len() > LINE_BYTES && line.last() != Some(&b'\n') {
        input.skip_until(b'\n')?;
        let message = format!(
            "the line is longer than the limit of {} MiB; split it into several batches",
            LINE_BYTES >> 20
        );
        return Ok(Some(Err(Error::input(message))));
    }
    Ok(Some(Ok(line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).trim_ascii_end())))
}

/// `nulls` are the texts that stand for an empty cell.
pub(crate) fn batch(line: &[u8], nulls: &[String]) -> Result<Batch> {
    memory::afford(PARSED_BYTES * line.len() as u64, "the edits")?;
    let parsed: Entries<Entries<Vec<Vec<Cell>>>> =
        serde_json::from_slice(line).map_err(|error| {
            let (told, place) =
                (error.to_string(), format!(" at line {} column {}", error.line(), error.column()));
            let cause = String::from_iter(told.trim_end_matches(&place).chars().take(200));
            Error::input(format!("column {}: {}", error.column(), printable(&cause)))
        })?;
    let (mut batch, text) =
        (Batch::new(), |Cell(text, _)| if nulls.contains(&text) { String::new() } else { text });
    for (key, tables) in parsed.0 {
        if key != "delete" && key != "insert" {
            let key = String::from_iter(key.chars().take(60));
            return Err(Error::input(format!(
                "a batch has the keys `delete` and `insert`, but not `{}`",
                printable(&key)
            )));
        }
        for (table, rows) in tables.0 {
            let places = rows
                .iter()
                .enumerate()
                .flat_map(|(row, cells)| (0..cells.len()).map(move |at| (row, at)));
            let numbers = places.filter(|&(row, at)| rows[row][at].1).collect();
            let rows = rows.into_iter().map(|row| row.into_iter().map(text).collect()).collect();
            batch.add(key == "insert", Edit { table, rows, numbers, ..Edit::default() });
        }
    }
    Ok(batch)
}
