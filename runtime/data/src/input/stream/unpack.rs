//! Takes bytes that may be compressed, and gives them unpacked. The signature tells how.

use std::cell::Cell;
use std::io::{self, Read};
use std::rc::Rc;

use fo_check_base::{Error, Result};

use super::Bytes;
use crate::input::feature_is_off;

/// An archive may give this many bytes, and [`most_expansion`] more for each of its own.
const ALLOWANCE: u64 = 32 << 20;

/// Real data stay well below this ratio, while one line repeated without end passes it even at the
/// weakest setting.
fn most_expansion(kind: &str) -> u64 {
    if kind == "gzip" { 100 } else { 400 }
}

pub fn unpack(bytes: Bytes<'_>) -> Result<Bytes<'_>> {
    let bytes = match compression(bytes.start()) {
        Some(kind) => {
            let taken = Rc::default();
            let decoder = decoder(kind, Box::new(Counted { bytes, taken: Rc::clone(&taken) }))?;
            Bytes::new(Box::new(Unpacked { kind, decoder, taken, given: 0 }))?
        }
        None => bytes,
    };
    let what = match bytes.start() {
        start if compression(start).is_some() => "compressed twice; unpack it first",
        [b'P', b'K', 3, 4, ..] => "a zip archive or a workbook; unpack it, or save it as CSV",
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => "compressed with bzip2; unpack it first",
        start if start.get(257..262) == Some(b"ustar") && start.contains(&0) => {
            "a tar archive; unpack it first"
        }
        _ => return Ok(bytes),
    };
    Err(Error::input(format!("this file is {what}")))
}

pub fn is_packed(bytes: &Bytes<'_>) -> bool {
    compression(bytes.start()).is_some()
}

/// The compression's name, which is its Cargo feature's too.
fn compression(start: &[u8]) -> Option<&'static str> {
    match start {
        [0x1f, 0x8b, ..] => Some("gzip"),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => Some("xz"),
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some("zstd"),
        _ => None,
    }
}

fn decoder<'a>(kind: &str, packed: Box<dyn Read + 'a>) -> Result<Box<dyn Read + 'a>> {
    match (kind, packed) {
        #[cfg(feature = "gzip")]
        ("gzip", packed) => Ok(Box::new(flate2::read::MultiGzDecoder::new(packed))),
        #[cfg(feature = "xz")]
        ("xz", packed) => {
            use liblzma::stream::{CONCATENATED, Stream};
            let stream = Stream::new_stream_decoder(1 << 30, CONCATENATED)
                .map_err(|error| Error::input(format!("cannot unpack xz: {error}")))?;
            Ok(Box::new(liblzma::read::XzDecoder::new_stream(packed, stream)))
        }
        #[cfg(feature = "zstd")]
        ("zstd", packed) => Ok(Box::new(super::zstd::Frames::new(packed))),
        _ => Err(feature_is_off(&format!("{kind} archives"), kind)),
    }
}

struct Counted<'a> {
    bytes: Bytes<'a>,
    taken: Rc<Cell<u64>>,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer)?;
        self.taken.set(self.taken.get() + count as u64);
        Ok(count)
    }
}

struct Unpacked<'a> {
    kind: &'static str,
    decoder: Box<dyn Read + 'a>,
    taken: Rc<Cell<u64>>,
    given: u64,
}

impl Read for Unpacked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (kind, ratio) = (self.kind, most_expansion(self.kind));
        let count = self.decoder.read(buffer).map_err(|error| {
            io::Error::other(format!("the {kind} archive is cut off or damaged: {error}"))
        })?;
        self.given += count as u64;
        if self.given > ALLOWANCE + ratio * self.taken.get() {
            return Err(io::Error::other(format!(
                "the {kind} archive expands past the limit of {ratio} times its size; \
                 if you trust it, unpack it first"
            )));
        }
        Ok(count)
    }
}
