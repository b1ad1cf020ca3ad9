//! The language's functions of numbers, on a batch.

use fo_check_base::Result;
use fo_check_plan::Function;

use crate::decimal::Decimal;
use crate::value::{Kind, Operator, Value};
use crate::vector::{Fixed, NULL, Vector};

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

/// A function of numbers.
pub fn apply(function: Function, mut arguments: Vec<Vector>) -> Result<Vector> {
    let last = arguments.swap_remove(arguments.len() - 1);
    if let Some(operator) = operator(function) {
        return arguments.remove(0).apply(operator, last);
    }
    match (function, &arguments[..]) {
        (Function::Metres, [lat, lon, other_lat]) => Ok(metres([lat, lon, other_lat, &last])),

        (Function::Abs, _) => abs(last),
        (Function::Floor, _) => floor(last),
        (Function::Sqrt, _) => sqrt(&last),
        (Function::Bounded, _) => Ok(bounded(last)),
        _ => num(last),
    }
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
    either(vector, |number, _| number, |number| Ok(number.clone()))
}

fn abs(vector: Vector) -> Result<Vector> {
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
