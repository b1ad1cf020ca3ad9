//! Counts, sums and extremes for each key. What comes out can go in again, so partial results merge.

use fo_check_base::Result;
use fo_check_compiler::internal::distribute::{Column, Reducer};
use fo_check_values::{Cells, Decimal, Form, Kind, NULL, Operator, Value, Vector};

use crate::batch::{Batch, whole};
use crate::keys::Groups;

const MOST: u64 = 10u64.pow(18);

/// Values as cells that give them back. With `are_keys`, equal values have equal texts.
pub fn cells_of(values: &Vector, are_keys: bool) -> Cells {
    if let Some(fixed) = values
        .fixed()
        .filter(|it| it.kind == Kind::Number && it.scale < 18 && (it.scale == 0 || !are_keys))
        && fixed.numbers.iter().all(|&it| it == NULL || it.unsigned_abs() < MOST)
    {
        return Cells::of_numbers(Form::Decimal(fixed.scale), fixed.numbers.clone());
    }
    tagged((0..values.len()).map(|at| values.get(at)))
}

fn tagged(values: impl Iterator<Item = Value>) -> Cells {
    let mut cells = Cells::default();
    values.for_each(|value| cells.push(&value.tagged()));
    cells
}

fn value(cells: &Cells, row: u32, spare: &mut String) -> Result<Value> {
    match cells.form() {
        Some(Form::Decimal(scale)) if cells.raw(row) != NULL => {
            Ok(Value::Number(Decimal::scaled(cells.raw(row), scale)))
        }
        _ => Value::of_tagged(cells.text(row, spare)),
    }
}

/// An extreme keeps a row for each kind of value, as several kinds leave the whole without one.
pub fn fold(batch: &Batch, len: usize, reducer: Reducer) -> Result<Batch> {
    let (key, last) = (Column::first(len), Column::At(len));
    let groups = Groups::new(batch.len, &batch.each(&key));
    let keys = || batch.only(&key).pick(&groups.firsts());
    match reducer {
        Reducer::Count => {
            let mut counts = vec![0; groups.count];
            groups.of.iter().for_each(|&group| counts[group as usize] += 1);
            Ok(keys().with(last, whole(counts.into_iter())))
        }
        Reducer::Sum => Ok(keys().with(last.clone(), sums(&batch.column(&last), &groups)?)),
        Reducer::Median => unreachable!("a median is taken where all its rows are"),
        Reducer::Min | Reducer::Max => {
            let (values, spare) = (batch.column(&last), &mut String::new());
            let mut best = vec![[None::<u32>; 3]; groups.count];
            for (row, &group) in (0..).zip(&groups.of) {
                let own = value(&values, row, spare)?;
                let Some(kind) = own.kind() else { continue };
                let best = best[group as usize][kind as usize].get_or_insert(row);
                let order = own.cmp(&value(&values, *best, spare)?);
                *best = if order.is_ne() && order.is_lt() == (reducer == Reducer::Min) {
                    row
                } else {
                    *best
                };
            }
            Ok(batch.pick(&Vec::from_iter(best.into_iter().flatten().flatten())))
        }
    }
}

/// A sum with a term that is no finite number is a text, which spoils any later sum too.
fn sums(values: &Cells, groups: &Groups) -> Result<Cells> {
    if let Some(Form::Decimal(scale)) = values.form() {
        let mut sums = vec![0i128; groups.count];
        for (row, &group) in (0..).zip(&groups.of).filter(|it| values.raw(it.0) != NULL) {
            sums[group as usize] += i128::from(values.raw(row));
        }
        if sums.iter().all(|sum| sum.unsigned_abs() < MOST.into()) {
            return Ok(Cells::of_numbers(
                Form::Decimal(scale),
                sums.into_iter().map(|sum| sum as i64).collect(),
            ));
        }
    }
    let (mut sums, spare) = (vec![Value::Number(0.into()); groups.count], &mut String::new());
    for (row, &group) in (0..).zip(&groups.of) {
        let sum = &mut sums[group as usize];
        *sum = match (&*sum, value(values, row, spare)?) {
            (_, Value::None) => continue,
            (Value::Number(_), term) if term.number().is_some() => {
                sum.apply(Operator::Add, &term)?
            }
            _ => Value::Text("no number".into()),
        };
    }
    Ok(cells_of(&Vector::of(sums), false))
}
