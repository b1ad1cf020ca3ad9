//! An outcome as plain values, from which Python makes its report.

use std::time::Duration;

use fo_check_base::{Result, memory};
use fo_check_exec::{Outcome, Row, Rule};
use pyo3::prelude::*;

/// The text of a result lists no more answers than this.
const TOLD: usize = 100;

/// Roughly the memory for one name and for one row, in both languages together.
const NAME_BYTES: u64 = 128;
const ROW_BYTES: u64 = 1024;

/// A row's name, file, line and cells.
type Told = (String, Option<String>, Option<u64>, Vec<(String, String)>);

#[derive(IntoPyObject)]
pub struct Found {
    name: String,
    holds: Option<bool>,
    count: Option<usize>,
    variables: Vec<String>,
    answers: Vec<Vec<String>>,
    witness: Option<Vec<(String, String)>>,
    rows: Vec<Told>,
    text: String,
    seconds: f64,
}

#[derive(IntoPyObject)]
pub struct Report {
    pub results: Vec<Found>,
    pub warnings: Vec<String>,
}

impl Report {
    /// Fails unless there is memory for the answers, here and then as Python's objects.
    pub fn afford(entries: &[(&dyn Rule, Outcome<'_>, Duration)]) -> Result<()> {
        let bytes = |outcome: &Outcome<'_>| match outcome {
            Outcome::Verdict(_) => 0,
            Outcome::Answers(answers) => {
                let each = (0..answers.variables().len())
                    .map(|at| if answers.table(at).is_some() { ROW_BYTES } else { NAME_BYTES });
                answers.tuples().len() as u64 * (NAME_BYTES + each.sum::<u64>())
            }
        };
        memory::afford(entries.iter().map(|entry| bytes(&entry.1)).sum(), "the answers")
    }

    pub fn new(entries: &[(&dyn Rule, Outcome<'_>, Duration)], mut warnings: Vec<String>) -> Self {
        warnings.extend(entries.iter().flat_map(|entry| match &entry.1 {
            Outcome::Verdict(verdict) => verdict.warnings().to_vec(),
            Outcome::Answers(answers) => answers.warnings().to_vec(),
        }));
        let mut seen = std::collections::HashSet::new();
        warnings.retain(|warning| seen.insert(warning.clone()));
        Self {
            results: entries
                .iter()
                .map(|(rule, outcome, time)| Found::new(*rule, outcome, *time))
                .collect(),
            warnings,
        }
    }
}

fn told(row: &Row) -> Told {
    (row.name().into(), row.file().map(String::from), row.line(), row.cells().into())
}

impl Found {
    fn new(rule: &dyn Rule, outcome: &Outcome<'_>, time: Duration) -> Self {
        let (name, holds, seconds) =
            (rule.name().to_string(), fo_check_cli::holds(rule, outcome), time.as_secs_f64());
        let (count, variables, answers, witness, rows, text) = Default::default();
        let empty = Self { name, holds, count, variables, answers, witness, rows, text, seconds };
        match outcome {
            Outcome::Verdict(verdict) => Self {
                witness: verdict.witness().map(Vec::from),
                rows: verdict.rows().iter().map(told).collect(),
                text: format!("{}: {verdict}", empty.name),
                ..empty
            },
            Outcome::Answers(answers) => {
                let mut first = answers.clone();
                first.truncate(TOLD);
                let text = match holds {
                    Some(true) => "true".into(),
                    Some(false) => format!("false, {first}"),
                    None => first.to_string(),
                };
                Self {
                    count: Some(answers.len()),
                    variables: answers.variables().into(),
                    answers: answers
                        .iter()
                        .map(|names| names.into_iter().map(String::from).collect())
                        .collect(),
                    rows: answers.rows().map(|row| told(&row)).collect(),
                    text: format!("{}: {text}", empty.name),
                    ..empty
                }
            }
        }
    }
}
