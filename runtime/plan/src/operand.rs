//! As much of a term as tells which kinds of value it can have on some data.

use crate::tree::variants;
use crate::view::Pattern;

variants! {
    #[derive(Debug, PartialEq, Eq, Hash)]
    pub enum Operand {
        /// The cells of a column.
        Cells(column: Pattern),
        /// The value of this text, or some value of its kind.
        Like(text: String),
        /// Any value at all.
        Unknown,
        /// An operator, a function or an aggregate, by its name in the rule, with the arguments that it takes by
        /// value. `|` is any one of its arguments.
        Apply(name: String, arguments: Vec<Operand>),
    }
}

impl Operand {
    /// The functions that give a text, and those that take a date.
    pub const TEXTS: [&str; 6] = ["text", "lower", "upper", "trim", "concat", "substr"];
    pub const OF_DATES: [&str; 4] = ["year", "month", "day", "weekday"];

    pub fn cells(column: Pattern) -> Self {
        Self::Cells(column)
    }

    pub fn like(text: &str) -> Self {
        Self::Like(text.into())
    }

    pub fn apply(name: &str, arguments: &[Self]) -> Self {
        Self::Apply(name.into(), arguments.into())
    }
}
