//! Reads the rows of a plain UTF-8 file on all cores.
//!
//! Each chunk is guessed to start after its first line end. The guess is wrong only if that lies
//! inside quotes, and then the chunk before ends inside them too, and the two are read as one.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;

use fo_check_base::{Result, parallel};

use super::blocks::{Blocks, Outcome};
use crate::input::formats::sink::{Deliver, Sink};

/// A chunk and the ends of its cells fit the processor's cache.
pub(super) const CHUNK: usize = 1 << 18;

/// The most bytes that are read as one chunk.
const MOST: u64 = 32 << 20;

pub(super) struct Chunks<'a> {
    path: &'a Path,
    /// The bytes that hold the rows.
    bytes: Range<u64>,
    size: u64,
    blocks: &'a Blocks,
    threads: usize,
}

/// The lines whose rows were delivered.
#[derive(Default)]
pub(super) struct Progress {
    pub lines: u64,
    /// Whether the last has no line end, and whether others are left.
    pub unended: bool,
    pub is_stuck: bool,
}

#[derive(Default)]
struct Scratch {
    file: Option<File>,
    bytes: Vec<u8>,
    ends: Vec<u32>,
}

impl<'a> Chunks<'a> {
    /// The rows start at `offset`, not counting a byte-order mark.
    pub fn new(
        path: &'a Path,
        offset: u64,
        size: usize,
        blocks: &'a Blocks,
        threads: usize,
    ) -> Option<Self> {
        let (mut file, mut start) = (File::open(path).ok()?, [0; 3]);
        let mark =
            if file.read_exact(&mut start).is_ok() && start == *b"\xef\xbb\xbf" { 3 } else { 0 };
        let (bytes, size) = (offset + mark..file.metadata().ok()?.len(), size as u64);
        let threads = if bytes.end > 2 * size { parallel::threads(threads) } else { 1 };
        (bytes.start <= bytes.end).then_some(Self { path, bytes, size, blocks, threads })
    }

    /// Delivers the rows, up to the first chunk that is unusual.
    pub fn read<S: Sink>(&self, sink: &S, deliver: Deliver<'_, S>) -> Result<Progress> {
        let mut count = (self.bytes.end - self.bytes.start).div_ceil(self.size);
        let (mut next, mut done) = (0, Progress::default());
        let mut parts: Vec<(S::Part, u64)> = Vec::new();
        // Waves grow, so that a search can stop early and a long file keeps its threads busy. Each is
        // delivered while the next is read.
        while next < count || !parts.is_empty() {
            let (wave, mut goes_on) =
                (Vec::from_iter(next..count.min(next + next.clamp(4, 256))), Ok(true));
            let hand_over = || {
                let mut replies = parts.drain(..).map(|(part, before)| deliver(part, before));
                goes_on = replies.find(|reply| *reply != Ok(true)).unwrap_or(Ok(true));
            };
            let first =
                |scratch: &mut _, chunk| (chunk, self.chunk(scratch, chunk..chunk + 1, sink));
            let outcomes = parallel::each_beside(hand_over, self.threads, wave, first);
            if !goes_on? {
                return Ok(Progress::default());
            }
            for (chunk, mut outcome) in outcomes {
                if chunk < next {
                    continue;
                }
                next = chunk + 1;
                while let (Outcome::EndsInQuotes, _) = outcome
                    && next < count
                    && (next - chunk) * self.size < MOST
                {
                    next += (next - chunk).div_ceil(2);
                    outcome = self.chunk(&mut Scratch::default(), chunk..next, sink);
                }
                let (Outcome::Read(part, more), is_unended) = outcome else {
                    (count, done.is_stuck) = (0, true);
                    break;
                };
                parts.push((part, done.lines));
                (done.lines, done.unended) = (done.lines + more, done.unended || is_unended);
            }
        }
        Ok(done)
    }

    /// With it comes whether its last line has no line end.
    fn chunk<S: Sink>(
        &self,
        scratch: &mut Scratch,
        chunks: Range<u64>,
        sink: &S,
    ) -> (Outcome<S::Part>, bool) {
        let Some(lines) = self.load(scratch, chunks) else { return (Outcome::Unusual, false) };
        let unended = !lines.is_empty() && scratch.bytes[lines.end - 1] != b'\n';
        if unended {
            scratch.bytes.resize(scratch.bytes.len().max(lines.end + 1), 0);
            scratch.bytes[lines.end] = b'\n';
        }
        let bytes = &scratch.bytes[lines.start..lines.end + usize::from(unended)];
        match unended && bytes[bytes.len() - 2] < b' ' {
            true => (Outcome::Unusual, unended),
            false => (self.blocks.read(bytes, &mut scratch.ends, sink), unended),
        }
    }

    /// Reads the lines that start in these chunks, and gives their place among the scratch bytes.
    fn load(&self, scratch: &mut Scratch, chunks: Range<u64>) -> Option<Range<usize>> {
        // From one byte earlier, a line that starts just at a chunk's start is seen to.
        let start = |chunk: u64| {
            (self.bytes.start + chunk * self.size - u64::from(chunk > 0)).min(self.bytes.end)
        };
        let (from, own) = (start(chunks.start), (start(chunks.end) - start(chunks.start)) as usize);
        if scratch.file.is_none() {
            scratch.file = File::open(self.path).ok();
        }
        let (file, left) = (scratch.file.as_mut()?, self.bytes.end - from);
        file.seek(SeekFrom::Start(from)).ok()?;
        let (mut len, mut wanted) = (0, own + 1024);
        let end = loop {
            wanted = left.min(wanted as u64) as usize;
            scratch.bytes.resize(scratch.bytes.len().max(wanted), 0);
            file.read_exact(&mut scratch.bytes[len..wanted]).ok()?;
            match memchr::memchr(b'\n', &scratch.bytes[own.max(len)..wanted]) {
                Some(at) => break own.max(len) + at + 1,
                None if wanted as u64 == left => break wanted,
                None if wanted as u64 > 2 * MOST => return None,
                None => (len, wanted) = (wanted, 2 * wanted),
            }
        };
        let first_end = memchr::memchr(b'\n', &scratch.bytes[..end]).map_or(end, |at| at + 1);
        Some(if chunks.start == 0 { 0 } else { first_end }..end)
    }
}
