//! The tables of a program's own data, as the expansions of `fo_assert!` and `fo_find!` hand them over.
//!
//! Where two fields are only asked whether they are equal, their columns hold codes.

use std::any::Any;
use std::borrow::Cow;
use std::sync::Arc;

use fo_check_base::{EMPTY, Result, memory};
pub use fo_check_engine::given::*;
use fo_check_engine::structure::{Data, Name, Scalar};
use fo_check_plan::{Pattern, partner};
use fo_check_values::{Cells, Column, Form, Hints, NULL, Sheet, Spelling, Types, Value, Vector};

use crate::tables::Tables;

/// The columns that the rules read of one table.
pub struct Table {
    sheet: Arc<Sheet>,
    /// Each with its field, and whether it holds codes.
    columns: Vec<(&'static str, bool, Arc<Column>)>,
}

impl Table {
    /// Fails unless there is memory for so many columns.
    pub fn new(name: &str, len: usize, columns: usize) -> Result<Self> {
        memory::afford((12 * columns) as u64 * len as u64, "the columns")?;
        Ok(Self { sheet: Arc::new(Sheet::bare(name, len)), columns: Vec::with_capacity(columns) })
    }

    /// Adds a field that another must equal.
    pub fn codes(&mut self, field: &'static str, codes: impl Iterator<Item = i64>) {
        self.add(field, true, Cells::of_wholes(codes));
    }

    /// Adds a field that only stands for elements.
    pub fn elements(&mut self, field: &'static str) {
        self.add(field, false, Cells::default());
    }

    /// Adds a field whose values are read, and if it `is_spelt` its texts too.
    pub fn values<'t>(
        &mut self,
        field: &'static str,
        is_spelt: bool,
        items: impl Iterator<Item = Item<'t>> + Clone,
    ) {
        let first = items.clone().find(|it| !matches!(it, Item::Scalar(Scalar::Empty)));
        let floats = items.clone().map(|it| match it.scalar() {
            Some(Scalar::Double(number)) => number,
            Some(Scalar::Single(number)) => number.into(),
            _ => f64::NAN,
        });
        let cells = match first.map(|it| it.scalar()) {
            Some(None) => texts(items),
            Some(Some(Scalar::Double(_))) => Cells::of_floats(Form::Double, floats),
            Some(Some(Scalar::Single(_))) => Cells::of_floats(Form::Single, floats),
            Some(Some(Scalar::Truth(_))) if is_spelt => spelt(items, Types::BOOLEAN),
            // A column finds a number by its text only up to 18 digits.
            _ => wholes(items.clone(), if is_spelt { 10u64.pow(18) } else { i64::MAX as u64 })
                .unwrap_or_else(|| spelt(items, Types::NUMBER)),
        };
        self.add(field, false, cells);
    }

    fn add(&mut self, field: &'static str, is_coded: bool, cells: Cells) {
        let hints = Hints {
            is_verbatim: cells.texts().is_some() && cells.types().has(Types::TEXT),
            ..Hints::default()
        };
        let column = Column::new(String::new(), cells, Arc::clone(&self.sheet.lines), hints);
        self.columns.push((field, is_coded, Arc::new(column)));
    }

    pub fn finish(self) -> Result<Part> {
        Ok(Box::new(self))
    }
}

/// Nothing unless all are below this size.
fn wholes<'t>(items: impl Iterator<Item = Item<'t>>, bound: u64) -> Option<Cells> {
    let mut fits = true;
    let number = |item: Item<'_>| match item.scalar() {
        Some(Scalar::Whole(number)) if number.unsigned_abs() < bound => number,
        Some(Scalar::Truth(truth)) => truth.into(),
        other => {
            fits &= other == Some(Scalar::Empty);
            NULL
        }
    };
    let cells = Cells::of_wholes(items.map(number));
    fits.then_some(cells)
}

fn spelt<'t>(items: impl Iterator<Item = Item<'t>>, types: Types) -> Cells {
    let mut cells = Cells::default().typed(types);
    items.for_each(|item| cells.push(&item.text()));
    cells
}

fn texts<'t>(items: impl Iterator<Item = Item<'t>> + Clone) -> Cells {
    let (text, mut last) = (|item| if let Item::Text(text) = item { Some(text) } else { None }, 0);
    let code = |text: Option<_>| {
        last += u32::from(text.is_some());
        text.map_or(0, |_| last)
    };
    let codes = items.clone().map(text).map(code).collect();
    Cells::of_codes(codes, std::iter::once(Cow::from("")).chain(items.filter_map(text)))
        .typed(Types::TEXT)
}

fn all(given: &Given) -> impl Iterator<Item = &Table> {
    given.parts.iter().filter_map(|part| (&**part as &dyn Any).downcast_ref())
}

/// The tables of any data that a rule about them can run on.
pub(crate) fn tables_of(data: &dyn Data) -> &dyn Tables {
    match (data as &dyn Any).downcast_ref::<Given>() {
        Some(given) => given,
        None => fo_check_data::Structure::of(data),
    }
}

impl Tables for Given {
    fn rows(&self, table: &str, _: bool) -> Result<Arc<Sheet>> {
        let found = all(self).find(|it| it.sheet.name == table);
        Ok(Arc::clone(&found.expect("the macro has read each table").sheet))
    }

    /// A position of a relation has no cells. It is asked only for its spelling.
    fn column(&self, pattern: &Pattern) -> Result<Arc<Column>> {
        let found = pattern.names.first().and_then(|name| {
            let (field, partner) = partner::split(name);
            let table = all(self).find(|it| it.sheet.name == pattern.relation)?;
            table.columns.iter().find(|it| it.0 == field && it.1 == partner.is_some())
        });
        let none =
            || Column::new(String::new(), Cells::default(), Arc::default(), Hints::default());
        Ok(found.map_or_else(|| Arc::new(none()), |it| Arc::clone(&it.2)))
    }

    /// Rust has found the field.
    fn has(&self, _: &str, _: &str) -> Result<bool> {
        Ok(true)
    }

    fn shows_rows(&self) -> bool {
        false
    }

    fn elements_of(&self, column: &Arc<Column>, _: usize) -> Vec<i64> {
        let elements = all(self).find_map(|table| {
            let (field, ..) = table.columns.iter().find(|it| Arc::ptr_eq(&it.2, column))?;
            self.elements(&table.sheet.name, field)
        });
        let elements = elements.expect("the macro has read each field that stands for elements");
        elements.map(|it| if it == EMPTY { NULL } else { it.into() }).collect()
    }

    fn values_of(&self, elements: &[u32], _: &Spelling) -> Result<Vector> {
        if let Some(numbers) = self.numbers() {
            return Ok(Vector::whole(elements.iter().map(|&it| numbers[it as usize]).collect()));
        }
        Vector::from_fn(elements.len(), |at| match &*self.item(elements[at]) {
            Item::Text(text) => Ok(Value::Text((**text).into())),
            Item::Scalar(Scalar::Whole(number)) => Ok(Value::Number((*number).into())),
            Item::Scalar(Scalar::Truth(truth)) => Ok(Value::Number(i64::from(*truth).into())),
            other => Value::of_tagged(&other.text()),
        })
    }
}
