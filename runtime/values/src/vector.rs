//! The values of one term for a batch of rows.

use std::borrow::Cow;
use std::cmp::Ordering;

use fo_check_base::{Result, memory};

use crate::decimal::Decimal;
use crate::value::{Kind, Operator, Value};
use crate::wide::Wide;

/// Stands for no value among scaled numbers.
pub const NULL: i64 = i64::MIN;

/// The most digits after the point of a scaled number.
pub(crate) const MOST_SCALE: u32 = 18;

pub(crate) const POWERS: [i64; MOST_SCALE as usize + 1] = {
    let (mut powers, mut at) = ([1; MOST_SCALE as usize + 1], 0);
    while at < powers.len() {
        powers[at] = crate::decimal::TENS[at] as i64;
        at += 1;
    }
    powers
};

#[derive(Clone, Debug)]
pub enum Vector {
    Fixed(Fixed),
    Wide(Wide),
    Mixed(Vec<Value>),
}

/// Numbers, or dates, times `10^scale`. None is `i64::MAX`, so that each has a successor.
#[derive(Clone, Debug)]
pub struct Fixed {
    pub kind: Kind,
    pub scale: u32,
    pub numbers: Vec<i64>,
}

#[inline(always)]
pub(crate) fn fits(number: i64) -> bool {
    (number != NULL) & (number != i64::MAX)
}

impl Fixed {
    pub fn value(&self, number: i64) -> Value {
        if number == NULL {
            Value::None
        } else {
            Value::of(self.kind, Decimal::scaled(number, self.scale))
        }
    }

    /// The same values with a scale that is no smaller, if they fit.
    fn rescale(&mut self, scale: u32) -> bool {
        let factor = 10i64.pow(scale - self.scale);
        let bound = (i64::MAX / factor).unsigned_abs();
        if factor > 1 {
            // No number is larger than all their bits together. The bit of `NULL` is none of theirs.
            let sizes =
                self.numbers.iter().fold(0, |all, it| all | it.unsigned_abs()) & i64::MAX as u64;
            if sizes >= bound {
                return false;
            }
            self.numbers
                .iter_mut()
                .for_each(|it| *it = if *it == NULL { NULL } else { *it * factor });
        }
        self.scale = scale;
        true
    }
}

impl Vector {
    /// Whole numbers, with [`NULL`] for none.
    pub fn whole(numbers: Vec<i64>) -> Self {
        Self::Fixed(Fixed { kind: Kind::Number, scale: 0, numbers })
    }

    /// These values, as scaled numbers if they all fit.
    pub fn of(values: Vec<Value>) -> Self {
        let kind = values.iter().find_map(Value::kind).unwrap_or(Kind::Number);
        let scale = values.iter().filter_map(Value::size).map(Decimal::scale).max().unwrap_or(0);
        let scaled = |value: &Value| match value {
            Value::None => Some(NULL),
            _ if value.kind() != Some(kind) || scale > MOST_SCALE => None,
            _ => Some(value.size()?.floor_at(scale)).filter(|it| it.1 && fits(it.0)).map(|it| it.0),
        };
        match values.iter().map(scaled).collect() {
            Some(numbers) => Self::Fixed(Fixed { kind, scale, numbers }),
            None => Self::Mixed(values),
        }
    }

    /// The values that `value` gives for `0..len`.
    pub fn from_fn(len: usize, value: impl FnMut(usize) -> Result<Value>) -> Result<Self> {
        Ok(Self::of((0..len).map(value).collect::<Result<_>>()?))
    }

    /// Gives some parts one kind and one scale, if they are all scaled numbers that fit those.
    pub fn unify(parts: &mut [Self]) -> Option<(Kind, u32)> {
        let has_values = |fixed: &Fixed| fixed.numbers.iter().any(|&it| it != NULL);
        let forms = parts.iter().filter_map(|part| part.fixed().filter(|fixed| has_values(fixed)));
        let forms = forms.map(|fixed| (fixed.kind, fixed.scale));
        let (kind, scale) = forms.max_by_key(|form| form.1).unwrap_or((Kind::Number, 0));
        let unify = |part: &mut Self| match part {
            Self::Fixed(fixed) => !has_values(fixed) || fixed.kind == kind && fixed.rescale(scale),
            _ => false,
        };
        parts.iter_mut().all(unify).then_some((kind, scale))
    }

