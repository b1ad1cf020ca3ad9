//! Takes whole lines of a table, and finds all their cells at once, 64 bytes at a time.
//!
//! This takes only regular rows: all of one width, none blank, and with quotes only around whole
//! cells. On those it agrees with [`Row`](crate::input::formats::cells::Row).

use std::borrow::Cow;

use fo_check_base::bytes::mask;
use fo_check_text::trimmed;

use crate::input::formats::sink::Block;

#[derive(Clone, Copy)]
pub(super) struct Dialect {
    pub delimiter: u8,
    pub quotes: bool,
    /// The number of columns, and of cells in a row. Any further cells are empty.
    pub width: usize,
    pub stride: usize,
}

pub(super) struct Cells<'a> {
    text: &'a str,
    dialect: Dialect,
    /// Where each cell starts, and then where the text ends.
    starts: &'a [u32],
    /// The number of line ends inside quotes.
    quoted_lines: u64,
}

/// What one block has to know of those before it.
#[derive(Default)]
struct Carry {
    /// All ones if it starts inside quotes.
    inside: u64,
    /// 1 if the byte before is no separator, and 1 if it is a closing quote.
    in_cell: u64,
    closed: u64,
    is_irregular: bool,
    lines: u64,
    quoted_lines: u64,
}

impl Carry {
    /// The bytes that end a cell.
    #[inline(always)]
    fn separators(&mut self, block: &[u8; 64], dialect: Dialect) -> u64 {
        let (ends, quotes) =
            (mask(block, b'\n'), if dialect.quotes { mask(block, b'"') } else { 0 });
        let mut separators = ends | mask(block, dialect.delimiter);
        self.lines += u64::from(ends.count_ones());
        if quotes | self.inside | self.closed != 0 {
            let inside = [1, 2, 4, 8, 16, 32].iter().fold(quotes, |bits, by| bits ^ bits << by)
                ^ self.inside;
            let (opening, closing) = (quotes & inside, quotes & !inside);
            let after_closing = closing << 1 | self.closed;
            let at_start = separators << 1 | self.in_cell ^ 1;
            self.is_irregular |= opening & !(at_start | after_closing) != 0
                || after_closing & !(separators | quotes | mask(block, b'\r')) != 0;
            self.quoted_lines += u64::from((ends & inside).count_ones());
            (self.inside, self.closed) = (0u64.wrapping_sub(inside >> 63), closing >> 63);
            separators &= !inside;
        }
        self.in_cell = !separators >> 63;
        separators
    }
}

impl<'a> Cells<'a> {
    /// Nothing unless all rows are regular. The text ends with a line end, and `starts` is scratch.
    pub fn split(text: &'a str, dialect: Dialect, starts: &'a mut Vec<u32>) -> Option<Self> {
        let ((blocks, rest), mut last) = (text.as_bytes().as_chunks::<64>(), [0xff; 64]);
        last[..rest.len()].copy_from_slice(rest);
        let (mut carry, mut len) = (Carry::default(), 1);
        for (block, after) in blocks.iter().chain([&last]).zip((1u32..).step_by(64)) {
            let mut separators = carry.separators(block, dialect);
            if starts.len() < len + 72 {
                starts.resize(2 * len + 1024, 0);
            }
            let (count, room) = (separators.count_ones() as usize, &mut starts[len..len + 72]);
            // Eight at a time, whether there are so many or not, leaves few branches to guess.
            for eight in room.as_chunks_mut::<8>().0.iter_mut().take(count.div_ceil(8).max(1)) {
                for start in eight {
                    *start = after + separators.trailing_zeros();
                    separators &= separators.wrapping_sub(1);
                }
            }
            len += count;
        }
        let cells =
            Self { text, dialect, starts: &starts[..len], quoted_lines: carry.quoted_lines };
        let is_even =
            (len - 1) as u64 == (carry.lines - carry.quoted_lines) * dialect.stride as u64;
        (!carry.is_irregular
            && carry.inside == 0
            && is_even
            && cells.rows().all(|row| cells.is_regular(row)))
        .then_some(cells)
    }

    /// The index of each row's first cell.
    fn rows(&self) -> impl ExactSizeIterator<Item = usize> + use<> {
        let stride = self.dialect.stride;
        (0..(self.starts.len() - 1) / stride).map(move |row| row * stride)
    }

    #[inline(always)]
    fn cell(&self, index: usize) -> &'a str {
        let cell = &self.text[self.starts[index] as usize..self.starts[index + 1] as usize - 1];
        cell.strip_suffix('\r').unwrap_or(cell)
    }

    #[inline(always)]
    fn is_regular(&self, row: usize) -> bool {
        let Dialect { width, stride, delimiter, .. } = self.dialect;
        let (bytes, is_filled) =
            (self.text.as_bytes(), |at| !trimmed(&self.unquoted(self.cell(row + at))).is_empty());
        let first = bytes[self.starts[row] as usize];
        bytes[self.starts[row + stride] as usize - 1] == b'\n'
            && (first.is_ascii_alphanumeric() && first != delimiter || (0..width).any(is_filled))
            && !(width..stride).any(is_filled)
    }

    /// The text of each row that takes several lines.
    pub fn long_rows(&self) -> impl Iterator<Item = &'a str> {
        let text = |row: usize| {
            &self.text[self.starts[row] as usize..self.starts[row + self.dialect.stride] as usize]
        };
        self.rows()
            .take_while(|_| self.quoted_lines > 0)
            .map(text)
            .filter(|row| row.lines().nth(1).is_some())
    }

    pub fn line_count(&self) -> u64 {
        self.rows().len() as u64 + self.quoted_lines
    }
}

impl Block for Cells<'_> {
    fn lines(&self) -> impl ExactSizeIterator<Item = u64> {
        let mut next = 1;
        self.rows().map(move |row| {
            let own = || {
                &self.text.as_bytes()
                    [self.starts[row] as usize..self.starts[row + self.dialect.stride] as usize]
            };
            let count = if self.quoted_lines == 0 {
                1
            } else {
                memchr::memchr_iter(b'\n', own()).count() as u64
            };
            next += count;
            next - count
        })
    }

    #[inline(always)]
    fn column(&self, position: usize) -> impl ExactSizeIterator<Item = &str> {
        self.rows().map(move |row| self.cell(row + position))
    }

    fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.starts.len() - 1).map(|index| self.cell(index))
    }

    #[inline(always)]
    fn unquoted<'a>(&self, cell: &'a str) -> Cow<'a, str> {
        match cell.as_bytes() {
            [b'"', .., b'"'] if self.dialect.quotes => match &cell[1..cell.len() - 1] {
                inner if memchr::memchr2(b'"', b'\r', inner.as_bytes()).is_none() => inner.into(),
                inner => inner.replace("\"\"", "\"").replace("\r\n", "\n").into(),
            },
            _ => cell.into(),
        }
    }
}
