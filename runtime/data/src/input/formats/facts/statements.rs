//! Takes the lines of a facts file, and gives its statements without comments and full stops.

use fo_check_base::{Error, Result};
use fo_check_text::trimmed;

use super::terms::string_end;
use crate::input::quoted;
use crate::input::stream::check_length;

#[derive(Default)]
pub(super) struct Statements {
    /// The statement so far.
    text: String,
    parentheses: usize,
    /// The depth of `%* ... *%` comments.
    comments: usize,
}

impl Statements {
    /// Whether a statement or a comment has begun and not ended.
    pub fn is_open(&self) -> bool {
        self.comments > 0 || !self.text.is_empty()
    }

    pub fn is_in_parentheses(&self) -> bool {
        self.parentheses > 0
    }

    /// Takes the next line, and visits each statement that it completes. Tells whether it ends in a
    /// row of stars.
    pub fn feed(&mut self, line: &str, mut visit: impl FnMut(&str) -> Result<()>) -> Result<bool> {
        let bytes = line.as_bytes();
        // What lies in `from..at` belongs to the statement, and is not in `text` yet.
        let (mut from, mut at) = (0, 0);
        while at < bytes.len() {
            match (&bytes[at..], self.comments) {
                ([b'%', b'*', ..], _) if self.comments > 0 || !is_banner(&bytes[at + 1..]) => {
                    self.keep(line, from, at)?;
                    self.comments += 1;
                    at += 1;
                }
                ([b'*', b'%', ..], 1..) => {
                    self.comments -= 1;
                    at += 1;
                    from = at + 1;
                }
                (_, 1..) => {}
                ([b'%', ..], _) => break,
                ([b'/', b'/', ..] | [b'#'] | [b'#', b' ' | b'#', ..], _)
                    if self.parentheses == 0 =>
                {
                    break;
                }
                ([b'"' | b'\'', ..], _) => {
                    at = string_end(bytes, at).ok_or_else(|| {
                        let string = quoted(&bytes[at..]);
                        Error::input(format!("{string} has no closing quote; is the file cut off?"))
                    })?;
                }
                ([b'(', ..], _) => self.parentheses += 1,
                ([b')', ..], _) => self.parentheses = self.parentheses.saturating_sub(1),
                ([b'.', ..], _) if self.parentheses == 0 => {
                    self.keep(line, from, at)?;
                    visit(&self.text)?;
                    self.text.clear();
                    from = at + 1;
                }
                _ => {}
            }
            at += 1;
        }
        self.keep(line, from, at)?;
        if !self.text.is_empty() && !self.text.ends_with(' ') {
            self.text.push(' ');
        }
        Ok(bytes.get(at) == Some(&b'%') && is_banner(&bytes[at + 1..]))
    }

    /// A row of stars opens a block comment only if the text `ahead` closes one. Otherwise it decorates.
    pub fn after_banner(&mut self, ahead: &[u8]) {
        let mark = ahead.windows(2).find(|pair| matches!(pair, [b'%', b'*'] | [b'*', b'%']));
        self.comments += usize::from(mark == Some(b"*%"));
    }

    fn keep(&mut self, line: &str, from: usize, to: usize) -> Result<()> {
        if self.comments == 0 && (self.is_open() || !trimmed(&line[from..to]).is_empty()) {
            check_length(self.text.len() + to - from)?;
            self.text.push_str(&line[from..to]);
        }
        Ok(())
    }

    /// Fails if the file ends inside a statement or a comment.
    pub fn finish(self) -> Result<()> {
        let problem = match trimmed(&self.text) {
            _ if self.comments > 0 => "a `%*` comment is never closed".into(),
            "" => return Ok(()),
            text if self.parentheses > 0 => format!("{} has no closing parenthesis", quoted(text)),
            text => format!("{} has no full stop", quoted(text)),
        };
        Err(Error::input(format!("{problem}; is the file cut off?")))
    }
}

/// Whether the rest of a line is a row of stars.
fn is_banner(rest: &[u8]) -> bool {
    rest.len() > 3 && rest.iter().all(|&c| c == b'*')
}
