//! Lists and records. A cell holds one as its JSON text, whatever its source, and these functions take that apart.
//!
//! Any text may be asked for its items or members. What is no list counts as a list of itself, as in SQL's JSON paths.

use std::borrow::Cow;
use std::fmt::Write;

use fo_check_base::Result;
use fo_check_text::composed;

use crate::cells::Cells;
use crate::types::Types;
use crate::value::Value;

/// The length of the text in quotes with which `json` starts.
fn quoted_len(json: &[u8]) -> usize {
    let mut at = 1;
    while at < json.len() && json[at] != b'"' {
        at += 1 + usize::from(json[at] == b'\\');
    }
    json.len().min(at + 1)
}

/// What stands between the outer commas of the inside of a list or a record.
fn between_commas(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let (bytes, mut at, mut depth) = (rest.as_bytes(), 0, 0);
        while at < bytes.len() && (depth > 0 || bytes[at] != b',') {
            depth += i32::from(matches!(bytes[at], b'[' | b'{'));
            depth -= i32::from(matches!(bytes[at], b']' | b'}'));
            at += if bytes[at] == b'"' { quoted_len(&bytes[at..]) } else { 1 };
        }
        let part = rest[..at].trim_ascii();
        rest = rest.get(at + 1..).unwrap_or("");
        (!part.is_empty() || !rest.is_empty()).then_some(part)
    })
}

fn inside(json: &str, open: char, close: char) -> Option<&str> {
    json.trim_ascii().strip_prefix(open)?.strip_suffix(close)
}

pub fn is_list(json: &str) -> bool {
    inside(json, '[', ']').is_some()
}

/// The JSON of each item.
pub fn items(json: &str) -> impl Iterator<Item = &str> {
    let list = inside(json, '[', ']');
    let alone = (list.is_none() && !matches!(json, "" | "null")).then_some(json);
    between_commas(list.unwrap_or("")).chain(alone)
}

/// The name and the JSON of each member of a record.
pub fn members(json: &str) -> impl Iterator<Item = (Cow<'_, str>, &str)> {
    between_commas(inside(json, '{', '}').unwrap_or("")).filter_map(|both| {
        let (name, rest) = both.split_at_checked(quoted_len(both.as_bytes()))?;
        Some((text(name), rest.trim_ascii().strip_prefix(':')?.trim_ascii()))
    })
}

/// The JSON at a path such as `address.city`. A name that differs in letter case counts if none is exact.
pub fn member<'a>(json: &'a str, path: &str) -> Option<&'a str> {
    let find = |is_alike: &dyn Fn(&str, &str) -> bool| {
        members(json).find_map(|(name, inner)| {
            let rest = path.split_at_checked(name.len()).filter(|it| is_alike(it.0, &name))?.1;
            if rest.is_empty() { Some(inner) } else { member(inner, rest.strip_prefix('.')?) }
        })
    };
    find(&|a, b| a == b).or_else(|| find(&|a, b| a.to_lowercase() == b.to_lowercase()))
}

/// The text of the cell that a piece of JSON makes.
pub fn text(json: &str) -> Cow<'_, str> {
    match inside(json, '"', '"') {
        Some(plain) if !plain.contains('\\') => composed(plain),
        Some(escaped) => composed(&unescaped(escaped)).into_owned().into(),
        None => match json {
            "null" | "NaN" => "",
            "Infinity" => "inf",
            "-Infinity" => "-inf",
            _ => json,
        }
        .into(),
    }
}

fn unescaped(text: &str) -> String {
    let (mut units, mut rest) = (Vec::new(), text);
    while let Some((before, after)) = rest.split_once('\\') {
        units.extend(before.encode_utf16());
        let code = after.get(1..5).and_then(|it| u16::from_str_radix(it, 16).ok());
        let (unit, len) = match (after.bytes().next(), code) {
            (Some(b'u'), Some(code)) => (code, 5),
            (Some(b'b'), _) => (8, 1),
            (Some(b't'), _) => (9, 1),
            (Some(b'n'), _) => (10, 1),
            (Some(b'f'), _) => (12, 1),
            (Some(b'r'), _) => (13, 1),
            (Some(own @ (b'"' | b'\\' | b'/')), _) => (own.into(), 1),
            _ => (b'\\'.into(), 0),
        };
        units.push(unit);
        rest = &after[len..];
    }
    units.extend(rest.encode_utf16());
    String::from_utf16_lossy(&units)
}

/// The type of that cell.
fn types(json: &str) -> Types {
    match json.as_bytes() {
        [] | b"null" | b"NaN" | b"\"\"" => Types::NONE,
        b"true" | b"false" => Types::BOOLEAN,
        b"Infinity" | [b'-' | b'0'..=b'9', ..] => Types::NUMBER,
        [b'[' | b'{', ..] => Types::NESTED,
        _ => Types::TEXT,
    }
}

