//! The cells for the typed values of Parquet and Arrow. Each text is as DuckDB writes it to CSV. So a table and its export agree.

use std::fmt::{LowerExp, Write};

use fo_check_base::{Error, Result};
use fo_check_values::{Cells, Form, NULL, dates};
use num_bigint::BigInt;

use crate::input::quoted;
use crate::input::stream::{check_length, trimmed};

/// What a column's numbers or bytes stand for.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Plain,
    Unsigned,
    /// With the digits after the point.
    Decimal(u32),
    Day,
    /// With the digits of a second, and whether it is in UTC.
    Time(u32, bool),
    Instant(u32, bool),
    Text,
    Uuid,
    Half,
    Interval,
}

impl Kind {
    /// The form in which a column can keep all these numbers as they are.
    pub fn form(self, values: &[i64]) -> Option<Form> {
        const MOST: i64 = 10i64.pow(18) - 1;
        let (form, least, most) = match self {
            Self::Plain => (Form::Decimal(0), -MOST, MOST),
            Self::Unsigned => (Form::Decimal(0), 0, MOST),
            Self::Decimal(scale @ ..18) => (Form::Decimal(scale), -MOST, MOST),
            Self::Day => (Form::Day, dates::days(1, 1, 1)?, dates::days(9999, 12, 31)?),
            _ => return None,
        };
        values.iter().fold(true, |all, it| all & (least..=most).contains(it)).then_some(form)
    }

    /// The same for narrow ones, of which there are some.
    pub fn narrow_form(self, values: &[i32]) -> Option<Form> {
        let (least, most) = (values.iter().copied().min()?, values.iter().copied().max()?);
        self.form(&[least.into(), most.into()]).filter(|_| least > i32::MIN)
    }

    /// The cells for some numbers, of which those in the rows that `is_null` names mean nothing. They stay
    /// numbers wherever a column can keep them so.
    pub fn cells(self, mut values: Vec<i64>, is_null: Option<&dyn Fn(usize) -> bool>) -> Cells {
        let nulls =
            Vec::from_iter(is_null.iter().flat_map(|it| (0..values.len()).filter(|&row| it(row))));
        nulls.iter().for_each(|&row| values[row] = 0);
        let form = match self {
            Self::Instant(digits, is_utc) => {
                let (unit, day) = (10i64.pow(digits), |it: &i64| it.div_euclid(dates::DAY));
                let seconds = Vec::from_iter(values.iter().map(|it| it / unit));
                let fits = values.iter().all(|it| it % unit == 0)
                    && Self::Day.form(&Vec::from_iter(seconds.iter().map(day))).is_some();
                values = if fits { seconds } else { values };
                fits.then_some(Form::Instant(is_utc))
            }
            _ => self.form(&values),
        };
        let Some(form) = form else {
            let value =
                |row: usize| Some(values[row]).filter(|_| !is_null.is_some_and(|it| it(row)));
            return written((0..values.len()).map(value), |value, text| self.whole(value, text));
        };
        nulls.iter().for_each(|&row| values[row] = NULL);
        Cells::of_numbers(form, values)
    }

    pub fn whole(self, value: i64, text: &mut String) {
        match self {
            Self::Unsigned => _ = write!(text, "{}", value as u64),
            Self::Decimal(scale) => Form::Decimal(scale).write(value, text),
            Self::Day if value.unsigned_abs() == i32::MAX as u64 => infinity(value, text),
            Self::Day => day(value, "", text),
            Self::Instant(..) if value.unsigned_abs() == i64::MAX as u64 => infinity(value, text),
            Self::Instant(digits, is_utc) => {
                let (unit, time) = (dates::DAY * 10i64.pow(digits), &mut String::from(" "));
                Self::Time(digits, is_utc).whole(value.rem_euclid(unit), time);
                day(value.div_euclid(unit), time, text);
            }
            Self::Time(digits, is_utc) => {
                let (seconds, part) = (value / 10i64.pow(digits), value % 10i64.pow(digits));
                let part = format!(".{part:00$}", digits as usize);
                let (part, zone) = (
                    part.trim_end_matches('0').trim_end_matches('.'),
                    if is_utc { "+00" } else { "" },
                );
                _ = write!(
                    text,
                    "{:02}:{:02}:{:02}{part}{zone}",
                    seconds / 3600,
                    seconds / 60 % 60,
                    seconds % 60
                );
            }
            _ => Form::Decimal(0).write(value, text),
        }
    }

