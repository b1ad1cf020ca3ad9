//! Takes a line of a numeric format, and gives the words and numbers between its spaces.

use fo_check_base::{Error, Result};

use crate::input::quoted;
use crate::structure::leading_number;

#[derive(Clone)]
pub struct Words<'a>(&'a [u8]);

impl<'a> Words<'a> {
    #[inline]
    pub fn new(line: &'a [u8]) -> Self {
        Self(line.trim_ascii_start())
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The next word, which must be a whole number; `what` names it for the error.
    #[inline]
    pub fn number(&mut self, what: &str) -> Result<u64> {
        let (mut value, mut length) = (0u64, 0);
        while let Some(digit @ 0..=9) = self.0.get(length).map(|c| c.wrapping_sub(b'0')) {
            value = value.wrapping_mul(10).wrapping_add(digit.into());
            length += 1;
        }
        if !(1..=18).contains(&length) || self.0.get(length).is_some_and(|&c| c > b' ') {
            return Err(self.no_number(what));
        }
        self.0 = self.0[length..].trim_ascii_start();
        Ok(value)
    }

    /// The next word as a whole number, if there is a word.
    pub fn optional_number(&mut self, what: &str) -> Result<Option<u64>> {
        if self.is_empty() { Ok(None) } else { self.number(what).map(Some) }
    }

    #[cold]
    fn no_number(&mut self, what: &str) -> Error {
        Error::input(match self.next() {
            None => format!("the line ends where {what} should be; is the file cut off?"),
            Some(word) if word.iter().all(u8::is_ascii_digit) => {
                format!("{} is too large for {what}", quoted(word))
            }
            Some(word) => format!("expected {what}, found {}", quoted(word)),
        })
    }

    /// Passes over `count` words, which must be there.
    pub fn pass(&mut self, count: u64, what: &str) -> Result<()> {
        (0..count).try_for_each(|_| self.next().map(drop).ok_or_else(|| self.no_number(what)))
    }

    /// Fails if a word is left.
    pub fn end(mut self, after: &str) -> Result<()> {
        let unexpected = |word| Error::input(format!("unexpected {} after {after}", quoted(word)));
        self.next().map(unexpected).map_or(Ok(()), Err)
    }
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a [u8];

    #[inline]
    fn next(&mut self) -> Option<&'a [u8]> {
        let length = self.0.iter().position(u8::is_ascii_whitespace).unwrap_or(self.0.len());
        let (word, rest) = self.0.split_at(length);
        self.0 = rest.trim_ascii_start();
        (length > 0).then_some(word)
    }
}

/// The two numbers that the text starts with, and what follows them. They have no sign and no
/// leading zero, and between them is `delimiter`, for which a space also takes a tab.
#[inline]
pub fn two_numbers(text: &[u8], delimiter: u8) -> Option<(u32, u32, &[u8])> {
    let (first, rest) = leading_number(text)?;
    let (_, rest) = rest.split_first().filter(|(c, _)| separates(**c, delimiter))?;
    let (second, rest) = leading_number(rest)?;
    let is_whole = |&c: &u8| separates(c, delimiter) || matches!(c, b'\n' | b'\r');
    rest.first().is_none_or(is_whole).then_some((first, second, rest))
}

#[inline]
fn separates(byte: u8, delimiter: u8) -> bool {
    byte == delimiter || byte == b'\t' && delimiter == b' '
}
