//! Takes Arrow's lists, records and maps, and gives cells of JSON.

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, MapArray, StructArray};
use arrow_schema::{Field, Fields};
use fo_check_base::Result;
use fo_check_values::{Cells, Types, nested};

use super::arrow::of_field;

/// The cell that `write` makes of each row that is not null.
fn written<T>(
    rows: impl Iterator<Item = Option<T>>,
    mut write: impl FnMut(T, &mut String) -> Result<()>,
) -> Result<Cells> {
    let (mut cells, json) = (Cells::default().typed(Types::NESTED), &mut String::new());
    for row in rows {
        json.clear();
        row.map_or(Ok(()), |row| write(row, json))?;
        cells.push(json);
    }
    Ok(cells)
}

/// Adds so many parts in brackets, with commas between them.
fn enclosed(
    [open, close]: [char; 2],
    len: usize,
    json: &mut String,
    mut part: impl FnMut(usize, &mut String),
) {
    json.push(open);
    for at in 0..len {
        json.extend((at > 0).then_some(','));
        part(at, json);
    }
    json.push(close);
}

pub fn records(array: &StructArray, fields: &Fields) -> Result<Cells> {
    let members = array.columns().iter().zip(fields).map(|(array, field)| of_field(array, field));
    let members = members.collect::<Result<Vec<_>>>()?;
    written((0..array.len()).map(|row| array.is_valid(row).then_some(row)), |row, json| {
        enclosed(['{', '}'], fields.len(), json, |at, json| {
            nested::write_text(fields[at].name(), json);
            json.push(':');
            members[at].write_json(row as u32, json);
        });
        Ok(())
    })
}

pub fn lists(rows: impl Iterator<Item = Option<ArrayRef>>, item: &Field) -> Result<Cells> {
    written(rows, |list, json| {
        let items = of_field(&list, item)?;
        enclosed(['[', ']'], items.len(), json, |at, json| items.write_json(at as u32, json));
        Ok(())
    })
}

pub fn maps(array: &MapArray) -> Result<Cells> {
    written(array.iter(), |pairs, json| {
        let [keys, values] = [0, 1].map(|at| of_field(pairs.column(at), &pairs.fields()[at]));
        let (keys, values) = (keys?, values?);
        enclosed(['{', '}'], keys.len(), json, |at, json| {
            nested::write_text(keys.text(at as u32, &mut String::new()), json);
            json.push(':');
            values.write_json(at as u32, json);
        });
        Ok(())
    })
}

/// What each record has at a path. A member of a struct keeps its type, and the others need not be read.
pub fn members(array: &dyn Array, field: &Field, path: &str) -> Result<Cells> {
    let within = |(at, field): (usize, &arrow_schema::FieldRef)| {
        let rest = path.strip_prefix(field.name().as_str())?;
        Some((at, if rest.is_empty() { None } else { Some(rest.strip_prefix('.')?) }))
    };
    let found = array
        .as_struct_opt()
        .and_then(|it| Some((it, it.fields().iter().enumerate().find_map(within)?)));
    let Some((records, (at, rest))) = found else {
        return Ok(of_field(array, field)?.members(path));
    };
    let (inner, field) = (records.column(at), &records.fields()[at]);
    let mut cells =
        rest.map_or_else(|| of_field(inner, field), |rest| members(inner, field, rest))?;
    if records.null_count() == 0 {
        return Ok(cells);
    }
    cells.push("");
    let rows = (0..records.len())
        .map(|row| if records.is_valid(row) { row } else { records.len() } as u32);
    Ok(cells.pick(&Vec::from_iter(rows)))
}
