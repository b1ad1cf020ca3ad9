//! Exact decimal numbers: an `i128` times a power of ten, with a big number behind that.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use fo_check_base::{Error, Result};
use num_bigint::{BigInt, Sign};

/// The most digits of a number, written without an exponent.
pub const MOST_DIGITS: usize = 4_000;

/// The least number of digits to which a quotient or a root is worked out.
const PRECISION: u32 = 18;

/// `mantissa × 10^exponent`. Equal numbers need not have equal fields.
#[derive(Clone, Debug)]
pub struct Decimal {
    mantissa: Mantissa,
    exponent: i32,
}

#[derive(Clone, Debug)]
enum Mantissa {
    /// Never `i128::MIN`, so that it can be negated.
    Small(i128),
    Big(Arc<BigInt>),
    /// ±[`INFINITE`], or ±1 for a [bound](Decimal::bounded).
    Endless(i8),
}

const INFINITE: i8 = 2;

/// The powers of ten that fit.
pub(crate) const TENS: [i128; 39] = {
    let (mut all, mut at) = ([1; 39], 1);
    while at < all.len() {
        all[at] = 10 * all[at - 1];
        at += 1;
    }
    all
};

fn ten(power: u32) -> BigInt {
    BigInt::from(10).pow(power)
}

fn digits(number: &BigInt) -> u32 {
    match u128::try_from(number.magnitude()) {
        Ok(small) => small.checked_ilog10().map_or(0, |log| log + 1),
        Err(_) => {
            let least = ((number.bits() - 1) as f64 * std::f64::consts::LOG10_2) as u32 + 1;
            least + u32::from(number.magnitude() >= ten(least).magnitude())
        }
    }
}

fn too_long() -> Error {
    Error::input(format!("a number has more digits than the limit of {MOST_DIGITS}"))
}

impl From<i64> for Decimal {
    fn from(whole: i64) -> Self {
        Self::scaled(whole, 0)
    }
}

impl Decimal {
    /// `number / 10^scale`.
    pub fn scaled(number: i64, scale: u32) -> Self {
        Self::shifted(number.into(), -(scale as i32))
    }

    /// `number × 10^exponent`.
    pub(crate) fn shifted(number: i128, exponent: i32) -> Self {
        Self { mantissa: Mantissa::Small(number), exponent }
    }

    /// What is above or below every number. It can be compared, but takes part in no arithmetic.
    pub fn infinity(is_negative: bool) -> Self {
        Self {
            mantissa: Mantissa::Endless(if is_negative { -INFINITE } else { INFINITE }),
            exponent: 0,
        }
    }

    pub fn is_infinite(&self) -> bool {
        self.beyond().abs() == INFINITE
    }

    /// The number itself, or for an infinity a bound between it and all finite numbers. A sum with a bound is
    /// that bound, so `s + t < u` is the same as `s < bounded(u) - t` for a finite `s`.
    pub fn bounded(&self) -> Self {
        match self.beyond() {
            0 => self.clone(),
            side => Self { mantissa: Mantissa::Endless(side.signum()), exponent: 0 },
        }
    }

    /// 0 for a finite number.
    fn beyond(&self) -> i8 {
        if let Mantissa::Endless(side) = self.mantissa { side } else { 0 }
    }

    fn new(mantissa: BigInt, exponent: i32) -> Result<Self> {
        let len = digits(&mantissa) as i64;
        if len == 0 {
            return Ok(0.into());
        }
        if (len + i64::from(exponent.max(0))).max(-i64::from(exponent)) > MOST_DIGITS as i64 {
            return Err(too_long());
        }
        let small = i128::try_from(&mantissa).ok().filter(|&small| small != i128::MIN);
        let mantissa = small.map_or_else(|| Mantissa::Big(Arc::new(mantissa)), Mantissa::Small);
        Ok(Self { mantissa, exponent })
    }

