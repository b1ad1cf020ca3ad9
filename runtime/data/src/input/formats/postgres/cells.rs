//! Takes a column's type, and gives how to ask for it, and the cell for each text that the server sends.

use std::borrow::Cow;

use fo_check_base::Result;
use fo_check_values::{Cells, Types};
use tokio_postgres::types::{Kind, Type};

use super::catalog::in_quotes;
use crate::typed::{self, Typed};

/// Makes the server write values as they are read here. The time zone is left alone, as views may depend on it.
pub(super) const SETTINGS: &str = "SET LOCAL DateStyle = ISO; SET LOCAL IntervalStyle = postgres;
    SET LOCAL extra_float_digits = 3; SET LOCAL bytea_output = hex";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sort {
    Number,
    Double,
    Single,
    Boolean,
    /// With whether it is in UTC.
    Date(bool),
    Time,
    Interval,
    Bytes,
    Json,
    Text,
}

/// The sort of a column, and the SQL for it.
pub(super) fn of(name: &str, kind: &Type) -> (Sort, String) {
    let name = in_quotes(name);
    let sort = match *kind {
        Type::INT2 | Type::INT4 | Type::INT8 | Type::OID | Type::NUMERIC => Sort::Number,
        Type::MONEY => return (Sort::Number, format!("{name}::pg_catalog.numeric")),
        Type::FLOAT8 => Sort::Double,
        Type::FLOAT4 => Sort::Single,
        Type::BOOL => Sort::Boolean,
        Type::DATE | Type::TIMESTAMP => Sort::Date(false),
        Type::TIMESTAMPTZ => return (Sort::Date(true), format!("{name} AT TIME ZONE 'UTC'")),
        Type::TIME | Type::TIMETZ => Sort::Time,
        Type::INTERVAL => Sort::Interval,
        Type::BYTEA => Sort::Bytes,
        Type::JSON | Type::JSONB => Sort::Json,
        // The spaces that fill `char(n)` mean nothing.
        Type::BPCHAR => return (Sort::Text, format!("{name}::pg_catalog.text")),
        _ if matches!(kind.kind(), Kind::Array(_) | Kind::Composite(_)) => {
            return (Sort::Json, format!("pg_catalog.to_json({name})"));
        }
        _ => Sort::Text,
    };
    (sort, name)
}

impl Sort {
    /// Those of all its cells. In JSON, each has its own.
    pub fn types(self) -> Types {
        match self {
            Self::Number | Self::Double | Self::Single => Types::NUMBER,
            Self::Boolean => Types::BOOLEAN,
            Self::Date(_) => Types::DATE,
            Self::Time | Self::Interval => Types::TIME,
            Self::Bytes | Self::Text => Types::TEXT,
            Self::Json => Types::NONE,
        }
    }

    /// Adds a cell as `COPY` has written it.
    #[inline]
    pub fn push(self, text: &str, cells: &mut Cells) -> Result<()> {
        match (self, text) {
            (_, "\\N") | (Self::Number, "NaN") => cells.push(""),
            (Self::Number, "Infinity" | "-Infinity") | (Self::Json, _) => {
                cells.push_json(&unescaped(text))
            }
            (Self::Double, _) => Typed::Double(text.parse().unwrap_or(f64::NAN)).add_to(cells),
            (Self::Single, _) => Typed::Single(text.parse().unwrap_or(f32::NAN)).add_to(cells),
            (Self::Boolean, _) => Typed::Boolean(text == "t").add_to(cells),
            (Self::Date(is_utc), _)
                if (is_utc || text.ends_with('C')) && !text.ends_with("infinity") =>
            {
                let (day, time) = text.split_at(text.find(' ').unwrap_or(text.len()));
                let (time, era) = time.strip_suffix(" BC").map_or((time, ""), |it| (it, " (BC)"));
                cells.push(&[day, era, time, if is_utc { "+00" } else { "" }].concat());
            }
            (Self::Interval, _) => cells.push(&text.replace("mon", "month").replace('+', "")),
            (Self::Bytes, _) => {
                let byte = |at: usize| u8::from_str_radix(text.get(at..at + 2)?, 16).ok();
                let (bytes, mut written) =
                    (Vec::from_iter((3..).step_by(2).map_while(byte)), String::new());
                typed::Kind::Bytes.bytes(&bytes, &mut written)?;
                cells.push(&written);
            }
            (Self::Text, _) => cells.push(&unescaped(text)),
            _ => cells.push(text),
        }
        Ok(())
    }
}

fn unescaped(text: &str) -> Cow<'_, str> {
    if !text.contains('\\') {
        return text.into();
    }
    let (mut plain, mut letters) = (String::new(), text.chars());
    while let Some(letter) = letters.next() {
        plain.push(match (letter == '\\').then(|| letters.next()).flatten() {
            Some('b') => '\x08',
            Some('t') => '\t',
            Some('n') => '\n',
            Some('v') => '\x0b',
            Some('f') => '\x0c',
            Some('r') => '\r',
            other => other.unwrap_or(letter),
        });
    }
    plain.into()
}
