//! The language's functions of numbers and dates, on a batch.

use fo_check_base::{Error, Result};
use fo_check_plan::{Function, RANGE};

use crate::dates::{self, DAY};
use crate::decimal::{Decimal, MOST_DIGITS};
use crate::value::{Kind, Operator, Value};
use crate::vector::{Fixed, NULL, Vector};
use crate::wide::Wide;

/// The radius of the sphere that `metres` measures on.
pub const EARTH: f64 = 6_371_008.8;

/// The operator, if the function is one.
pub fn operator(function: Function) -> Option<Operator> {
    Some(match function {
        Function::Add => Operator::Add,
        Function::Subtract => Operator::Subtract,
        Function::Multiply => Operator::Multiply,
        Function::Divide => Operator::Divide,
        Function::Remainder => Operator::Remainder,
        _ => return None,
    })
}

/// A function that reads no text.
pub fn apply(function: Function, mut arguments: Vec<Vector>) -> Result<Vector> {
    let last = arguments.swap_remove(arguments.len() - 1);
    if let Some(operator) = operator(function) {
        return arguments.remove(0).apply(operator, last);
    }
    match (function, &arguments[..]) {
        (Function::Metres, [lat, lon, other_lat]) => Ok(metres([lat, lon, other_lat, &last])),
        (Function::Round, [numbers]) => Vector::from_fn(last.len(), |at| {
            let (number, places) = (numbers.get(at), last.get(at).whole());
            let rounded = number.number().zip(places).map(|(number, places)| {
                number.round(places.clamp(-2 * MOST_DIGITS as i64, 2 * MOST_DIGITS as i64) as i32)
            });
            Ok(rounded.transpose()?.map_or(Value::None, Value::Number))
        }),
        (Function::Year, _) => Ok(of_day(&last, 0)),
        (Function::Month, _) => Ok(of_day(&last, 1)),
        (Function::Day, _) => Ok(of_day(&last, 2)),
        (Function::Weekday, _) => Ok(of_day(&last, 3)),
        (Function::Steps, [from]) => {
            let each = (0..last.len()).map(|at| steps(&from.get(at), &last.get(at)));
            each.collect::<Result<_>>().map(Vector::whole)
        }
        (Function::Step, [from, ..]) => Vector::from_fn(last.len(), |at| {
            let (from, position) = (from.get(at), last.get(at).whole().unwrap_or(0));
            let (Some(kind), Some((first, step))) = (from.kind(), first_step(&from)?) else {
                return Ok(Value::None);
            };
            Ok(Value::of(kind, first.plus(&(position * step).into())?))
        }),
        (Function::Abs, _) => abs(last),
        (Function::Floor, _) => floor(last),
        (Function::Sqrt, _) => sqrt(&last),
        (Function::Bounded, _) => Ok(bounded(last)),
        _ => num(last),
    }
}

/// One of the [fields](dates::civil) of each date.
fn of_day(dates: &Vector, field: usize) -> Vector {
    let of = |at| {
        let Value::Date(instant) = dates.get(at) else { return None };
        let seconds = Some(instant.floor_at(0).0).filter(|&it| crate::vector::fits(it))?;
        Some(dates::civil(seconds.div_euclid(DAY))?[field])
    };
    Vector::whole((0..dates.len()).map(|at| of(at).unwrap_or(NULL)).collect())
}

/// The first value of a range that starts here, and the way to the next.
fn first_step(from: &Value) -> Result<Option<(Decimal, i64)>> {
    Ok(match from {
        _ if from.size().is_some_and(Decimal::is_infinite) => None,
        Value::Number(number) => Some((number.negated().floor()?.negated(), 1)),
        Value::Date(instant) => Some((instant.plus(&instant.modulo(&DAY.into())?.negated())?, DAY)),
        _ => None,
    })
}

/// The number of values of a range.
fn steps(from: &Value, to: &Value) -> Result<i64> {
    let (Some(end), true) = (to.size(), from.compare(to).is_some_and(|it| it.is_le())) else {
        return Ok(0);
    };
    let len = match first_step(from)?.filter(|_| !end.is_infinite()) {
        Some((first, step)) => end.plus(&first.negated())?.floor_at(0).0.div_euclid(step),
        None => i64::MAX,
    };
    if len < RANGE.into() {
        return Ok(len + 1);
    }
    let [from, to] = [from, to].map(|end| fo_check_text::quoted(&*end.text().unwrap_or_default()));
    Err(Error::input(format!(
        "the range from {from} to {to} has more values than the limit of {RANGE}"
    )))
}

fn each(vector: &Vector, change: impl Fn(&Decimal) -> Result<Option<Decimal>>) -> Result<Vector> {
    Vector::from_fn(vector.len(), |at| {
        Ok(vector
            .get(at)
            .number()
            .map(&change)
            .transpose()?
            .flatten()
            .map_or(Value::None, Value::Number))
    })
}

