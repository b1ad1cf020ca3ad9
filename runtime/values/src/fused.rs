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
    /// Whether it stands for all numbers up to its size. Only then does `overflows` matter.
    is_bound: bool,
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
            Operator::Subtract if self.is_bound => a.overflowing_add(b),
            Operator::Subtract => a.overflowing_sub(b),
            _ => a.overflowing_mul(b),
        };
        let kind = self.kind.zip(other.kind).and_then(|(a, b)| operator.kind(a, b));
        let overflows = self.overflows | other.overflows | first | second | third;
        Self { number, kind, scale, overflows, ..self }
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
    // No number is larger than all their bits together. The bit of `NULL` is none of theirs.
    let sizes =
        inputs.map(|it| it.numbers.iter().fold(0, |all, it| all | it.unsigned_abs()) as i64);
    let form = |input: usize, number: i64, is_bound: bool| {
        let &Fixed { kind, scale, .. } = inputs[input];
        Quick { number, kind: Some(kind), scale, is_bound, overflows: false }
    };
    let most = term(std::array::from_fn(|input| form(input, sizes[input] & i64::MAX, true)));
    let Quick { kind, scale, .. } = most;
    let kind = kind.filter(|_| scale <= MOST_SCALE && !most.overflows && fits(most.number))?;
    let columns = inputs.map(|it| &it.numbers[..len]);
    let one = |at| term(std::array::from_fn(|input| form(input, columns[input][at], false))).number;
    let mut numbers = Vec::from_iter((0..len).map(one));
    for (column, _) in columns.iter().zip(sizes).filter(|it| it.1 < 0) {
        numbers
            .iter_mut()
            .zip(*column)
            .for_each(|(own, &it)| *own = if it == NULL { NULL } else { *own });
    }
    Some(Vector::Fixed(Fixed { kind, scale, numbers }))
}
