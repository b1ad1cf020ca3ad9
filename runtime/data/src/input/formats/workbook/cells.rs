//! Takes what a workbook stores for a cell, and gives what its program shows.

use calamine::Data;
use fo_check_values::{Cells, Types, dates};

use crate::typed::{Kind, Typed};

/// The milliseconds of a day, which are as fine as a workbook's times go.
const DAY: i64 = 1000 * dates::DAY;

/// The days before 1970 in each date system. That of 1900 counts a 29 February, which that year lacked.
const SINCE_1900: i64 = 25_569;
const SINCE_1904: i64 = 24_107;
const LEAP_DAY: i64 = 60;

/// The first day of the year 10000, since 1970.
const END: i64 = 2_932_897;

#[derive(Clone)]
pub(super) enum Cell {
    Number(f64),
    /// A value of these types, in its usual spelling.
    Written(Types, String),
    /// Such as `#DIV/0!`.
    Failed(String),
    /// A formula whose result is not stored.
    Unsolved,
}

impl Cell {
    /// Nothing for an empty one.
    pub fn of(data: Data, has_formula: bool, epoch_1904: bool) -> Option<Self> {
        Some(match data {
            Data::Empty => return has_formula.then_some(Self::Unsolved),
            Data::String(text) if text.is_empty() => return None,
            Data::String(text) => Self::Written(Types::TEXT, text),
            Data::Int(number) => Self::Number(number as f64),
            Data::Float(number) => Self::Number(number),
            Data::Bool(holds) => Self::Written(Types::BOOLEAN, holds.to_string()),
            Data::Error(error) => Self::Failed(error.to_string()),
            Data::DateTime(it) if it.is_duration() => {
                typed(Kind::Duration(3), milliseconds(it.as_f64()))
            }
            Data::DateTime(it) => date(it.as_f64(), epoch_1904),
            Data::DateTimeIso(text) if !text.contains('-') => Self::Written(Types::TIME, text),
            Data::DateTimeIso(text) => {
                Self::Written(Types::DATE, text.trim_end_matches("T00:00:00").replace('T', " "))
            }
            Data::DurationIso(text) => match duration(&text) {
                Some(time @ 0..DAY) => typed(Kind::Time(3, false), time),
                Some(time) => typed(Kind::Duration(3), time),
                None => Self::Written(Types::TEXT, text),
            },
        })
    }

    pub fn add_to(&self, cells: &mut Cells) {
        match *self {
            Self::Number(number) if number.fract() == 0.0 && number.abs() < 2f64.powi(53) => {
                Typed::Whole(number as i64)
            }
            // Spreadsheets show and compare 15 digits, so 0.1 + 0.2 is 0.3 there.
            Self::Number(number) => match format!("{number:.14e}").parse().unwrap_or(number) {
                shown if shown.fract() == 0.0 && shown.abs() < 1e15 => Typed::Whole(shown as i64),
                shown => Typed::Double(shown),
            },
            Self::Written(types, ref text) => Typed::Written(types, text),
            Self::Failed(ref text) => Typed::Text(text),
            Self::Unsolved => Typed::Null,
        }
        .add_to(cells);
    }

    pub fn text(&self) -> String {
        let mut cells = Cells::default();
        self.add_to(&mut cells);
        cells.text(0, &mut String::new()).into()
    }
}

fn typed(kind: Kind, value: i64) -> Cell {
    let mut text = String::new();
    kind.whole(value, &mut text);
    Cell::Written(kind.types(), text)
}

fn milliseconds(days: f64) -> i64 {
    (days * DAY as f64).round() as i64
}

/// A number that is formatted as a date or a time. It stays a number if it is no day of the calendar.
fn date(serial: f64, epoch_1904: bool) -> Cell {
    let (day, time) = (milliseconds(serial).div_euclid(DAY), milliseconds(serial).rem_euclid(DAY));
    let day = match day {
        0 => return typed(Kind::Time(3, false), time),
        1.. if epoch_1904 => day - SINCE_1904,
        1..LEAP_DAY => day + 1 - SINCE_1900,
        ..=LEAP_DAY => END,
        _ => day - SINCE_1900,
    };
    match (day, time) {
        (END.., _) => Cell::Number(serial),
        (_, 0) => typed(Kind::Day, day),
        _ => typed(Kind::Instant(3, false), day * DAY + time),
    }
}

/// The milliseconds of a text such as `PT09H05M00.5S`.
fn duration(text: &str) -> Option<i64> {
    let (days, mut time) = text.trim_start_matches('-').strip_prefix('P')?.split_once('T')?;
    let mut total = if days.is_empty() { 0.0 } else { days.strip_suffix('D')?.parse().ok()? };
    for (unit, in_a_day) in [('H', 24.0), ('M', 1440.0), ('S', 86_400.0)] {
        if let Some((count, rest)) = time.split_once(unit) {
            (total, time) = (total + count.parse::<f64>().ok()? / in_a_day, rest);
        }
    }
    time.is_empty().then(|| milliseconds(if text.starts_with('-') { -total } else { total }))
}
