//! Runs a compiled term on a batch, in one loop.
//!
//! Generated code writes the term once, for any [`Number`]. That is instantiated for scaled `i64`,
//! and for values of any kind and size in case those do not fit.

use std::ops::{Add, Mul, Sub};

use fo_check_base::Result;

use crate::value::{Kind, Operator};
use crate::vector::{Fixed, MOST_SCALE, NULL, POWERS, Vector, fits};

/// What a compiled term computes with.
pub trait Number: Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Sized {}

/// A scaled number. Its kind and scale are the same for a whole batch, and so leave the loop.
#[derive(Clone, Copy)]
pub struct Quick {
    number: i64,
    kind: Option<Kind>,
    scale: u32,
    overflows: bool,
}

/// The values of a whole batch, or the error on the way to them.
pub struct Exact(Result<Vector>);

impl Quick {
    #[inline(always)]
    fn at(self, scale: u32) -> (i64, bool) {
        self.number.overflowing_mul(POWERS[(scale - self.scale).min(MOST_SCALE) as usize])
    }

    #[inline(always)]
    fn apply(self, operator: Operator, other: Self) -> Self {
        let scale = match operator {
            Operator::Multiply => self.scale + other.scale,
            _ => self.scale.max(other.scale),
        };
        let ((a, first), (b, second)) = match operator {
            Operator::Multiply => ((self.number, false), (other.number, false)),
            _ => (self.at(scale), other.at(scale)),
        };
        let (number, third) = match operator {
            Operator::Add => a.overflowing_add(b),
            Operator::Subtract => a.overflowing_sub(b),
            _ => a.overflowing_mul(b),
        };
        let kind = self.kind.zip(other.kind).and_then(|(a, b)| operator.kind(a, b));
        let overflows = self.overflows | other.overflows | first | second | third;
        Self { number, kind, scale, overflows }
    }
}

impl Exact {
    fn apply(self, operator: Operator, other: Self) -> Self {
        Self(self.0.and_then(|a| a.apply(operator, other.0?)))
    }
}

macro_rules! numbers {
    ($($number:ident),*) => {$(
        impl Number for $number {}
        numbers!($number: Add add Add, Sub sub Subtract, Mul mul Multiply);
    )*};
    ($number:ident: $($trait:ident $method:ident $operator:ident),*) => {$(
        impl $trait for $number {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.apply(Operator::$operator, other)
            }
        }
    )*};
}

numbers!(Quick, Exact);

impl Vector {
    /// A term's value for each row of its `N` inputs. Both functions are that term.
    #[inline(always)]
    pub fn fused<const N: usize>(
        inputs: &[Self],
        quick: impl Fn([Quick; N]) -> Quick,
        exact: impl Fn([Exact; N]) -> Exact,
    ) -> Result<Self> {
        let len = inputs[0].len();
        let fixed: Option<Vec<&Fixed>> = inputs.iter().map(Self::fixed).collect();
        let quickly = fixed.and_then(|fixed| quickly(fixed.try_into().ok()?, len, quick));
        // What does not fit is worked out an operation at a time, each in the narrowest way that it allows.
        quickly.map_or_else(|| exact(std::array::from_fn(|at| Exact(Ok(inputs[at].clone())))).0, Ok)
    }
}

#[inline(always)]
fn quickly<const N: usize>(
    inputs: [&Fixed; N],
    len: usize,
    term: impl Fn([Quick; N]) -> Quick,
) -> Option<Vector> {
    let forms = inputs.map(|it| Quick {
        number: 0,
        kind: Some(it.kind),
        scale: it.scale,
        overflows: false,
    });
    let (Quick { kind, scale, .. }, columns) = (term(forms), inputs.map(|it| &it.numbers[..len]));
    let (kind, mut exact) = (kind.filter(|_| scale <= MOST_SCALE)?, true);
    let one = |at: usize| {
        let result =
            term(std::array::from_fn(|input| Quick { number: columns[input][at], ..forms[input] }));
        let none = columns.iter().fold(false, |none, column| none | (column[at] == NULL));
        exact &= none | !result.overflows & fits(result.number);
        if none { NULL } else { result.number }
    };
    let numbers = (0..len).map(one).collect();
    exact.then_some(Vector::Fixed(Fixed { kind, scale, numbers }))
}
