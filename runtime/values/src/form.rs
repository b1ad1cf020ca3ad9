//! The spellings that can be kept as one number each, because the number gives the text back.

use crate::vector::POWERS;
use crate::{dates, floats};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Form {
    /// A number with so many digits after the point, and no `+`, `-0` or needless leading zero.
    Decimal(u32),
    /// A date such as `2024-02-29`, kept as days.
    Day,
    /// A time such as `08:05:00`, kept as seconds.
    Clock,
    /// A number with from one to so many digits after the point, and no needless zero among them.
    Short(u32),
    /// The same, but a whole number has no point.
    Bare(u32),
    /// A time such as `2024-02-29 08:05:00`, and whether `+00` follows, kept as seconds.
    Instant(bool),
    /// Any floating-point number of 64 bits, and of 32, with its shortest text.
    Double,
    Single,
}

impl Form {
    /// The form that a text has, if any.
    pub fn of(text: &[u8]) -> Option<Self> {
        let forms = [
            Self::Decimal(places(text).min(18)),
            Self::Day,
            Self::Clock,
            Self::Instant(false),
            Self::Instant(true),
        ];
        forms.into_iter().find(|form| form.read(text).is_some())
    }

    /// If its numbers are kept times a power of ten, that power.
    #[inline]
    pub fn scale(self) -> Option<u32> {
        if let Self::Decimal(scale) | Self::Short(scale) | Self::Bare(scale) = self {
            Some(scale)
        } else {
            None
        }
    }

    /// The forms in which numbers of different lengths might be kept together, if one has this many digits after its point.
    pub(crate) fn looser(scale: u32) -> impl Iterator<Item = Self> {
        [Self::Short(scale), Self::Bare(scale)]
            .into_iter()
            .filter(move |_| (1..16).contains(&scale))
            .chain([Self::Double])
    }

    /// Whether a text of this form can look like `1.234`, which some columns read as over a thousand.
    pub fn may_be_thousands(self) -> bool {
        matches!(self, Self::Decimal(3) | Self::Short(3..) | Self::Bare(3..)) || self.is_float()
    }

    /// Whether a cell is kept as its bits, so that its value takes work to find.
    pub fn is_float(self) -> bool {
        matches!(self, Self::Double | Self::Single)
    }

    /// The number for a text, if it has this form.
    #[inline(always)]
    pub fn read(self, text: &[u8]) -> Option<i64> {
        let scale = match self {
            Self::Decimal(scale) => scale,
            Self::Day => return dates::iso_day(text),
            Self::Clock => return clock(text),
            Self::Short(scale) => return short(text, scale, false),
            Self::Bare(scale) => return short(text, scale, true),
            Self::Instant(is_utc) => return instant(text, is_utc),
            Self::Double | Self::Single => return float(text, self),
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
            Self::Double | Self::Single => return floats::write(self, number, text),
            Self::Short(scale) | Self::Bare(scale) => {
                let most = scale - u32::from(self == Self::Short(scale));
                let zeros = (1..=most).take_while(|&it| number % 10i64.pow(it) == 0).count() as u32;
                return Self::Decimal(scale - zeros).write(number / 10i64.pow(zeros), text);
            }
            Self::Instant(is_utc) => {
                Self::Day.write(number.div_euclid(dates::DAY), text);
                text.push(' ');
                Self::Clock.write(number.rem_euclid(dates::DAY), text);
                return text.push_str(if is_utc { "+00" } else { "" });
            }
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

/// The digits after a text's point.
#[inline]
pub(crate) fn places(text: &[u8]) -> u32 {
    text.iter().rev().position(|&c| c == b'.').unwrap_or(0) as u32
}

#[inline(never)]
fn short(text: &[u8], most: u32, is_bare: bool) -> Option<i64> {
    let scale = places(text);
    let fits = match (scale, text.last()) {
        (0, _) => is_bare,
        (1, Some(b'0')) => !is_bare,
        (_, last) => last != Some(&b'0'),
    };
    let number = Form::Decimal(scale).read(Some(text).filter(|_| fits && scale <= most)?)?;
    number
        .checked_mul(POWERS[(most - scale) as usize])
        .filter(|it| it.unsigned_abs() < 10u64.pow(18))
}

#[inline(never)]
fn float(text: &[u8], form: Form) -> Option<i64> {
    let key = floats::nearest(form, str::from_utf8(text).ok()?)?;
    // Most texts have a point and no exponent. If their digits are the number's own, they need not be written again.
    let (body, scale) = (text.strip_prefix(b"-").unwrap_or(text), places(text));
    if let (Form::Double, [b'1'..=b'9', .., b'1'..=b'9'], 1.., ..=18) =
        (form, body, scale, body.len())
        && let (whole, [_, fraction @ ..]) = body.split_at(body.len() - scale as usize - 1)
        && let Some(own) = digits(0, whole).and_then(|it| digits(it, fraction))
        && let Some((shortest, places)) = floats::scaled(floats::number(form, key).abs())
    {
        let factor = POWERS.get(places.checked_sub(scale)? as usize)?;
        return (own.checked_mul(*factor) == Some(shortest)).then_some(key);
    }
    let mut written = String::new();
    floats::write(form, key, &mut written);
    (written.as_bytes() == text).then_some(key)
}

#[inline(never)]
fn instant(text: &[u8], is_utc: bool) -> Option<i64> {
    let (day, time) =
        text.strip_suffix(if is_utc { &b"+00"[..] } else { b"" })?.split_at_checked(10)?;
    let time = clock(time.strip_prefix(b" ")?).filter(|&it| it < dates::DAY)?;
    Some(dates::iso_day(day)? * dates::DAY + time)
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

#[cfg(test)]
mod tests {
    use super::Form;

    #[test]
    fn short_numbers_and_instants_give_their_texts_back() {
        for (form, number, text) in [
            (Form::Short(3), 1500, "1.5"),
            (Form::Short(3), -7, "-0.007"),
            (Form::Short(2), 0, "0.0"),
            (Form::Bare(2), 1000, "10"),
            (Form::Bare(2), -50, "-0.5"),
            (Form::Short(2), 1000, "10.0"),
            (Form::Instant(false), -1, "1969-12-31 23:59:59"),
            (Form::Instant(true), 86_400, "1970-01-02 00:00:00+00"),
        ] {
            let mut written = String::new();
            form.write(number, &mut written);
            assert_eq!((&*written, form.read(text.as_bytes())), (text, Some(number)));
        }
        for text in ["1.50", "1", "1.", "1.2345", "-0.0"] {
            assert_eq!(Form::Short(3).read(text.as_bytes()), None, "{text}");
        }
        assert_eq!(Form::Instant(false).read(b"1970-01-01 24:00:00"), None);
    }
}
