//! Takes rows of Python values, and gives their cells.

use std::ops::Range;

use fo_check_base::Result;
use fo_check_data::supplied::Frame;
use fo_check_data::typed::{Kind, real};
use fo_check_text::printable;
use fo_check_values::{Cells, Form};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyList, PyString, PyTuple};

use crate::work::error;

/// The rows of a batch. Between two, Ctrl-C is looked for.
const BATCH: usize = 1 << 15;

pub struct Listed {
    names: Option<Vec<String>>,
    arity: Option<usize>,
    batches: Vec<(usize, Vec<Cells>)>,
}

impl Listed {
    /// A row is a tuple or a list, and any other value is a row of one cell.
    pub fn read(
        name: &str,
        names: Option<Vec<String>>,
        rows: &Bound<'_, PyAny>,
        text: &Bound<'_, PyAny>,
    ) -> PyResult<Self> {
        let (py, spare) = (rows.py(), &mut String::new());
        let mut listed = Self { arity: names.as_ref().map(Vec::len), names, batches: Vec::new() };
        for (number, row) in rows.try_iter()?.enumerate() {
            let (row, wrong) = (row?, |cause| {
                error(format!("table `{}`, row {}: {cause}", printable(name), number + 1))
            });
            let is_row = row.is_instance_of::<PyTuple>() || row.is_instance_of::<PyList>();
            let cells = if is_row { row.try_iter()?.collect::<PyResult<_>>()? } else { vec![row] };
            let arity = *listed.arity.get_or_insert(cells.len());
            if cells.len() != arity {
                return Err(wrong(format!(
                    "it has {} cells, but the first has {arity}",
                    cells.len()
                )));
            } else if number % BATCH == 0 {
                py.check_signals()?;
                listed.batches.push((0, vec![Cells::default(); arity]));
            }
            let (len, columns) = &mut listed.batches[number / BATCH];
            *len += 1;
            for (column, cell) in columns.iter_mut().zip(cells) {
                push(column, &cell, text, spare).map_err(|cause| {
                    let is_mistake = cause.is_instance_of::<PyTypeError>(py)
                        || cause.is_instance_of::<PyValueError>(py);
                    if is_mistake { wrong(cause.value(py).to_string()) } else { cause }
                })?;
            }
        }
        Ok(listed)
    }
}

fn push(
    column: &mut Cells,
    cell: &Bound<'_, PyAny>,
    text: &Bound<'_, PyAny>,
    spare: &mut String,
) -> PyResult<()> {
    spare.clear();
    if let Ok(string) = cell.cast_exact::<PyString>() {
        Kind::Text
            .bytes(string.to_str()?.as_bytes(), spare)
            .map_err(|it| PyValueError::new_err(it.to_string()))?;
    } else if let Some(number) = cell.cast_exact::<PyInt>().ok().and_then(|it| it.extract().ok()) {
        column.push_as(Form::Decimal(0), Some(number));
        return Ok(());
    } else if let Ok(number) = cell.cast::<PyFloat>() {
        real(number.value(), spare);
    } else if !cell.is_none() {
        return push(column, &text.call1((cell,))?, text, spare);
    }
    column.push(spare);
    Ok(())
}

impl Frame for Listed {
    fn arity(&self) -> Option<usize> {
        self.arity
    }

    fn names(&self) -> Option<Vec<&str>> {
        Some(self.names.as_ref()?.iter().map(String::as_str).collect())
    }

    fn is_nested(&self, _: usize) -> bool {
        false
    }

    fn batches(&self) -> Vec<usize> {
        self.batches.iter().map(|batch| batch.0).collect()
    }

    fn cells(&self, batch: usize, position: usize, rows: Range<usize>) -> Result<Cells> {
        Ok(self.batches[batch].1[position]
            .pick(&Vec::from_iter(rows.start as u32..rows.end as u32)))
    }
}
