//! The syntax tree of terms.

use std::ops::RangeInclusive;

use super::{Binder, Expr, Name, is_free};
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
    /// A row and a column, or a record and a member. Either may be a path with dots.
    Cell(Name, Name),
    /// A function or an operator. `-t` is `0 - t`, and the formula of an `if` is a count over no variables.
    Apply(Function, Vec<Term>, Span),
    Aggregate(Box<Aggregate>),
}

macro_rules! functions {
    ($($name:ident $spelling:literal $example:literal $arity:expr;)* [$($hidden:ident $shown:literal)*]) => {
        /// No rule can name the last few. `List` is what `in r.tags` ranges over, and normalising makes the others.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Function { $($name,)* $($hidden,)* }

        impl Function {
            /// Each that a rule can write, with its spelling, the arguments of an example, and how many it takes.
            pub const ALL: &[(Self, &str, &str, RangeInclusive<usize>)] =
                &[$((Self::$name, $spelling, $example, $arity)),*];

            pub fn spelling(self) -> &'static str {
                match self { $(Self::$name => $spelling,)* $(Self::$hidden => $shown,)* }
            }
        }
    };
}

functions! {
    Add "+" "s, t" 2..=2;
    Subtract "-" "s, t" 2..=2;
    Multiply "*" "s, t" 2..=2;
    Divide "/" "s, t" 2..=2;
    Remainder "%" "s, t" 2..=2;
    Num "num" "x" 1..=1;
    Abs "abs" "a.price" 1..=1;
    Floor "floor" "a.price" 1..=1;
    Ceil "ceil" "a.price" 1..=1;
    Round "round" "a.price, 2" 1..=2;
    Sqrt "sqrt" "a.area" 1..=1;
    Metres "metres" "a.lat, a.lon, b.lat, b.lon" 4..=4;
    Days "days" "30" 1..=1;
    Hours "hours" "12" 1..=1;
    Now "now" "" 0..=0;
    Date "date" "a.day, \"%Y%m%d\"" 2..=2;
    Year "year" "a.day" 1..=1;
    Month "month" "a.day" 1..=1;
    Day "day" "a.day" 1..=1;
    Weekday "weekday" "a.day" 1..=1;
    Len "len" "a.name" 1..=1;
    Lower "lower" "a.name" 1..=1;
    Upper "upper" "a.name" 1..=1;
    Trim "trim" "a.name" 1..=1;
    Text "text" "a.name" 1..=1;
    Concat "concat" "a.first, \" \", a.last" 2..=usize::MAX;
    Substr "substr" "a.code, 1, 2" 3..=3;
    Coalesce "coalesce" "a.discount, 0" 2..=usize::MAX;
    If "if" "a.state = \"paid\", 0, a.total" 3..=3;
    Split "split" "a.tags, \",\"" 2..=2;
    Range "range" "a.first, a.last" 2..=2;
    [Bounded "bounded" Read "num" Parts "parts" Part "part" Steps "steps" Step "step"
     List "list" Items "items" Item "item" Member "member" Scalar "cell"]
}

impl Function {
    pub fn named(spelling: &str) -> Option<Self> {
        Self::ALL.iter().find(|entry| entry.1 == spelling).map(|entry| entry.0)
    }
}

/// What an aggregate makes of its assignments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reducer {
    Count,
    Sum,
    Min,
    Max,
    Avg,
    Median,
    Stddev,
}

impl Reducer {
    pub const ALL: [(&str, Self); 7] = [
        ("count", Self::Count),
        ("sum", Self::Sum),
        ("min", Self::Min),
        ("max", Self::Max),
        ("avg", Self::Avg),
        ("median", Self::Median),
        ("stddev", Self::Stddev),
    ];
}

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
            Self::Aggregate(it) => is_free(variable, &it.variables, || {
                it.body.mentions(variable) || it.term.iter().any(|it| it.mentions(variable))
            }),
            _ => false,
        }
    }
}