/// Changes scaled numbers in place, and any others one by one.
fn either(
    mut vector: Vector,
    quick: impl Fn(i64, u32) -> i64,
    exact: impl Fn(&Decimal) -> Result<Decimal>,
) -> Result<Vector> {
    let Vector::Fixed(Fixed { kind: Kind::Number, scale, numbers }) = &mut vector else {
        return each(&vector, |number| exact(number).map(Some));
    };
    numbers.iter_mut().filter(|it| **it != NULL).for_each(|it| *it = quick(*it, *scale));
    Ok(vector)
}

fn bounded(mut vector: Vector) -> Vector {
    if let Vector::Mixed(values) = &mut vector {
        for value in values {
            if let Value::Number(size) | Value::Date(size) = value {
                *size = size.bounded();
            }
        }
    }
    vector
}

fn num(vector: Vector) -> Result<Vector> {
    if let Vector::Wide(_) = vector {
        return Ok(vector);
    }
    either(vector, |number, _| number, |number| Ok(number.clone()))
}

fn abs(mut vector: Vector) -> Result<Vector> {
    if let Vector::Wide(wide) = &mut vector {
        wide.numbers.iter_mut().for_each(|it| *it = it.wrapping_abs());
        return Ok(vector);
    }
    // The size of the least scaled number is `i64::MAX`, which is kept free.
    if vector.fixed().is_some_and(|fixed| fixed.numbers.contains(&-i64::MAX)) {
        return each(&vector, |number| Ok(Some(number.abs())));
    }
    either(vector, |number, _| number.abs(), |number| Ok(number.abs()))
}

fn floor(vector: Vector) -> Result<Vector> {
    let mut floors = either(vector, |it, scale| it.div_euclid(10i64.pow(scale)), Decimal::floor)?;
    if let Vector::Fixed(fixed) = &mut floors {
        fixed.scale = 0;
    }
    Ok(floors)
}

fn sqrt(vector: &Vector) -> Result<Vector> {
    each(vector, |number| number.sign().is_ge().then(|| number.sqrt()).transpose())
}

/// The middle one of the values that there are, or the mean of the two. It is missing where a sum would be.
pub fn median(values: Vector) -> Result<Value> {
    fn middle<T: Ord + Clone>(mut all: Vec<T>) -> Option<[T; 2]> {
        let len = Some(all.len()).filter(|&len| len > 0)?;
        let (lower, upper, _) = all.select_nth_unstable(len / 2);
        let other = lower.iter().max().filter(|_| len % 2 == 0).unwrap_or(upper);
        Some([other.clone(), upper.clone()])
    }
    let both = match values {
        Vector::Fixed(Fixed { kind: Kind::Number, scale, mut numbers }) => {
            numbers.retain(|&it| it != NULL);
            middle(numbers).map(|both| both.map(|it| Decimal::scaled(it, scale)))
        }
        Vector::Fixed(_) => None,
        Vector::Wide(Wide { scale, mut numbers }) => {
            numbers.retain(|&it| it != Wide::NULL);
            middle(numbers).map(|both| {
                both.map(|it| Wide::value(it, scale).size().cloned().unwrap_or(0.into()))
            })
        }
        Vector::Mixed(values) => {
            let filled = values.iter().filter(|it| **it != Value::None);
            filled.map(|it| it.number().cloned()).collect::<Option<_>>().and_then(middle)
        }
    };
    both.map_or(Ok(Value::None), |[a, b]| {
        a.plus(&b)?.times(&Decimal::scaled(5, 1)).map(Value::Number)
    })
}

/// Degrees as radians, with NaN for all that is no number.
pub fn radians(vector: &Vector) -> Vec<f64> {
    if let Some(Fixed { kind: Kind::Number, scale, numbers }) = vector.fixed()
        && let unit = 10f64.powi(*scale as i32)
        && numbers.iter().all(|&it| (it as f64).abs() <= 360.0 * unit || it == NULL)
    {
        return numbers
            .iter()
            .map(|&it| if it == NULL { f64::NAN } else { (it as f64 / unit).to_radians() })
            .collect();
    }
    // Whole turns are taken off exactly, as they would crowd out the digits that count.
    let degrees = |number: &Decimal| match number.to_f64() {
        degrees if degrees.abs() <= 360.0 => degrees,
        _ => number.modulo(&360.into()).map_or(f64::NAN, |rest| rest.to_f64()),
    };
    (0..vector.len())
        .map(|at| vector.get(at).number().map_or(f64::NAN, degrees).to_radians())
        .collect()
}

/// The great-circle distance between two places, each a latitude and a longitude.
pub fn metres(degrees: [&Vector; 4]) -> Vector {
    let [lat, lon, other_lat, other_lon] = degrees.map(radians);
    let distance = |at: usize| {
        let half = |a: f64, b: f64| ((b - a) / 2.0).sin().powi(2);
        let across = lat[at].cos() * other_lat[at].cos() * half(lon[at], other_lon[at]);
        let metres =
            2.0 * EARTH * (half(lat[at], other_lat[at]) + across).clamp(0.0, 1.0).sqrt().asin();
        Decimal::rounded(metres).map_or(Value::None, Value::Number)
    };
    Vector::Mixed((0..lat.len()).map(distance).collect())
}