    /// The number, if it needs no further check.
    fn small(mantissa: Option<i128>, exponent: i32) -> Option<Self> {
        let mantissa = mantissa.filter(|&small| small != i128::MIN && exponent.abs() < 1_000)?;
        Some(Self { mantissa: Mantissa::Small(mantissa), exponent })
    }

    /// The infinity that a text such as `inf` or `-Infinity` spells.
    pub fn parse_infinite(text: &str) -> Option<Self> {
        let word = text.strip_prefix(['+', '-']).unwrap_or(text);
        let fits = word.eq_ignore_ascii_case("inf") || word.eq_ignore_ascii_case("infinity");
        fits.then(|| Self::infinity(text.starts_with('-')))
    }

    /// The number that a text such as `-0.50`, `+7`, `.5` or `1e2` spells, if it spells one.
    pub fn parse(text: &str) -> Result<Option<Self>> {
        let is_digits = |part: &str| part.bytes().all(|c| c.is_ascii_digit());
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let (body, power) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = body.split_once('.').unwrap_or((body, ""));
        let size = power.strip_prefix(['+', '-']).unwrap_or(power);
        let len = whole.len() + fraction.len();
        if len == 0 || size.len() > 3 || ![whole, fraction, size].into_iter().all(is_digits) {
            return Ok(None);
        }
        let Ok(power) = power.parse::<i32>() else { return Ok(None) };
        if len > MOST_DIGITS {
            return Err(too_long());
        }
        let (exponent, all) =
            (power - fraction.len() as i32, whole.bytes().chain(fraction.bytes()));
        let small = (len <= 38).then(|| all.clone().fold(0, |n, c| 10 * n + i128::from(c - b'0')));
        let big = || BigInt::parse_bytes(&Vec::from_iter(all), 10).unwrap_or_default();
        let number = Self::small(small, exponent).map_or_else(|| Self::new(big(), exponent), Ok)?;
        Ok(Some(if text.starts_with('-') { number.negated() } else { number }))
    }

    /// A finite number, to 15 digits.
    pub fn rounded(number: f64) -> Option<Self> {
        if number == 0.0 {
            return Some(0.into());
        }
        let exponent = (number.abs().log10().floor() as i32).clamp(-280, 308) - 14;
        let mantissa = (number * 10f64.powi(-exponent)).round();
        Self::small(number.is_finite().then_some(mantissa as i128), exponent)
    }

    pub fn to_f64(&self) -> f64 {
        match (&self.mantissa, self.exponent) {
            (&Mantissa::Endless(side), _) => f64::from(side) * f64::INFINITY,
            (&Mantissa::Small(small), -22..=0) => small as f64 / 10f64.powi(-self.exponent),
            _ => {
                format!("{}e{}", self.big(self.exponent), self.exponent).parse().unwrap_or(f64::NAN)
            }
        }
    }

    /// The mantissa for an exponent that is no larger than its own, if it is small.
    pub(crate) fn at(&self, exponent: i32) -> Option<i128> {
        match self.mantissa {
            Mantissa::Small(small) if exponent == self.exponent || small == 0 => Some(small),
            Mantissa::Small(small) => {
                small.checked_mul(*TENS.get((self.exponent - exponent) as usize)?)
            }
            Mantissa::Big(_) | Mantissa::Endless(_) => None,
        }
    }

    /// The same, of any size.
    fn big(&self, exponent: i32) -> BigInt {
        let power = ten((self.exponent - exponent) as u32);
        match &self.mantissa {
            &Mantissa::Small(small) => power * small,
            Mantissa::Big(big) => power * &**big,
            &Mantissa::Endless(side) => ten(2 * MOST_DIGITS as u32) * side,
        }
    }

    /// The number of digits after the point that it is kept with.
    pub fn scale(&self) -> u32 {
        self.exponent.min(0).unsigned_abs()
    }

