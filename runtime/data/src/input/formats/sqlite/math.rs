//! SQLite's mathematical functions, which a generated column may call, and which the build of SQLite in
//! use may lack.

use rusqlite::Connection;
use rusqlite::functions::{Context, FunctionFlags};
use rusqlite::types::{Value, ValueRef};

type OfOne = fn(f64) -> f64;
type OfTwo = fn(f64, f64) -> f64;

/// The functions that keep a whole number whole come first.
const OF_ONE: [(&str, OfOne); 24] = [
    ("ceil", f64::ceil),
    ("ceiling", f64::ceil),
    ("floor", f64::floor),
    ("trunc", f64::trunc),
    ("acos", f64::acos),
    ("acosh", f64::acosh),
    ("asin", f64::asin),
    ("asinh", f64::asinh),
    ("atan", f64::atan),
    ("atanh", f64::atanh),
    ("cos", f64::cos),
    ("cosh", f64::cosh),
    ("degrees", f64::to_degrees),
    ("exp", f64::exp),
    ("ln", |x| positive(x).ln()),
    ("log", |x| positive(x).log10()),
    ("log10", |x| positive(x).log10()),
    ("log2", |x| positive(x).log2()),
    ("radians", f64::to_radians),
    ("sin", f64::sin),
    ("sinh", f64::sinh),
    ("sqrt", f64::sqrt),
    ("tan", f64::tan),
    ("tanh", f64::tanh),
];

const OF_TWO: [(&str, OfTwo); 5] = [
    ("atan2", f64::atan2),
    ("log", |base, x| positive(x).ln() / positive(base.ln())),
    ("mod", |x, y| x % y),
    ("pow", f64::powf),
    ("power", f64::powf),
];

/// SQLite makes a null of what is not a number.
fn positive(x: f64) -> f64 {
    if x > 0.0 { x } else { f64::NAN }
}

fn argument(call: &Context<'_>, at: usize) -> f64 {
    match call.get_raw(at) {
        ValueRef::Integer(whole) => whole as f64,
        ValueRef::Real(real) => real,
        other => other.as_str().ok().and_then(|text| text.trim().parse().ok()).unwrap_or(f64::NAN),
    }
}

pub(super) fn add_functions(database: &Connection) -> rusqlite::Result<()> {
    let flags = FunctionFlags::SQLITE_UTF8
        | FunctionFlags::SQLITE_DETERMINISTIC
        | FunctionFlags::SQLITE_INNOCUOUS;
    for (at, (name, function)) in OF_ONE.into_iter().enumerate() {
        database.create_scalar_function(name, 1, flags, move |call| match call.get_raw(0) {
            ValueRef::Integer(whole) if at < 4 => Ok(Value::Integer(whole)),
            _ => Ok(Value::Real(function(argument(call, 0)))),
        })?;
    }
    for (name, function) in OF_TWO {
        database.create_scalar_function(name, 2, flags, move |call| {
            Ok(function(argument(call, 0), argument(call, 1)))
        })?;
    }
    database.create_scalar_function("pi", 0, flags, |_| Ok(std::f64::consts::PI))
}
