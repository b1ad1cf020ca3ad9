//! As much of a term as tells which kinds of value it can have on some data.

use crate::argument::Argument;
use crate::field;
use crate::view::Pattern;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    /// The cells of a column.
    Cells(Pattern),
    /// The value of this text, or some value of its kind.
    Like(String),
    /// Any value at all.
    Unknown,
    /// An operator, a function or an aggregate, by its name in the rule, with the arguments that it takes by value.
    /// `|` is any one of its arguments.
    Apply(String, Vec<Operand>),
}

impl Operand {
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

field!(Operand, |it| match it {
    Operand::Cells(column) => Argument::Call("Operand::cells", vec![column.argument()]),
    Operand::Like(text) => Argument::Call("Operand::like", vec![text.argument()]),
    Operand::Unknown => Argument::Named("Operand::Unknown"),
    Operand::Apply(name, all) =>
        Argument::Call("Operand::apply", vec![name.argument(), all.in_full()]),
});
