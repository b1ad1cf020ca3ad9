//! Takes rows of Python values, and gives their cells.

use std::ops::Range;

use fo_check_base::Result;
use fo_check_data::Unread;
use fo_check_data::supplied::Frame;
use fo_check_data::typed::{Typed, utf8};
use fo_check_text::printable;
use fo_check_values::{Cells, Types};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyInt, PyList, PyString, PyTuple};

use crate::work::error;

/// The rows of a batch. Between two, Ctrl-C is looked for.
const BATCH: usize = 1 << 15;

pub struct Listed {
    names: Option<Vec<String>>,
    arity: Option<usize>,
    batches: Vec<(usize, Vec<Cells>)>,
    unread: Vec<Unread>,
}

impl Listed {
    /// A row is a tuple or a list, and any other value is a row of one cell.
    pub fn read(
        name: &str,
        names: Option<Vec<String>>,
        rows: &Bound<'_, PyAny>,
        text: &Bound<'_, PyAny>,
    ) -> PyResult<Self> {
        let (py, (batches, unread)) = (rows.py(), Default::default());
        let mut listed = Self { arity: names.as_ref().map(Vec::len), names, batches, unread };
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
            for (at, (column, cell)) in columns.iter_mut().zip(cells).enumerate() {
                match push(column, &cell, text) {
                    Err(cause) if cause.is_instance_of::<PyTypeError>(py) => {
                        let why = || {
                            (
                                at,
                                format!(
                                    "cannot be read: in row {}, {}",
                                    number + 1,
                                    cause.value(py)
                                ),
                            )
                        };
                        listed.unread.extend(listed.unread.iter().all(|it| it.0 != at).then(why));
                        column.push("");
                    }
                    Err(cause) if cause.is_instance_of::<PyValueError>(py) => {
                        return Err(wrong(cause.value(py).to_string()));
                    }
                    pushed => pushed?,
                }
            }
        }
        Ok(listed)
    }
}

/// `other` gives a type and a text for what is no `str`, `int`, `float`, `bool` or `None`.
fn push(column: &mut Cells, cell: &Bound<'_, PyAny>, other: &Bound<'_, PyAny>) -> PyResult<()> {
    let checked = |text| utf8(text).map_err(|it| PyValueError::new_err(it.to_string()));
    if let Ok(string) = cell.cast_exact::<PyString>() {
        Typed::Text(checked(string.to_str()?.as_bytes())?).add_to(column);
    } else if let Some(number) = cell.cast_exact::<PyInt>().ok().and_then(|it| it.extract().ok()) {
        Typed::Whole(number).add_to(column);
    } else if let Ok(number) = cell.cast::<PyFloat>() {
        Typed::Double(number.value()).add_to(column);
    } else if let Ok(holds) = cell.cast::<PyBool>() {
        Typed::Boolean(holds.is_true()).add_to(column);
    } else if cell.is_none() {
        Typed::Null.add_to(column);
    } else {
        let (kind, text): (String, String) = other.call1((cell,))?.extract()?;
        utf8(text.as_bytes()).map_err(|it| PyValueError::new_err(it.to_string()))?;
        match kind.as_str() {
            "single" => Typed::Single(text.parse().unwrap_or(f32::NAN)),
            "double" => Typed::Double(text.parse().unwrap_or(f64::NAN)),
            "number" => Typed::Written(Types::NUMBER, &text),
            "date" => Typed::Written(Types::DATE, &text),
            "time" => Typed::Written(Types::TIME, &text),
            "nested" => Typed::Written(Types::NESTED, &text),
            "boolean" => Typed::Written(Types::BOOLEAN, &text),
            _ => Typed::Text(&text),
        }
        .add_to(column);
    }
    Ok(())
}

impl Frame for Listed {
    fn arity(&self) -> Option<usize> {
        self.arity
    }

    fn names(&self) -> Option<Vec<&str>> {
        Some(self.names.as_ref()?.iter().map(String::as_str).collect())
    }

    fn unread(&self, position: usize) -> Option<String> {
        self.unread.iter().find(|it| it.0 == position).map(|it| it.1.clone())
    }

    fn is_nested(&self, position: usize) -> bool {
        self.batches.iter().any(|batch| batch.1[position].types().has(Types::NESTED))
    }

    fn batches(&self) -> Vec<usize> {
        self.batches.iter().map(|batch| batch.0).collect()
    }

    fn cells(&self, batch: usize, position: usize, rows: Range<usize>) -> Result<Cells> {
        if self.unread(position).is_some() {
            return Ok(Cells::empty(rows.len()));
        }
        Ok(self.batches[batch].1[position]
            .pick(&Vec::from_iter(rows.start as u32..rows.end as u32)))
    }
}
