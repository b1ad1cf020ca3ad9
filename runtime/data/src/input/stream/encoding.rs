//! Takes text in any encoding, and gives UTF-8.
//!
//! An encoding that a byte-order mark or the user declares is converted as a stream. Otherwise
//! lines are decoded one by one, when a reader needs their text, so that a stray byte in a comment
//! above a million numbers does no harm.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use fo_check_base::{Error, Result};

use super::Bytes;
use crate::input::quoted;

/// What is known of a file's encoding.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Known {
    /// Only ASCII has been seen.
    Nothing,
    /// Some line was UTF-8 beyond ASCII.
    Utf8,
    /// Some line was not UTF-8, and looked like Western European text.
    Western,
    Declared(&'static Encoding),
}

/// The bytes without a byte-order mark, converted if their encoding is known. Fails on noise.
pub(super) fn convert<'a>(mut bytes: Bytes<'a>, label: Option<&str>) -> Result<(Bytes<'a>, Known)> {
    let given = label.map(labelled).transpose()?;
    if matches!(bytes.start(), [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..]) {
        return Err(Error::input("this file is in UTF-32; save it as UTF-8"));
    }
    let marked = Encoding::for_bom(bytes.start());
    bytes.drop_start(marked.map_or(0, |(_, length)| length));
    let encoding = marked.map(|it| it.0).or(given).or_else(|| unmarked_utf16(bytes.start()));
    if let Some(encoding) = encoding.filter(|&encoding| encoding != UTF_8) {
        let (source, decoder) =
            (BufReader::new(bytes), encoding.new_decoder_without_bom_handling());
        let converted = Converted { source, decoder: Some(decoder), ready: io::Cursor::default() };
        bytes = Bytes::new(Box::new(converted))?;
    }
    let controls = bytes.start().iter().filter(|c| matches!(c, 1..=8 | 14..=25)).count();
    if bytes.start().contains(&0) || controls > 4 + bytes.start().len() / 4 {
        return Err(binary());
    }
    Ok((bytes, encoding.map_or(Known::Nothing, Known::Declared)))
}

fn labelled(label: &str) -> Result<&'static Encoding> {
    let spellings = [label.into(), label.replace(['-', '_'], ""), label.replace("16-", "16")];
    let find = |label: &String| Encoding::for_label_no_replacement(label.as_bytes());
    spellings.iter().find_map(find).ok_or_else(|| {
        let label = quoted(label);
        Error::input(format!("{label} is not an encoding, as utf-8, windows-1251 and gbk are"))
    })
}

/// UTF-16 of mostly Latin text has a zero in every other byte.
fn unmarked_utf16(start: &[u8]) -> Option<&'static Encoding> {
    let zeros = |from: usize| start.iter().skip(from).step_by(2).filter(|&&c| c == 0).count();
    let mostly = |these: usize, others: usize| these > start.len() / 4 && these > 8 * others;
    let (even, odd) = (zeros(0), zeros(1));
    mostly(odd, even).then_some(UTF_16LE).or(mostly(even, odd).then_some(UTF_16BE))
}

impl Known {
    /// The line's text, which `spare` holds if it had to be converted.
    pub fn decode<'a>(&mut self, line: &'a [u8], spare: &'a mut String) -> Result<&'a str> {
        if memchr::memchr(0, line).is_some() {
            return Err(binary());
        }
        let problem = match (str::from_utf8(line), *self) {
            (Ok(text), Self::Utf8 | Self::Declared(_)) => return Ok(text),
            (Ok(text), _) if text.is_ascii() => return Ok(text),
            (Ok(text), Self::Nothing) => {
                *self = Self::Utf8;
                return Ok(text);
            }
            (Err(_), Self::Nothing | Self::Western) if looks_western(line) => {
                *self = Self::Western;
                *spare = WINDOWS_1252.decode_without_bom_handling(line).0.into_owned();
                return Ok(spare);
            }
            (Err(_), Self::Nothing | Self::Western) => {
                "is not UTF-8; name its code page with --encoding, as in --encoding windows-1251"
                    .into()
            }
            (Err(_), Self::Declared(encoding)) => format!("is not valid {}", encoding.name()),
            _ => "is not in the encoding of earlier lines; save the file as UTF-8, or give \
                  --encoding"
                .to_string(),
        };
        Err(Error::input(format!("{} {problem}", quoted(line))))
    }
}

/// Western European words have few accented letters in a row; other scripts have nothing else.
fn looks_western(line: &[u8]) -> bool {
    !line.iter().any(|c| matches!(c, 0x81 | 0x8d | 0x8f | 0x90 | 0x9d))
        && line.split(|&c| c.is_ascii() || c == 0xa0).all(|run| run.len() <= 3)
}

pub(super) fn binary() -> Error {
    Error::input("this is binary data, not text in a known format")
}

struct Converted<'a> {
    source: BufReader<Bytes<'a>>,
    /// `None` once the source has ended.
    decoder: Option<Decoder>,
    ready: io::Cursor<Vec<u8>>,
}

impl Read for Converted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.fill_buf()?.is_empty()
            && let Some(decoder) = &mut self.decoder
        {
            let source = self.source.fill_buf()?;
            let (last, mut text) = (source.is_empty(), vec![0; 1 << 14]);
            let (result, taken, length) =
                decoder.decode_to_utf8_without_replacement(source, &mut text, last);
            text.truncate(length);
            // A byte that UTF-8 never has carries the mistake to the line that it is in.
            text.extend(matches!(result, DecoderResult::Malformed(..)).then_some(0xff));
            self.source.consume(taken);
            self.ready = io::Cursor::new(text);
            self.decoder.take_if(|_| last);
        }
        self.ready.read(buffer)
    }
}
