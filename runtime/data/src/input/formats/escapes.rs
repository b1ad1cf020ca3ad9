//! Splits a line with backslash escapes, as PostgreSQL's `COPY` and MySQL's `INTO OUTFILE` write them.

use fo_check_base::Result;
use fo_check_text::trimmed;

use super::cells::Row;

impl Row {
    /// Goes on with the row, and tells whether the line completes it.
    pub(super) fn feed_escaped(&mut self, line: &str) -> Result<bool> {
        let mut in_quotes = self.open && !std::mem::take(&mut self.joined);
        // PostgreSQL ends its data with this line.
        if line == "\\." && !self.open {
            return Ok(true);
        }
        let mut chars = line.chars().peekable();
        while let Some(c) = chars.next() {
            let cell = &self.text[self.ends.last().copied().unwrap_or(0)..];
            match c {
                '\\' => match chars.next() {
                    None => {
                        (self.open, self.joined) = (true, !in_quotes);
                        return Ok(false);
                    }
                    Some('N')
                        if cell.is_empty()
                            && !in_quotes
                            && chars.peek().is_none_or(|&it| it == self.delimiter) =>
                    {
                        self.has_null = true
                    }
                    Some(letter) => self.text.push(unescaped(letter)),
                },
                '"' if in_quotes && chars.next_if_eq(&'"').is_none() => in_quotes = false,
                '"' if !in_quotes && self.quotes && trimmed(cell).is_empty() => in_quotes = true,
                _ if c == self.delimiter && !in_quotes => {
                    self.ends.push(self.text.len());
                    self.check_room()?;
                }
                _ => self.text.push(c),
            }
        }
        self.open = in_quotes;
        self.ends.extend((!in_quotes).then_some(self.text.len()));
        Ok(!in_quotes)
    }
}

/// Any other character after a backslash stands for itself.
fn unescaped(letter: char) -> char {
    let at = "0bfnrtvZ".find(letter);
    at.map_or(letter, |at| char::from(b"\0\x08\x0c\n\r\t\x0b\x1a"[at]))
}
