//! What pandas says of a frame's index, in the metadata that it gives to Arrow and Parquet.

use std::ops::Range;

use fo_check_values::Cells;
use serde_json::Value;

use crate::structure::resolve::UNNAMED_INDEX;
use crate::typed::Kind;

/// The key of that metadata.
pub const KEY: &str = "pandas";

/// An index of evenly spaced numbers, which is stored as no column.
#[derive(Clone)]
pub struct Steps {
    pub name: String,
    start: i64,
    step: i64,
}

impl Steps {
    /// That of a table with so many rows, if it has a name.
    pub fn of(metadata: &str, rows: u64) -> Option<Self> {
        let all: Value = serde_json::from_str(metadata).ok()?;
        let index = all["index_columns"].as_array()?.iter().find(|it| it["kind"] == "range")?;
        let [start, stop, step] = ["start", "stop", "step"].map(|key| index[key].as_i64());
        let (start, stop, step) = (start?, stop?, step.filter(|&it| it != 0)?);
        let len = if (stop > start) == (step > 0) {
            stop.abs_diff(start).div_ceil(step.unsigned_abs())
        } else {
            0
        };
        let name = index["name"]
            .as_str()
            .map(String::from)
            .or_else(|| index["name"].as_i64().map(|it| it.to_string()))?;
        // A table that was cut or joined after pandas made it still has the old metadata.
        (len == rows).then_some(Self { name, start, step })
    }

    pub fn cells(&self, rows: Range<u64>) -> Cells {
        Kind::Plain.cells(
            rows.map(|row| self.start.wrapping_add(self.step.wrapping_mul(row as i64))),
            None,
        )
    }
}

/// How many of the last columns come of an index without a name that holds whole numbers. `columns` has each one's
/// name, and whether it does.
pub fn spare_columns<'a>(
    columns: impl DoubleEndedIterator<Item = (&'a str, bool)> + ExactSizeIterator,
) -> usize {
    let own = columns.len().saturating_sub(1);
    columns
        .rev()
        .take(own)
        .take_while(|(name, is_whole)| *is_whole && name.starts_with(UNNAMED_INDEX))
        .count()
}

/// Why a column of this extension type cannot be read, if it cannot.
pub fn unread(extension: &str) -> Option<String> {
    (extension == "pandas.period").then(|| {
        "holds pandas periods, which a rule cannot read; make them timestamps or text".into()
    })
}
