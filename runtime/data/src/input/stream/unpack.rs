//! Takes bytes that may be compressed, and gives them unpacked. The signature tells how.

use std::cell::Cell;
use std::io::{self, Read};
use std::rc::Rc;

use fo_check_base::{Error, Result};

use super::Bytes;
use crate::input::feature_is_off;

/// An archive may give this many bytes, and more for each of its own.
pub const ALLOWANCE: u64 = 32 << 20;

/// No archive may expand further, whatever its lines.
pub const MOST_EXPANSION: u64 = 10_000;

/// Most data stay well below the first number as a ratio. A wide table of zeros passes it, but each of
/// its rows still costs the second number of bytes, where one line repeated without end costs less.
fn limits(kind: &str) -> (u64, u64) {
    if ["gzip", "zip"].contains(&kind) { (100, 4) } else { (400, 2) }
}

/// A warning that a decoder may leave, once it has come to the end.
pub type Doubt = Rc<Cell<Option<&'static str>>>;

pub fn unpack<'a>(bytes: Bytes<'a>, doubt: &Doubt) -> Result<Bytes<'a>> {
    let bytes = match compression(bytes.start()) {
        Some(kind) => Bytes::new(guarded(kind, Box::new(bytes), |it| decoder(kind, it, doubt))?)?,
        None => bytes,
    };
    let what = match bytes.start() {
        start if compression(start).is_some() => "compressed twice; unpack it first",
        [0x04, 0x22, 0x4d, 0x18, ..] => "compressed with LZ4; unpack it first",
        [b'7', b'z', 0xbc, 0xaf, ..] | [b'R', b'a', b'r', b'!', 0x1a, ..] => {
            "a 7z or RAR archive; unpack it first"
        }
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
        [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..] => Some("bzip2"),
        _ => None,
    }
}

pub type Stream<'a> = Box<dyn Read + 'a>;

pub fn decoder<'a>(kind: &str, packed: Stream<'a>, doubt: &Doubt) -> Result<Stream<'a>> {
    match (kind, packed, doubt) {
        #[cfg(feature = "gzip")]
        ("gzip", packed, doubt) => {
            Ok(Box::new(super::gzip::Members::new(packed, Rc::clone(doubt))))
        }
        #[cfg(feature = "xz")]
        ("xz", packed, _) => {
            use liblzma::stream::{CONCATENATED, Stream};
            let stream = Stream::new_stream_decoder(1 << 30, CONCATENATED)
                .map_err(|error| Error::input(format!("cannot unpack xz: {error}")))?;
            Ok(Box::new(liblzma::read::XzDecoder::new_stream(packed, stream)))
        }
        #[cfg(feature = "zstd")]
        ("zstd", packed, _) => Ok(Box::new(super::zstd::Frames::new(packed))),
        #[cfg(feature = "bzip2")]
        ("bzip2", packed, _) => Ok(Box::new(bzip2::read::MultiBzDecoder::new(packed))),
        _ => Err(feature_is_off(&format!("{kind} archives"), kind)),
    }
}

/// What a decoder makes of some bytes, within the limits. Its errors name the kind of archive.
pub fn guarded<'a>(
    kind: &'static str,
    packed: Stream<'a>,
    decode: impl FnOnce(Stream<'a>) -> Result<Stream<'a>>,
) -> Result<Stream<'a>> {
    let taken = Rc::default();
    let decoder = decode(Box::new(Counted { packed, taken: Rc::clone(&taken) }))?;
    Ok(Box::new(Unpacked { kind, decoder, taken, given: 0, lines: 0 }))
}

/// Passes over the zeros with which tapes and some programs fill a file's last block. Tells whether
/// anything follows.
pub(super) fn goes_on(packed: &mut impl io::BufRead) -> io::Result<bool> {
    loop {
        let rest = packed.fill_buf()?;
        match rest.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!rest.is_empty()),
            zeros => packed.consume(zeros),
        }
    }
}

struct Counted<'a> {
    packed: Stream<'a>,
    taken: Rc<Cell<u64>>,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.packed.read(buffer)?;
        self.taken.set(self.taken.get() + count as u64);
        Ok(count)
    }
}

/// What a sound archive needs that its decoder lacks, if that is the error.
fn unsupported(error: &io::Error) -> Option<String> {
    #[cfg(feature = "xz")]
    match error.get_ref().and_then(|it| it.downcast_ref()) {
        Some(liblzma::stream::Error::MemLimit) => {
            return Some("a window above the limit of 1 GiB".into());
        }
        Some(liblzma::stream::Error::Options) => {
            return Some("a filter that is not supported".into());
        }
        _ => {}
    }
    (error.kind() == io::ErrorKind::Unsupported).then(|| error.to_string())
}

struct Unpacked<'a> {
    kind: &'static str,
    decoder: Stream<'a>,
    taken: Rc<Cell<u64>>,
    given: u64,
    lines: u64,
}

impl Read for Unpacked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (kind, (usual, line_cost)) = (self.kind, limits(self.kind));
        let count = self.decoder.read(buffer).map_err(|error| {
            io::Error::other(match unsupported(&error) {
                Some(what) => format!("the {kind} archive needs {what}; unpack it first"),
                None => format!("the {kind} archive is cut off or damaged: {error}"),
            })
        })?;
        self.given += count as u64;
        self.lines += memchr::memchr_iter(b'\n', &buffer[..count]).count() as u64;
        let is_table = (self.given >> 20..=self.taken.get() / line_cost).contains(&self.lines);
        let ratio = if is_table { MOST_EXPANSION } else { usual };
        if self.given > ALLOWANCE + ratio * self.taken.get() {
            return Err(io::Error::other(format!(
                "the {kind} archive expands past the limit of {ratio} times its size; \
                 if you trust it, unpack it first"
            )));
        }
        Ok(count)
    }
}
