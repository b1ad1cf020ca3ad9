//! Takes the text of a date or a clock time, and gives seconds. Dates count from 1970, in UTC.

use fo_check_base::Result;
use jiff::civil::{Date, Weekday};
use jiff::fmt::strtime::BrokenDownTime;

use crate::decimal::Decimal;

pub const DAY: i64 = 86_400;

/// The days of 400 years, after which the calendar repeats.
pub const CYCLE: i64 = 146_097;

/// The days from 1970-01-01 to this day of the years 1 to 9999, if there is such a day.
#[inline]
pub fn days(year: u32, month: u32, day: u32) -> Option<i64> {
    const BEFORE: [u32; 13] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
    if !(1..=9999).contains(&year) || !(1..=12).contains(&month) {
        return None;
    }
    let leap = year.is_multiple_of(4) & (!year.is_multiple_of(100) | year.is_multiple_of(400));
    let [start, end] = [month - 1, month].map(|m| BEFORE[m as usize] + u32::from(leap & (m >= 2)));
    let past = year - 1;
    let before = 365 * past + past / 4 - past / 100 + past / 400 + start;
    (day >= 1 && day <= end - start).then(|| i64::from(before + day) - 719_163)
}

/// The day as `2024-02-29`, if it lies in the years 1 to 9999.
pub fn day_text(days: i64) -> Option<String> {
    let span = jiff::Span::new().try_days(days).ok()?;
    let date = Date::constant(1970, 1, 1).checked_add(span).ok().filter(|date| date.year() > 0)?;
    Some(format!("{:04}-{:02}-{:02}", date.year(), date.month(), date.day()))
}

/// The year, the month, the day and the day of the week, of which Monday is 1, so many days after 1970-01-01.
pub(crate) fn civil(days: i64) -> Option<[i64; 4]> {
    let instant = jiff::Timestamp::from_second(days.rem_euclid(CYCLE) * DAY).ok()?;
    let date = jiff::tz::Offset::UTC.to_datetime(instant).date();
    let year = i64::from(date.year()) + 400 * days.div_euclid(CYCLE);
    Some([
        year,
        date.month().into(),
        date.day().into(),
        date.weekday().to_monday_one_offset().into(),
    ])
}

/// The number that one to nine digits spell.
pub(crate) fn number(digits: &[u8]) -> Option<u32> {
    let fits = (1..=9).contains(&digits.len()) && digits.iter().all(u8::is_ascii_digit);
    fits.then(|| digits.iter().fold(0, |number, c| 10 * number + u32::from(c - b'0')))
}

/// The days to a date such as `2024-02-29`.
#[inline]
pub(crate) fn iso_day(text: &[u8]) -> Option<i64> {
    let &[a, b, c, d, b'-', e, f, b'-', g, h] = text else { return None };
    let [a, b, c, d, e, f, g, h] =
        [a, b, c, d, e, f, g, h].map(|c| u32::from(c.wrapping_sub(b'0')));
    let largest = a.max(b).max(c.max(d)).max(e.max(f).max(g.max(h)));
    days(1000 * a + 100 * b + 10 * c + d, 10 * e + f, 10 * g + h).filter(|_| largest < 10)
}

/// The instant of `2024-02-29`, `2024-02-29 10:00` or `2024-02-29T10:00:00+01:00`.
pub(crate) fn iso(text: &str) -> Result<Option<Decimal>> {
    let Some((day, rest)) = text.split_at_checked(10) else { return Ok(None) };
    match (iso_day(day.as_bytes()), rest.strip_prefix(['T', ' '])) {
        (Some(day), Some(time)) => at_time(day, time),
        (Some(day), None) if rest.is_empty() => Ok(Some((day * DAY).into())),
        _ => Ok(None),
    }
}

/// The same in any year, as in `0044-03-15 (BC)` or `12024-02-29 10:00:00`.
pub(crate) fn in_any_year(text: &str) -> Result<Option<Decimal>> {
    let Some((year, rest)) =
        text.split_once('-').and_then(|it| Some((number(it.0.as_bytes())?, it.1)))
    else {
        return Ok(None);
    };
    let year = if rest.contains(" (BC)") { 1 - i64::from(year) } else { year.into() };
    let near = iso(&format!("{}-{}", 2000 + year.rem_euclid(400), rest.replace(" (BC)", "")))?;
    near.map(|it| it.plus(&((year.div_euclid(400) - 5) * CYCLE * DAY).into())).transpose()
}

/// The instant of a time such as `10:00:00.5+01:00` or `10:00:00 UTC` on some day.
pub(crate) fn at_time(day: i64, text: &str) -> Result<Option<Decimal>> {
    let text = text.strip_suffix(" UTC").or_else(|| text.strip_suffix(" GMT")).unwrap_or(text);
    let (time, zone) = text.split_at(text.find(['Z', '+', '-']).unwrap_or(text.len()));
    let offset = match zone.split_at_checked(1) {
        None | Some(("Z", "")) => Some(0),
        Some(("+", size)) => time_of_day(size),
        Some(("-", size)) => time_of_day(size).map(|seconds| -seconds),
        _ => None,
    };
    let time = if zone.is_empty() { time } else { time.strip_suffix(' ').unwrap_or(time) };
    let (whole, fraction) =
        time.split_once(['.', ',']).map_or((time, None), |it| (it.0, Some(it.1)));
    let Some((seconds, offset)) = time_of_day(whole).zip(offset) else { return Ok(None) };
    with_fraction((day * DAY + seconds - offset).into(), fraction)
}

