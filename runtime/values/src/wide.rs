//! Scaled numbers of up to 37 digits. They hold the exact values of doubles, and of products that outgrow 64 bits.

use std::borrow::Cow;

use fo_check_base::parallel;

use crate::decimal::{Decimal, TENS};
use crate::floats;
use crate::form::Form;
use crate::value::{Kind, Operator, Value};
use crate::vector::{NULL, Vector};

/// Numbers times `10^scale`. Each is below 2^125 in size, so that the sum of two fits.
#[derive(Clone, Debug)]
pub struct Wide {
    pub scale: u32,
    pub numbers: Vec<i128>,
}

const BITS: u32 = 125;
const MOST_SCALE: u32 = 37;

impl Wide {
    /// Stands for no value.
    pub const NULL: i128 = i128::MIN;

    /// The values of some floating-point numbers, by their keys, if they fit.
    pub(crate) fn of_floats(form: Form, keys: &[i64]) -> Option<Self> {
        let (mut least, mut most, mut is_finite) = (0, i32::MIN / 2, true);
        let parts = Vec::from_iter(keys.iter().map(|&key| {
            let number = floats::number(form, key);
            if key == NULL || number.is_infinite() {
                is_finite &= key == NULL;
                return (NULL, 0);
            }
            let (digits, exponent) = floats::parts(form, number);
            if digits != 0 {
                (least, most) = (least.min(exponent), most.max(exponent));
            }
            (digits, exponent)
        }));
        // Each has up to 17 digits of its own.
        let scale = Some(least.unsigned_abs())
            .filter(|&it| is_finite && it <= MOST_SCALE && most - least <= 20)?;
        let number = |&(digits, exponent): &(i64, i32)| match digits {
            NULL => Self::NULL,
            _ => i128::from(digits) * TENS[(exponent - least).min(20) as usize],
        };
        Some(Self { scale, numbers: parts.iter().map(number).collect() })
    }

    /// Scaled numbers of either width.
    pub(crate) fn of(vector: &Vector) -> Option<Cow<'_, Self>> {
        match vector {
            Vector::Wide(own) => Some(Cow::Borrowed(own)),
            Vector::Fixed(narrow) if narrow.kind == Kind::Number => {
                let numbers = narrow
                    .numbers
                    .iter()
                    .map(|&it| if it == NULL { Self::NULL } else { it.into() });
                Some(Cow::Owned(Self { scale: narrow.scale, numbers: numbers.collect() }))
            }
            _ => None,
        }
    }

    /// Makes some parts wide numbers of one scale, if they are all scaled numbers that fit it.
    pub fn unify(parts: &mut [Vector], threads: usize) -> Option<(u32, Vec<&Self>)> {
        let scale = |part: &Vector| match part {
            Vector::Wide(wide) => Some(wide.scale),
            _ => part.fixed().filter(|it| it.kind == Kind::Number).map(|it| it.scale),
        };
        let scale = parts.iter().try_fold(0, |most, part| Some(most.max(scale(part)?)))?;
        let done = parallel::each(
            threads,
            parts.iter_mut().collect(),
            |(): &mut (), part: &mut Vector| {
                if let Cow::Owned(wide) = Self::of(part)? {
                    *part = Vector::Wide(wide);
                }
                let Vector::Wide(wide) = part else { return None };
                let factor = wide.factor(scale)?;
                wide.numbers
                    .iter_mut()
                    .filter(|it| factor > 1 && **it != Self::NULL)
                    .for_each(|it| *it *= factor);
                wide.scale = scale;
                Some(&*wide)
            },
        );
        Some((scale, done.into_iter().collect::<Option<_>>()?))
    }

    /// It has no zeros at its end, as the digits of a quotient must not depend on the other numbers of a batch.
    pub fn value(mut number: i128, mut scale: u32) -> Value {
        if number == Self::NULL {
            return Value::None;
        }
        while scale > 0 && number & 1 == 0 && number % 5 == 0 {
            (number, scale) = (number / 10, scale - 1);
        }
        Value::Number(Decimal::shifted(number, -(scale as i32)))
    }

    /// No number has more bits.
    pub fn bits(&self) -> u32 {
        let sizes = self.numbers.iter().fold(0, |all, it| all | it.unsigned_abs());
        u128::BITS - (sizes & i128::MAX as u128).leading_zeros()
    }

    /// What its numbers must be multiplied by for a scale that is no smaller, if they fit that.
    pub(crate) fn factor(&self, scale: u32) -> Option<i128> {
        let factor = TENS[(scale - self.scale) as usize];
        (factor == 1 || self.bits() + factor.ilog2() < BITS).then_some(factor)
    }

    /// What `combine` makes of each number and its partner, at one scale, or else `none`.
    #[inline(always)]
    pub(crate) fn aligned<T: Copy>(
        &self,
        other: &Self,
        none: T,
        mut combine: impl FnMut(i128, i128) -> T,
    ) -> Option<Vec<T>> {
        let scale = self.scale.max(other.scale);
        let (mine, theirs) = (self.factor(scale)?, other.factor(scale)?);
        let one = |(&a, &b): (&i128, &i128)| {
            if a == Self::NULL || b == Self::NULL { none } else { combine(a * mine, b * theirs) }
        };
        Some(self.numbers.iter().zip(&other.numbers).map(one).collect())
    }

    /// The operator on each number and its partner, if that is sure to fit.
    pub(crate) fn apply(&self, operator: Operator, other: &Self) -> Option<Self> {
        let (scale, numbers) = match operator {
            Operator::Add => {
                (self.scale.max(other.scale), self.aligned(other, Self::NULL, |a, b| a + b)?)
            }
            Operator::Subtract => {
                (self.scale.max(other.scale), self.aligned(other, Self::NULL, |a, b| a - b)?)
            }
            Operator::Multiply
                if self.bits() + other.bits() <= BITS && self.scale + other.scale <= MOST_SCALE =>
            {
                let one = |(&a, &b): (&i128, &i128)| {
                    if a == Self::NULL || b == Self::NULL { Self::NULL } else { a * b }
                };
                (
                    self.scale + other.scale,
                    self.numbers.iter().zip(&other.numbers).map(one).collect(),
                )
            }
            _ => return None,
        };
        Some(Self { scale, numbers }).filter(|it| it.bits() <= BITS)
    }

    /// Whether the sum of any so many of its numbers fits.
    pub fn can_add_up(&self, count: usize) -> bool {
        self.bits() + count.next_power_of_two().ilog2() <= BITS
    }
}
