//! Takes bytes, and gives numbered lines, whether LF, CR LF or CR ends them.

use std::io::Read;
use std::ops::Range;

use fo_check_base::{Error, Result, memory};

use super::Bytes;
use super::bytes::failed;
use super::encoding::{self, Known};
use super::words::two_numbers;

/// The longest line, fact or row, in bytes. A METIS line lists all of a hub's neighbours.
const LONGEST: usize = 256 << 20;

/// How much is read at once, and how far [`Lines::preview`] looks.
const CHUNK: usize = 1 << 16;

/// The end-of-file mark of DOS.
const CONTROL_Z: u8 = 0x1a;

pub struct Lines<'a> {
    source: Bytes<'a>,
    drained: bool,
    /// The bytes taken from the source so far.
    taken: u64,
    buffer: Vec<u8>,
    /// The parts of `buffer` that hold the current line, and what follows its line end.
    line: Range<usize>,
    unread: Range<usize>,
    number: u64,
    /// Whether the last line has been read, and had no line end.
    unended: bool,
    is_binary: bool,
    encoding: Known,
    converted: String,
    warnings: Vec<(u64, String)>,
}

impl<'a> Lines<'a> {
    /// The lines of a text file, in the encoding with this label if it declares none.
    pub fn text(bytes: Bytes<'a>, label: Option<&str>) -> Result<Self> {
        let (bytes, encoding) = encoding::convert(bytes, label)?;
        Ok(Self { encoding, is_binary: false, ..Self::binary(bytes) })
    }

    /// The lines of a file that may go on in binary; see [`Lines::take`].
    pub fn binary(source: Bytes<'a>) -> Self {
        Self {
            source,
            drained: false,
            taken: 0,
            buffer: Vec::new(),
            line: 0..0,
            unread: 0..0,
            number: 0,
            unended: false,
            is_binary: true,
            encoding: Known::Nothing,
            converted: String::new(),
            warnings: Vec::new(),
        }
    }

    /// The current line's number, or 0 where no line is to blame.
    pub fn number(&self) -> u64 {
        self.number
    }

    pub fn is_binary(&self) -> bool {
        self.is_binary
    }

    /// Reports the next error at this line.
    pub fn blame(&mut self, number: u64) {
        self.number = number;
    }

    /// Where the next line starts, after any byte-order mark, if the text is UTF-8 as it is stored.
    pub fn offset(&self) -> Option<u64> {
        let is_stored = match self.encoding {
            Known::Declared(encoding) => encoding == encoding_rs::UTF_8,
            known => known != Known::Western,
        };
        is_stored.then(|| self.taken - self.unread.len() as u64)
    }

    /// Takes note that the rest was read by other means, and had so many lines.
    pub fn pass_rest(&mut self, count: u64, unended: bool) {
        (self.number, self.unended) =
            (self.number + count, if count > 0 { unended } else { self.unended });
        (self.unread, self.drained) = (0..0, true);
    }

    /// Says that the file seems to stop short, even if its last line has a line end.
    pub fn stops_short(&mut self) {
        self.unended = true;
    }

    /// Whether the current line had a line end.
    pub fn was_ended(&self) -> bool {
        !self.unended
    }

    /// The next line, not decoded.
    #[inline]
    pub fn next(&mut self) -> Result<Option<&[u8]>> {
        let unread = &self.buffer[self.unread.clone()];
        match memchr::memchr2(b'\n', b'\r', unread) {
            Some(length) if unread[length] == b'\n' => self.advance(length, 1),
            Some(length) if unread.get(length + 1) == Some(&b'\n') => self.advance(length, 2),
            _ if self.next_with_care()? => {}
            _ => return Ok(None),
        }
        Ok(Some(&self.buffer[self.line.clone()]))
    }

    #[inline]
    fn advance(&mut self, length: usize, end: usize) {
        self.line = self.unread.start..self.unread.start + length;
        self.unread.start = self.line.end + end;
        self.number += 1;
    }

    /// Finds a line that ends in a lone CR, in a later chunk, or with the file.
    fn next_with_care(&mut self) -> Result<bool> {
        let mut length = 0;
        loop {
            let rest = &self.buffer[self.unread.start + length..self.unread.end];
            let found = memchr::memchr2(b'\n', b'\r', rest);
            length += found.unwrap_or(rest.len());
            check_length(length).inspect_err(|_| self.number += 1)?;
            if found.is_some() || self.drained {
                break;
            }
            self.fill(length + 1)?;
        }
        self.fill(length + 3)?;
        let unread = &self.buffer[self.unread.clone()];
        let end = match unread[length..] {
            [] if matches!(unread, [] | [CONTROL_Z]) => return Ok(false),
            [] => 0,
            // A program that writes CR LF through a Windows text stream doubles the CR.
            [b'\r', b'\r', b'\n', ..] => 3,
            [b'\r', b'\n', ..] => 2,
            _ => 1,
        };
        self.advance(length, end);
        self.unended = end == 0;
        Ok(true)
    }

    /// Reads until `wanted` bytes are unread, or the source ends. The current line is lost.
    #[inline]
    fn fill(&mut self, wanted: usize) -> Result<()> {
        while self.unread.len() < wanted && !self.drained {
            self.read_chunk()?;
        }
        Ok(())
    }

