//! What a source has said of a column's cells. A typed cell is stored as its text, like any other, and its type
//! keeps that text from being read in another way.

use std::ops::BitOr;

use fo_check_base::Result;

use crate::dates;
use crate::decimal::Decimal;
use crate::value::Value;

/// A set of types. Every cell of a text file is [`Types::TEXT`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Types(u8);

impl BitOr for Types {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Types {
    pub const NONE: Self = Self(0);
    pub const TEXT: Self = Self(1);
    /// Durations too, as their seconds.
    pub const NUMBER: Self = Self(2);
    /// Days and timestamps.
    pub const DATE: Self = Self(4);
    pub const BOOLEAN: Self = Self(8);
    /// Times of day and intervals.
    pub const TIME: Self = Self(16);
    /// [Lists and records](crate::nested), which have only a text.
    pub const NESTED: Self = Self(32);
    pub(crate) const ALL: Self = Self(31);

    pub fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// Whether there are only typed numbers, or only typed dates. Two such columns of one type are equal by value.
    pub fn is_by_value(self) -> bool {
        self == Self::NUMBER || self == Self::DATE
    }

    /// The value of a text, if a cell of one of these types could have it.
    pub(crate) fn read(self, text: &str) -> Result<Option<Value>> {
        if self.0 <= Self::TEXT.0 {
            return Ok(None);
        }
        let mut found = None;
        for one in [Self::NUMBER, Self::DATE, Self::BOOLEAN, Self::TIME]
            .into_iter()
            .filter(|&it| self.has(it))
        {
            found = match (one, text) {
                (Self::NUMBER, _) => Decimal::parse(text)?
                    .or_else(|| Decimal::parse_infinite(text))
                    .map(Value::Number),
                (Self::DATE, "infinity" | "-infinity") => {
                    Decimal::parse_infinite(text).map(Value::Date)
                }
                (Self::DATE, _) if text.find('-').is_some_and(|at| at >= 4) => dates::iso(text)?
                    .map_or_else(|| dates::in_any_year(text), |it| Ok(Some(it)))?
                    .map(Value::Date),
                (Self::BOOLEAN, "true" | "false") => {
                    Some(Value::Number(i64::from(text == "true").into()))
                }
                (Self::TIME, _) => dates::span(text)?.map(Value::Number),
                _ => None,
            };
            if found.is_some() {
                break;
            }
        }
        Ok(found)
    }
}