    /// The greatest whole number that is at most `self × 10^scale`, as far as an `i64` goes, and
    /// whether that is exact.
    pub fn floor_at(&self, scale: u32) -> (i64, bool) {
        let exponent = -(scale as i32);
        let common = exponent.min(self.exponent);
        let unit = (exponent - common) as u32;
        let (floor, exact) = match (self.at(common), TENS.get(unit as usize).copied()) {
            _ if self.beyond() != 0 => (None, false),
            (Some(small), Some(1)) => (i64::try_from(small).ok(), true),
            (Some(small), Some(unit)) => {
                (small.div_euclid(unit).try_into().ok(), small % unit == 0)
            }
            _ => {
                let (floor, rest) = floored(&self.big(common), &ten(unit));
                (i64::try_from(floor).ok(), rest.sign() == Sign::NoSign)
            }
        };
        let beyond = || (if self.sign().is_lt() { i64::MIN } else { i64::MAX }, false);
        floor.map_or_else(beyond, |floor| (floor, exact))
    }

    /// How it compares with 0.
    pub fn sign(&self) -> Ordering {
        match &self.mantissa {
            Mantissa::Small(small) => small.cmp(&0),
            Mantissa::Big(big) => big.sign().cmp(&Sign::NoSign),
            Mantissa::Endless(side) => side.cmp(&0),
        }
    }

    pub fn negated(&self) -> Self {
        let mantissa = match &self.mantissa {
            Mantissa::Small(small) => Mantissa::Small(-small),
            Mantissa::Big(big) => Mantissa::Big(Arc::new(-&**big)),
            Mantissa::Endless(side) => Mantissa::Endless(-side),
        };
        Self { mantissa, ..*self }
    }

    pub fn abs(&self) -> Self {
        if self.sign().is_lt() { self.negated() } else { self.clone() }
    }

    pub fn plus(&self, other: &Self) -> Result<Self> {
        let exponent = self.exponent.min(other.exponent);
        let small = self.at(exponent).zip(other.at(exponent)).and_then(|(a, b)| a.checked_add(b));
        let other_way = || match [self, other].into_iter().find(|it| it.beyond() != 0) {
            Some(bound) => Ok(bound.clone()),
            None => Self::new(self.big(exponent) + other.big(exponent), exponent),
        };
        Self::small(small, exponent).map_or_else(other_way, Ok)
    }

    pub fn times(&self, other: &Self) -> Result<Self> {
        let (mine, theirs) = (self.exponent, other.exponent);
        let small = self.at(mine).zip(other.at(theirs)).and_then(|(a, b)| a.checked_mul(b));
        Self::small(small, mine + theirs)
            .map_or_else(|| Self::new(self.big(mine) * other.big(theirs), mine + theirs), Ok)
    }

    /// The remainder that has the sign of `other`, which is not 0.
    pub fn modulo(&self, other: &Self) -> Result<Self> {
        let exponent = self.exponent.min(other.exponent);
        let rest = |(a, b): (i128, i128)| {
            a.checked_rem(b).map(|r| if r != 0 && (r < 0) != (b < 0) { r + b } else { r })
        };
        let small = self.at(exponent).zip(other.at(exponent)).and_then(rest);
        let big = || Self::new(floored(&self.big(exponent), &other.big(exponent)).1, exponent);
        Self::small(small, exponent).map_or_else(big, Ok)
    }

    pub fn floor(&self) -> Result<Self> {
        match self.floor_at(0).0 {
            _ if self.exponent >= 0 => Ok(self.clone()),
            i64::MIN | i64::MAX => {
                Self::new(floored(&self.big(self.exponent), &ten(self.scale())).0, 0)
            }
            floor => Ok(floor.into()),
        }
    }

    /// To so many digits after the point, or before it if they are negative. Halves go away from zero.
    pub fn round(&self, places: i32) -> Result<Self> {
        if self.exponent >= -places {
            return Ok(self.clone());
        }
        let power = |exponent| Self { mantissa: Mantissa::Small(1), exponent };
        let whole = self.abs().times(&power(places))?.plus(&Self::scaled(5, 1))?.floor()?;
        let size = whole.times(&power(-places))?;
        Ok(if self.sign().is_lt() { size.negated() } else { size })
    }

