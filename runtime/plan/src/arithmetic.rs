//! The sums, differences and products of a term, which become one loop.

/// An expression in which each input occurs once, in order.
#[derive(Clone, Debug)]
pub struct Arithmetic {
    /// The term, and a name for each input, for people to read.
    pub text: String,
    pub names: Vec<String>,
    pub root: Operation,
}

#[derive(Clone, Debug)]
pub enum Operation {
    /// The next input.
    Input,
    Add(Box<[Self; 2]>),
    Subtract(Box<[Self; 2]>),
    Multiply(Box<[Self; 2]>),
}
