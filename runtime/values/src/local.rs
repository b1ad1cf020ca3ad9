//! Numbers and dates as people write them in various places, such as `1.234,50` and `29/02/2024`.

use std::borrow::Cow;

use crate::dates::{self, number};
use crate::decimal::Decimal;

/// A number with this decimal mark and perhaps with groups of thousands, in the usual spelling.
pub(crate) fn plain_number(text: &str, comma: bool) -> Option<Cow<'_, str>> {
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
pub(crate) fn has_short_year(text: &str) -> bool {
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
pub(crate) fn local_date(text: &str, day_first: bool) -> Option<Decimal> {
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
    let on_full_clock = dates::of_twelve_hours(rest);
    let (hours, after) = on_full_clock.as_deref().unwrap_or(rest).split_once(':')?;
    let hours = short(hours)?;
    dates::at_time(day, &format!("{hours:02}:{after}")).ok()?
}
