//! Compares the cells of a column as they are stored, where those are their values.
//!
//! Most tests on one row compare a cell with a constant or with another cell. Four narrow numbers then
//! take one instruction, and nothing is copied.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::{Range, RangeInclusive};

use crate::cells::{GAP, Store};
use crate::column::Column;
use crate::dates::DAY;
use crate::floats;
use crate::form::Form;
use crate::value::{Kind, Value};
use crate::vector::NULL;

/// The numbers in some orders with a value, given where those start that are less, equal and greater, and where
/// those end.
fn within(starts: [i64; 4], orders: &RangeInclusive<Ordering>) -> Range<i64> {
    starts[(*orders.start() as isize + 1) as usize]..starts[(*orders.end() as isize + 2) as usize]
}

impl Column {
    /// The form and the stored numbers of some rows. There is no form if all cells are empty.
    fn narrow(&self, rows: &[u32]) -> Option<(Option<Form>, Cow<'_, [i32]>)> {
        let Store::Narrow(form, all) = &self.cells.0 else { return None };
        let first = *rows.first().filter(|_| self.meaning().is_ok_and(|it| it.is_as_stored()))?;
        let is_run = rows.iter().zip(first..).fold(true, |all, (&row, next)| all & (row == next));
        Some(match is_run {
            true => (*form, all[first as usize..][..rows.len()].into()),
            false => (*form, rows.iter().map(|&row| all[row as usize]).collect()),
        })
    }

    /// Whether each cell is in one of these orders with a value, if that can be told directly.
    pub fn compare_with(
        &self,
        rows: &[u32],
        orders: &RangeInclusive<Ordering>,
        value: &Value,
    ) -> Option<Vec<bool>> {
        if let Some(form) = self.cells.form().filter(|it| it.is_float()) {
            return self.compare_floats(form, rows, orders, value);
        }
        let (form, numbers) = self.narrow(rows)?;
        let (floor, is_exact) = match (form, value.kind().zip(value.size())) {
            (Some(Form::Decimal(scale) | Form::Short(scale)), Some((Kind::Number, size))) => {
                size.floor_at(scale)
            }
            (Some(Form::Instant(_)), Some((Kind::Date, size))) => size.floor_at(0),
            (Some(Form::Clock), Some((Kind::Number, size))) => size.floor_at(0),
            (Some(Form::Day), Some((Kind::Date, size))) => {
                let (seconds, is_exact) = size.floor_at(0);
                (seconds.div_euclid(DAY), is_exact && seconds % DAY == 0)
            }
            _ => return Some(vec![false; rows.len()]),
        };

        let starts =
            [i64::MIN, floor.saturating_add((!is_exact).into()), floor.saturating_add(1), i64::MAX];
        let Range { start: least, end } = within(starts, orders);
        let (least, most) =
            (least.max(i64::from(GAP) + 1), end.saturating_sub(1).min(i32::MAX.into()));
        let (least, most) = if least <= most { (least as i32, most as i32) } else { (1, 0) };
        Some(numbers.iter().map(|&it| (least <= it) & (it <= most)).collect())
    }

    /// A float's text is nearer to it than to any other float. So only the one that is nearest to the value needs a
    /// close look.
    fn compare_floats(
        &self,
        form: Form,
        rows: &[u32],
        orders: &RangeInclusive<Ordering>,
        value: &Value,
    ) -> Option<Vec<bool>> {
        let number = value.number().filter(|_| self.meaning().is_ok_and(|it| it.is_as_stored()))?;
        let key = floats::nearest(form, &number.to_string())?;
        let (first, end) = if matches!(key, -1 | 0) { (-1, 1) } else { (key, key + 1) };
        let [equal, greater] = match floats::value(form, key).cmp(number) {
            Ordering::Less => [end, end],
            Ordering::Equal => [first, end],
            Ordering::Greater => [first, first],
        };
        let keys = within([NULL + 1, equal, greater, i64::MAX], orders);
        Some(rows.iter().map(|&row| keys.contains(&self.cells.raw(row))).collect())
    }

    /// The same for the cells of another column.
    pub fn compare_cells(
        &self,
        rows: &[u32],
        orders: &RangeInclusive<Ordering>,
        other: &Self,
        theirs: &[u32],
    ) -> Option<Vec<bool>> {
        let form = self.cells.form();
        let (_, mine) = (form == other.cells.form() && !form.is_some_and(Form::is_float))
            .then(|| self.narrow(rows))??;
        let [less, equal, greater] =
            [Ordering::Less, Ordering::Equal, Ordering::Greater].map(|it| orders.contains(&it));
        let holds = |(&a, &b): (&i32, &i32)| {
            (a != GAP) & (b != GAP) & (less & (a < b) | equal & (a == b) | greater & (a > b))
        };
        Some(mine.iter().zip(&*other.narrow(theirs)?.1).map(holds).collect())
    }
}
