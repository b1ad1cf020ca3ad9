//! An outcome as text, JSON or CSV. Names stay text in all three: they cannot drive a terminal,
//! and cannot run as a spreadsheet's formula.

use std::borrow::Cow;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::time::Duration;

use anstyle::AnsiColor;
use serde_json::{Map, Value, json};

use super::Output;
use crate::rule::Outcome;
use crate::text::printable;
use crate::{Answers, Result};

pub(super) fn text(name: &str, outcome: &Outcome<'_>) -> String {
    match outcome {
        Outcome::Answers(answers) => format!("{name}: {answers}"),
        Outcome::Verdict(verdict) => {
            let colour =
                if verdict.holds() { AnsiColor::Green } else { AnsiColor::Red }.on_default();
            let mut text = format!("{name}: {colour}{}{colour:#}", verdict.holds());
            for (index, (variable, name)) in
                verdict.witness().unwrap_or_default().iter().enumerate()
            {
                let lead = if index == 0 { "\n  " } else { ", " };
                text.push_str(&format!("{lead}{variable} = {}", printable(name)));
            }
            text
        }
    }
}

pub(super) fn json_entry(name: &str, outcome: &Outcome<'_>, time: Duration) -> Value {
    let seconds = time.as_secs_f64();
    match outcome {
        Outcome::Verdict(verdict) => {
            let entry = |(variable, name): &(String, String)| (variable.clone(), json!(name));
            let witness = verdict.witness().map(|all| all.iter().map(entry).collect::<Map<_, _>>());
            json!({"name": name, "holds": verdict.holds(), "witness": witness, "seconds": seconds})
        }
        Outcome::Answers(answers) => {
            let rows: Vec<_> = answers.iter().collect();
            json!({"name": name, "count": answers.len(), "answers": rows, "seconds": seconds})
        }
    }
}

/// JSON escapes only the first 32 control characters, so the others are escaped here.
pub(super) fn json_line(load_time: Duration, entries: Vec<Value>) -> String {
    let line = json!({"load_seconds": load_time.as_secs_f64(), "rules": entries}).to_string();
    let escaped = |c: char| if c.is_control() { format!("\\u{:04x}", c as u32) } else { c.into() };
    if line.contains(char::is_control) { line.chars().map(escaped).collect() } else { line }
}

pub(super) fn csv(answers: &Answers<'_>, raw: bool) -> Result<()> {
    let shown = io::stdout().is_terminal();
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let header = answers.variables().iter().map(|variable| Cow::from(variable.as_str())).collect();
    let written = std::iter::once(header).chain(answers.iter()).try_for_each(|row: Vec<_>| {
        for (index, name) in row.iter().enumerate() {
            let name = if shown { printable(name) } else { Cow::from(&**name) };
            write!(out, "{}{}", if index == 0 { "" } else { "," }, cell(&name, raw))?;
        }
        writeln!(out)
    });
    Output::written(written.and_then(|()| out.flush()))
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
