//! The syntax tree: a rules text as written, with the place of everything.

mod formula;
mod lexer;
mod parser;

pub use lexer::{is_word, token_length};
pub use parser::parse;

use crate::diagnostic::Span;

/// A `def`, a named rule or a bare formula.
#[derive(Clone, Debug)]
pub struct Item {
    pub kind: ItemKind,
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ItemKind {
    Definition,
    Check,
    Query,
    /// A formula with no keyword. Checking turns it into a check or a query.
    Bare,
}

/// A word or a quoted name, in Unicode composed form.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Term {
    Variable(Name),
    Constant(Name),
    /// `_`
    Blank(Span),
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Truth(bool),
    /// A relation or a definition. `columns` is empty, or has a name for each term.
    Atom {
        name: Name,
        columns: Vec<Name>,
        terms: Vec<Term>,
    },
    Equal(Term, Term),
    /// Also `x != y`.
    Distinct(Vec<Term>),
    /// `over` is empty for a distance over all relations.
    Distance {
        over: Vec<Name>,
        ends: [Term; 2],
        bound: Bound,
    },
    Not(Box<Expr>),
    And(Vec<Expr>),
    Or(Vec<Expr>),
    Implies(Box<[Expr; 2]>),
    Iff(Box<[Expr; 2]>),
    Quantified {
        quantifier: Quantifier,
        variables: Vec<Name>,
        body: Box<Expr>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Exists,
    Forall,
    Counting(Bound),
}

/// A comparison with a number, such as `<= 3`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bound {
    pub comparison: Comparison,
    pub number: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

impl Expr {
    /// The formulas directly inside this one.
    pub fn operands(&self) -> &[Self] {
        match &self.kind {
            ExprKind::Not(body) | ExprKind::Quantified { body, .. } => std::slice::from_ref(body),
            ExprKind::And(operands) | ExprKind::Or(operands) => operands,
            ExprKind::Implies(pair) | ExprKind::Iff(pair) => &pair[..],
            _ => &[],
        }
    }

    /// The terms of an atom of any kind.
    pub fn terms(&self) -> Vec<&Term> {
        match &self.kind {
            ExprKind::Atom { terms, .. } | ExprKind::Distinct(terms) => terms.iter().collect(),
            ExprKind::Equal(a, b) | ExprKind::Distance { ends: [a, b], .. } => vec![a, b],
            _ => Vec::new(),
        }
    }
}
