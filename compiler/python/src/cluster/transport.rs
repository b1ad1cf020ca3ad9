//! A batch as an Arrow record batch, which is how Dask sends it to another worker or spills it.
//!
//! Numbers travel as they are stored, and texts as a dictionary. A header says what each column is.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Int32Type, Int64Type, UInt32Type};
use arrow_array::{
    ArrayRef, DictionaryArray, Int32Array, Int64Array, LargeStringArray, RecordBatch, UInt32Array,
};
use arrow_pyarrow::{FromPyArrow, ToPyArrow};
use fo_check_compiler::internal::distribute::Column;
use fo_check_values::{Cells, Form, Stored};
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use serde::{Deserialize, Serialize};

use crate::work::error;

#[derive(Serialize, Deserialize)]
#[serde(remote = "Column")]
enum ColumnForm {
    Cell(String),
    At(usize),
    Key(usize),
    Id,
    Asker,
}

#[derive(Serialize, Deserialize)]
struct Heading(#[serde(with = "ColumnForm")] Column, Form);

fn exported(cells: &Cells) -> (Form, ArrayRef) {
    match cells.stored() {
        Stored::Narrow(form, numbers) => {
            (form.unwrap_or(Form::Decimal(0)), Arc::new(Int32Array::from(numbers.to_vec())))
        }
        Stored::Wide(form, numbers) => (form, Arc::new(Int64Array::from(numbers.to_vec()))),
        Stored::Coded(codes) => {
            let texts = LargeStringArray::from_iter_values(Vec::from_iter(
                cells.texts().into_iter().flatten(),
            ));
            (
                Form::Decimal(0),
                Arc::new(DictionaryArray::new(UInt32Array::from(codes.to_vec()), Arc::new(texts))),
            )
        }
    }
}

fn imported(form: Form, array: &ArrayRef) -> Option<Cells> {
    if let Some(numbers) = array.as_primitive_opt::<Int32Type>() {
        let is_empty = numbers.values().iter().all(|&it| it == i32::MIN);
        return Some(if is_empty {
            Cells::empty(numbers.len())
        } else {
            Cells::of_narrow(form, numbers.values().to_vec())
        });
    } else if let Some(numbers) = array.as_primitive_opt::<Int64Type>() {
        return Some(Cells::of_numbers(form, numbers.values().to_vec()));
    }
    let coded = array.as_dictionary_opt::<UInt32Type>()?;
    Some(Cells::of_codes(
        coded.keys().values().to_vec(),
        coded.values().as_string_opt::<i64>()?.iter().flatten(),
    ))
}

/// It is pickled as an Arrow record batch.
#[pyclass(frozen, from_py_object, module = "fo_check._native")]
#[derive(Clone)]
pub struct Batch(pub fo_check_cluster::Batch);

#[pymethods]
impl Batch {
    #[new]
    #[pyo3(signature = (len = 0, header = "[]", arrow = None))]
    fn new(len: usize, header: &str, arrow: Option<&Bound<'_, PyAny>>) -> PyResult<Self> {
        let Some(arrow) = arrow else {
            return Ok(Self(fo_check_cluster::Batch { len, columns: Vec::new() }));
        };
        let (arrow, header) = (
            RecordBatch::from_pyarrow_bound(arrow)?,
            serde_json::from_str::<Vec<Heading>>(header).map_err(error)?,
        );
        let column =
            |(Heading(column, form), array)| Some((column, Arc::new(imported(form, array)?)));
        let columns = header.into_iter().zip(arrow.columns()).map(column).collect::<Option<_>>();
        let columns = columns.ok_or_else(|| error("a batch has come back damaged"))?;
        Ok(Self(fo_check_cluster::Batch { len, columns }))
    }

    fn __getnewargs__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        if self.0.len == 0 || self.0.columns.is_empty() {
            return (self.0.len,).into_pyobject(py);
        }
        let (mut header, mut arrays) = (Vec::new(), Vec::new());
        for (column, cells) in &self.0.columns {
            let (form, array) = exported(cells);
            arrays.push((header.len().to_string(), array));
            header.push(Heading(column.clone(), form));
        }
        let arrow = RecordBatch::try_from_iter(arrays).map_err(error)?.to_pyarrow(py)?;
        (self.0.len, serde_json::to_string(&header).map_err(error)?, arrow).into_pyobject(py)
    }

    fn __len__(&self) -> usize {
        self.0.len
    }

    fn __sizeof__(&self) -> usize {
        self.0.bytes()
    }

    /// The texts in the first positions of each tuple.
    fn texts(&self, width: usize) -> Vec<Vec<String>> {
        let (columns, spare) = (self.0.each(&Column::first(width)), &mut String::new());
        (0..self.0.len as u32)
            .map(|row| columns.iter().map(|it| it.text(row, spare).into()).collect())
            .collect()
    }
}
