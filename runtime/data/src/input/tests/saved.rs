//! Files as editors and spreadsheets save them read like clean ones.

use unicode_normalization::UnicodeNormalization;

use super::{format, reads, refuses, warns};

/// A format, a clean file and its structure.
const SAMPLES: &[(&str, &str, &str)] = &[
    ("facts", "E(\"Zoë\", b).\n% c\nE(b, é#1).\n", "Zoë b é#1; E: Zoë,b b,é#1"),
    ("edges", "Zoë b\n# c\nb é#1\n", "Zoë b é#1; E: Zoë,b b,é#1"),
    #[cfg(feature = "csv")]
    ("csv", "x,é\nZoë,b\nb,é#1\n", "Zoë b é#1; Table(x,é): Zoë,b b,é#1"),
    #[cfg(feature = "csv")]
    ("tsv", "x\té\nZoë\tb\nb\té#1\n", "Zoë b é#1; Table(x,é): Zoë,b b,é#1"),
];

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// The text with each byte-order mark, Unicode encoding and line end.
fn encodings(text: &str) -> Vec<Vec<u8>> {
    let mut files = Vec::new();
    for mark in ["", "\u{feff}"] {
        for end in ["\n", "\r\n", "\r", "\r\r\n"] {
            let text = format!("{mark}{}", text.replace('\n', end));
            files.extend([
                utf16(&text, u16::to_le_bytes),
                utf16(&text, u16::to_be_bytes),
                text.into(),
            ]);
        }
    }
    files
}

#[test]
fn encodings_line_ends_spacing_and_composition_do_not_matter() {
    for &(name, text, expected) in SAMPLES {
        for text in [
            text.to_string(),
            text.trim_end().into(),
            text.nfd().collect(),
            format!("\n{}", text.replace('\n', "\n\n")),
            format!(" {}", text.replace('\n', "  \n ")),
            format!("{text}\u{1a}"),
        ] {
            encodings(&text).iter().for_each(|file| reads(&format(name), file, expected));
        }
    }
}

#[test]
fn the_western_code_page_is_assumed_with_a_warning() {
    for &(name, text, expected) in SAMPLES {
        let file = encoding_rs::WINDOWS_1252.encode(text).0;
        warns(&format(name), &file, expected, "read as Windows-1252; --encoding");
        reads(&format(name).encoding("latin-1"), &file, expected);
    }
}

#[test]
fn any_other_code_page_must_be_named() {
    for &(name, text, expected) in SAMPLES {
        let cyrillic = |text: &str| text.replace("Zoë", "Мария").replace('é', "e");
        let file = encoding_rs::WINDOWS_1251.encode(&cyrillic(text)).0.into_owned();
        refuses(&format(name), &file, "is not UTF-8; name its code page with --encoding");
        reads(&format(name).encoding("cp1251"), &file, &cyrillic(expected));
    }
    refuses(
        &format("edges"),
        b"\xc3\xa9 a\n\xe9 b\n",
        ":2: ...not in the encoding of earlier lines",
    );
    refuses(&format("edges").encoding("klingon"), "a b", "`klingon` is not an encoding");
}

#[test]
fn a_line_end_may_straddle_two_chunks() {
    for padding in 0..4 {
        let text = format!("{}70000 0\r\n{}", " ".repeat(padding), "\r\n".repeat(70_000));
        refuses(&format("metis"), text + "1", ":70002: the header declares 70000 vertices");
    }
}
