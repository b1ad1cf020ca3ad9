//! A report as JSON. Names stay text in it, and cannot drive a terminal.

use std::collections::HashSet;
use std::io::{self, Write};
use std::time::Duration;

use fo_check_base::{Error, Result};
use fo_check_engine::{Outcome, Row};

use crate::Entry;
use crate::output::{Buffer, Json, separated};
use crate::terminal::{new_warnings, print_buffered};

/// One line, which is written as it is made, since there may be very many answers.
pub(crate) fn print(load_time: Duration, rules: &[Entry<'_, '_>]) -> Result<()> {
    print_buffered(|out| line(out, load_time, rules))
}

pub(crate) fn line(
    out: &mut Buffer,
    load_time: Duration,
    rules: &[Entry<'_, '_>],
) -> io::Result<()> {
    write!(out, "{{\"load_seconds\":{:?},\"rules\":[", load_time.as_secs_f64())?;
    separated(out, ",", rules, |out, entry @ Entry { rule, outcome, time }| {
        let outcome = match outcome {
            Ok(outcome) => outcome,
            Err(cause) => return error(out, rule.name(), cause),
        };
        write!(out, "{{\"name\":{},", Json(rule.name()))?;
        entry.holds().iter().try_for_each(|holds| write!(out, "\"holds\":{holds},"))?;
        let about = rule.about();
        about.doc.iter().try_for_each(|doc| write!(out, "\"doc\":{},", Json(doc)))?;
        out.write_all(if about.is_advice { b"\"advice\":true," } else { b"" })?;
        self::outcome(out, outcome)?;
        values(out, outcome)?;
        match outcome {
            Outcome::Verdict(verdict) => rows(out, verdict.rows().iter().cloned())?,
            Outcome::Answers(answers) => rows(out, answers.rows())?,
        }
        write!(out, ",\"seconds\":{:?}}}", time.as_secs_f64())
    })?;
    write!(out, "],\"warnings\":[")?;
    separated(out, ",", new_warnings(), |out, warning| write!(out, "{}", Json(&warning)))?;
    writeln!(out, "]}}")
}

/// The entry of a rule that could not run.
pub(crate) fn error(out: &mut Buffer, name: &str, error: &Error) -> io::Result<()> {
    write!(out, "{{\"name\":{},\"error\":{}}}", Json(name), Json(&error.to_string()))
}

fn outcome(out: &mut Buffer, outcome: &Outcome<'_>) -> io::Result<()> {
    match outcome {
        Outcome::Verdict(verdict) => witness(out, verdict.witness()),
        Outcome::Answers(answers) => {
            answers.allowed().iter().try_for_each(|it| write!(out, "\"allowed\":{it},"))?;
            write!(out, "\"count\":{},\"answers\":", answers.len())?;
            tuples(out, answers.iter())
        }
    }
}

/// The key `values`, if there are any: an object for a check, and otherwise one for each of the first answers.
fn values(out: &mut Buffer, outcome: &Outcome<'_>) -> io::Result<()> {
    let Some(first) = outcome.cited().first() else { return Ok(()) };
    let [open, close] = if let Outcome::Answers(_) = outcome { ["[", "]"] } else { ["", ""] };
    write!(out, ",\"values\":{open}")?;
    separated(out, ",", 0..first.1.len(), |out, at| {
        write!(out, "{{")?;
        separated(out, ",", outcome.cited(), |out, (text, values)| match &values[at] {
            Some(value) => write!(out, "{}:{}", Json(text), Json(value)),
            None => write!(out, "{}:null", Json(text)),
        })?;
        write!(out, "}}")
    })?;
    write!(out, "{close}")
}

/// The key `witness`.
pub(crate) fn witness(out: &mut Buffer, witness: Option<&[(String, String)]>) -> io::Result<()> {
    let Some(witness) = witness else { return write!(out, "\"witness\":null") };
    write!(out, "\"witness\":{{")?;
    separated(out, ",", witness, |out, (variable, name)| {
        write!(out, "{}:{}", Json(variable), Json(name))
    })?;
    write!(out, "}}")
}

pub(crate) fn tuples(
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
fn rows(out: &mut Buffer, rows: impl Iterator<Item = Row>) -> io::Result<()> {
    let mut seen = HashSet::new();
    let mut rows = rows.filter(|row| seen.insert(row.name().to_string())).peekable();
    if rows.peek().is_none() {
        return Ok(());
    }
    write!(out, ",\"rows\":{{")?;
    separated(out, ",", rows, |out, row| {
        let file = row.file().map_or("null".into(), |file| Json(file).to_string());
        let line = row.line().map_or("null".into(), |line| line.to_string());
        write!(out, "{}:{{\"file\":{file},\"line\":{line},", Json(row.name()))?;
        row.sheet().iter().try_for_each(|sheet| write!(out, "\"sheet\":{},", Json(sheet)))?;
        let cells = |out: &mut Buffer, name: &str, cells: &[(String, String)]| {
            write!(out, "\"{name}\":{{")?;
            separated(out, ",", cells, |out, (column, text)| {
                write!(out, "{}:{}", Json(column), Json(text))
            })
        };
        if !row.key().is_empty() {
            cells(out, "key", row.key())?;
            write!(out, "}},")?;
        }
        cells(out, "cells", row.cells())?;
        write!(out, "}}}}")
    })?;
    write!(out, "}}")
}
