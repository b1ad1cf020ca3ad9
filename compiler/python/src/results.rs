//! An outcome as plain values, from which Python makes its report.

use std::sync::Arc;

use fo_check_base::{Error, Result, memory};
use fo_check_cli::{Entry, Setup};
use fo_check_engine::{Outcome, Row};
use fo_check_plan::About;
use pyo3::prelude::*;

/// The text of a result lists no more answers than this.
const TOLD: usize = 100;

/// Roughly the memory for one name and for one row, in both languages together.
const NAME_BYTES: u64 = 128;
const ROW_BYTES: u64 = 1024;

/// A row's name, file, line and cells.
type Told = (String, Option<String>, Option<u64>, Cells, Option<String>, Cells);
type Cells = Vec<(String, String)>;

#[derive(Default, IntoPyObject)]
pub struct Found {
    name: String,
    error: Option<String>,
    holds: Option<bool>,
    count: Option<usize>,
    variables: Vec<String>,
    answers: Vec<Vec<String>>,
    witness: Option<Vec<(String, String)>>,
    rows: Vec<Told>,
    doc: Option<String>,
    is_advice: bool,
    allowed: Option<u64>,
    /// Each aggregate, with its value for each of the first failures.
    values: Vec<(String, Vec<Option<String>>)>,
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
    fn afford(entries: &[Entry<'_, '_>]) -> Result<()> {
        let bytes = |outcome: &Outcome<'_>| match outcome {
            Outcome::Verdict(_) => 0,
            Outcome::Answers(answers) => {
                let each = (0..answers.variables().len())
                    .map(|at| if answers.table(at).is_some() { ROW_BYTES } else { NAME_BYTES });
                answers.tuples().len() as u64 * (NAME_BYTES + each.sum::<u64>())
            }
        };
        memory::afford(
            entries.iter().flat_map(|entry| &entry.outcome).map(bytes).sum(),
            "the answers",
        )
    }

    pub fn new(entries: &[Entry<'_, '_>], mut warnings: Vec<String>) -> Result<Self> {
        Self::afford(entries)?;
        warnings.extend(entries.iter().flat_map(|entry| &entry.outcome).flat_map(|outcome| {
            match outcome {
                Outcome::Verdict(verdict) => verdict.warnings().to_vec(),
                Outcome::Answers(answers) => answers.warnings().to_vec(),
            }
        }));
        let mut seen = std::collections::HashSet::new();
        warnings.retain(|warning| seen.insert(warning.clone()));
        Ok(Self { results: entries.iter().map(Found::new).collect(), warnings })
    }

    /// The report, unless it has warnings and the run is strict.
    pub fn tolerated(self, setup: &Setup<'_>) -> Result<Self> {
        let with_warnings = |error| Error::input(format!("{error}:\n{}", self.warnings.join("\n")));
        setup.tolerates(self.warnings.len()).map_err(with_warnings).map(|()| self)
    }
}

fn told(row: &Row) -> Told {
    (
        row.name().into(),
        row.file().map(String::from),
        row.line(),
        row.cells().into(),
        row.sheet().map(String::from),
        row.key().into(),
    )
}

impl Found {
    fn new(entry: &Entry<'_, '_>) -> Self {
        let (name, holds, seconds) =
            (entry.rule.name().to_string(), entry.holds(), entry.time.as_secs_f64());
        let About { doc, is_advice, .. } = entry.rule.about();
        let texts = |(text, values): &(String, Vec<Option<Arc<str>>>)| {
            (text.clone(), values.iter().map(|it| it.as_deref().map(String::from)).collect())
        };
        let values = entry.outcome.iter().flat_map(Outcome::cited).map(texts).collect();
        let empty = Self { name, holds, seconds, doc, is_advice, values, ..Self::default() };
        match &entry.outcome {
            Err(error) => Self {
                text: format!("{}: error: {error}", empty.name),
                error: Some(error.to_string()),
                ..empty
            },
            Ok(Outcome::Verdict(verdict)) => Self {
                witness: verdict.witness().map(Vec::from),
                rows: verdict.rows().iter().map(told).collect(),
                text: entry.commented(format!("{}: {verdict}", empty.name)),
                ..empty
            },
            Ok(Outcome::Answers(answers)) => {
                let mut text = match holds {
                    Some(true) if answers.is_empty() => "true".into(),
                    Some(holds) => format!("{holds}, {}", entry.counted()),
                    None => entry.counted(),
                };
                _ = answers.first(if holds == Some(true) { 0 } else { TOLD }).write_each(&mut text);
                Self {
                    count: Some(answers.len()),
                    variables: answers.variables().into(),
                    answers: answers
                        .iter()
                        .map(|names| names.into_iter().map(String::from).collect())
                        .collect(),
                    rows: answers.rows().map(|row| told(&row)).collect(),
                    allowed: answers.allowed(),
                    text: entry.commented(format!("{}: {text}", empty.name)),
                    ..empty
                }
            }
        }
    }
}
