//! Cells as CSV. They stay text: they cannot drive a terminal, and cannot run as a spreadsheet's formula.

use std::borrow::Cow;
use std::io::{self, Write};

use fo_check_base::parallel;
use fo_check_engine::Answers;
use fo_check_text::printable;

use super::Table;

/// So many rows are written at a time.
const PART: usize = 1 << 13;

#[derive(Clone, Copy)]
pub(super) struct Style {
    /// Whether formulas stay as they are.
    pub raw: bool,
    /// Whether it goes to a terminal.
    pub is_shown: bool,
}

impl Style {
    pub fn answers(self, answers: &Answers<'_>, out: &mut dyn Write) -> io::Result<()> {
        let mut text = self.line(answers.variables());
        for (names, count) in answers.iter().zip(1..) {
            text += &self.line(&names);
            if count % PART == 0 {
                out.write_all(std::mem::take(&mut text).as_bytes())?;
            }
        }
        out.write_all(text.as_bytes())
    }

    pub fn table(self, table: &Table, out: &mut dyn Write, threads: usize) -> io::Result<()> {
        table.names.iter().try_for_each(|names| out.write_all(self.line(names).as_bytes()))?;
        let is_plain = |form: fo_check_values::Form| !form.is_float();
        let columns = Vec::from_iter(
            table.columns.iter().map(|it| (&it.cells, it.cells.form().is_some_and(is_plain))),
        );
        let part = |rows: &[u32]| {
            let (mut text, spare) = (String::new(), &mut String::new());
            for &row in rows {
                for &(cells, is_plain) in &columns {
                    match cells.text(row, spare) {
                        // An empty line would be no row.
                        "" if columns.len() == 1 => text += "\"\"",
                        own if is_plain || own.is_empty() => text += own,
                        own => self.add(own, &mut text),
                    }
                    text.push(',');
                }
                text.pop();
                text.push('\n');
            }
            Ok(text)
        };
        let parts = Vec::from_iter(table.rows.chunks(PART));
        parallel::in_waves((threads, 8 * threads), &parts, part, |text| {
            out.write_all(text.as_bytes())
        })
    }

    fn line(self, names: &[impl AsRef<str>]) -> String {
        let mut text = String::new();
        for name in names {
            self.add(name.as_ref(), &mut text);
            text.push(',');
        }
        text.pop();
        text + "\n"
    }

    fn add(self, name: &str, text: &mut String) {
        let name = if self.is_shown { printable(name) } else { Cow::from(name) };
        *text += &cell(&name, self.raw);
    }
}

fn cell(name: &str, raw: bool) -> Cow<'_, str> {
    let is_number =
        || name.parse::<f64>().is_ok() && name.ends_with(|c: char| c.is_ascii_digit() || c == '.');
    let runs =
        name.starts_with(['\t', '\r']) || name.trim_start().starts_with(['=', '+', '-', '@']);
    let name =
        if runs && !raw && !is_number() { Cow::Owned(format!("'{name}")) } else { name.into() };
    // Some spreadsheets split at semicolons and tabs, which would start a new cell mid-name.
    let has_mark = name
        .bytes()
        .fold(false, |has, c| has | matches!(c, b',' | b';' | b'\t' | b'"' | b'\n' | b'\r'));
    if name.is_empty() || has_mark || name.trim().len() != name.len() {
        return Cow::Owned(format!("\"{}\"", name.replace('"', "\"\"")));
    }
    name
}

#[cfg(test)]
mod tests {
    use super::cell;

    #[test]
    fn formulas_are_defused_and_numbers_are_not() {
        for (name, written) in [
            ("=1+1", "'=1+1"),
            ("@SUM(A1)", "'@SUM(A1)"),
            ("-inf", "'-inf"),
            ("-1+1", "'-1+1"),
            ("-1.5e3", "-1.5e3"),
            ("+7", "+7"),
            ("a;=1", "\"a;=1\""),
            ("=\"x\",", "\"'=\"\"x\"\",\""),
            ("", "\"\""),
        ] {
            assert_eq!(cell(name, false), written);
        }
        assert_eq!(cell("=1+1", true), "=1+1");
    }
}
