//! Takes a Python object, and gives a table that the readers can take in.

mod arrow;
mod lists;
mod nested;

use std::sync::Arc;

use arrow_array::ffi_stream::RecordBatchStreamReader;
use arrow_pyarrow::FromPyArrow;
use fo_check_base::{Cancel, Error, Result};
use fo_check_data::supplied::{Frame, Role, Supplied};
use fo_check_text::printable;
use pyo3::prelude::*;

use crate::work::error;

enum Content {
    /// A function that gives something with an Arrow stream, and the columns that it has left empty.
    Stream(Py<PyAny>),
    Listed(lists::Listed),
}

pub struct Given {
    pub name: String,
    role: Role,
    content: Content,
}

impl Given {
    /// Opens a stream, and reads it to its end. A DuckDB connection has only one open at a time.
    pub fn supplied(self, cancel: &Cancel) -> Supplied {
        let Self { name, role, content } = self;
        let frame: Arc<dyn Frame> = match content {
            Content::Listed(listed) => Arc::new(listed),
            Content::Stream(export) => match read(export, cancel) {
                Ok(batches) => Arc::new(batches),
                Err(error) => Arc::new(error),
            },
        };
        Supplied { name, role, frame }
    }
}

fn read(export: Py<PyAny>, cancel: &Cancel) -> Result<arrow::Batches> {
    let opened = Python::try_attach(|py| {
        let open = || {
            let (table, unread): (Bound<'_, PyAny>, _) =
                export.into_bound(py).call0()?.extract()?;
            PyResult::Ok((RecordBatchStreamReader::from_pyarrow_bound(&table)?, unread))
        };
        open().map_err(|cause| cause.value(py).to_string())
    });
    let opened = opened.unwrap_or_else(|| Err("Python is shutting down".into()));
    let (stream, unread) = opened.map_err(|cause| {
        Error::input(format!("it cannot be read through Arrow: {}", printable(&cause)))
    })?;
    arrow::Batches::read(stream, unread, cancel)
}

/// A table on its way to one run.
#[pyclass(module = "fo_check._native")]
pub struct Table(Option<Given>);

impl Table {
    pub fn taken(tables: Vec<PyRefMut<'_, Self>>) -> Vec<Given> {
        tables.into_iter().filter_map(|mut table| table.0.take()).collect()
    }
}

#[pymethods]
impl Table {
    #[staticmethod]
    fn of_stream(name: String, export: Py<PyAny>) -> Self {
        Self(Some(Given { name, role: Role::Table, content: Content::Stream(export) }))
    }

    /// `text` gives the type and the text of a cell that is no `str`, `int`, `float`, `bool` or `None`.
    #[staticmethod]
    fn of_rows(
        name: String,
        role: &str,
        columns: Option<Vec<String>>,
        rows: &Bound<'_, PyAny>,
        text: &Bound<'_, PyAny>,
    ) -> PyResult<Self> {
        let role = match role {
            "table" => Role::Table,
            "added" => Role::Added,
            "vertices" => Role::Vertices,
            "arcs" | "edges" => Role::Edges { is_symmetric: role == "edges" },
            _ => return Err(error(format!("there is no role `{role}`"))),
        };
        let listed = lists::Listed::read(&name, columns, rows, text)?;
        Ok(Self(Some(Given { name, role, content: Content::Listed(listed) })))
    }
}