/// Its value.
pub fn value(json: &str) -> Result<Value> {
    crate::Spelling::of_types(types(json)).read(&text(json))
}

/// The same JSON without the spaces between its parts.
pub fn compact(json: &str) -> Cow<'_, str> {
    if !json.contains([' ', '\n', '\r', '\t']) {
        return json.into();
    }
    let (mut all, mut rest) = (String::new(), json);
    while let Some(at) = rest.find('"') {
        all.extend(rest[..at].split_ascii_whitespace());
        let (quoted, after) = rest[at..].split_at(quoted_len(&rest.as_bytes()[at..]));
        all.push_str(quoted);
        rest = after;
    }
    all.extend(rest.split_ascii_whitespace());
    all.into()
}

/// Adds a text in quotes.
pub fn write_text(text: &str, json: &mut String) {
    json.push('"');
    for letter in text.chars() {
        match letter {
            '"' | '\\' => json.extend(['\\', letter]),
            ..' ' => _ = write!(json, "\\u{:04x}", u32::from(letter)),
            _ => json.push(letter),
        }
    }
    json.push('"');
}

impl Cells {
    /// Adds the cell that a piece of valid JSON makes.
    pub fn push_json(&mut self, json: &str) {
        match types(json) {
            Types::NESTED => self.expect(Types::NESTED).push(&compact(json)),
            types => self.expect(types).push(&text(json)),
        }
    }

    /// The same, more quickly, if it is written in the form of all the others. Tells whether it was.
    #[inline]
    pub fn push_usual_json(&mut self, json: &[u8]) -> bool {
        let (types, text) = match json {
            [b'"', text @ .., b'"'] => (Types::TEXT, text),
            [b'-' | b'0'..=b'9', ..] => (Types::NUMBER, json),
            _ => return false,
        };
        let read = self.form().and_then(|form| Some((form, form.read(text)?)));
        read.map(|(form, number)| self.expect(types).push_number(form, number)).is_some()
    }

    /// Adds the JSON of one cell. All must be of one type.
    pub fn write_json(&self, row: u32, json: &mut String) {
        let spare = &mut String::new();
        match (self.text(row, spare), self.1) {
            ("", _) => json.push_str("null"),
            ("inf", Types::NUMBER) => json.push_str("Infinity"),
            ("-inf", Types::NUMBER) => json.push_str("-Infinity"),
            (text, Types::NUMBER | Types::BOOLEAN | Types::NESTED) => json.push_str(text),
            (text, _) => write_text(text, json),
        }
    }

    /// What each of these records has at a path.
    #[must_use]
    pub fn members(&self, path: &str) -> Self {
        let (mut cells, spare) = (Self::default(), &mut String::new());
        for row in 0..self.len() as u32 {
            cells.push_json(member(self.text(row, spare), path).unwrap_or(""));
        }
        cells
    }
}

#[cfg(test)]
mod tests {
    use super::{compact, items, member, text, write_text};

    #[test]
    fn lists_are_cut_only_at_their_own_commas() {
        let list = r#"[ "a,]\"", [1, 2], {"b": "},"}, null ]"#;
        assert_eq!(Vec::from_iter(items(list)), [r#""a,]\"""#, "[1, 2]", r#"{"b": "},"}"#, "null"]);
        assert_eq!(compact(list), r#"["a,]\"",[1,2],{"b":"},"},null]"#);
        assert_eq!(["[]", "[ ]", "", "null", "7"].map(|it| items(it).count()), [0, 0, 0, 0, 1]);
    }

    #[test]
    fn an_exact_name_comes_first() {
        let record = r#"{"A": 1, "a": {"b": 2}, "c.d": 3, "Ef": 4}"#;
        let found = ["A", "a.b", "c.d", "ef", "a.x", "c"].map(|path| member(record, path));
        assert_eq!(found, [Some("1"), Some("2"), Some("3"), Some("4"), None, None]);
    }

    #[test]
    fn texts_come_back() {
        let (own, mut json) = ("é\"\\\n\u{1}😀", String::new());
        write_text(own, &mut json);
        assert_eq!(text(&json), own);
        assert_eq!(text(r#""\ud83d\ude00\t\/""#), "😀\t/");
    }

    #[test]
    fn no_text_is_too_odd() {
        for odd in ["[\"é\\", "{é:\"}", "[\"\\é]", "{\"é}", "[]]]é,]", "\"\\u12é\"", "{,é}"]
        {
            let parts = items(odd).map(text).count() + compact(odd).len().min(1);
            assert!(parts > 1 && member(odd, "é.x").is_none(), "{odd}");
        }
    }
}