/// `10`, `10:30`, `10:30:15`, or the same without colons.
fn time_of_day(text: &str) -> Option<i64> {
    let parts = match *text.as_bytes() {
        [a, b] => [[a, b], *b"00", *b"00"],
        [a, b, c, d] | [a, b, b':', c, d] => [[a, b], [c, d], *b"00"],
        [a, b, c, d, e, f] | [a, b, b':', c, d, b':', e, f] => [[a, b], [c, d], [e, f]],
        _ => return None,
    };
    let [hours, minutes, seconds] = parts.map(|part| number(&part));
    let (hours, minutes, seconds) = (hours?, minutes?, seconds?);
    (hours < 24 && minutes < 60 && seconds < 60)
        .then(|| (3600 * hours + 60 * minutes + seconds).into())
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|c| c.is_ascii_digit())
}

fn with_fraction(whole: Decimal, fraction: Option<&str>) -> Result<Option<Decimal>> {
    match fraction {
        None => Ok(Some(whole)),
        Some(digits) if is_digits(digits) => {
            Decimal::parse(&format!(".{digits}"))?.map(|part| whole.plus(&part)).transpose()
        }
        Some(_) => Ok(None),
    }
}

/// A time such as `9:05 PM` on the clock of 24 hours.
pub(crate) fn of_twelve_hours(text: &str) -> Option<String> {
    let (time, half) = text.split_at_checked(text.len().checked_sub(2)?)?;
    let half = ["am", "pm"].iter().position(|it| it.eq_ignore_ascii_case(half))? as u32;
    let (hours, rest) = time.trim_end().split_once(':').filter(|it| it.0.len() <= 2)?;
    let hours = number(hours.as_bytes()).filter(|it| (1..=12).contains(it))?;
    Some(format!("{:02}:{rest}", hours % 12 + 12 * half))
}

/// The seconds of a time of day with an offset, as in `08:00:00+00`, or of an interval such as `2 days -01:00:00`.
pub(crate) fn span(text: &str) -> Result<Option<Decimal>> {
    let (days, time) = match text.split_once(" day") {
        Some((days, rest)) => (days, rest.trim_start_matches(['s', ' '])),
        None => ("0", text),
    };
    let seconds = match time.strip_prefix('-') {
        Some(size) => clock(size)?.map(|it| it.negated()),
        None if time.is_empty() => Some(0.into()),
        None if time.contains(['+', '-']) && time.contains(':') => at_time(0, time)?,
        None => clock(time)?,
    };
    let both = seconds.zip(days.parse::<i64>().ok().and_then(|it| it.checked_mul(DAY)));
    both.map(|(seconds, days)| seconds.plus(&days.into())).transpose()
}

/// The seconds of `9:05`, `9:05 PM` or `25:10:30.5`.
pub(crate) fn clock(text: &str) -> Result<Option<Decimal>> {
    let on_full_clock = of_twelve_hours(text);
    let text = on_full_clock.as_deref().unwrap_or(text);
    let Some((hours, rest)) = text.split_once(':').filter(|it| is_digits(it.0)) else {
        return Ok(None);
    };
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "00"));
    let (seconds, fraction) =
        seconds.split_once('.').map_or((seconds, None), |it| (it.0, Some(it.1)));
    let part = |part: &str| number(part.as_bytes()).filter(|&it| it < 60 && part.len() == 2);
    let (Some(hours), Some(minutes), Some(seconds)) =
        (Decimal::parse(hours)?, part(minutes), part(seconds))
    else {
        return Ok(None);
    };
    let rest = Decimal::from(i64::from(60 * minutes + seconds));
    with_fraction(hours.times(&3600.into())?.plus(&rest)?, fraction)
}

/// The instant of a text in a form such as `%d.%m.%Y`. What the form leaves out is as on
/// 1900-01-01 at midnight, and a week stands for its first day.
pub fn in_form(text: &str, form: &str) -> Option<Decimal> {
    let mut parts = BrokenDownTime::parse(form, text).ok()?;
    let (seconds, offset) = match parts.timestamp() {
        Some(instant) => (instant.as_second(), 0),
        None => {
            parts.set_year(parts.year().or(Some(1900))).ok()?;
            let week = parts.iso_week().or(parts.monday_based_week()).or(parts.sunday_based_week());
            if week.is_some() && parts.weekday().is_none() && parts.day().is_none() {
                let first = if parts.sunday_based_week().is_some() {
                    Weekday::Sunday
                } else {
                    Weekday::Monday
                };
                parts.set_weekday(Some(first));
            } else if parts.day_of_year().is_none() && week.is_none() {
                parts.set_month(parts.month().or(Some(1))).ok()?;
                parts.set_day(parts.day().or(Some(1))).ok()?;
            }
            let (date, time) = (parts.to_date().ok()?, parts.to_time().ok()?);
            let day = days(date.year().try_into().ok()?, date.month() as u32, date.day() as u32)?;
            let time = [time.hour(), time.minute(), time.second()].map(i64::from);
            let offset = parts.offset().map_or(0, |offset| offset.seconds());
            (day * DAY + 3600 * time[0] + 60 * time[1] + time[2], offset)
        }
    };
    let whole = Decimal::from(seconds - i64::from(offset));
    match parts.subsec_nanosecond() {
        None | Some(0) => Some(whole),
        Some(part) => whole.plus(&Decimal::scaled(part.into(), 9)).ok(),
    }
}

/// The length of a date in this form, if it has nothing but digits.
pub(crate) fn digits_in(form: &str) -> Option<usize> {
    let widths = [("uw", 1), ("CHIMSUVWdgmy", 2), ("j", 3), ("GY", 4), ("s", 10)];
    let width = |field: &str| {
        widths.iter().find(|it| field.len() == 1 && it.0.contains(field)).map(|it| it.1)
    };
    form.strip_prefix('%')?.split('%').map(width).sum()
}
