//! Checks some rules once, on this machine.

use std::sync::Arc;
use std::time::Instant;

use fo_check_base::Result;
use fo_check_cli::{Files, Runs, usage};
use fo_check_data::{AnyRule, Reader, Structure};
use pyo3::prelude::*;

use crate::request::{Parsed, Request};
use crate::results::Report;
use crate::tables::{Given, Table};
use crate::work::{Limits, within_budget};

/// The structure of the files and the tables.
pub fn load(
    parsed: &Parsed,
    reader: &Reader,
    tables: Vec<Given>,
    limits: &Limits,
) -> Result<Structure> {
    if parsed.inputs().is_empty() && tables.is_empty() {
        return Err(usage("no data is given: name a file or a folder, or give `tables`"));
    }
    let tables = tables
        .into_iter()
        .map(|table| table.supplied(&limits.cancel))
        .collect::<Result<Vec<_>>>()?;
    let data = reader.open_with(parsed.inputs(), &tables)?;
    within_budget().map(|()| data)
}

#[pyfunction]
pub fn check(
    py: Python<'_>,
    request: &Request,
    tables: Vec<PyRefMut<'_, Table>>,
    memory: Option<u64>,
) -> PyResult<Report> {
    let (parsed, tables) = (Arc::clone(&request.0), Table::taken(tables));
    let limits = parsed.limits(memory);
    limits.clone().run(py, move || {
        let (rules, mut files) = (parsed.rules()?, Files::start(&parsed.flags)?);
        let (mut reader, options) =
            (parsed.reader(&limits.cancel), parsed.options(&limits.cancel)?);
        if !files.draws() {
            reader =
                reader.for_rules(&Vec::from_iter(rules.iter().map(|&rule| rule as &dyn AnyRule)));
        }
        let data = load(&parsed, &reader, tables, &limits)?;
        let ((mut runs, fits), mut entries) = (Runs::new(&data, &rules, &options)?, Vec::new());
        for &rule in &rules {
            let (start, run) = (Instant::now(), runs.of(rule)?);
            let (outcome, time) = (rule.answer(run)?, start.elapsed());
            within_budget()?;
            files.add((run.data(), 1), rule, &outcome, time);
            entries.push((rule, outcome, time));
        }
        files.finish()?;
        Report::afford(&entries)?;
        Ok(Report::new(&entries, [&parsed.planned.warnings[..], data.warnings(), &fits].concat()))
    })
}
