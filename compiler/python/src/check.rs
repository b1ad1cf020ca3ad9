//! Checks some rules once, on this machine.

use std::sync::Arc;

use fo_check_base::Result;
use fo_check_cli::{Files, Runs, usage};
use fo_check_data::{Reader, Structure};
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
        let reader =
            if parsed.flags.draws() { setup.reader.clone() } else { setup.sparing_reader() };
        let (options, data) =
            (parsed.options(&limits.cancel)?, load(&parsed, &reader, tables, &limits)?);
        let ((mut runs, fits), mut entries) =
            (Runs::new(&setup, &data, &options, None)?, Vec::new());
        for &rule in &setup.rules {
            let entry = runs.answer(rule)?;
            within_budget()?;
            files.add((&data, 1), &entry);
            entries.push(entry);
        }
        files.finish()?;

        Report::new(&entries, parsed.warnings(&data, &entries, &fits))?.tolerated(&setup)
    })
}
