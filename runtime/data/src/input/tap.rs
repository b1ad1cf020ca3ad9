//! Takes the rows of a file as they are read, and passes on just those of one part.

use std::ops::Range;
use std::sync::Arc;

use fo_check_base::{Error, Result};
use fo_check_values::{Cells, Piece};

/// So many edges are passed on at a time.
const EDGES: usize = 1 << 15;

/// What the reader has learnt of the file.
#[derive(Clone, Debug, Default)]
pub(super) struct Found {
    /// The rows so far.
    pub rows: u64,
    /// The rows of each row group.
    pub groups: Vec<u64>,
    /// The vertices and the edges that a header declares.
    pub vertices: Option<u64>,
    pub declared: Option<u64>,
    pub is_symmetric: bool,
}

/// Takes some rows, and tells whether to go on.
pub(super) type Taker = Box<dyn FnMut(Piece) -> Result<bool>>;

pub(super) struct Tap {
    /// The positions to read, in order.
    pub columns: Vec<usize>,
    /// The rows to pass on.
    pub window: Range<u64>,
    /// Whether the text is only some of the file's lines.
    pub is_excerpt: bool,
    pub found: Found,
    /// Whether the reader was stopped on purpose.
    pub is_done: bool,
    take: Taker,
    edges: [Cells; 2],
}

impl Tap {
    pub fn new(columns: &[usize], window: Range<u64>, is_excerpt: bool, take: Taker) -> Self {
        let (found, edges) = Default::default();
        Self { columns: columns.into(), window, is_excerpt, found, is_done: false, take, edges }
    }

    /// Stops the reader with an error, once it is past the window.
    pub fn check(&mut self) -> Result<()> {
        self.is_done |= self.found.rows >= self.window.end;
        if self.is_done { Err(Error::input("the part has been read")) } else { Ok(()) }
    }

    /// The row groups that meet the window. The rows of earlier ones count as read.
    pub fn skip_groups(&mut self) -> Range<usize> {
        let (mut wanted, mut rows) = (0..0, 0);
        for (group, &len) in self.found.groups.iter().enumerate() {
            wanted.end += usize::from(rows < self.window.end);
            rows += len;
            if rows <= self.window.start && wanted.end > group {
                (wanted.start, self.found.rows) = (group + 1, rows);
            }
        }
        wanted
    }

    pub fn rows(&mut self, mut piece: Piece, lines_before: u64) -> Result<()> {
        let (first, len) = (self.found.rows, piece.len as u64);
        self.found.rows += len;
        let [from, to] =
            [self.window.start, self.window.end].map(|it| it.saturating_sub(first).min(len));
        if from < to || len == 0 && self.window.contains(&first) {
            piece.place(&Arc::from(""), lines_before);
            if to - from < len {
                piece.keep(&Vec::from_iter(from as u32..to as u32));
                piece.notes.narrow(from..to);
            }
            self.is_done = !(self.take)(piece)?;
        }
        self.check()
    }

    pub fn edge<E>(&mut self, ends: [E; 2], push: impl Fn(&mut Cells, E)) -> Result<()> {
        if self.found.rows >= self.window.start {
            self.edges.iter_mut().zip(ends).for_each(|(cells, end)| push(cells, end));
        }
        self.found.rows += 1;
        if self.edges[0].len() == EDGES {
            self.flush()?;
        }
        self.check()
    }

    /// Passes on the edges that wait.
    pub fn flush(&mut self) -> Result<()> {
        if let len @ 1.. = self.edges[0].len() {
            let both = Piece::of(std::mem::take(&mut self.edges).into(), len);
            self.is_done |= !(self.take)(both.with_columns(self.columns.iter().copied()))?;
        }
        Ok(())
    }
}
