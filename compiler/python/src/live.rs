//! Keeps some rules up to date while their data is edited.

use std::sync::{Arc, Mutex};

use fo_check_base::Result;
use fo_check_cli::{Files, failure, started};
use fo_check_live::{Batch, Edit, Status};
use fo_check_text::printable;
use fo_check_values::Types;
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
        let (limits, before) = (Limits::of(&parsed, memory), allocated());
        let (own, nulls) = (limits.clone(), parsed.reader(&limits.cancel).nulls().to_vec());
        let (live, report) = limits.run(py, move || {
            let (setup, options, mut files) = (
                parsed.setup(&own.cancel)?,
                parsed.options(&own.cancel)?,
                Files::start(&parsed.flags)?,
            );
            let data = load(&parsed, &setup.reader.clone().lean(), tables, &own)?;
            let (start, entries) = started(&setup, &data, &options, None)?;
            entries.iter().for_each(|entry| files.add((&data, 1), entry));
            let report = Report::new(&entries, parsed.warnings(&data, &entries, start.warnings()))?;
            files.finish(&report.warnings)?;
            let report = report.tolerated(&setup)?;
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
                    let place = format!("table `{}`", printable(&table.name));
                    batch.add(
                        is_added,
                        edit(table, &cancel, &nulls).map_err(|error| error.at(place))?,
                    );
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

fn edit(table: Given, cancel: &fo_check_base::Cancel, nulls: &[String]) -> Result<Edit> {
    let (table, spare) = (table.supplied(cancel), &mut String::new());
    table.frame.failure().map_or(Ok(()), Err)?;
    let (frame, mut edit) = (table.frame, Edit { table: table.name, ..Edit::default() });
    let arity = frame.arity().unwrap_or(0);
    edit.names = frame.names().map(|names| names.into_iter().map(String::from).collect());
    (edit.unread, edit.spare) = (
        (0..arity).filter_map(|at| Some((at, frame.unread(at)?))).collect(),
        frame.spare_columns(),
    );
    for (batch, len) in frame.batches().into_iter().enumerate() {
        let mut columns =
            (0..arity).map(|at| frame.cells(batch, at, 0..len)).collect::<Result<Vec<_>>>()?;
        columns.iter_mut().for_each(|cells| cells.empty_out(nulls));
        let numbers =
            Vec::from_iter((0..arity).filter(|&at| columns[at].types().has(Types::NUMBER)));
        for row in 0..len as u32 {
            edit.numbers.extend(numbers.iter().map(|&at| (edit.rows.len(), at)));
            edit.rows.push(columns.iter().map(|it| it.text(row, spare).into()).collect());
        }
    }
    Ok(edit)
}
