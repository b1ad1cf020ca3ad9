//! Reads a record that is written just as an earlier one was, apart from its values.
//!
//! Most files have one such shape. Comparing the bytes between the values is several times quicker than parsing keys.

use std::cell::OnceCell;
use std::ops::Range;

use jiter::Jiter;

/// What stands before a value, and the key whose cell that is, if it is read.
struct Slot<'a> {
    lead: &'a [u8],
    cell: Option<usize>,
    /// Whether a record in this place would have members to look at.
    is_entered: bool,
}

#[derive(Default)]
pub(super) struct Shape<'a> {
    slots: Vec<Slot<'a>>,
    /// The record that it is taken from, and where the last value so far ends in that.
    model: &'a [u8],
    end: usize,
    /// What follows the last value, once the model has been found valid.
    tail: Option<&'a [u8]>,
    /// The line ends outside its values, once they have been counted.
    lines: OnceCell<u64>,
}

pub(super) fn line_ends(bytes: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', bytes).count() as u64
}

impl<'a> Shape<'a> {
    pub fn begin(&mut self, model: &'a [u8]) {
        self.slots.clear();
        (self.model, self.end, self.tail, self.lines) = (model, 0, None, OnceCell::new());
    }

    pub fn add(&mut self, value: Range<usize>, cell: Option<usize>, is_entered: bool) {
        self.slots.push(Slot { lead: &self.model[self.end..value.start], cell, is_entered });
        self.end = value.end;
    }

    /// The model has this length. It is no use unless all its `cells` have slots.
    pub fn finish(&mut self, len: usize, cells: &[(usize, Range<usize>)]) {
        let mut slots = self.slots.iter();
        let is_whole = cells.iter().all(|cell| slots.any(|it| it.cell == Some(cell.0)));
        self.tail = is_whole.then(|| &self.model[self.end..len]);
    }

    /// The length and the line ends of the record with which some bytes start, if it is valid and has this shape. Adds its cells.
    #[inline]
    pub fn read(
        &self,
        bytes: &[u8],
        cells: &mut Vec<(usize, Range<usize>)>,
    ) -> Option<(usize, u64)> {
        let (tail, mut at, mut lines) = (self.tail?, 0, 0);
        for slot in &self.slots {
            let start = at + slot.lead.len();
            let first = *bytes.get(start).filter(|_| are_same(&bytes[at..start], slot.lead))?;
            at = start
                + plain_len(&bytes[start..]).or_else(|| {
                    let is_own = first == b'{' && slot.is_entered || first.is_ascii_whitespace();
                    let mut json = Jiter::new(&bytes[start..]).with_allow_inf_nan();
                    let len =
                        (!is_own && json.next_skip().is_ok()).then(|| json.current_index())?;
                    lines += line_ends(&bytes[start..start + len]);
                    Some(len)
                })?;
            if let Some(key) = slot.cell.filter(|_| first != b'n') {
                cells.push((key, start..at));
            }
        }
        let count =
            || line_ends(tail) + self.slots.iter().map(|it| line_ends(it.lead)).sum::<u64>();
        are_same(bytes[at..].get(..tail.len())?, tail)
            .then(|| (at + tail.len(), lines + self.lines.get_or_init(count)))
    }
}

/// For slices of one length. These are too short to repay a call.
#[inline(always)]
fn are_same(a: &[u8], b: &[u8]) -> bool {
    match (a.last_chunk::<8>(), b.last_chunk::<8>()) {
        (Some(x), Some(y)) => {
            x == y && a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0).all(|(x, y)| x == y)
        }
        _ => a.iter().zip(b).all(|(x, y)| x == y),
    }
}

/// The length of a text without escapes, or of a number without an exponent, if the bytes start with one.
#[inline(always)]
fn plain_len(bytes: &[u8]) -> Option<usize> {
    const ONES: u64 = u64::MAX / 255;
    // These mark bytes by their highest bit. The first mark is always right.
    let below = |word: u64, bound: u8| word.wrapping_sub(ONES * u64::from(bound)) & !word;
    let equal = |word: u64, byte: u8| below(word ^ (ONES * u64::from(byte)), 1);
    let first = |mut at: usize, marks: &dyn Fn(u64) -> u64| loop {
        match marks(u64::from_le_bytes(*bytes.get(at..)?.first_chunk()?)) & (ONES << 7) {
            0 => at += 8,
            marks => return Some(at + marks.trailing_zeros() as usize / 8),
        }
    };
    if bytes[0] == b'"' {
        let end = first(1, &|it| equal(it, b'"') | equal(it, b'\\') | below(it, b' '))?;
        return (bytes[end] == b'"').then_some(end + 1);
    }
    let digits = |from: usize| {
        let no_digit =
            |it: u64| below(it, b'0') | it | it.wrapping_add(ONES * u64::from(0x7f - b'9'));
        first(from, &no_digit).filter(|&end| end > from)
    };
    let start = usize::from(bytes[0] == b'-');
    let whole = digits(start).filter(|&end| end == start + 1 || bytes[start] != b'0')?;
    let end = if bytes[whole] == b'.' { digits(whole + 1)? } else { whole };
    (!matches!(bytes[end], b'e' | b'E')).then_some(end)
}

#[cfg(test)]
mod tests {
    use super::{Jiter, plain_len};

    #[test]
    fn what_is_plain_is_so_for_the_library() {
        let (letters, mut plain) = (b"\"\"019-.e\\\n/:\xc3\xff ", 0);
        for number in 0..letters.len().pow(5) {
            let letter = |place| letters[number / letters.len().pow(place) % letters.len()];
            let text = [&Vec::from_iter((0..5).map(letter))[..], b",        "].concat();
            if let Some(len) = plain_len(&text) {
                let mut json = Jiter::new(&text);
                assert!(
                    json.next_skip().is_ok() && json.current_index() == len,
                    "{}",
                    text.escape_ascii()
                );
                plain += 1;
            }
        }
        assert!(plain > 100_000, "{plain}");
    }
}