    /// The parts, one after another.
    pub fn joined(mut parts: Vec<Self>) -> Result<Self> {
        let len: usize = parts.iter().map(Self::len).sum();
        if let Some((kind, scale)) = Self::unify(&mut parts) {
            let mut numbers = Vec::new();
            memory::reserve(&mut numbers, len)?;
            for part in parts {
                numbers.extend_from_slice(part.fixed().map_or(&[], |fixed| &fixed.numbers));
            }
            return Ok(Self::Fixed(Fixed { kind, scale, numbers }));
        }
        if let Some((scale, parts)) = Wide::unify(&mut parts, 1) {
            let mut numbers = Vec::new();
            memory::reserve(&mut numbers, len)?;
            parts.iter().for_each(|part| numbers.extend_from_slice(&part.numbers));
            return Ok(Self::Wide(Wide { scale, numbers }));
        }
        let mut values = Vec::new();
        memory::reserve(&mut values, len)?;
        parts.into_iter().for_each(|part| values.extend((0..part.len()).map(|at| part.get(at))));
        Ok(Self::Mixed(values))
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Fixed(fixed) => fixed.numbers.len(),
            Self::Wide(wide) => wide.numbers.len(),
            Self::Mixed(values) => values.len(),
        }
    }

    pub fn fixed(&self) -> Option<&Fixed> {
        if let Self::Fixed(fixed) = self { Some(fixed) } else { None }
    }

    pub fn get(&self, at: usize) -> Value {
        match self {
            Self::Fixed(fixed) => fixed.value(fixed.numbers[at]),
            Self::Wide(wide) => Wide::value(wide.numbers[at], wide.scale),
            Self::Mixed(values) => values[at].clone(),
        }
    }

    /// The values at these places.
    pub fn pick(&self, places: impl Iterator<Item = u32>) -> Self {
        match self {
            Self::Fixed(fixed) => {
                let numbers = places.map(|at| fixed.numbers[at as usize]).collect();
                Self::Fixed(Fixed { numbers, ..*fixed })
            }
            Self::Wide(wide) => Self::Wide(Wide {
                numbers: places.map(|at| wide.numbers[at as usize]).collect(),
                ..*wide
            }),
            Self::Mixed(values) => Self::of(places.map(|at| values[at as usize].clone()).collect()),
        }
    }

    /// Its first value, so many times.
    pub fn repeated(&self, len: usize) -> Self {
        match self {
            Self::Fixed(fixed) => {
                Self::Fixed(Fixed { numbers: vec![fixed.numbers[0]; len], ..*fixed })
            }
            Self::Wide(wide) => Self::Wide(Wide { numbers: vec![wide.numbers[0]; len], ..*wide }),
            Self::Mixed(values) => Self::Mixed(vec![values[0].clone(); len]),
        }
    }

    /// Gives two vectors of scaled numbers one scale, if they fit it.
    fn aligned<'a>(&'a mut self, other: &'a mut Self) -> Option<(&'a mut Fixed, &'a Fixed)> {
        let (Self::Fixed(a), Self::Fixed(b)) = (self, other) else { return None };
        let scale = a.scale.max(b.scale);
        (a.rescale(scale) && b.rescale(scale)).then_some((a, b))
    }

    /// Both as wide numbers, if they are scaled numbers.
    fn widened<'a>(&'a self, other: &'a Self) -> Option<(Cow<'a, Wide>, Cow<'a, Wide>)> {
        Some((Wide::of(self)?, Wide::of(other)?))
    }

    /// Whether each value is in one of the orders with its partner that `wanted` accepts.
    pub fn compare(mut self, wanted: impl Fn(Ordering) -> bool, mut other: Self) -> Vec<bool> {
        if let Some((a, b)) = self.aligned(&mut other) {
            let [less, equal, greater] = [Ordering::Less, Ordering::Equal, Ordering::Greater]
                .map(|order| wanted(order) && a.kind == b.kind);
            let holds = |(&a, &b): (&i64, &i64)| {
                (a != NULL) & (b != NULL) & (less & (a < b) | equal & (a == b) | greater & (a > b))
            };
            return a.numbers.iter().zip(&b.numbers).map(holds).collect();
        }
        let [less, equal, greater] =
            [Ordering::Less, Ordering::Equal, Ordering::Greater].map(&wanted);
        let holds = |a: i128, b: i128| less & (a < b) | equal & (a == b) | greater & (a > b);
        if let Some(all) = self.widened(&other).and_then(|(a, b)| a.aligned(&b, false, holds)) {
            return all;
        }
        (0..self.len())
            .map(|at| self.get(at).compare(&other.get(at)).is_some_and(&wanted))
            .collect()
    }

    /// The operator on each value and its partner.
    pub fn apply(mut self, operator: Operator, mut other: Self) -> Result<Self> {
        let quick = match operator {
            Operator::Multiply => self
                .fixed()
                .zip(other.fixed())
                .and_then(|(a, b)| combined(a, operator, b, a.scale + b.scale, i64::checked_mul)),
            Operator::Divide => None,
            _ => self.aligned(&mut other).and_then(|(a, b)| match operator {
                Operator::Add => combined(a, operator, b, a.scale, i64::checked_add),
                Operator::Subtract => combined(a, operator, b, a.scale, i64::checked_sub),
                _ => combined(a, operator, b, a.scale, |a, b| {
                    a.checked_rem(b).map(|r| if r != 0 && (r < 0) != (b < 0) { r + b } else { r })
                }),
            }),
        };
        let wide = || self.widened(&other).and_then(|(a, b)| a.apply(operator, &b)).map(Self::Wide);
        quick.or_else(wide).map_or_else(
            || Self::from_fn(self.len(), |at| self.get(at).apply(operator, &other.get(at))),
            Ok,
        )
    }
}

/// Nothing if some result does not fit.
#[inline(always)]
fn combined(
    a: &Fixed,
    operator: Operator,
    b: &Fixed,
    scale: u32,
    combine: impl Fn(i64, i64) -> Option<i64>,
) -> Option<Vector> {
    let (kind, mut exact) = (operator.kind(a.kind, b.kind)?, scale <= MOST_SCALE);
    let one = |(&a, &b): (&i64, &i64)| {
        let (result, none) = (combine(a, b).unwrap_or(NULL), (a == NULL) | (b == NULL));
        exact &= none | fits(result);
        if none { NULL } else { result }
    };
    let numbers = a.numbers.iter().zip(&b.numbers).map(one).collect();
    exact.then_some(Vector::Fixed(Fixed { kind, scale, numbers }))
}
