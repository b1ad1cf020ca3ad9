//! What all the commands' output shares: a buffer, lists, and texts in JSON and in HTML.

use std::fmt::{self, Write as _};
use std::io::{self, BufWriter, Write};

use fo_check_base::{Error, ErrorKind, Result};
use fo_check_text::{is_risky, printable};

/// Runs `print` with a buffer in front of `out`, and flushes it.
pub fn buffered(
    out: &mut dyn Write,
    print: impl FnOnce(&mut Buffer) -> io::Result<()>,
) -> Result<()> {
    let mut out = buffer(out);
    print(&mut out).and_then(|()| out.flush()).map_err(unwritten)
}

pub type Buffer<'a> = BufWriter<&'a mut dyn Write>;

pub fn buffer(out: &mut dyn Write) -> Buffer<'_> {
    BufWriter::with_capacity(1 << 16, out)
}

pub fn unwritten(error: io::Error) -> Error {
    Error::new(ErrorKind::System, format!("cannot write the output: {error}"))
}

/// Writes each item, with a separator between any two.
pub fn separated<T>(
    out: &mut Buffer,
    separator: &str,
    items: impl IntoIterator<Item = T>,
    mut write: impl FnMut(&mut Buffer, T) -> io::Result<()>,
) -> io::Result<()> {
    items.into_iter().enumerate().try_for_each(|(index, item)| {
        out.write_all(if index == 0 { b"" } else { separator.as_bytes() })?;
        write(out, item)
    })
}

/// Displays as a JSON string. JSON allows some characters that could drive a terminal, and its
/// libraries leave them as they are. Here they are escaped.
pub struct Json<'a>(pub &'a str);

impl fmt::Display for Json<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        let mut done = 0;
        for (at, c) in self.0.char_indices().filter(|&(_, c)| c == '"' || c == '\\' || is_risky(c))
        {
            f.write_str(&self.0[done..at])?;
            match c {
                '"' | '\\' | '\n' | '\r' | '\t' => write!(f, "{}", c.escape_default())?,
                _ => write!(f, "\\u{:04x}", u32::from(c))?,
            }
            done = at + c.len_utf8();
        }
        f.write_str(&self.0[done..])?;
        f.write_char('"')
    }
}

/// Displays as text in HTML, or in one of its attributes, cut short after so many characters.
pub struct Html<'a>(pub &'a str, pub usize);

impl fmt::Display for Html<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let end = self.0.char_indices().nth(self.1).map(|it| it.0);
        for c in printable(&self.0[..end.unwrap_or(self.0.len())]).chars() {
            match c {
                '&' | '<' | '>' | '"' | '\'' => write!(f, "&#{};", u32::from(c))?,
                _ => f.write_char(c)?,
            }
        }
        end.map_or(Ok(()), |_| f.write_char('…'))
    }
}
