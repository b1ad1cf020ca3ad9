//! What terms and comparisons are made with.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::ops::RangeInclusive;

use crate::choices;

choices! {
    /// The operators and functions other than `+`, `-`, `*` and `date`. No rule can write `Bounded`, which lets
    /// summands be moved to the side of a comparison that may be infinite.
    pub enum Function { Divide, Remainder, Num, Abs, Floor, Sqrt, Metres, Len, Lower, Text, Bounded, }
}

choices! {
    /// How a value compares with another of its kind.
    pub enum Order { Less, AtMost, Equal, AtLeast, Greater, }
}

choices! {
    /// What a fold makes of its candidates.
    pub enum Reducer { Count, Sum, Min, Max, }
}

impl Order {
    /// The results of a comparison that satisfy it.
    pub fn orders(self) -> RangeInclusive<Ordering> {
        match self {
            Self::Less => Less..=Less,
            Self::AtMost => Less..=Equal,
            Self::Equal => Equal..=Equal,
            Self::AtLeast => Equal..=Greater,
            Self::Greater => Greater..=Greater,
        }
    }
}
