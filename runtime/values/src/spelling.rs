//! Takes all the texts of a column, and gives the way in which it spells numbers and dates.
//!
//! `1,234` and `01/02/2024` each have two readings. Other cells of the column may rule one out, and
//! otherwise the user must. No reading is ever guessed.

use std::borrow::Cow;

use fo_check_base::Result;
use fo_check_text::printable;

use crate::cells::Cells;
use crate::dates::{self, number};
use crate::decimal::Decimal;
use crate::value::Value;

/// What the user has said about spellings.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Hints {
    pub date_format: Option<String>,
    /// Whether a comma is a decimal mark, where a column leaves that open.
    pub decimal_comma: Option<bool>,
    /// For a column that has been edited, the spelling that it was loaded with.
    pub settled: Option<Box<Spelling>>,
}

/// How one column spells its values. By default, only in the usual way.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Spelling {
    /// If numbers have other spellings too, whether a comma is their decimal mark.
    comma: Option<bool>,
    /// If dates have other spellings too, whether their day comes first.
    day_first: Option<bool>,
    date_format: Option<String>,
    /// Whether the cells were written by [`Value::tagged`].
    is_tagged: bool,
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

impl Spelling {
    pub(crate) fn settle<'a>(
        texts: impl Iterator<Item = &'a str> + Clone,
        hints: &Hints,
    ) -> std::result::Result<Self, Doubt> {
        if let Some(settled) = &hints.settled {
            return Ok(Self::clone(settled));
        }
        let (mut numbers, mut days) = (Evidence::default(), Evidence::default());
        let (mut short_year, mut unfitting) = (None, false);
        let fits = |text: &str| {
            hints.date_format.as_ref().is_some_and(|form| dates::in_form(text, form).is_some())
        };
        let filled = || texts.clone().filter(|text| !text.is_empty());
        if filled().next().is_some() && filled().all(fits) {
            return Ok(Self { date_format: hints.date_format.clone(), ..Self::default() });
        }
        let mut fitting = false;
        for (at, text) in
            texts.clone().enumerate().filter(|it| it.1.bytes().any(|c| c.is_ascii_digit()))
        {
            let is_usual = !matches!(Decimal::parse(text), Ok(None));
            if text.contains(|c: char| !c.is_ascii_digit()) {
                numbers.note(
                    (at, text),
                    [false, true].map(|comma| plain_number(text, comma)),
                    is_usual,
                );
            }
            if !is_usual && dates::iso(text).is_ok_and(|date| date.is_none()) {
                let readings = [false, true].map(|day_first| local_date(text, day_first));
                let is_short = has_short_year(text);
                fitting |= fits(text);
                unfitting |= (is_short || readings.iter().any(Option::is_some)) && !fits(text);
                short_year = short_year.or(is_short.then_some((at, text)));
                days.note((at, text), readings, false);
            }
        }
        let advice = "give --decimal-comma or --decimal-point";
        let comma = match (
            numbers.settle(["a decimal point", "a decimal comma"], advice),
            hints.decimal_comma,
        ) {
            (Err(_), Some(comma)) => Some(comma),
            (Ok(None), Some(true)) if numbers.only[0].is_none() => Some(true),
            (settled, _) => settled?,
        };
        let advice = "give --date-format, as in --date-format %d/%m/%Y";
        let settled = match short_year {
            Some((at, text)) => {
                Err((at, format!("`{}` may be a date in several ways; {advice}", printable(text))))
            }
            None => days.settle(["the month first", "the day first"], advice),
        };
        if fitting && (!unfitting || settled.is_err()) {
            return Ok(Self { comma, date_format: hints.date_format.clone(), ..Self::default() });
        }
        Ok(Self { comma, day_first: settled?, ..Self::default() })
    }

    pub fn is_usual(&self) -> bool {
        *self == Self::default()
    }

    /// Whether some column could give this text another value than the usual one.
    pub(crate) fn may_change(text: &str) -> bool {
        let [point, comma] = [false, true].map(|comma| plain_number(text, comma));
        [point, comma].iter().flatten().any(|plain| plain != text)
            || has_short_year(text)
            || [false, true].iter().any(|&day_first| local_date(text, day_first).is_some())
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
            let text = cells.text(row, spare);
            if code.is_some_and(|seen| std::mem::replace(seen, true)) || text.is_empty() {
                continue;
            }
            let numbers = ways([false, true].map(|comma| plain_number(text, comma)));
            let sort = (
                Value::read(text).ok().map(|value| value.kind()),
                numbers,
                ways([false, true].map(|day_first| local_date(text, day_first))),
                [has_short_year(text), text.contains(|c: char| !c.is_ascii_digit())],
                form.is_some_and(|form| dates::in_form(text, form).is_some()),
            );
            if !sorts.contains(&sort) {
                sorts.push(sort);
                rows.push(row);
            }
            if form.is_none()
                && cells.form().is_some_and(|it| !it.may_be_thousands() || !numbers[1])
            {
                break;
            }
        }
        rows
    }

    pub fn read(&self, text: &str) -> Result<Value> {
        if self.is_tagged {
            return Value::of_tagged(text);
        }
        if let Some(date) = self.date_format.as_ref().and_then(|form| dates::in_form(text, form)) {
            return Ok(Value::Date(date));
        }
        let plain = |comma: bool| plain_number(text, comma).or_else(|| plain_number(text, !comma));
        let value = Value::read(self.comma.and_then(plain).as_deref().unwrap_or(text))?;
        let date = self.day_first.filter(|_| matches!(value, Value::Text(_)));
        Ok(date.and_then(|day_first| local_date(text, day_first)).map_or(value, Value::Date))
    }
}

