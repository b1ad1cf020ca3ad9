//! The oracle's own values. A number is a big integer, in units of 10^-40.

use std::cmp::Ordering;
use std::rc::Rc;
use std::sync::LazyLock;
use std::time::UNIX_EPOCH;

use fo_check_compiler::internal::syntax::{Function, Reducer};
use num_bigint::BigInt;
use regex::Regex;

const PLACES: i32 = 40;

static ONE: LazyLock<BigInt> = LazyLock::new(|| BigInt::from(10).pow(PLACES as u32));

/// Above every number that the tests compute.
static INFINITY: LazyLock<BigInt> = LazyLock::new(|| BigInt::from(10).pow(4000));

static FORMS: LazyLock<[Regex; 3]> = LazyLock::new(|| {
    [
        r"^([+-]?)([0-9]*)\.?([0-9]*)(?:[eE]([+-]?[0-9]{1,3}))?$",
        r"^([0-9]+):([0-5][0-9])(?::([0-5][0-9]))?$",
        r"^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d))?(?:([+-]\d\d):00)?)?$",
    ]
    .map(|form| Regex::new(form).expect("a valid pattern"))
});

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Number(BigInt),
    Date(BigInt),
    Text(Rc<str>),
}

impl Value {
    pub fn whole(number: i64) -> Self {
        Self::Number(&*ONE * number)
    }

