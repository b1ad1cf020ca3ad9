//! Takes the body of a PLY file, in text or binary, and gives its numbers one at a time.

use fo_check_base::{Error, Result};

use super::header::{Scalar, Storage};
use crate::input::formats::graph::ends_before;
use crate::input::quoted;
use crate::input::stream::Lines;

pub(super) struct Values<'a, 'b> {
    lines: &'a mut Lines<'b>,
    storage: Storage,
    /// The current line of a file in text, and how much of it is read.
    line: Vec<u8>,
    read: usize,
}

impl<'a, 'b> Values<'a, 'b> {
    pub fn new(lines: &'a mut Lines<'b>, storage: Storage) -> Self {
        Self { lines, storage, line: Vec::new(), read: 0 }
    }

    /// Passes over a value.
    pub fn pass(&mut self, scalar: Scalar) -> Result<()> {
        self.raw(scalar).map(drop)
    }

    /// The next value, which must be a whole number that is not negative.
    pub fn index(&mut self, scalar: Scalar) -> Result<u64> {
        let storage = self.storage;
        let raw = self.raw(scalar)?;
        let value = match storage {
            Storage::Text => {
                let value = str::from_utf8(raw).ok().and_then(|text| text.parse().ok());
                value.ok_or_else(|| Error::input(format!("{} is not a number", quoted(raw))))?
            }
            _ => decoded(raw, scalar, storage),
        };
        if value < 0.0 || value.fract() != 0.0 {
            return Err(Error::input(format!("{value} is out of range for a vertex or a length")));
        }
        Ok(value as u64)
    }

    /// Puts the next value in `text`: as it is written, or in its shortest digits.
    pub fn text(&mut self, scalar: Scalar, text: &mut Vec<u8>) -> Result<()> {
        let storage = self.storage;
        let raw = self.raw(scalar)?;
        match scalar {
            _ if storage == Storage::Text => raw.clone_into(text),
            Scalar::Float(4) => {
                *text = format!("{:?}", decoded(raw, scalar, storage) as f32).into()
            }
            Scalar::Float(_) => *text = format!("{:?}", decoded(raw, scalar, storage)).into(),
            _ => *text = decoded(raw, scalar, storage).to_string().into(),
        }
        Ok(())
    }

    /// The line of the last value, or 0.
    pub fn line(&self) -> u64 {
        self.lines.number()
    }

    fn raw(&mut self, scalar: Scalar) -> Result<&[u8]> {
        let (Scalar::Signed(size) | Scalar::Unsigned(size) | Scalar::Float(size)) = scalar;
        let raw = match self.storage {
            Storage::Text => self.word()?,
            _ => Some(self.lines.take(size)?).filter(|bytes| bytes.len() == size),
        };
        raw.ok_or_else(|| ends_before("all that its header declares"))
    }

    fn word(&mut self) -> Result<Option<&[u8]>> {
        while self.line[self.read..].trim_ascii_start().is_empty() {
            let Some(line) = self.lines.next()? else { return Ok(None) };
            line.clone_into(&mut self.line);
            self.read = 0;
        }
        let rest = self.line[self.read..].trim_ascii_start();
        let length = rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len());
        self.read = self.line.len() - rest.len() + length;
        Ok(Some(&rest[..length]))
    }

    /// Reads to the end, where an archive has its checksum. Only padding may be left.
    pub fn finish(mut self) -> Result<()> {
        let is_padding = |rest: &[u8]| rest.iter().all(|&c| c == 0 || c.is_ascii_whitespace());
        let padded = match self.storage {
            Storage::Text => self.word()?.is_none(),
            _ => is_padding(self.lines.take(1 << 16)?),
        };
        if padded { Ok(()) } else { Err(Error::input("more follows than the header declares")) }
    }
}

fn decoded(raw: &[u8], scalar: Scalar, storage: Storage) -> f64 {
    let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
    let bits = match storage {
        Storage::LittleEndian => raw.iter().rev().fold(0, append),
        _ => raw.iter().fold(0, append),
    };
    match scalar {
        Scalar::Unsigned(_) => bits as f64,
        Scalar::Signed(size) => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
        Scalar::Float(4) => f32::from_bits(bits as u32).into(),
        Scalar::Float(_) => f64::from_bits(bits),
    }
}
