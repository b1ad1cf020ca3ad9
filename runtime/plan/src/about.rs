//! What a rule's text says of the rule, beside its formula.

use crate::mention::{Mention, Mentioned};
use crate::tree::{record, variants};

record! {
    #[derive(Debug, PartialEq, Eq, Hash)]
    pub struct About {
        /// Its `///` comment, on one line.
        pub doc: Option<String>,
        /// Whether it was written with `warn`.
        pub is_advice: bool,
        pub allowance: Option<Allowance>,
    }
}

variants! {
    /// How many answers a denial may have.
    #[derive(Copy, Debug, PartialEq, Eq, Hash)]
    pub enum Allowance {
        Answers(count: u32),
        /// So many in each [billion](Allowance::WHOLE) rows of its row variable's table.
        Share(parts: u32),
    }
}

impl About {
    /// That of the rule with these mentions.
    #[inline]
    pub fn of(mentions: &[Mention]) -> Self {
        let about = mentions.iter().rev().find_map(|mention| match &mention.what {
            Mentioned::About(about) => Some(about.clone()),
            _ => None,
        });
        about.unwrap_or_default()
    }
}

impl Allowance {
    pub const WHOLE: u32 = 1_000_000_000;

    /// The number of answers, if the table has so many rows.
    #[inline]
    pub fn of(self, rows: u64) -> u64 {
        match self {
            Self::Answers(count) => count.into(),
            Self::Share(parts) => {
                (u128::from(rows) * u128::from(parts) / u128::from(Self::WHOLE)) as u64
            }
        }
    }
}

/// As a rule writes it after `allow`.
impl std::fmt::Display for Allowance {
    #[inline]
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self::Answers(count) => write!(f, "{count}"),
            Self::Share(parts) => write!(f, "{}%", f64::from(parts) / f64::from(Self::WHOLE / 100)),
        }
    }
}
