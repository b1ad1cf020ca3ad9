//! Takes all the texts of a column, and gives the way in which it spells numbers and dates.
//!
//! `1,234` and `01/02/2024` each have two readings. Other cells of the column may rule one out, and
//! otherwise the user must. No reading is ever guessed.

use fo_check_base::Result;
use fo_check_text::{printable, trimmed};

use crate::cells::Cells;
use crate::dates;
use crate::decimal::Decimal;
use crate::local::{has_short_year, local_date, plain_number};
use crate::types::Types;
use crate::value::Value;

/// What the user has said about spellings.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Hints {
    pub date_format: Option<String>,
    /// Whether a comma is a decimal mark.
    pub decimal_comma: Option<bool>,
    /// Whether no spelling is looked for, beyond those two.
    pub is_plain: bool,
    /// Whether the column has values of all sorts by its nature, and always a decimal point.
    pub is_varied: bool,
    /// Whether each cell is only text, even `"7"` and `""`. The first of the column's texts is the empty cell.
    pub is_verbatim: bool,
    /// For a column that has been edited or divided, the spelling of the whole as it was loaded.
    pub settled: Option<Box<Spelling>>,
}

/// How one column spells its values. By default, only in the usual way.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Spelling {
    /// If numbers have other spellings too, whether a comma is their decimal mark.
    comma: Option<bool>,
    /// Whether the user has said so. A number with the other mark then has no value.
    is_mark_given: bool,
    /// If dates have other spellings too, whether their day comes first.
    day_first: Option<bool>,
    /// A date in neither this form nor the usual one has no value.
    date_format: Option<String>,
    /// Whether the cells were written by [`Value::tagged`].
    is_tagged: bool,
    types: Types,
    /// Whether the column is one of numbers, so that `inf` is one too.
    pub(crate) is_numeric: bool,
}

/// Why a column has no one spelling: the text to blame, by its place, and the message.
pub(crate) type Doubt = (usize, String);

