//! The syntax tree of terms.

use super::{Binder, Expr, Name};
use crate::diagnostic::Span;

#[derive(Clone, Debug)]
pub enum Term {
    Variable(Name),
    /// A text in quotes.
    Constant(Name),
    /// Digits, perhaps after a minus sign.
    Whole(Name),
    /// The same with a decimal point.
    Decimal(Name),
    /// `$name`
    Parameter(Name),
    /// `_`
    Blank(Span),
    /// A row and a column.
    Cell(Name, Name),
    /// A function or an operator. `-t` is `0 - t`.
    Apply(Function, Vec<Term>, Span),
    Aggregate(Box<Aggregate>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Num,
    Abs,
    Floor,
    Sqrt,
    Days,
    Metres,
    Len,
    Lower,
    Text,
    Date,
    /// No rule can write it; see `bounded` in `logic/term.rs`.
    Bounded,
}

impl Function {
    /// Each function with its spelling, and the arguments of an example.
    pub const ALL: [(Self, &str, &str); 15] = [
        (Self::Add, "+", "s, t"),
        (Self::Subtract, "-", "s, t"),
        (Self::Multiply, "*", "s, t"),
        (Self::Divide, "/", "s, t"),
        (Self::Remainder, "%", "s, t"),
        (Self::Num, "num", "x"),
        (Self::Abs, "abs", "a.price"),
        (Self::Floor, "floor", "a.price"),
        (Self::Sqrt, "sqrt", "a.area"),
        (Self::Days, "days", "30"),
        (Self::Metres, "metres", "a.lat, a.lon, b.lat, b.lon"),
        (Self::Len, "len", "a.name"),
        (Self::Lower, "lower", "a.name"),
        (Self::Text, "text", "a.name"),
        (Self::Date, "date", "a.day, \"%Y%m%d\""),
    ];

    pub fn spelling(self) -> &'static str {
        Self::ALL.get(self as usize).map_or("bounded", |entry| entry.1)
    }

    pub fn named(spelling: &str) -> Option<Self> {
        Self::ALL.iter().find(|entry| entry.1 == spelling).map(|entry| entry.0)
    }
}

pub use fo_check_plan::Reducer;

#[derive(Clone, Debug)]
pub struct Aggregate {
    pub reducer: Reducer,
    /// Nothing for a count.
    pub term: Option<Term>,
    pub variables: Vec<Binder>,
    pub body: Expr,
    pub span: Span,
}

impl Term {
    pub fn span(&self) -> Span {
        match self {
            Self::Variable(name)
            | Self::Constant(name)
            | Self::Whole(name)
            | Self::Decimal(name)
            | Self::Parameter(name) => name.span,
            Self::Blank(span) | Self::Apply(.., span) => *span,
            Self::Cell(row, column) => row.span.to(column.span),
            Self::Aggregate(aggregate) => aggregate.span,
        }
    }

    /// Whether it is a variable, an element's name, a parameter or `_`.
    pub fn is_plain(&self) -> bool {
        matches!(
            self,
            Self::Variable(_)
                | Self::Constant(_)
                | Self::Whole(_)
                | Self::Parameter(_)
                | Self::Blank(_)
        )
    }

    /// Whether a variable of this name is free in it.
    pub fn mentions(&self, variable: &str) -> bool {
        match self {
            Self::Variable(name) | Self::Cell(name, _) => name.text == variable,
            Self::Apply(_, arguments, _) => arguments.iter().any(|it| it.mentions(variable)),
            Self::Aggregate(it) => {
                it.variables.iter().all(|own| own.text != variable)
                    && (it.body.mentions(variable)
                        || it.term.iter().any(|it| it.mentions(variable)))
            }
            _ => false,
        }
    }
}
