//! Columns from a program's own numbers, dates and texts.

use fo_check_base::{Error, Result};
use fo_check_engine::structure::Scalar;
use fo_check_values::{Cells, Form, Types, dates};

use super::Name;
use crate::typed::{Typed, doubles};

/// One column for [`Builder::columns`](super::Builder::columns). `None` is an empty cell.
///
/// Numbers and dates are typed, as in a Parquet file. A cell that cannot be is reported by
/// [`Builder::build`](super::Builder::build).
#[derive(Clone, Debug)]
pub struct Column(pub(super) Result<Cells>);

impl Column {
    /// Numbers, `bool`s or node indexes of any type, perhaps in `Option`s. Strings are taken as by [`Column::texts`].
    pub fn new(cells: impl IntoIterator<Item = impl Name>) -> Self {
        let mut all = Cells::default();
        cells.into_iter().for_each(|cell| push(&mut all, &cell));
        Self(Ok(all))
    }

    /// Whole numbers.
    pub fn integers(cells: impl IntoIterator<Item = impl Into<Option<i64>>>) -> Self {
        Self::decimals(cells, 0)
    }

    /// Exact numbers with so many digits after the point: 1250 with 2 digits is `12.50`.
    pub fn decimals(cells: impl IntoIterator<Item = impl Into<Option<i64>>>, digits: u8) -> Self {
        Self::of_numbers(
            cells.into_iter().map(|cell| Ok(cell.into())),
            Form::Decimal(digits.into()),
        )
    }

    /// Floating-point numbers, each as its shortest decimal. NaN is an empty cell.
    pub fn floats(cells: impl IntoIterator<Item = impl Into<Option<f64>>>) -> Self {
        Self(Ok(doubles(cells.into_iter().map(Into::into))))
    }

    /// Dates, each as its year, month and day.
    pub fn dates(cells: impl IntoIterator<Item = impl Into<Option<(u32, u32, u32)>>>) -> Self {
        let days = |(year, month, day)| {
            let missing = || Error::input(format!("there is no day {year:04}-{month:02}-{day:02}"));
            dates::days(year, month, day).ok_or_else(missing)
        };
        Self::of_numbers(cells.into_iter().map(|cell| cell.into().map(days).transpose()), Form::Day)
    }

    /// Texts, whose values are read as from a file.
    pub fn texts<N: Name>(cells: impl IntoIterator<Item = Option<N>>) -> Self {
        let mut all = Cells::default();
        cells
            .into_iter()
            .for_each(|cell| all.push(&cell.as_ref().map(Name::text).unwrap_or_default()));
        Self(Ok(all))
    }

    fn of_numbers(mut cells: impl Iterator<Item = Result<Option<i64>>>, form: Form) -> Self {
        let mut all =
            Cells::default().typed(if form == Form::Day { Types::DATE } else { Types::NUMBER });
        let added = cells.try_for_each(|cell| cell.map(|number| all.push_as(form, number)));
        Self(added.map(|()| all))
    }
}

/// Adds a Rust value with its type.
pub(super) fn push(cells: &mut Cells, value: &dyn Name) {
    match value.scalar() {
        None => cells.push(&value.text()),
        Some(Scalar::Empty) => Typed::Null.add_to(cells),
        Some(Scalar::Whole(number)) => Typed::Whole(number).add_to(cells),
        Some(Scalar::Large(..)) => Typed::Written(Types::NUMBER, &value.text()).add_to(cells),
        Some(Scalar::Double(number)) => Typed::Double(number).add_to(cells),
        Some(Scalar::Single(number)) => Typed::Single(number).add_to(cells),
        Some(Scalar::Truth(truth)) => Typed::Boolean(truth).add_to(cells),
    }
}