/// The first text that can be read only in each of two ways, and the first that differs in them.
#[derive(Default)]
struct Evidence<'a> {
    only: [Option<(usize, &'a str)>; 2],
    open: Option<(usize, &'a str)>,
    is_unusual: bool,
}

impl<'a> Evidence<'a> {
    fn note<T: PartialEq>(
        &mut self,
        text: (usize, &'a str),
        readings: [Option<T>; 2],
        is_usual: bool,
    ) {
        self.is_unusual |= !is_usual && readings.iter().any(Option::is_some);
        match readings {
            [Some(_), None] => _ = self.only[0].get_or_insert(text),
            [None, Some(_)] => _ = self.only[1].get_or_insert(text),
            [Some(a), Some(b)] if a != b && !is_usual => _ = self.open.get_or_insert(text),
            _ => {}
        }
    }

    /// Whether the second way is the column's. `ways` has words for both.
    fn settle(&self, ways: [&str; 2], advice: &str) -> std::result::Result<Option<bool>, Doubt> {
        let [first, second] = ways;
        match (self.only, self.open) {
            ([Some(a), Some(b)], _) => {
                let (at, a, b) = (a.0.max(b.0), printable(a.1), printable(b.1));
                Err((at, format!("`{a}` has {first}, but `{b}` has {second}; {advice}")))
            }
            ([None, None], Some((at, text))) => {
                Err((at, format!("`{}` may have {first} or {second}; {advice}", printable(text))))
            }
            ([_, second], _) => Ok(self.is_unusual.then_some(second.is_some())),
        }
    }
}

/// Whether the text is a number that only this decimal mark gives its value.
fn shows_mark(text: &str, comma: bool) -> bool {
    let own = plain_number(text, comma);
    own.is_some()
        && own != plain_number(text, !comma)
        && (!comma || text.contains(',') || text.matches('.').count() > 1)
}

/// Whether the text is a date in this form. A whole number must have all of the form's digits.
pub(crate) fn shows_form(text: &str, form: &str) -> bool {
    let is_whole = text.bytes().all(|c| c.is_ascii_digit());
    (!is_whole || dates::digits_in(form) == Some(text.len()))
        && dates::in_form(text, form).is_some()
}

fn is_like_a_date(text: &str) -> bool {
    has_short_year(text)
        || [false, true].iter().any(|&day_first| local_date(text, day_first).is_some())
}

impl Spelling {
    /// That of cells with these types, if no text among them is spelt in another way.
    pub fn of_types(types: Types) -> Self {
        Self { types, ..Self::default() }
    }

    /// That of an element which stands in columns with these spellings. The first unusual one counts.
    pub fn of_element<'a>(columns: impl Iterator<Item = &'a Self> + Clone) -> Self {
        let first = columns.clone().find(|it| !it.is_usual()).cloned().unwrap_or_default();
        columns.fold(first, |all, it| Self {
            types: all.types | it.types,
            is_numeric: all.is_numeric || it.is_numeric,
            ..all
        })
    }

    pub(crate) fn settle<'a>(
        texts: impl Iterator<Item = &'a str> + Clone,
        types: Types,
        hints: &Hints,
    ) -> std::result::Result<Self, Doubt> {
        let mut spelling = Self::of_types(types);
        if !types.has(Types::TEXT) {
            return Ok(spelling);
        }
        let is_open = |text: &str| !text.is_empty() && matches!(types.read(text), Ok(None));
        let texts = texts.map(trimmed).enumerate().filter(|it| is_open(it.1));
        if let Some(form) = &hints.date_format {
            let fits = |text: (usize, &str)| dates::in_form(text.1, form).is_some();
            if texts.clone().next().is_some() && texts.clone().all(fits) {
                return Ok(Self { date_format: Some(form.clone()), ..spelling });
            }
            spelling.date_format =
                texts.clone().any(|it| shows_form(it.1, form)).then(|| form.clone());
        }
        let texts = texts.filter(|it| it.1.bytes().any(|c| c.is_ascii_digit()));
        let given =
            hints.decimal_comma.filter(|&comma| texts.clone().any(|it| shows_mark(it.1, comma)));
        spelling.comma = if hints.is_varied { Some(false) } else { given };
        spelling.is_mark_given = spelling.comma.is_some();
        if hints.is_plain {
            return Ok(spelling);
        }
        let (mut numbers, mut days, mut short_year) =
            (Evidence::default(), Evidence::default(), None);
        for (at, text) in texts {
            let is_usual = !matches!(Decimal::parse(text), Ok(None));
            if !spelling.is_mark_given && text.contains(|c: char| !c.is_ascii_digit()) {
                numbers.note(
                    (at, text),
                    [false, true].map(|comma| plain_number(text, comma)),
                    is_usual,
                );
            }
            if !is_usual && dates::iso(text).is_ok_and(|date| date.is_none()) {
                short_year = short_year.or_else(|| has_short_year(text).then_some((at, text)));
                days.note(
                    (at, text),
                    [false, true].map(|day_first| local_date(text, day_first)),
                    false,
                );
            }
        }
        let advice = "give --decimal-comma or --decimal-point";
        spelling.comma = match (
            numbers.settle(["a decimal point", "a decimal comma"], advice),
            hints.decimal_comma,
        ) {
            _ if spelling.is_mark_given => spelling.comma,
            (Err(_), Some(comma)) => Some(comma),
            (Ok(None), Some(true)) if numbers.only[0].is_none() => Some(true),
            (settled, _) => settled?,
        };
        let advice = "give --date-format, as in --date-format %d/%m/%Y";
        let settled = match short_year {
            _ if spelling.date_format.is_some() => Ok(None),
            Some((at, text)) => {
                Err((at, format!("`{}` may be a date in several ways; {advice}", printable(text))))
            }
            None => days.settle(["the month first", "the day first"], advice),
        };
        spelling.day_first = if hints.is_varied { settled.unwrap_or(None) } else { settled? };
        Ok(spelling)
    }

    /// Whether every text that has a value in the usual spelling keeps it.
    pub fn is_usual(&self) -> bool {
        self.comma.is_none()
            && self.day_first.is_none()
            && self.date_format.is_none()
            && !self.is_tagged
    }

    /// Whether a comma is the decimal mark.
    pub fn has_comma(&self) -> bool {
        self.comma == Some(true)
    }

    /// The text that has the value of a number in the usual spelling.
    pub fn of_number(&self, text: &str) -> Result<Option<String>> {
        let number = self.has_comma().then(|| Decimal::parse(text)).transpose()?.flatten();
        Ok(number.map(|it| {
            if text.contains(['e', 'E']) { it.to_string() } else { text.into() }.replace('.', ",")
        }))
    }

    /// Whether some column could give this text another value than the usual one.
    pub(crate) fn may_change(text: &str) -> bool {
        let text = trimmed(text);
        let [point, comma] = [false, true].map(|comma| plain_number(text, comma));
        let is_text = || matches!(Value::read(text), Ok(Value::Text(_)));
        [point, comma].iter().flatten().any(|plain| plain != text)
            || is_like_a_date(text)
            || is_text() && !matches!(Types::ALL.read(text), Ok(None))
    }

    /// Which a text is, if either: a number that only a decimal comma explains, or a plain number whose value such
    /// a comma changes.
    pub(crate) fn side(text: &str) -> Option<usize> {
        let text = trimmed(text);
        match [false, true].map(|comma| plain_number(text, comma)) {
            [None, Some(_)] => Some(0),
            [Some(point), Some(comma)] if point == text && point != comma => Some(1),
            _ => None,
        }
    }

    /// The number of cells on each `side`.
    pub fn tally(cells: &Cells) -> [u64; 2] {
        let (sides, spare) =
            (cells.texts().map(|all| Vec::from_iter(all.map(Self::side))), &mut String::new());
        let has_any = cells.types().has(Types::TEXT)
            && cells.form().is_none_or(crate::Form::may_be_thousands);
        let mut tally = [0; 2];
        for row in (0..cells.len() as u32).take_while(|_| has_any) {
            let side = sides.as_ref().map_or_else(
                || Self::side(cells.text(row, spare)),
                |it| it[cells.raw(row) as usize],
            );
            side.into_iter().for_each(|side| tally[side] += 1);
        }
        tally
    }

    /// The spelling of cells that [`Value::tagged`] wrote.
    pub fn tagged() -> Self {
        Self { is_tagged: true, ..Self::default() }
    }

    /// The first row with each sort of text that bears on a column's spelling or its kinds of value. Those
    /// rows of all parts of a column settle it as the whole would.
    pub fn evidence(cells: &Cells, hints: &Hints) -> Vec<u32> {
        fn ways<T: PartialEq>([a, b]: [Option<T>; 2]) -> [bool; 3] {
            [a.is_some(), b.is_some(), a == b]
        }
        let (mut sorts, mut rows, mut seen) = (Vec::new(), Vec::new(), Vec::new());
        let (spare, form) = (&mut String::new(), hints.date_format.as_ref());
        seen.resize(cells.texts().map_or(0, Iterator::count), false);
        for row in 0..cells.len() as u32 {
            let code = seen.get_mut(cells.raw(row) as usize);
            let text = trimmed(cells.text(row, spare));
            if code.is_some_and(|seen| std::mem::replace(seen, true)) || text.is_empty() {
                continue;
            }
            let numbers = ways([false, true].map(|comma| plain_number(text, comma)));
            let sort = (
                Value::read(text).ok().map(|value| value.kind()),
                numbers,
                ways([false, true].map(|day_first| local_date(text, day_first))),
                [has_short_year(text), text.contains(|c: char| !c.is_ascii_digit())],
                form.map(|form| [dates::in_form(text, form).is_some(), shows_form(text, form)]),
                [shows_mark(text, true), Decimal::parse_infinite(text).is_some()],
                (Self::side(text), Types::ALL.read(text).ok().flatten().and_then(|it| it.kind())),
            );
            if !sorts.contains(&sort) {
                sorts.push(sort);
                rows.push(row);
            }
            let is_typed = !cells.types().has(Types::TEXT);
            if cells.form().is_some_and(|it| is_typed || form.is_none() && !it.may_be_thousands()) {
                break;
            }
        }
        rows
    }

    /// A cell's value. The spaces around it count only if that is a text.
    pub fn read(&self, cell: &str) -> Result<Value> {
        if self.is_tagged {
            return Value::of_tagged(cell);
        }
        let text = trimmed(cell);
        if text.is_empty() {
            return Ok(Value::None);
        } else if let Some(typed) = self.types.read(text)? {
            return Ok(typed);
        } else if let Some(date) =
            self.date_format.as_ref().and_then(|form| dates::in_form(text, form))
        {
            return Ok(Value::Date(date));
        }
        let plain = match self
            .comma
            .map(|comma| plain_number(text, comma).ok_or_else(|| plain_number(text, !comma)))
        {
            Some(Err(Some(_))) if self.is_mark_given => return Ok(Value::None),
            Some(Ok(plain) | Err(Some(plain))) => plain,
            _ => text.into(),
        };
        let value = Value::read(&plain)?;
        if !matches!(value, Value::Text(_)) {
            return Ok(value);
        }
        Ok(if let Some(date) = self.day_first.and_then(|day_first| local_date(text, day_first)) {
            Value::Date(date)
        } else if let Some(infinity) = Decimal::parse_infinite(text).filter(|_| self.is_numeric) {
            Value::Number(infinity)
        } else if self.date_format.is_some() && is_like_a_date(text) {
            Value::None
        } else if text.len() < cell.len() {
            Value::Text(cell.into())
        } else {
            value
        })
    }
}
