//! The spellings that can be kept as one number each, because the number gives the text back.

use crate::dates;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// A number with so many digits after the point, and no `+`, `-0` or needless leading zero.
    Decimal(u32),
    /// A date such as `2024-02-29`, kept as days.
    Day,
    /// A time such as `08:05:00`, kept as seconds.
    Clock,
}

impl Form {
    /// The form that a text has, if any.
    pub fn of(text: &[u8]) -> Option<Self> {
        let scale = text.iter().rev().position(|&c| c == b'.').unwrap_or(0);
        let forms = [Self::Decimal(scale.min(18) as u32), Self::Day, Self::Clock];
        forms.into_iter().find(|form| form.read(text).is_some())
    }

    /// The number for a text, if it has this form.
    #[inline(always)]
    pub fn read(self, text: &[u8]) -> Option<i64> {
        let scale = match self {
            Self::Decimal(scale) => scale,
            Self::Day => return dates::iso_day(text),
            Self::Clock => return clock(text),
        };
        let (negative, body) = match text {
            [b'-', body @ ..] => (true, body),
            _ => (false, text),
        };
        let (whole, fraction) = match scale {
            0 => (body, &[][..]),
            _ => {
                let (whole, rest) = body.split_at(body.len().checked_sub(scale as usize + 1)?);
                (whole, rest.strip_prefix(b".")?)
            }
        };
        if matches!(whole, [] | [b'0', _, ..]) || whole.len() + fraction.len() > 18 {
            return None;
        }
        let number = digits(digits(0, whole)?, fraction)?;
        if negative { (number != 0).then_some(-number) } else { Some(number) }
    }

    /// Adds the text for a number.
    pub fn write(self, number: i64, text: &mut String) {
        let scale = match self {
            Self::Decimal(scale) => scale,
            Self::Day => return text.extend(dates::day_text(number)),
            Self::Clock => {
                let pair = |it: i64| {
                    [':', char::from(b'0' + (it / 10) as u8), char::from(b'0' + (it % 10) as u8)]
                };
                return text.extend(
                    &[number / 3600, number / 60 % 60, number % 60].map(pair).as_flattened()[1..],
                );
            }
        };
        let (mut buffer, scale) = (itoa::Buffer::new(), scale as usize);
        let digits = buffer.format(number.unsigned_abs());
        text.extend((number < 0).then_some('-'));
        text.extend(std::iter::repeat_n('0', (scale + 1).saturating_sub(digits.len())));
        text.push_str(digits);
        if scale > 0 {
            text.insert(text.len() - scale, '.');
        }
    }
}

#[inline(always)]
fn clock(text: &[u8]) -> Option<i64> {
    let &[a, b, b':', c @ b'0'..=b'5', d, b':', e @ b'0'..=b'5', f] = text else { return None };
    Some(3600 * digits(0, &[a, b])? + 60 * digits(0, &[c, d])? + digits(0, &[e, f])?)
}

#[inline(always)]
fn digits(before: i64, text: &[u8]) -> Option<i64> {
    text.iter().try_fold(before, |number, c| {
        let digit = c.wrapping_sub(b'0');
        (digit < 10).then(|| 10 * number + i64::from(digit))
    })
}
