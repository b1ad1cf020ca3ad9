//! An outcome as text, JSON or CSV. Names stay text in all three: they cannot drive a terminal,
//! and cannot run as a spreadsheet's formula.

use std::borrow::Cow;
use std::collections::HashSet;
use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use anstyle::AnsiColor;
use fo_check_base::{Error, Result};
use fo_check_engine::{Answers, Outcome, Row};
use fo_check_text::printable;

use crate::Entry;
use crate::output::{Buffer, Json, separated};
use crate::terminal::{coloured, new_warnings, print_buffered, print_line};

impl Entry<'_, '_> {
    /// Whether a check or a denial holds. A query neither does nor fails, and nor does a rule with an error.
    pub fn holds(&self) -> Option<bool> {
        match self.outcome.as_ref().ok()? {
            Outcome::Verdict(verdict) => Some(verdict.holds()),
            Outcome::Answers(answers) => self.rule.is_denial().then_some(answers.is_empty()),
        }
    }
}

/// Whether a check is false, or there are answers or an error.
pub(crate) fn has_findings(entry: &Entry<'_, '_>) -> bool {
    match &entry.outcome {
        Ok(Outcome::Verdict(verdict)) => !verdict.holds(),
        Ok(Outcome::Answers(answers)) => !answers.is_empty(),
        Err(_) => true,
    }
}

pub(crate) fn text(entry: &Entry<'_, '_>) -> Result<()> {
    let name = entry.rule.name();
    let (outcome, holds) = match (&entry.outcome, entry.holds()) {
        (Err(_), _) => return print_line(format_args!("{name}: error")),
        (Ok(outcome), None) => return print_line(format_args!("{name}: {outcome}")),
        (Ok(outcome), Some(holds)) => (outcome, holds),
    };
    print_buffered(|out| {
        let colour = coloured(if holds { AnsiColor::Green } else { AnsiColor::Red });
        write!(out, "{name}: {colour}{holds}{colour:#}")?;
        let Outcome::Verdict(verdict) = outcome else {
            return if holds { writeln!(out) } else { writeln!(out, ", {outcome}") };
        };
        writeln!(out)?;
        let Some(witness) = verdict.witness() else { return Ok(()) };
        write!(out, "  ")?;
        separated(out, ", ", witness, |out, (variable, name)| {
            write!(out, "{variable} = {}", printable(name))
        })?;
        verdict.rows().iter().try_for_each(|row| write!(out, "\n    {row}"))?;
        writeln!(out)
    })
}

/// One line, which is written as it is made, since there may be very many answers.
pub(crate) fn json(load_time: Duration, rules: &[Entry<'_, '_>]) -> Result<()> {
    print_buffered(|out| json_line(out, load_time, rules))
}

pub(crate) fn json_line(
    out: &mut Buffer,
    load_time: Duration,
    rules: &[Entry<'_, '_>],
) -> io::Result<()> {
    write!(out, "{{\"load_seconds\":{:?},\"rules\":[", load_time.as_secs_f64())?;
    separated(out, ",", rules, |out, entry @ Entry { rule, outcome, time }| {
        let outcome = match outcome {
            Ok(outcome) => outcome,
            Err(error) => return json_error(out, rule.name(), error),
        };
        write!(out, "{{\"name\":{},", Json(rule.name()))?;
        entry.holds().iter().try_for_each(|holds| write!(out, "\"holds\":{holds},"))?;
        json_outcome(out, outcome)?;
        match outcome {
            Outcome::Verdict(verdict) => json_rows(out, verdict.rows().iter().cloned())?,
            Outcome::Answers(answers) => json_rows(out, answers.rows())?,
        }
        write!(out, ",\"seconds\":{:?}}}", time.as_secs_f64())
    })?;
    write!(out, "],\"warnings\":[")?;
    separated(out, ",", new_warnings(), |out, warning| write!(out, "{}", Json(&warning)))?;
    writeln!(out, "]}}")
}

/// The entry of a rule that could not run.
pub(crate) fn json_error(out: &mut Buffer, name: &str, error: &Error) -> io::Result<()> {
    write!(out, "{{\"name\":{},\"error\":{}}}", Json(name), Json(&error.to_string()))
}

fn json_outcome(out: &mut Buffer, outcome: &Outcome<'_>) -> io::Result<()> {
    match outcome {
        Outcome::Verdict(verdict) => json_witness(out, verdict.witness()),
        Outcome::Answers(answers) => {
            write!(out, "\"count\":{},\"answers\":", answers.len())?;
            json_tuples(out, answers.iter())
        }
    }
}

/// The key `witness`.
pub(crate) fn json_witness(
    out: &mut Buffer,
    witness: Option<&[(String, String)]>,
) -> io::Result<()> {
    let Some(witness) = witness else { return write!(out, "\"witness\":null") };
    write!(out, "\"witness\":{{")?;
    separated(out, ",", witness, |out, (variable, name)| {
        write!(out, "{}:{}", Json(variable), Json(name))
    })?;
    write!(out, "}}")
}

pub(crate) fn json_tuples(
    out: &mut Buffer,
    tuples: impl IntoIterator<Item = impl IntoIterator<Item = impl AsRef<str>>>,
) -> io::Result<()> {
    write!(out, "[")?;
    separated(out, ",", tuples, |out, tuple| {
        write!(out, "[")?;
        separated(out, ",", tuple, |out, name| write!(out, "{}", Json(name.as_ref())))?;
        write!(out, "]")
    })?;
    write!(out, "]")
}

/// The key `rows`, with each row once, if there are any.
fn json_rows(out: &mut Buffer, rows: impl Iterator<Item = Row>) -> io::Result<()> {
    let mut seen = HashSet::new();
    let mut rows = rows.filter(|row| seen.insert(row.name().to_string())).peekable();
    if rows.peek().is_none() {
        return Ok(());
    }
    write!(out, ",\"rows\":{{")?;
    separated(out, ",", rows, |out, row| {
        let file = row.file().map_or("null".into(), |file| Json(file).to_string());
        let line = row.line().map_or("null".into(), |line| line.to_string());
        write!(out, "{}:{{\"file\":{file},\"line\":{line},\"cells\":{{", Json(row.name()))?;
        separated(out, ",", row.cells(), |out, (column, text)| {
            write!(out, "{}:{}", Json(column), Json(text))
        })?;
        write!(out, "}}}}")
    })?;
    write!(out, "}}")
}

pub(crate) fn csv(answers: &Answers<'_>, raw: bool) -> Result<()> {
    let shown = io::stdout().is_terminal();
    let header = answers.variables().iter().map(|variable| Cow::from(variable.as_str())).collect();
    print_buffered(|out| {
        std::iter::once(header).chain(answers.iter()).try_for_each(|row: Vec<_>| {
            separated(out, ",", &row, |out, name| {
                let name = if shown { printable(name) } else { Cow::from(&**name) };
                out.write_all(cell(&name, raw).as_bytes())
            })?;
            writeln!(out)
        })
    })
}

fn cell(name: &str, raw: bool) -> Cow<'_, str> {
    let is_number =
        || name.parse::<f64>().is_ok() && name.ends_with(|c: char| c.is_ascii_digit() || c == '.');
    let runs =
        name.starts_with(['\t', '\r']) || name.trim_start().starts_with(['=', '+', '-', '@']);
    let name =
        if runs && !raw && !is_number() { Cow::Owned(format!("'{name}")) } else { name.into() };
    // Some spreadsheets split at semicolons and tabs, which would start a new cell mid-name.
    if name.is_empty() || name.contains([',', ';', '\t', '"', '\n', '\r']) || name.trim() != name {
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