    fn read_chunk(&mut self) -> Result<()> {
        let kept = self.unread.len();
        if self.unread.start > 0 {
            self.buffer.copy_within(self.unread.clone(), 0);
        }
        if let Some(more) = (kept + CHUNK).checked_sub(self.buffer.len()) {
            memory::reserve(&mut self.buffer, more)?;
            self.buffer.resize(kept + CHUNK, 0);
        }
        let count = self.source.read(&mut self.buffer[kept..]).map_err(failed)?;
        (self.line, self.unread, self.drained) = (0..0, 0..kept + count, count == 0);
        self.taken += count as u64;
        Ok(())
    }

    /// Visits the coming lines for as long as each is just two plain numbers around `delimiter`.
    /// Most lines of most large files are, and this reads them in one pass over the bytes.
    #[inline]
    pub fn plain_pairs(
        &mut self,
        delimiter: u8,
        mut visit: impl FnMut(u32, u32) -> Result<()>,
    ) -> Result<()> {
        let mut unread = &self.buffer[self.unread.clone()];
        while let Some((first, second, after)) = two_numbers(unread, delimiter)
            && let [b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..] = after
        {
            unread = rest;
            self.number += 1;
            visit(first, second)?;
        }
        self.unread.start = self.unread.end - unread.len();
        Ok(())
    }

    /// The current line as text.
    pub fn decoded(&mut self) -> Result<&str> {
        let before = self.encoding;
        let text = self.encoding.decode(&self.buffer[self.line.clone()], &mut self.converted)?;
        if before != self.encoding && self.encoding == Known::Western {
            let warning = "this is not UTF-8, and was read as Windows-1252; --encoding names the \
                           code page";
            self.warnings.push((self.number, warning.into()));
        }
        Ok(text)
    }

    /// The next line as text.
    pub fn next_text(&mut self) -> Result<Option<&str>> {
        if self.next()?.is_some() { self.decoded().map(Some) } else { Ok(None) }
    }

    /// The next line that is not blank and starts with none of the `comment` marks, not decoded.
    #[inline]
    pub fn next_data(&mut self, comment: &[u8]) -> Result<Option<&[u8]>> {
        while let Some(line) = self.next()? {
            if line.trim_ascii_start().first().is_some_and(|first| !comment.contains(first)) {
                return Ok(Some(&self.buffer[self.line.clone()]));
            }
        }
        Ok(None)
    }

    pub fn skip(&mut self, count: usize) -> Result<()> {
        for _ in 0..count {
            if self.next()?.is_none() {
                break;
            }
        }
        Ok(())
    }

    /// The coming lines, roughly decoded and ended by `\n`, without moving on. They are whole,
    /// unless the first is very long.
    pub fn preview(&mut self) -> Result<String> {
        self.fill(CHUNK + 1)?;
        let mut start = &self.buffer[self.unread.clone()];
        if start.len() > CHUNK {
            start = &start[..memchr::memrchr2(b'\n', b'\r', &start[..CHUNK]).unwrap_or(CHUNK)];
        }
        let text = String::from_utf8_lossy(start.strip_suffix(&[CONTROL_Z]).unwrap_or(start));
        Ok(text.replace("\r\r\n", "\r\n").replace("\r\n", "\n").replace('\r', "\n"))
    }

    /// The next `count` bytes, or all that are left if those are fewer. They have no line number.
    #[inline]
    pub fn take(&mut self, count: usize) -> Result<&[u8]> {
        self.fill(count)?;
        self.advance(count.min(self.unread.len()), 0);
        self.number = 0;
        Ok(&self.buffer[self.line.clone()])
    }

    /// All that is left, as far as memory allows.
    pub fn rest(&mut self) -> Result<Vec<u8>> {
        let mut content = Vec::new();
        while let chunk @ [_, ..] = self.take(CHUNK)? {
            memory::reserve(&mut content, chunk.len())?;
            content.extend_from_slice(chunk);
        }
        Ok(content)
    }

    /// The coming bytes, without moving on: at least `wanted`, unless fewer are left.
    pub fn ahead(&mut self, wanted: usize) -> Result<&[u8]> {
        self.fill(wanted)?;
        Ok(&self.buffer[self.unread.clone()])
    }

    /// Moves on by so many bytes that were read as UTF-8 by other means, and had so many line ends.
    pub fn pass(&mut self, bytes: usize, lines: u64) {
        if self.encoding == Known::Nothing && !self.buffer[self.unread.start..][..bytes].is_ascii()
        {
            self.encoding = Known::Utf8;
        }
        (self.unread.start, self.number) = (self.unread.start + bytes, self.number + lines);
    }

    /// Whether the coming bytes are meant as UTF-8, as far as is known.
    pub fn is_utf8(&self) -> bool {
        self.encoding != Known::Western
    }

    /// Notes an assumption about the current line.
    pub fn warn(&mut self, warning: impl Into<String>) {
        self.warn_at(self.number, warning);
    }

    pub fn warn_at(&mut self, line: u64, warning: impl Into<String>) {
        self.warnings.push((line, warning.into()));
    }

    /// The same, unless it has been noted of an earlier line.
    pub fn warn_once(&mut self, line: u64, warning: &str) {
        if self.warnings.iter().all(|earlier| earlier.1 != warning) {
            self.warn_at(line, warning);
        }
    }

    pub fn take_warnings(&mut self) -> Vec<(u64, String)> {
        std::mem::take(&mut self.warnings)
    }
}

/// Fails if a line, or a fact or a row of several lines, has too many bytes.
pub fn check_length(length: usize) -> Result<()> {
    if length <= LONGEST {
        return Ok(());
    }
    let limit = LONGEST >> 20;
    Err(Error::input(format!("a line, row or fact is longer than the limit of {limit} MiB")))
}
