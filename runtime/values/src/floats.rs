//! Floating-point numbers as cells: each is kept as a key that sorts as it does, and has the text that DuckDB
//! gives it. Its value is what that text spells.

use std::fmt::Write;

use crate::decimal::Decimal;
use crate::form::Form;
use crate::vector::NULL;

/// The key of a number in [`Form::Double`] or [`Form::Single`], with [`NULL`] for NaN. That of `-0.0` is -1.
#[inline(always)]
pub(crate) fn key(form: Form, number: f64) -> i64 {
    let (bits, size) = match form {
        Form::Single => (((number as f32).to_bits() as i32).into(), i32::MAX.into()),
        _ => (number.to_bits() as i64, i64::MAX),
    };
    if number.is_nan() { NULL } else { bits ^ (bits >> 63 & size) }
}

/// The number that has this key.
pub(crate) fn number(form: Form, key: i64) -> f64 {
    match form {
        Form::Single => f32::from_bits((key ^ (key >> 63 & i64::from(i32::MAX))) as u32).into(),
        _ => f64::from_bits((key ^ (key >> 63 & i64::MAX)) as u64),
    }
}

/// The key of the number that is nearest to a text.
pub(crate) fn nearest(form: Form, text: &str) -> Option<i64> {
    let number =
        if form == Form::Single { text.parse::<f32>().map(f64::from) } else { text.parse() };
    Some(key(form, number.ok()?)).filter(|&key| key != NULL)
}

/// `digits × 10^exponent`, with no zero at the end of the digits.
type Digits = (u64, i32);

fn stripped((mut digits, mut exponent): Digits) -> Digits {
    while digits != 0 && digits % 10 == 0 {
        (digits, exponent) = (digits / 10, exponent + 1);
    }
    (digits, if digits == 0 { 0 } else { exponent })
}

fn len((digits, _): Digits) -> u32 {
    digits.checked_ilog10().map_or(1, |log| log + 1)
}

/// The fewest digits that give a finite number back.
fn shortest(size: impl zmij::Float) -> Digits {
    let mut buffer = zmij::Buffer::new();
    let text = buffer.format_finite(size);
    let (body, power) = text.split_once('e').unwrap_or((text, "0"));
    let after_point = body.split_once('.').map_or(0, |it| it.1.len());
    let digits = body.bytes().filter(u8::is_ascii_digit);
    let digits = digits.fold(0, |all, c| 10 * all + u64::from(c - b'0'));
    stripped((digits, power.parse().unwrap_or(0) - after_point as i32))
}

/// All the digits of a positive number, if they are few.
fn exactly(size: f64) -> Option<Digits> {
    let (bits, zeros) =
        (size.to_bits() & u64::MAX >> 12 | 1 << 52, size.to_bits().trailing_zeros().min(52));
    let (mut odd, power) = (bits >> zeros, (size.to_bits() >> 52) as i32 - 1075 + zeros as i32);
    if power < 0 {
        return Some((odd.checked_mul(5u64.checked_pow(power.unsigned_abs())?)?, power));
    }
    let mut tens = 0;
    while tens < power && odd % 5 == 0 {
        (odd, tens) = (odd / 5, tens + 1);
    }
    Some((odd.checked_mul(2u64.checked_pow((power - tens) as u32)?)?, tens))
}

/// A 32-bit number has the digits of its double where its own are in doubt: if it lies halfway between two
/// shortest texts, or a shortest text lies halfway to its neighbour.
fn digits(form: Form, size: f64) -> Digits {
    if form != Form::Single || size == 0.0 {
        return shortest(size);
    }
    let (single, own) = (size as f32, shortest(size as f32));
    let is_tie = exactly(size).is_some_and(|all| len(all) == len(own) + 1 && all.0 % 10 == 5);
    let is_on_edge = [single.next_down(), single.next_up()].into_iter().any(|next| {
        exactly(size.midpoint(next.into())).is_some_and(|edge| edge == own || len(edge) < len(own))
    });
    if is_tie || is_on_edge { shortest(size) } else { own }
}

pub(crate) fn value(form: Form, key: i64) -> Decimal {
    let number = number(form, key);
    if number.is_infinite() {
        return Decimal::infinity(number < 0.0);
    }
    let (digits, exponent) = digits(form, number.abs());
    Decimal::shifted(digits as i64 * if number < 0.0 { -1 } else { 1 }, exponent)
}

/// Adds the text, which has an exponent from 10^16 on and below 10^-4.
pub(crate) fn write(form: Form, key: i64, text: &mut String) {
    let number = number(form, key);
    text.extend(number.is_sign_negative().then_some('-'));
    if number.is_infinite() {
        return text.push_str("inf");
    }
    let ((digits, exponent), mut buffer) = (digits(form, number.abs()), itoa::Buffer::new());
    let (digits, zeros) =
        (buffer.format(digits), |count: i32| &"0000000000000000"[..count as usize]);
    match digits.len() as i32 + exponent {
        whole @ (..-3 | 17..) => {
            text.extend([&digits[..1], if digits.len() > 1 { "." } else { "" }, &digits[1..]]);
            _ = write!(text, "e{:+03}", whole - 1);
        }
        whole @ ..=0 => text.extend(["0.", zeros(-whole), digits]),
        _ if exponent >= 0 => text.extend([digits, zeros(exponent), ".0"]),
        whole => text.extend([&digits[..whole as usize], ".", &digits[whole as usize..]]),
    }
}

/// The numbers in [`Form::Short`], if all have at most 15 digits, as then those are the shortest that give them
/// back. Arithmetic on that form is much faster.
pub(crate) fn as_short(values: impl Iterator<Item = f64> + Clone) -> Option<(Form, Vec<i64>)> {
    let scaled = |value: f64, scale: u32| {
        let unit = 10i64.pow(scale) as f64;
        let number = (value * unit + 0.5f64.copysign(value)) as i64;
        let is_plain = value.abs() >= 1e-4 || value.to_bits() == 0;
        let fits =
            is_plain && number.unsigned_abs() < 10u64.pow(15) && number as f64 / unit == value;
        if value.is_nan() { Some(NULL) } else { fits.then_some(number) }
    };
    let scale = values
        .clone()
        .try_fold(1, |least, it| (least..16).find(|&scale| scaled(it, scale).is_some()))?;
    Some((Form::Short(scale), values.map(|it| scaled(it, scale)).collect::<Option<_>>()?))
}

#[cfg(test)]
mod tests {
    use super::{Form, key, value};
    use crate::Decimal;

    #[test]
    fn texts_are_those_of_duckdb() {
        let doubles =
            ["0.0", "-0.0", "0.0001", "1.5e-05", "1e+16", "9999999999999998.0", "5e-324", "-inf"];
        let ties = ["1125899906842624.2", "1125899906842624.8", "1.7976931348623157e+308"];
        let singles =
            ["0.1", "343126.125", "0.000244140625", "44623648.0", "3.4028235e+38", "1e-45", "inf"];
        for (form, texts) in
            [(Form::Double, &doubles[..]), (Form::Double, &ties), (Form::Single, &singles)]
        {
            for text in texts {
                let (key, mut written) = (key(form, text.parse().unwrap()), String::new());
                form.write(key, &mut written);
                assert_eq!((&written.as_str(), form.read(text.as_bytes())), (text, Some(key)));
                let spelt = Decimal::parse(text).unwrap().unwrap_or(Decimal::infinity(key < 0));
                assert_eq!(value(form, key), spelt);
            }
        }
        assert_eq!(Form::Double.read(b"1.50"), None);
    }
}
