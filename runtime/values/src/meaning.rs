//! The values of a column, settled once from all its cells.

use fo_check_base::{Error, memory};

use crate::cells::{Cells, Store};
use crate::dates::{self, DAY};
use crate::decimal::Decimal;
use crate::floats;
use crate::form::Form;
use crate::pool::Pool;
use crate::spelling::{Hints, Spelling, shows_form};
use crate::types::Types;
use crate::value::{Kind, Value};
use crate::vector::{Fixed, NULL, Vector};
use crate::wide::Wide;

/// So many texts are read at a time, so that numbers never all wait as single values.
const PART: usize = 4096;

#[derive(Debug)]
pub struct Meaning {
    pub spelling: Spelling,
    /// The first row with a value of each kind that occurs, in the order of the rows.
    pub firsts: Vec<(Kind, u32)>,
    values: Values,
}

#[derive(Debug)]
enum Values {
    /// The cells are kept as their values.
    Kept,
    ByCode(Vector),
    ByRow(Vector),
}

/// An error, with the row to blame.
pub(crate) type Failure = (u32, Error);

impl Meaning {
    pub(crate) fn of(cells: &Cells, hints: &Hints) -> Result<Self, Failure> {
        let rows = || 0..cells.len() as u32;
        let types = cells.types();
        // Only a hint can make a thousand of `1.000`, or a date of `20240229`.
        let is_hinted = |form: Form| match (&hints.settled, &hints.date_format) {
            (Some(settled), _) => !settled.is_usual(),
            _ if !types.has(Types::TEXT) => false,
            (_, Some(dates)) if form == Form::Decimal(0) => {
                let spare = &mut String::new();
                cells.filled().all(|row| dates::in_form(cells.text(row, spare), dates).is_some())
                    || dates::digits_in(dates).is_some()
                        && cells.filled().any(|row| shows_form(cells.text(row, spare), dates))
            }
            _ => form.may_be_thousands() && hints.decimal_comma == Some(true) && !hints.is_varied,
        };
        let (spelling, values) = match &cells.0 {
            Store::Coded(_, pool, _) if hints.is_verbatim => {
                let texts = pool.iter().skip(1).map(|text| Value::Text(text.into()));
                let values = std::iter::once(Value::None).chain(texts).collect();
                (Spelling::default(), Values::ByCode(Vector::Mixed(values)))
            }
            Store::Coded(codes, pool, _) => {
                let row = |code: usize| {
                    codes.iter().position(|&it| it as usize == code).unwrap_or(0) as u32
                };
                let (spelling, values) =
                    read(pool, types, hints).map_err(|(code, error)| (row(code), error))?;
                (spelling, Values::ByCode(values))
            }
            _ if cells.form().is_some_and(is_hinted) => {
                let (mut pool, spare) = (Pool::default(), &mut String::new());
                rows().for_each(|row| _ = pool.push(cells.text(row, spare)));
                let (spelling, values) =
                    read(&pool, types, hints).map_err(|(row, error)| (row as u32, error))?;
                (spelling, Values::ByRow(values))
            }
            _ => {
                let mut own = Spelling::of_types(types);
                own.is_numeric =
                    cells.form().is_some_and(|it| !matches!(it, Form::Day | Form::Instant(_)));
                (hints.settled.as_deref().cloned().unwrap_or(own), Values::Kept)
            }
        };
        let mut meaning = Self { spelling, firsts: Vec::new(), values };
        let kinds = match &meaning.values {
            Values::ByCode(Vector::Mixed(values)) | Values::ByRow(Vector::Mixed(values)) => {
                let occurs = |kind: &&Kind| values.iter().any(|value| value.kind() == Some(**kind));
                [Kind::Number, Kind::Date, Kind::Text].iter().filter(occurs).count()
            }
            _ => 1,
        };
        for row in cells.filled() {
            let kind = match &meaning.values {
                Values::Kept if matches!(cells.form(), Some(Form::Day | Form::Instant(_))) => {
                    Some(Kind::Date)
                }
                Values::Kept => Some(Kind::Number),
                Values::ByCode(values) => values.get(cells.raw(row) as usize).kind(),
                Values::ByRow(values) => values.get(row as usize).kind(),
            };
            let is_new = |kind: &Kind| meaning.firsts.iter().all(|first| first.0 != *kind);
            meaning.firsts.extend(kind.filter(is_new).map(|kind| (kind, row)));
            if meaning.firsts.len() >= kinds {
                break;
            }
        }
        Ok(meaning)
    }

