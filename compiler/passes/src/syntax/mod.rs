//! The syntax tree: a rules text as written, with the place of everything.

mod binders;
mod edit;
mod formula;
mod lexer;
mod parser;
mod term;
mod terms;

pub use lexer::{is_word, token_length};
pub use parser::{parse, parse_from};
pub use term::{Aggregate, Function, Reducer, Term};

use fo_check_plan::predicates::Predicate;

use crate::diagnostic::Span;

/// A whole rules text.
#[derive(Clone, Debug, Default)]
pub struct Text {
    pub items: Vec<Item>,
    /// The tables and the columns that the data may lack.
    pub optional: Vec<(Name, Option<Name>)>,
    /// What `option` names, each with its value if it has one.
    pub flags: Vec<(Name, Option<Name>)>,
    /// Each place where a parameter is declared or used, with the default that is given there.
    pub parameters: Vec<(Name, Option<Term>)>,
}

/// A `def`, a named rule or a bare formula.
#[derive(Clone, Debug)]
pub struct Item {
    pub kind: ItemKind,
    pub name: Name,
    pub parameters: Vec<Binder>,
    pub body: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ItemKind {
    Definition,
    Check,
    Query,
    /// A query that should have no answers.
    Denial,
    /// A formula with no keyword. Checking turns it into a check or a query.
    Bare,
}

/// A word or a quoted name, in Unicode composed form.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// A variable where it is bound. It ranges over the rows of a table, or else over the elements.
#[derive(Clone, Debug)]
pub struct Binder {
    pub name: Name,
    pub table: Option<Name>,
}

impl std::ops::Deref for Binder {
    type Target = Name;

    fn deref(&self) -> &Name {
        &self.name
    }
}

impl From<Name> for Binder {
    fn from(name: Name) -> Self {
        Self { name, table: None }
    }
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
    /// Any comparison but `=` and `!=`.
    Order(Term, Comparison, Term),
    /// A text and a regular expression.
    Test(Term, &'static Predicate, Term),
    /// `reach` or `connected`, over relations or definitions with their leading arguments.
    Path {
        directed: bool,
        over: Vec<(Name, Vec<Term>)>,
        ends: [Term; 2],
    },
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
        variables: Vec<Binder>,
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
            ExprKind::Equal(a, b)
            | ExprKind::Order(a, _, b)
            | ExprKind::Distance { ends: [a, b], .. } => vec![a, b],
            ExprKind::Test(left, _, right) => vec![left, right],
            ExprKind::Path { over, ends, .. } => {
                over.iter().flat_map(|step| &step.1).chain(ends).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Whether a variable of this name is free in the formula.
    pub fn mentions(&self, variable: &str) -> bool {
        match &self.kind {
            ExprKind::Quantified { variables, .. }
                if variables.iter().any(|it| it.text == variable) =>
            {
                false
            }
            _ => {
                self.terms().iter().any(|it| it.mentions(variable))
                    || self.operands().iter().any(|it| it.mentions(variable))
            }
        }
    }
}