    /// The tests have infinities only in columns of numbers.
    pub fn read(text: &str) -> Option<Self> {
        if let Some((_, sign)) = [("inf", 1), ("-inf", -1)].into_iter().find(|it| it.0 == text) {
            return Some(Self::Number(&*INFINITY * sign));
        }
        let [number, clock, date] = FORMS.each_ref().map(|form| form.captures(text));
        let part = |parts: &regex::Captures<'_>, at| -> i64 {
            parts.get(at).map_or(0, |it| it.as_str().parse().expect("a few digits"))
        };
        if let Some(parts) = number
            && let Ok(digits) = [&parts[1], &parts[2], &parts[3]].concat().parse::<BigInt>()
        {
            let power = PLACES + part(&parts, 4) as i32 - parts[3].len() as i32;
            return Some(Self::Number(digits * BigInt::from(10).pow(power as u32)));
        }
        if let Some(parts) = clock {
            let [hours, minutes, seconds] = [1, 2, 3].map(|at| part(&parts, at));
            return Some(Self::whole(3600 * hours + 60 * minutes + seconds));
        }
        let instant = date.and_then(|parts| {
            let [year, month, day, hours, minutes, seconds, zone] =
                [1, 2, 3, 4, 5, 6, 7].map(|at| part(&parts, at));
            Self::date([year, month, day], 3600 * (hours - zone) + 60 * minutes + seconds)
        });
        instant.or_else(|| (!text.is_empty()).then(|| Self::Text(text.into())))
    }

    /// So many seconds after the start of a day, if there is that day.
    fn date([year, month, day]: [i64; 3], seconds: i64) -> Option<Self> {
        let leaps = |years: i64| years / 4 - years / 100 + years / 400;
        let february = 28 + leaps(year) - leaps(year - 1);
        let months = [31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
        let month = usize::try_from(month - 1).ok().filter(|_| year > 0)?;
        let days = 365 * year + leaps(year - 1) + months.iter().take(month).sum::<i64>() + day;
        (1..=*months.get(month)?)
            .contains(&day)
            .then(|| Self::Date(&*ONE * (86_400 * days + seconds)))
    }

    /// A date in the one form that the random rules state, which is `%Y%m%d`.
    pub fn compact_date(text: &str) -> Option<Self> {
        let number: i64 = text.parse().ok().filter(|_| text.len() == 8)?;
        Self::date([number / 10_000, number / 100 % 100, number % 100], 0)
    }

    /// The number, if it is whole and finite.
    pub fn as_whole(&self) -> Option<BigInt> {
        let Self::Number(number) = Self::apply(Function::Num, std::slice::from_ref(self))? else {
            return None;
        };
        (&number % &*ONE == BigInt::ZERO).then(|| number / &*ONE)
    }

    /// The year, the month and the day of an instant.
    fn civil(instant: &BigInt) -> Option<[i64; 3]> {
        let start =
            |day: [i64; 3]| Self::date(day, 0).filter(|it| *it <= Self::Date(instant.clone()));
        let days = i64::try_from(instant / (&*ONE * 86_400))
            .ok()
            .filter(|days| (366..3_650_000).contains(days))?;
        let year = (1..=days / 365).rfind(|&year| start([year, 1, 1]).is_some())?;
        let month = (1..=12).rfind(|&month| start([year, month, 1]).is_some())?;
        Some([year, month, (1..=31).rfind(|&day| start([year, month, day]).is_some())?])
    }

    /// A number without needless zeros, or the day of a date.
    pub fn plain(&self) -> Option<String> {
        Some(match self {
            Self::Text(text) => text.to_string(),
            Self::Date(instant) => {
                Self::civil(instant).map(|[y, m, d]| format!("{y:04}-{m:02}-{d:02}"))?
            }
            Self::Number(number) => {
                let (size, one) = (number.magnitude(), ONE.magnitude());
                let text = format!("{}.{:040}", size / one, size % one);
                let sign = if *number < BigInt::ZERO { "-" } else { "" };
                format!("{sign}{}", text.trim_end_matches('0').trim_end_matches('.'))
            }
        })
    }

    /// The whole numbers or the days from this to another.
    pub fn range(&self, to: &Self) -> Vec<Self> {
        let (first, step) = match self {
            _ if !self.compare(to).is_some_and(Ordering::is_le) => return Vec::new(),
            Self::Date(instant) => (Some(Self::Date(instant - instant % (&*ONE * 86_400))), 86_400),
            _ => (Self::apply(Function::Ceil, std::slice::from_ref(self)), 1),
        };
        let next = |it: &Self| Self::apply(Function::Add, &[it.clone(), Self::whole(step)]);
        std::iter::successors(first, next).take_while(|it| it <= to).collect()
    }

    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        (std::mem::discriminant(self) == std::mem::discriminant(other)).then(|| self.cmp(other))
    }

    /// An operator, or a function of numbers.
    pub fn apply(function: Function, arguments: &[Self]) -> Option<Self> {
        use Function::*;
        use Value::{Date, Number};
        let modulo = |a: &BigInt, b: &BigInt| (a % b + b) % b;
        if arguments
            .iter()
            .any(|it| matches!(it, Number(it) if it.magnitude() == INFINITY.magnitude()))
        {
            return None;
        }
        Some(match (function, arguments) {
            (Add, [Date(a), Number(b)] | [Number(a), Date(b)]) => Date(a + b),
            (Subtract, [Date(a), Number(b)]) => Date(a - b),
            (Add, [Number(a), Number(b)]) => Number(a + b),
            (Subtract, [Number(a), Number(b)] | [Date(a), Date(b)]) => Number(a - b),
            (Multiply, [Number(a), Number(b)]) => Number(a * b / &*ONE),
            (Divide, [Number(a), Number(b)]) if *b != BigInt::ZERO => Number(a * &*ONE / b),
            (Remainder, [Number(a), Number(b)]) if *b != BigInt::ZERO => Number(modulo(a, b)),
            (Num, [Number(a)]) => Number(a.clone()),
            (Abs, [Number(a)]) => Number(a.magnitude().clone().into()),
            (Floor, [Number(a)]) => Number(a - modulo(a, &ONE)),
            (Sqrt, [Number(a)]) if *a >= BigInt::ZERO => Number((a * &*ONE).sqrt()),
            (Days, [Number(a)]) => Number(a * 86_400),
            (Hours, [Number(a)]) => Number(a * 3_600),
            (Ceil, [Number(a)]) => Number(a + modulo(&-a, &ONE)),
            (Round, [Number(a), places @ ..]) => {
                let places = places.first().map_or(Some(BigInt::ZERO), Self::as_whole)?;
                let places = i32::try_from(places.clamp((-60).into(), PLACES.into())).ok()?;
                let unit = BigInt::from(10).pow((PLACES - places) as u32);
                let size = (BigInt::from(a.magnitude() * 2u8) + &unit) / (&unit * 2u8) * &unit;
                Number(if *a < BigInt::ZERO { -size } else { size })
            }
            (Now, []) => Self::date([1970, 1, 1], UNIX_EPOCH.elapsed().ok()?.as_secs() as i64)?,
            (Year, [Date(a)]) => Self::whole(Self::civil(a)?[0]),
            (Month, [Date(a)]) => Self::whole(Self::civil(a)?[1]),
            (Day, [Date(a)]) => Self::whole(Self::civil(a)?[2]),
            (Weekday, [Date(a)]) => {
                let Date(monday) = Self::date([2024, 1, 1], 0)? else { return None };
                Number(
                    (modulo(&(a - monday), &(&*ONE * 7 * 86_400)) / (&*ONE * 86_400) + 1) * &*ONE,
                )
            }
            (Metres, [Number(a), Number(b), Number(c), Number(d)]) => {
                let millimetres = (1e3 * metres([a, b, c, d])) as i64;
                Number(&*ONE * millimetres / 1000)
            }
            _ => return None,
        })
    }

    /// A count is the sum of ones.
    pub fn reduce(reducer: Reducer, values: Vec<Self>) -> Option<Self> {
        let is_one_kind = values.iter().all(|it| it.compare(&values[0]).is_some());
        let add = |sum, it| match it {
            Self::Number(_) => Self::apply(Function::Add, &[sum, it]),
            _ => None,
        };
        match reducer {
            Reducer::Count | Reducer::Sum => values.into_iter().try_fold(Self::whole(0), add),
            Reducer::Avg | Reducer::Median | Reducer::Stddev => {
                let Self::Number(sum) = values.iter().cloned().try_fold(Self::whole(0), add)?
                else {
                    return None;
                };
                let mut all = Vec::from_iter(
                    values
                        .into_iter()
                        .filter_map(|it| if let Self::Number(it) = it { Some(it) } else { None }),
                );
                all.sort();
                let len =
                    Some(all.len()).filter(|&len| len > usize::from(reducer == Reducer::Stddev))?;
                Some(Self::Number(match reducer {
                    Reducer::Avg => sum / len,
                    Reducer::Median => (&all[(len - 1) / 2] + &all[len / 2]) / 2,
                    _ => (all.iter().map(|it| (it * len - &sum).pow(2)).sum::<BigInt>()
                        / (len * len * (len - 1)))
                        .sqrt(),
                }))
            }
            Reducer::Min => values.into_iter().min().filter(|_| is_one_kind),
            Reducer::Max => values.into_iter().max().filter(|_| is_one_kind),
        }
    }
}

/// By the chord between two points in space, where the product uses the haversine.
fn metres(degrees: [&BigInt; 4]) -> f64 {
    let float = |it: &BigInt| format!("{it}e-{PLACES}").parse::<f64>().expect("a number");
    let [lat, lon, other_lat, other_lon] =
        degrees.map(|it| float(&(it % (&*ONE * 360))).to_radians());
    let point = |lat: f64, lon: f64| [lat.cos() * lon.cos(), lat.cos() * lon.sin(), lat.sin()];
    let sides = point(lat, lon).into_iter().zip(point(other_lat, other_lon));
    let chord = sides.map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
    2.0 * 6_371_008.8 * (chord / 2.0).min(1.0).asin()
}