    pub(crate) fn is_as_stored(&self) -> bool {
        matches!(self.values, Values::Kept)
    }

    /// The values of some rows of the cells that this was made of.
    pub(crate) fn at(&self, cells: &Cells, rows: &[u32]) -> Vector {
        let mut numbers: Vec<i64> = match &self.values {
            Values::ByRow(values) => return values.pick(rows.iter().copied()),
            Values::ByCode(values) => {
                return values.pick(rows.iter().map(|&row| cells.raw(row) as u32));
            }
            Values::Kept => cells.raws(rows),
        };
        Vector::Fixed(match cells.form() {
            Some(form @ (Form::Double | Form::Single)) => {
                let value = |key| {
                    if key == NULL { Value::None } else { Value::Number(floats::value(form, key)) }
                };
                let wide = Wide::of_floats(form, &numbers).map(Vector::Wide);
                return wide
                    .unwrap_or_else(|| Vector::of(numbers.into_iter().map(value).collect()));
            }
            Some(Form::Day) => {
                numbers.iter_mut().for_each(|it| *it = if *it == NULL { NULL } else { *it * DAY });
                Fixed { kind: Kind::Date, scale: 0, numbers }
            }
            Some(Form::Decimal(scale) | Form::Short(scale) | Form::Bare(scale)) => {
                Fixed { kind: Kind::Number, scale, numbers }
            }
            Some(Form::Instant(_)) => Fixed { kind: Kind::Date, scale: 0, numbers },
            Some(Form::Clock) | None => Fixed { kind: Kind::Number, scale: 0, numbers },
        })
    }
}

/// The spelling of some texts and the value of each, or the text to blame.
fn read(pool: &Pool, types: Types, hints: &Hints) -> Result<(Spelling, Vector), (usize, Error)> {
    let mut spelling = match &hints.settled {
        Some(settled) => Spelling::clone(settled),
        None => Spelling::settle(pool.iter(), types, hints)
            .map_err(|(at, why)| (at, Error::input(why)))?,
    };
    memory::afford(2 * pool.bytes() as u64, "the values of a column")
        .map_err(|error| (0, error))?;
    let part = |from: usize| {
        let codes = from..pool.len().min(from + PART);
        let values =
            codes.map(|code| spelling.read(pool.get(code as u32)).map_err(|error| (code, error)));
        values.collect::<Result<_, _>>().map(Vector::of)
    };
    let parts = (0..pool.len()).step_by(PART).map(part).collect::<Result<_, _>>()?;
    let mut values = Vector::joined(parts).map_err(|error| (0, error))?;
    if hints.settled.is_none() {
        spelling.is_numeric = with_infinities(&mut values);
    }
    Ok((spelling, values))
}

/// Tells whether there are values, and all are numbers or texts such as `inf`. If so, those become numbers too.
fn with_infinities(values: &mut Vector) -> bool {
    let infinity = |value: &Value| match value {
        Value::Text(text) => Decimal::parse_infinite(fo_check_text::trimmed(text)),
        _ => None,
    };
    let values = match values {
        Vector::Fixed(it) => {
            return it.kind == Kind::Number && it.numbers.iter().any(|&it| it != NULL);
        }
        Vector::Wide(_) => return true,
        Vector::Mixed(values) => values,
    };
    let is_numeric = values
        .iter()
        .all(|it| matches!(it, Value::Number(_) | Value::None) || infinity(it).is_some())
        && values.iter().any(|it| it.kind().is_some());
    for value in values.iter_mut().take_while(|_| is_numeric) {
        infinity(value).into_iter().for_each(|it| *value = Value::Number(it));
    }
    is_numeric
}
