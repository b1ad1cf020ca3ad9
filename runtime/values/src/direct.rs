//! Compares the cells of a column as they are stored, where those are their values.
//!
//! Most tests on one row compare a cell with a constant or with another cell. Four narrow numbers then
//! take one instruction, and nothing is copied.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::{Range, RangeInclusive};

use crate::cells::{GAP, Store, as_run};
use crate::column::Column;
use crate::dates::DAY;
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
        self.meaning().ok().filter(|it| it.is_as_stored())?;
        Some((
            *form,
            as_run(all, rows)
                .map_or_else(|| rows.iter().map(|&row| all[row as usize]).collect(), Cow::from),
        ))
    }

    /// The form of its cells, if those are floating-point numbers that are kept as their values.
    pub fn float_form(&self) -> Option<Form> {
        self.cells
            .form()
            .filter(|it| it.is_float() && self.meaning().is_ok_and(|it| it.is_as_stored()))
    }

    /// For some such cells, keys that sort as their values do. Both zeros have one.
    pub fn float_keys(&self, rows: &[u32]) -> Vec<i64> {
        let mut keys = self.cells.raws(rows);
        keys.iter_mut().for_each(|key| *key += i64::from(*key == -1));
        keys
    }

    /// Whether each cell is in one of these orders with a value, if that can be told directly.
    pub fn compare_with(
        &self,
        rows: &[u32],
        orders: &RangeInclusive<Ordering>,
        value: &Value,
    ) -> Option<Vec<bool>> {
        if let Some(form) = self.float_form() {
            let [equal, greater] =
                form.keys_from(value.size().filter(|_| value.kind() == Some(Kind::Number))?);
            let keys = within([NULL + 1, equal, greater, i64::MAX], orders);
            return Some(self.float_keys(rows).iter().map(|key| keys.contains(key)).collect());
        }
        let (form, numbers) = self.narrow(rows)?;
        let (floor, is_exact) = match (form, value.kind().zip(value.size())) {
            (
                Some(Form::Decimal(scale) | Form::Short(scale) | Form::Bare(scale)),
                Some((Kind::Number, size)),
            ) => size.floor_at(scale),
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

    /// The same for the cells of another column.
    pub fn compare_cells(
        &self,
        rows: &[u32],
        orders: &RangeInclusive<Ordering>,
        other: &Self,
        theirs: &[u32],
    ) -> Option<Vec<bool>> {
        let form = self.cells.form().filter(|&it| Some(it) == other.cells.form());
        let [less, equal, greater] =
            [Ordering::Less, Ordering::Equal, Ordering::Greater].map(|it| orders.contains(&it));
        if form?.is_float() {
            self.float_form().and(other.float_form())?;
            let holds = |(a, b): (i64, i64)| {
                (a != NULL) & (b != NULL) & (less & (a < b) | equal & (a == b) | greater & (a > b))
            };
            return Some(
                self.float_keys(rows)
                    .into_iter()
                    .zip(other.float_keys(theirs))
                    .map(holds)
                    .collect(),
            );
        }
        let (_, mine) = self.narrow(rows)?;
        let holds = |(&a, &b): (&i32, &i32)| {
            (a != GAP) & (b != GAP) & (less & (a < b) | equal & (a == b) | greater & (a > b))
        };
        Some(mine.iter().zip(&*other.narrow(theirs)?.1).map(holds).collect())
    }
}
