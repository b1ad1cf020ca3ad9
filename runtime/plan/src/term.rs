//! The one kind of term after planning.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::ops::RangeInclusive;

use crate::batch::{Fold, Probe};
use crate::body::Body;
use crate::formula::{Formula, Variable};
use crate::id::Id;
use crate::kind;
use crate::tree::variants;

variants! {
    /// What has a value, or a text, under each assignment.
    pub enum Term {
        /// A row's cell.
        Cell(row: Variable, column: Id<kind::Column>),
        /// The text that a variable holds. Its value is spelt as in the first of these columns that is unusual.
        Element(variable: Variable, columns: Vec<Id<kind::Column>>),
        Literal(text: String),
        /// The number by which a row or an element is known.
        Place(variable: Variable),
        /// What a step has worked out for each row or element.
        Known(variable: Variable, values: Id<kind::Values>),
        /// What a step has worked out once.
        Constant(values: Id<kind::Values>),
        /// A number that connected elements share.
        Component(paths: Id<kind::Paths>, parameters: Vec<Variable>, variable: Variable),
        /// A number that different elements share if each reaches the other.
        Strong(paths: Id<kind::Paths>, variable: Variable),
        /// The fewest entries that have the keys of one of some probes.
        Estimate(probes: Vec<Probe>),
        Apply(function: Function, arguments: Vec<Term>),
        Date(text: Box<Term>, form: String),
        /// Sums, differences and products of some inputs, as one loop.
        Fused(code: Body<Arithmetic>, inputs: Vec<Term>),
        Fold(fold: Box<Fold>),
        /// 1 where a formula holds, and 0 elsewhere.
        Truth(formula: Box<Formula>),
        /// 1 if the table has this column, and otherwise 0.
        Has(table: String, column: String),
        /// Another definition's value for this key.
        Defined(definition: u32, key: Vec<Variable>),
    }
}

variants! {
    /// No rule can write those from `Bounded` on.
    #[derive(Copy, Debug, PartialEq, Eq, Hash)]
    pub enum Function {
        Add, Subtract, Multiply, Divide, Remainder, Num, Abs, Floor, Round, Sqrt, Metres, Year, Month, Day, Weekday,
        Len, Lower, Upper, Trim, Text, Concat, Substr,
        /// The second argument where the first is 1, and otherwise the third.
        If,
        /// Lets summands be moved to the side of a comparison that may be infinite.
        Bounded,
        /// The value that a text spells.
        Read,
        /// The number of a text's parts between separators, and the one at a position from 0.
        Parts, Part,
        /// The same for the whole numbers or the days between two ends.
        Steps, Step,
        /// The same for the items of a list. A list and an item are each their JSON.
        Items, Item,
        /// The JSON at a path in a record, and the cell that some JSON makes.
        Member, Scalar,
    }
}

/// The most values of one `range`.
pub const RANGE: u32 = 10_000_000;

impl Function {
    /// So many of its first arguments are read as texts, and the others by value.
    #[inline]
    pub fn texts(self) -> usize {
        match self {
            Self::Concat => usize::MAX,
            Self::Parts | Self::Part | Self::Member => 2,
            Self::Items | Self::Item | Self::Scalar => 1,
            _ => usize::from(self.gives_text() || matches!(self, Self::Len | Self::Read)),
        }
    }

    /// Whether its value is a text, whatever that spells.
    #[inline]
    pub fn gives_text(self) -> bool {
        matches!(
            self,
            Self::Lower
                | Self::Upper
                | Self::Trim
                | Self::Text
                | Self::Concat
                | Self::Substr
                | Self::Member
        )
    }
}

variants! {
    /// How a value compares with another of its kind.
    #[derive(Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub enum Order { #[default] Less, AtMost, Equal, AtLeast, Greater, }
}

variants! {
    /// What an aggregate makes of its assignments.
    #[derive(Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub enum Reducer { #[default] Count, Sum, Min, Max, Median, }
}

/// An expression in which each input occurs once, in order.
#[derive(Clone, Debug)]
pub struct Arithmetic {
    /// The term, and a name for each input, for people to read.
    pub text: String,
    pub names: Vec<String>,
    /// In postfix order: `None` is the next input.
    pub operations: Vec<Option<Function>>,
}

impl Arithmetic {
    /// What `apply` makes of the inputs, from the inside out.
    pub fn reduce<T>(
        &self,
        mut inputs: impl Iterator<Item = T>,
        mut apply: impl FnMut(Function, T, T) -> T,
    ) -> T {
        const ORDER: &str = "operands come before their operation";
        let mut stack = Vec::new();
        for operation in &self.operations {
            let value = operation.map_or_else(
                || inputs.next(),
                |function| stack.pop().zip(stack.pop()).map(|(b, a)| apply(function, a, b)),
            );
            stack.push(value.expect(ORDER));
        }
        stack.pop().expect(ORDER)
    }
}

impl Default for Term {
    fn default() -> Self {
        Self::Literal(String::new())
    }
}

impl Term {
    /// The terms in it that have no arguments.
    pub fn leaves(&self) -> Vec<&Self> {
        match self {
            Self::Apply(_, all) | Self::Fused(_, all) => {
                all.iter().flat_map(Self::leaves).collect()
            }
            Self::Date(text, _) => text.leaves(),
            _ => vec![self],
        }
    }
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

    /// The same with the sides exchanged.
    #[must_use]
    pub fn reversed(self) -> Self {
        [Self::Greater, Self::AtLeast, Self::Equal, Self::AtMost, Self::Less][self as usize]
    }

    pub fn sign(self) -> &'static str {
        ["<", "<=", "=", ">=", ">"][self as usize]
    }
}
