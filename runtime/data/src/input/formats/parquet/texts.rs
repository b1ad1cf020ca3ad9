//! The text of a Parquet value, which is as DuckDB writes it to CSV. So a table and its export agree.

use std::fmt::{LowerExp, Write};

use fo_check_base::{Error, Result};
use fo_check_values::{Form, dates};
use num_bigint::BigInt;
use parquet::basic::{ConvertedType, LogicalType, TimeUnit};
use parquet::schema::types::ColumnDescriptor;

use crate::input::quoted;
use crate::input::stream::{check_length, trimmed};

/// What a column's numbers or bytes stand for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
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
    pub fn of(column: &ColumnDescriptor) -> Self {
        use ConvertedType as Old;
        let digits = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => 3,
            TimeUnit::MICROS => 6,
            TimeUnit::NANOS => 9,
        };
        match (column.logical_type_ref(), column.converted_type()) {
            (Some(LogicalType::Timestamp(it)), _) => {
                Self::Instant(digits(&it.unit), it.is_adjusted_to_u_t_c)
            }
            (Some(LogicalType::Time(it)), _) => {
                Self::Time(digits(&it.unit), it.is_adjusted_to_u_t_c)
            }
            (Some(LogicalType::Uuid), _) => Self::Uuid,
            (Some(LogicalType::Float16), _) => Self::Half,
            (_, Old::DECIMAL) => Self::Decimal(column.type_scale().clamp(0, 4000) as u32),
            (_, Old::UTF8 | Old::ENUM | Old::JSON) => Self::Text,
            (_, Old::UINT_8 | Old::UINT_16 | Old::UINT_32 | Old::UINT_64) => Self::Unsigned,
            (_, Old::DATE) => Self::Day,
            (_, Old::TIME_MILLIS) => Self::Time(3, false),
            (_, Old::TIME_MICROS) => Self::Time(6, false),
            (_, Old::TIMESTAMP_MILLIS) => Self::Instant(3, false),
            (_, Old::TIMESTAMP_MICROS) => Self::Instant(6, false),
            (_, Old::INTERVAL) => Self::Interval,
            _ => Self::Plain,
        }
    }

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
            (Self::Interval, _) => interval(
                Vec::from_iter(bytes.as_chunks().0.iter().map(|&it| u32::from_le_bytes(it))),
                text,
            ),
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

/// Months, days and thousandths of a second.
fn interval(parts: Vec<u32>, text: &mut String) {
    let [months, days, time] = parts[..] else { return };
    let units = [(months / 12, "year"), (months % 12, "month"), (days, "day")]
        .into_iter()
        .filter(|it| it.0 > 0);
    let mut words = Vec::from_iter(
        units.map(|(count, unit)| format!("{count} {unit}{}", if count == 1 { "" } else { "s" })),
    );
    if time > 0 || words.is_empty() {
        Kind::Time(3, false).whole(time.into(), text);
        words.push(std::mem::take(text));
    }
    *text = words.join(" ");
}

/// The shortest digits that give the number back, with an exponent from 10^16 on and below 10^-4.
pub(super) fn real(value: impl LowerExp, text: &mut String) {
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