    pub fn bytes(self, bytes: &[u8], text: &mut String) -> Result<()> {
        check_length(bytes.len())?;
        match (self, bytes) {
            (Self::Text, _) => {
                let invalid = |_| Error::input(format!("{} is not valid UTF-8", quoted(bytes)));
                text.push_str(trimmed(str::from_utf8(bytes).map_err(invalid)?));
            }
            (Self::Decimal(_), _) if bytes.len() > 1024 => {
                return Err(Error::input("a decimal is longer than the limit of 1,024 bytes"));
            }
            (Self::Decimal(scale), _) => {
                let number = BigInt::from_signed_bytes_be(bytes);
                let digits = format!("{:0>1$}", number.magnitude().to_string(), scale as usize + 1);
                let (whole, fraction) = digits.split_at(digits.len() - scale as usize);
                text.extend([
                    if number < BigInt::ZERO { "-" } else { "" },
                    whole,
                    if scale > 0 { "." } else { "" },
                    fraction,
                ]);
            }
            (Self::Uuid, _) => bytes.iter().enumerate().for_each(|(at, byte)| {
                _ = write!(
                    text,
                    "{}{byte:02x}",
                    if [4, 6, 8, 10].contains(&at) { "-" } else { "" }
                );
            }),
            (Self::Half, &[low, high]) => {
                real(half::f16::from_le_bytes([low, high]).to_f32(), text)
            }
            (Self::Interval, _) => {
                if let &[months, days, time] = bytes.as_chunks().0 {
                    interval([months, days, time].map(|it| u32::from_le_bytes(it).into()), 3, text);
                }
            }
            _ => {
                for &byte in bytes {
                    match byte {
                        b' '..=b'~' if !b"\\'\"".contains(&byte) => text.push(byte.into()),
                        _ => _ = write!(text, "\\x{byte:02X}"),
                    }
                }
                *text = trimmed(text).into();
            }
        }
        Ok(())
    }
}

/// The cell that `write` makes of each value.
pub fn written<T>(
    values: impl Iterator<Item = Option<T>>,
    write: impl Fn(T, &mut String),
) -> Cells {
    let (mut cells, text) = (Cells::default(), &mut String::new());
    for value in values {
        text.clear();
        value.into_iter().for_each(|value| write(value, text));
        cells.push(text);
    }
    cells
}

/// The cells for floating-point numbers, with NaN for an empty one. They stay numbers if all have at most
/// 15 digits, as then those are the shortest that give them back.
pub fn doubles(values: &[f64]) -> Cells {
    let scaled = |value: f64, scale: u32| {
        let unit = 10i64.pow(scale) as f64;
        let number = (value * unit + 0.5f64.copysign(value)) as i64;
        let is_plain = value.abs() >= 1e-4 || value.to_bits() == 0;
        let fits =
            is_plain && number.unsigned_abs() < 10u64.pow(15) && number as f64 / unit == value;
        if value.is_nan() { Some(NULL) } else { fits.then_some(number) }
    };
    let scale = values
        .iter()
        .try_fold(1, |least, &it| (least..16).find(|&scale| scaled(it, scale).is_some()));
    let kept = scale.and_then(|scale| {
        let numbers = values.iter().map(|&it| scaled(it, scale)).collect::<Option<_>>()?;
        Some(Cells::of_numbers(Form::Short(scale), numbers))
    });
    kept.unwrap_or_else(|| written(values.iter().map(Some), real))
}

fn infinity(sign: i64, text: &mut String) {
    text.push_str(if sign < 0 { "-infinity" } else { "infinity" });
}

/// Any day, and then a time. The calendar repeats every 400 years.
fn day(days: i64, time: &str, text: &mut String) {
    const CYCLE: i64 = 146_097;
    let within = dates::day_text(days.rem_euclid(CYCLE)).unwrap_or_default();
    let year = within[..4].parse().unwrap_or(0) + 400 * days.div_euclid(CYCLE);
    let (year, era) = if year > 0 { (year, "") } else { (1 - year, " (BC)") };
    _ = write!(text, "{year:04}{}{era}{time}", &within[4..]);
}

/// Months, days, and a time with so many digits of a second.
pub fn interval([months, days, time]: [i64; 3], digits: u32, text: &mut String) {
    let units = [(months / 12, "year"), (months % 12, "month"), (days, "day")]
        .into_iter()
        .filter(|it| it.0 != 0);
    let mut words =
        Vec::from_iter(units.map(|(count, unit)| {
            format!("{count} {unit}{}", if count.abs() == 1 { "" } else { "s" })
        }));
    if time != 0 || words.is_empty() {
        text.extend((time < 0).then_some('-'));
        Kind::Time(digits, false).whole(time.saturating_abs(), text);
        words.push(std::mem::take(text));
    }
    *text = words.join(" ");
}

/// The shortest digits that give the number back, with an exponent from 10^16 on and below 10^-4.
pub fn real(value: impl LowerExp, text: &mut String) {
    _ = write!(text, "{value:e}");
    let Some((start, exponent)) =
        text.find('e').and_then(|at| Some((at, text[at + 1..].parse::<i32>().ok()?)))
    else {
        return text.truncate(if text == "NaN" { 0 } else { text.len() });
    };
    text.truncate(start);
    if !(-4..16).contains(&exponent) {
        _ = write!(text, "e{exponent:+03}");
        return;
    }
    text.retain(|c| c != '.');
    let sign = usize::from(text.starts_with('-'));
    text.insert_str(sign, &"0000"[..(-exponent).max(0) as usize]);
    let point = sign + 1 + exponent.max(0) as usize;
    text.extend(std::iter::repeat_n('0', (point + 1).saturating_sub(text.len())));
    text.insert(point, '.');
}
