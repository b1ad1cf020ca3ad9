//! Floating-point numbers as cells: each is kept as a key that sorts as it does, and has the text that DuckDB
//! gives it. Its value is what that text spells.

use std::cmp::Ordering;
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
#[inline(always)]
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

const FIVES: [u64; 28] = {
    let (mut all, mut at) = ([1; 28], 1);
    while at < all.len() {
        all[at] = 5 * all[at - 1];
        at += 1;
    }
    all
};

/// The same as `number / 10^places`, perhaps with zeros at its end, for doubles of everyday sizes. There 128 bits hold
/// all exactly, and no text is needed.
///
/// The places are as many as make the gap between two doubles from 1 to 10 units wide. So at most one multiple of 10
/// rounds to this double, and is the shortest. Otherwise the nearest whole number is.
#[inline(always)]
pub(crate) fn scaled(number: f64) -> Option<(i64, u32)> {
    let (fraction, halvings) =
        (number.to_bits() & u64::MAX >> 12, 1075 - (number.abs().to_bits() >> 52) as i32);
    if !(1..=83).contains(&halvings) || fraction == 0 {
        return None;
    }
    // This is the logarithm of 2^halvings, rounded up.
    let places = ((halvings as u32 * 315_653) >> 20) + 1;
    // In units of 2^-shift, this is half the gap. No end of that interval is a whole number.
    let (half, shift) = (FIVES[places as usize], halvings as u32 - places + 1);
    let exact = u128::from(2 * (fraction | 1 << 52)) * u128::from(half);
    let (floor, rest, unit) =
        ((exact >> shift) as u64, exact as u64 & ((1 << shift) - 1), 1u64 << shift);
    let (last, below) = (floor % 10, floor % 10 * unit + rest);
    let nearest = floor + u64::from(2 * rest + (floor & 1) > unit);
    let up = if 10 * unit - below < half { floor - last + 10 } else { nearest };
    let digits = if below < half { floor - last } else { up } as i64;
    Some((if number < 0.0 { -digits } else { digits }, places))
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

/// The value of a finite number, as digits and a power of ten.
#[inline(always)]
pub(crate) fn parts(form: Form, number: f64) -> (i64, i32) {
    if let Some((digits, places)) = scaled(number).filter(|_| form == Form::Double) {
        return (digits, -(places as i32));
    }
    let (digits, exponent) = digits(form, number.abs());
    (digits as i64 * if number < 0.0 { -1 } else { 1 }, exponent)
}

pub(crate) fn value(form: Form, key: i64) -> Decimal {
    let number = number(form, key);
    if number.is_infinite() {
        return Decimal::infinity(number < 0.0);
    }
    let (digits, exponent) = parts(form, number);
    let (size, exponent) = stripped((digits.unsigned_abs(), exponent));
    Decimal::shifted(i128::from(size) * i128::from(digits.signum()), exponent)
}

impl Form {
    /// The value that a [key](crate::Column::float_keys) of floats stands for.
    pub fn value_of_key(self, key: i64) -> Decimal {
        value(self, key)
    }

    /// The first key of a float that is at least a number, and that of the first that is greater. A float's text is
    /// nearer to it than to any other float, so only the nearest one needs a close look.
    pub fn keys_from(self, number: &Decimal) -> [i64; 2] {
        let key = nearest(self, &number.to_string()).map_or(0, |key| key + i64::from(key == -1));
        match value(self, key).cmp(number) {
            Ordering::Less => [key + 1; 2],
            Ordering::Equal => [key, key + 1],
            Ordering::Greater => [key; 2],
        }
    }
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
    fn the_quick_digits_are_the_shortest() {
        let (mut bits, mut quick) = (1u64, 0);
        for round in 0..2_000_000u64 {
            bits = bits
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1_442_695_040_888_963_407);
            let number = match round % 3 {
                0 => (bits >> 40) as f64 / 10f64.powi((round % 17) as i32),
                1 => f64::from_bits((985 + round % 95) << 52 | bits >> 12),
                _ => f64::from_bits(
                    (985 + round % 95) << 52 | bits >> 12 & u64::MAX << ((bits >> 20) % 52),
                ),
            };
            if let Some((digits, places)) = super::scaled(number) {
                assert_eq!(
                    super::stripped((digits as u64, -(places as i32))),
                    super::shortest(number),
                    "{number}"
                );
                quick += 1;
            }
        }
        assert!(quick > 1_500_000);
    }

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
        for text in ["1.50", "1.00000000000000001", "123.45678901234569001", "7"] {
            assert_eq!(Form::Double.read(text.as_bytes()), None);
        }
    }
}
