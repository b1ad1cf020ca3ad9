//! The value of one text, and arithmetic on such values.

use std::cmp::Ordering;
use std::sync::Arc;

use fo_check_base::Result;
use fo_check_plan::parameters::{Meaning, Parameter, Parameters};

use crate::dates;
use crate::decimal::Decimal;

/// Values of different kinds are in no order. Indexes sort them as they are listed here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Number,
    Date,
    Text,
}

/// What a term comes to. Its `Ord` is that of indexes; rules use [`Value::compare`].
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    /// No value.
    #[default]
    None,
    /// No value either, for a part of an aggregate that leaves the whole without one.
    Spoilt,
    Number(Decimal),
    /// Seconds since 1970.
    Date(Decimal),
    Text(Arc<str>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Operator {
    /// The kind of its result, if it has one.
    #[inline(always)]
    pub fn kind(self, a: Kind, b: Kind) -> Option<Kind> {
        match (a, self, b) {
            (Kind::Number, _, Kind::Number) | (Kind::Date, Self::Subtract, Kind::Date) => {
                Some(Kind::Number)
            }
            (Kind::Date, Self::Add | Self::Subtract, Kind::Number)
            | (Kind::Number, Self::Add, Kind::Date) => Some(Kind::Date),
            _ => None,
        }
    }
}

impl Value {
    /// The value of a text that is spelt in the usual way.
    pub fn read(text: &str) -> Result<Self> {
        match text.as_bytes().first() {
            None => return Ok(Self::None),
            Some(b'0'..=b'9' | b'+' | b'-' | b'.') => {}
            Some(_) => return Ok(Self::Text(text.into())),
        }
        Ok(match Decimal::parse(text)?.map_or_else(|| dates::clock(text), |it| Ok(Some(it)))? {
            Some(number) => Self::Number(number),
            None => dates::iso(text)?.map_or_else(|| Self::Text(text.into()), Self::Date),
        })
    }

    /// The value of a plan's constant, which may be a parameter.
    pub fn of_constant(constant: &str, parameters: &Parameters) -> Result<Self> {
        let Some(Parameter { text, meaning, .. }) = parameters.of(constant) else {
            return Self::read(constant);
        };
        match meaning {
            Meaning::Number => Self::of_tagged(text),
            Meaning::Quoted => Self::read(text),
            Meaning::OnlyText => Ok(Self::Text(text.as_str().into())),
        }
    }

    /// A text that gives the value back, and is the same for equal values.
    pub fn tagged(&self) -> String {
        match self {
            Self::None | Self::Spoilt => String::new(),
            Self::Number(number) => number.to_string(),
            Self::Date(instant) => format!("@{instant}"),
            Self::Text(text) => format!("'{text}"),
        }
    }

    /// The value of a text that [`Value::tagged`] wrote.
    pub fn of_tagged(text: &str) -> Result<Self> {
        let size =
            |text| Decimal::parse(text).map(|it| it.or_else(|| Decimal::parse_infinite(text)));
        Ok(match text.as_bytes().first() {
            Some(b'\'') => Self::Text(text[1..].into()),
            Some(b'@') => size(&text[1..])?.map_or(Self::None, Self::Date),
            _ => size(text)?.map_or_else(|| Self::read(text), |it| Ok(Self::Number(it)))?,
        })
    }

    /// A number, or a date.
    pub fn of(kind: Kind, size: Decimal) -> Self {
        if kind == Kind::Date { Self::Date(size) } else { Self::Number(size) }
    }

    pub fn kind(&self) -> Option<Kind> {
        match self {
            Self::None | Self::Spoilt => None,
            Self::Number(_) => Some(Kind::Number),
            Self::Date(_) => Some(Kind::Date),
            Self::Text(_) => Some(Kind::Text),
        }
    }

    /// The size of a number or a date.
    pub fn size(&self) -> Option<&Decimal> {
        if let Self::Number(size) | Self::Date(size) = self { Some(size) } else { None }
    }

    /// The same, unless it is infinite.
    fn finite(&self) -> Option<&Decimal> {
        self.size().filter(|size| !size.is_infinite())
    }

    /// The number, if functions and sums can take it.
    pub fn number(&self) -> Option<&Decimal> {
        self.finite().filter(|_| matches!(self, Self::Number(_)))
    }

    /// The number, if it is whole, as far as an `i64` goes.
    pub fn whole(&self) -> Option<i64> {
        let (floor, is_exact) = self.number()?.floor_at(0);
        (is_exact || !crate::vector::fits(floor)).then_some(floor)
    }

    /// The order of two values of one kind.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        (self.kind()? == other.kind()?).then(|| self.cmp(other))
    }

    pub fn apply(&self, operator: Operator, other: &Self) -> Result<Self> {
        let kind = self.kind().zip(other.kind()).and_then(|(a, b)| operator.kind(a, b));
        let (Some(kind), Some(a), Some(b)) = (kind, self.finite(), other.finite()) else {
            return Ok(Self::None);
        };
        let size = match operator {
            Operator::Add => a.plus(b),
            Operator::Subtract => a.plus(&b.negated()),
            Operator::Multiply => a.times(b),
            _ if b.sign().is_eq() => return Ok(Self::None),
            Operator::Divide => a.over(b),
            Operator::Remainder => a.modulo(b),
        };
        Ok(Self::of(kind, size?))
    }

    /// A text itself, and a number or a date in plain form.
    pub fn text(&self) -> Option<Arc<str>> {
        match self {
            Self::None | Self::Spoilt => None,
            Self::Text(text) => Some(Arc::clone(text)),
            Self::Number(number) => Some(number.to_string().into()),
            Self::Date(instant) if instant.is_infinite() => Some(format!("{instant}inity").into()),
            Self::Date(instant) => {
                let seconds = instant.floor_at(0).0;
                let (day, time) = (seconds.div_euclid(dates::DAY), seconds.rem_euclid(dates::DAY));
                let clock = format!("T{:02}:{:02}:{:02}", time / 3600, time / 60 % 60, time % 60);
                Some((dates::day_text(day)? + if time == 0 { "" } else { &clock }).into())
            }
        }
    }
}
