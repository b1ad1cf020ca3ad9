//! Checks some rules once, on this machine.

use std::sync::Arc;

use fo_check_base::Result;
use fo_check_cli::{Extent, Files, Runs, export, failure, usage};
use fo_check_data::{Reader, Structure};
use fo_check_engine::Outcome;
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
    let tables = Vec::from_iter(tables.into_iter().map(|table| table.supplied(&limits.cancel)));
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
    let limits = Limits::of(&parsed, memory);
    limits.clone().run(py, move || {
        let (setup, mut files) = (parsed.setup(&limits.cancel)?, Files::start(&parsed.flags)?);
        let reader = setup.reader_for(parsed.flags.extent());
        let (options, data) = (
            parsed.options(&limits.cancel)?.citing(true),
            load(&parsed, &reader, tables, &limits)?,
        );
        let ((mut runs, fits), mut entries) =
            (Runs::new(&setup, &data, &options, None)?, Vec::new());
        for &rule in &setup.rules {
            let entry = runs.answer(rule)?;
            within_budget()?;
            files.add((&data, 1), &entry);
            entries.push(entry);
        }
        let report = Report::new(&entries, parsed.warnings(&data, &entries, &fits))?;
        files.finish(&report.warnings)?;
        report.tolerated(&setup)
    })
}

/// Runs one rule again. Gives its rows as a Parquet file, the number of its answers, and any warnings about that file.
#[pyfunction]
pub fn rows(
    py: Python<'_>,
    request: &Request,
    tables: Vec<PyRefMut<'_, Table>>,
    rule: String,
    memory: Option<u64>,
) -> PyResult<(Vec<u8>, usize, Vec<String>)> {
    let (parsed, tables) = (Arc::clone(&request.0), Table::taken(tables));
    let limits = Limits::of(&parsed, memory);
    limits.clone().run(py, move || {
        let (mut setup, mut file) = (parsed.setup(&limits.cancel)?, Vec::new());
        setup.rules.retain(|it| it.name() == rule);
        let options = parsed.options(&limits.cancel)?.limit(usize::MAX);
        let data = load(&parsed, &setup.reader_for(Extent::Rows), tables, &limits)?;
        let entry = Runs::new(&setup, &data, &options, None)?.0.answer(setup.rules[0])?;
        let Outcome::Answers(answers) = entry.outcome? else {
            return Err(usage(format!(
                "`{rule}` is a check, and has no rows; write it as a denial"
            )));
        };
        let table = export::Table::of_rows(&rule, entry.rule.structure(&data)?, &answers)?;
        table
            .to_parquet(&mut file, options.settings().threads)
            .map_err(|it| failure(it.to_string()))?;
        within_budget().map(|()| (file, answers.len(), table.warnings))
    })
}
