//! Keeps some rules up to date while their data is edited.

use std::sync::{Arc, Mutex};

use fo_check_base::Result;
use fo_check_cli::{Files, failure};
use fo_check_exec::Outcome;
use fo_check_live::{Batch, Start, Status};
use pyo3::prelude::*;

use crate::check::load;
use crate::request::Request;
use crate::results::Report;
use crate::tables::{Given, Table};
use crate::work::{Limits, allocated, error, within_budget};

/// How a rule stands, and what the last batch changed.
#[derive(IntoPyObject)]
pub struct Standing {
    holds: Option<bool>,
    count: Option<usize>,
    witness: Option<Vec<(String, String)>>,
    added: Vec<Vec<String>>,
    removed: Vec<Vec<String>>,
    text: String,
}

impl From<&Status> for Standing {
    fn from(status: &Status) -> Self {
        let (holds, count, witness) =
            (status.holds(), status.count(), status.witness().map(Vec::from));
        let (added, removed) = (status.added().into(), status.removed().into());
        Self { holds, count, witness, added, removed, text: status.to_string() }
    }
}

#[pyclass(module = "fo_check._native")]
pub struct Live {
    live: Arc<Mutex<fo_check_live::Live>>,
    limits: Limits,
    nulls: Vec<String>,
}

#[pymethods]
impl Live {
    /// With it comes the first report.
    #[staticmethod]
    fn start(
        py: Python<'_>,
        request: &Request,
        tables: Vec<PyRefMut<'_, Table>>,
        memory: Option<u64>,
    ) -> PyResult<(Self, Report)> {
        let (parsed, tables) = (Arc::clone(&request.0), Table::taken(tables));
        let (limits, before) = (parsed.limits(memory), allocated());
        let (own, nulls) = (limits.clone(), parsed.flags.report.run.data.null.clone());
        let (live, report) = limits.run(py, move || {
            let (rules, options, mut files) =
                (parsed.rules()?, parsed.options(&own.cancel)?, Files::start(&parsed.flags)?);
            let data = load(&parsed, &parsed.reader(&own.cancel).lean(), tables, &own)?;
            let ((start, outcomes), mut entries) =
                (Start::new(&rules, &data, &options, None)?, Vec::new());
            for (&rule, (mut outcome, time)) in rules.iter().zip(outcomes) {
                if let Outcome::Answers(answers) = &mut outcome {
                    answers.truncate(parsed.flags.limit());
                }
                files.add((rule.structure(&data)?, 1), rule, &outcome, time);
                entries.push((rule, outcome, time));
            }
            files.finish()?;
            let report = Report::new(
                &entries,
                [&parsed.planned.warnings[..], data.warnings(), start.warnings()].concat(),
            );
            drop(entries);
            drop(data);
            let live = fo_check_live::Live::from_start(start, &options)?;
            within_budget().map(|()| (live, report))
        })?;
        let limits = Limits { must_end: true, held: allocated().saturating_sub(before), ..limits };
        Ok((Self { live: Arc::new(Mutex::new(live)), limits, nulls }, report))
    }

    fn apply(
        &mut self,
        py: Python<'_>,
        insert: Vec<PyRefMut<'_, Table>>,
        delete: Vec<PyRefMut<'_, Table>>,
    ) -> PyResult<Vec<Standing>> {
        let edits = [(true, Table::taken(insert)), (false, Table::taken(delete))];
        let (live, cancel, nulls, before) =
            (Arc::clone(&self.live), self.limits.cancel.clone(), self.nulls.clone(), allocated());
        cancel.reset();
        let applied = self.limits.run(py, move || {
            let mut batch = Batch::new();
            for (is_added, tables) in edits {
                for table in tables {
                    batch = batch.with(is_added, table.name.clone(), rows(table, &cancel, &nulls)?);
                }
            }
            let mut live = live.lock().map_err(|_| failure(SPOILT))?;
            Ok(live.apply(&batch)?.iter().map(Standing::from).collect())
        });
        self.limits.held = (self.limits.held + allocated()).saturating_sub(before);
        applied
    }

    /// All answers of the rule with this number.
    fn answers(&self, py: Python<'_>, rule: usize) -> PyResult<Vec<Vec<String>>> {
        let live = Arc::clone(&self.live);
        let limits = Limits { must_end: true, ..Limits::default() };
        limits
            .run(py, move || Ok(live.lock().map(|live| live.answers(rule)).ok()))?
            .ok_or_else(|| error(SPOILT))
    }
}

const SPOILT: &str =
    "an earlier batch met a fault in fo-check, so the data is in no known state; start again";

fn rows(
    table: Given,
    cancel: &fo_check_base::Cancel,
    nulls: &[String],
) -> Result<Vec<Vec<String>>> {
    let (frame, mut rows, spare) = (table.supplied(cancel)?.frame, Vec::new(), &mut String::new());
    for (batch, len) in frame.batches().into_iter().enumerate() {
        let columns = (0..frame.arity().unwrap_or(0)).map(|at| frame.cells(batch, at, 0..len));
        let mut columns = columns.collect::<Result<Vec<_>>>()?;
        columns.iter_mut().for_each(|cells| cells.empty_out(nulls));
        rows.extend(
            (0..len as u32)
                .map(|row| columns.iter().map(|it| it.text(row, spare).into()).collect::<Vec<_>>()),
        );
    }
    Ok(rows)
}
