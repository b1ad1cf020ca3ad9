//! Takes a Python object, and gives a table that the readers can take in.

mod arrow;
mod lists;

use std::sync::{Arc, Mutex, PoisonError};

use arrow_array::ffi_stream::RecordBatchStreamReader;
use arrow_pyarrow::FromPyArrow;
use fo_check_base::{Cancel, Result};
use fo_check_data::supplied::{Role, Supplied};
use fo_check_text::printable;
use pyo3::prelude::*;

use crate::work::error;

enum Content {
    Stream(Mutex<RecordBatchStreamReader>),
    Listed(lists::Listed),
}

pub struct Given {
    pub name: String,
    role: Role,
    content: Content,
}

impl Given {
    /// Reads a stream to its end.
    pub fn supplied(self, cancel: &Cancel) -> Result<Supplied> {
        let Self { name, role, content } = self;
        Ok(match content {
            Content::Listed(listed) => Supplied { name, role, frame: Arc::new(listed) },
            Content::Stream(stream) => {
                let batches = arrow::Batches::read(
                    stream.into_inner().unwrap_or_else(PoisonError::into_inner),
                    cancel,
                );
                let frame = Arc::new(
                    batches.map_err(|it| it.at(format_args!("table `{}`", printable(&name))))?,
                );
                Supplied { name, role, frame }
            }
        })
    }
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
    fn of_stream(name: String, table: &Bound<'_, PyAny>) -> PyResult<Self> {
        let stream = RecordBatchStreamReader::from_pyarrow_bound(table)?;
        Ok(Self(Some(Given {
            name,
            role: Role::Table,
            content: Content::Stream(Mutex::new(stream)),
        })))
    }

    /// `text` gives the text of a cell that is no `str`, `int`, `float` or `None`.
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