/// A number with this decimal mark and perhaps with groups of thousands, in the usual spelling.
fn plain_number(text: &str, comma: bool) -> Option<Cow<'_, str>> {
    let (mark, other) = if comma { (',', '.') } else { ('.', ',') };
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|c| c.is_ascii_digit());
    let body = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (whole, fraction) = body.split_once(mark).unwrap_or((body, "0"));
    let separator = whole.chars().find(|c| !c.is_ascii_digit());
    let fits = match separator {
        None => is_digits(whole) || whole.is_empty() && !body.is_empty(),
        Some(separator) if [other, ' ', '\u{a0}', '\u{202f}', '\'', '’'].contains(&separator) => {
            let mut groups = whole.split(separator);
            let first =
                groups.next().filter(|it| is_digits(it) && it.len() <= 3 && !it.starts_with('0'));
            first.is_some() && groups.all(|group| is_digits(group) && group.len() == 3)
        }
        Some(_) => false,
    };
    (fits && is_digits(fraction)).then(|| match separator {
        None if !comma => text.into(),
        _ => text
            .chars()
            .filter(|&c| Some(c) != separator)
            .map(|c| if c == mark { '.' } else { c })
            .collect(),
    })
}

/// Whether the text starts like `01/02/24`, in which any part could be the year.
fn has_short_year(text: &str) -> bool {
    let date = text.split(' ').next().unwrap_or(text);
    ['/', '.', '-'].iter().any(|&separator| {
        let mut parts =
            date.split(separator).map(|it| number(it.as_bytes()).map(|n| (it.len(), n)));
        let [Some(Some(a)), Some(Some(b)), Some(Some((2, _))), None] =
            [(); 4].map(|()| parts.next())
        else {
            return false;
        };
        let least = if separator == '/' { 1 } else { 2 };
        [a, b].iter().all(|&(len, n)| (least..=2).contains(&len) && n > 0)
            && a.1.min(b.1) <= 12
            && b.1 <= 31
    })
}

/// `31/12/2024`, `12-31-2024 9:05 PM`, `2024/12/31`, `31 Dec 2024` or `December 31, 2024`.
fn local_date(text: &str, day_first: bool) -> Option<Decimal> {
    const MONTHS: &str =
        "january february march april may june july august september october november december";
    let mut rest = text;
    let [a, b, c] = [(); 3].map(|()| {
        let (part, after) =
            rest.split_at(rest.find(['/', '.', '-', ' ', ',']).unwrap_or(rest.len()));
        rest = after.trim_start_matches(['/', '.', '-', ' ', ',']);
        part
    });
    let named = |name: &str| {
        let starts =
            |month: &str| month.get(..name.len()).is_some_and(|it| it.eq_ignore_ascii_case(name));
        (name.len() >= 3).then(|| MONTHS.split(' ').position(starts))?.map(|at| at as u32 + 1)
    };
    let short = |part: &str| number(part.as_bytes()).filter(|_| part.len() <= 2);
    let (year, month, day) = match (a.len(), c.len()) {
        (4, 1 | 2) => (a, short(b).or_else(|| named(b))?, c),
        (_, 4) if named(a).is_some() => (c, named(a)?, b),
        (_, 4) if named(b).is_some() => (c, named(b)?, a),
        (_, 4) if day_first => (c, short(b)?, a),
        (_, 4) => (c, short(a)?, b),
        _ => return None,
    };
    let day = dates::days(number(year.as_bytes())?, month, short(day)?)?;
    if rest.is_empty() {
        return Some((day * dates::DAY).into());
    }
    let (hours, after) = rest.split_once(':')?;
    let (hours, after) = match (short(hours)?, after.to_ascii_uppercase()) {
        (hours @ 1..=12, upper) if upper.ends_with("AM") || upper.ends_with("PM") => (
            hours % 12 + 12 * u32::from(upper.ends_with("PM")),
            after[..after.len() - 2].trim_end(),
        ),
        (hours, _) => (hours, after),
    };
    dates::at_time(day, &format!("{hours:02}:{after}")).ok()?
}
