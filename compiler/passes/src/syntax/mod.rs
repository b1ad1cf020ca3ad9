//! The syntax tree: a rules text as written, with the place of everything.

mod binders;
mod comparisons;
mod constraints;
mod edit;
mod formula;
mod habits;
mod items;
mod lexer;
mod parser;
mod term;
mod terms;

pub use items::{imports, parse, parse_file};
pub use lexer::{is_word, token_length};
pub use term::{Aggregate, Function, Reducer, Term};

use fo_check_plan::About;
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

/// A `def`, a named rule or a bare formula. A constraint such as `key` is the denial that it stands for.
#[derive(Clone, Debug)]
pub struct Item {
    pub kind: ItemKind,
    pub name: Name,
    pub parameters: Vec<Binder>,
    pub body: Expr,
    pub about: About,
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

/// A variable where it is bound. It ranges over the rows of a table, or over some values, or else over the elements.
#[derive(Clone, Debug)]
pub struct Binder {
    pub name: Name,
    pub table: Option<Name>,
    /// A `split` or a `range`. It sees the variables before this one.
    pub values: Option<Box<Term>>,
}

impl Binder {
    /// Whether it ranges over the elements.
    pub fn is_plain(&self) -> bool {
        self.table.is_none() && self.values.is_none()
    }
}

impl std::ops::Deref for Binder {
    type Target = Name;

    fn deref(&self) -> &Name {
        &self.name
    }
}

impl From<Name> for Binder {
    fn from(name: Name) -> Self {
        Self { name, table: None, values: None }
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
    /// A term and then a list, with `false` for `not in`.
    Among(Vec<Term>, bool),
    Is(Term, Quality),
    /// A table and a column.
    Has(Name, Name),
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

/// What `is` asks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quality {
    Null,
    Number,
    Date,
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
            ExprKind::Atom { terms, .. }
            | ExprKind::Distinct(terms)
            | ExprKind::Among(terms, _) => terms.iter().collect(),
            ExprKind::Is(term, _) => vec![term],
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

    /// The terms that its own variables range over.
    pub fn ranges(&self) -> impl Iterator<Item = &Term> {
        ranges(if let ExprKind::Quantified { variables, .. } = &self.kind {
            variables
        } else {
            &[]
        })
    }

    /// Whether a variable of this name is free in the formula.
    pub fn mentions(&self, variable: &str) -> bool {
        match &self.kind {
            ExprKind::Quantified { variables, body, .. } => {
                is_free(variable, variables, || body.mentions(variable))
            }
            _ => {
                self.terms().iter().any(|it| it.mentions(variable))
                    || self.operands().iter().any(|it| it.mentions(variable))
            }
        }
    }
}

/// The terms that some variables range over.
pub fn ranges(variables: &[Binder]) -> impl Iterator<Item = &Term> {
    variables.iter().filter_map(|it| it.values.as_deref())
}

/// Whether a variable is free in what some others range over, or else `inside` their scope.
fn is_free(variable: &str, others: &[Binder], inside: impl FnOnce() -> bool) -> bool {
    let own = others.iter().position(|it| it.text == variable);
    ranges(&others[..own.map_or(others.len(), |at| at + 1)]).any(|it| it.mentions(variable))
        || own.is_none() && inside()
}