    /// The quotient by a number that is not 0. Its whole part is exact.
    pub fn over(&self, other: &Self) -> Result<Self> {
        let natural = self.exponent - other.exponent;
        let shift = |mine: u32, theirs: u32| {
            (PRECISION + theirs).saturating_sub(mine).max((natural + 1).max(0) as u32)
        };
        if let (Some(a), Some(b)) = (self.at(self.exponent), other.at(other.exponent)) {
            let len = |small: i128| small.unsigned_abs().checked_ilog10().unwrap_or(0);
            let shift = shift(len(a), len(b)) as i32;
            let quotient = self.at(self.exponent - shift).map(|a| {
                let quotient = a / b;
                quotient + i128::from(a % b != 0 && quotient % 5 == 0) * quotient.signum()
            });
            if let Some(quotient) = Self::small(quotient, natural - shift) {
                return Ok(quotient);
            }
        }
        let (a, b) = (self.big(self.exponent), other.big(other.exponent));
        let shift = shift(digits(&a), digits(&b));
        let a = a * ten(shift);
        Self::new(marked(&a / &b, (a % b).sign() != Sign::NoSign), natural - shift as i32)
    }

    /// The square root of a number that is not negative.
    pub fn sqrt(&self) -> Result<Self> {
        let len = match self.mantissa {
            Mantissa::Small(small) => small.checked_ilog10().map_or(0, |log| log + 1),
            _ => digits(&self.big(self.exponent)),
        };
        let exponent = (self.exponent - (2 * PRECISION).saturating_sub(len) as i32).div_euclid(2);
        let small = self.at(2 * exponent).map(|square| {
            let root = square.isqrt();
            root + i128::from(root * root != square && root % 5 == 0)
        });
        if let Some(root) = Self::small(small, exponent) {
            return Ok(root);
        }
        let square = self.big(2 * exponent);
        let root = square.sqrt();
        let is_inexact = &root * &root != square;
        Self::new(marked(root, is_inexact), exponent)
    }
}

/// A result that was cut short never ends in 0 or 5. So it compares with any shorter number just as
/// the true result does.
fn marked(cut: BigInt, is_inexact: bool) -> BigInt {
    match cut.sign() {
        _ if !is_inexact || (&cut % 5u32).sign() != Sign::NoSign => cut,
        Sign::Minus => cut - 1,
        _ => cut + 1,
    }
}

/// The quotient rounded down, and the remainder.
fn floored(a: &BigInt, b: &BigInt) -> (BigInt, BigInt) {
    let (quotient, rest) = (a / b, a % b);
    if rest.sign() == -b.sign() { (quotient - 1, rest + b) } else { (quotient, rest) }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        let exponent = self.exponent.min(other.exponent);
        let is_small = |it: &Self| matches!(it.mantissa, Mantissa::Small(_));
        match (self.at(exponent), other.at(exponent)) {
            (Some(a), Some(b)) => a.cmp(&b),
            _ if self.beyond() | other.beyond() != 0 => self.beyond().cmp(&other.beyond()),
            // The one that overflows is the larger in size.
            (None, Some(_)) if is_small(self) => self.sign(),
            (Some(_), None) if is_small(other) => other.sign().reverse(),
            _ => self.big(exponent).cmp(&other.big(exponent)),
        }
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Decimal {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Decimal {}

/// Plain digits, with no needless zero.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.beyond() != 0 {
            return f.write_str(if self.beyond() < 0 { "-inf" } else { "inf" });
        }
        let (scale, size) = (self.scale() as usize, self.abs().big(self.exponent.min(0)));
        let digits = format!("{:0>1$}", size.to_string(), scale + 1);
        let (whole, fraction) = digits.split_at(digits.len() - scale);
        let (sign, fraction) =
            (if self.sign().is_lt() { "-" } else { "" }, fraction.trim_end_matches('0'));
        write!(f, "{sign}{whole}{}{fraction}", if fraction.is_empty() { "" } else { "." })
    }
}
