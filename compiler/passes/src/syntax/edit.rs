//! Makes formulas that no text has, and changes those that one has.

use super::{Aggregate, Binder, Expr, ExprKind, Name, Quantifier, Term};
use crate::diagnostic::Span;

impl Name {
    /// A name that stands nowhere.
    pub fn made(text: impl Into<String>) -> Self {
        Self { text: text.into(), span: Span::default() }
    }
}

impl Expr {
    pub fn made(kind: ExprKind) -> Self {
        Self { kind, span: Span::default() }
    }

    pub fn atom(name: impl Into<String>, terms: impl IntoIterator<Item = Term>) -> Self {
        let (name, terms) = (Name::made(name), terms.into_iter().collect());
        Self::made(ExprKind::Atom { name, columns: Vec::new(), terms })
    }

    pub fn all(mut operands: Vec<Self>) -> Self {
        match operands.len() {
            0 => Self::made(ExprKind::Truth(true)),
            1 => operands.remove(0),
            _ => Self::made(ExprKind::And(operands)),
        }
    }

    /// Nothing if there are no operands.
    pub fn any(mut operands: Vec<Self>) -> Option<Self> {
        if operands.len() > 1 { Some(Self::made(ExprKind::Or(operands))) } else { operands.pop() }
    }

    pub fn exists(variables: Vec<Binder>, body: Self) -> Self {
        if variables.is_empty() {
            return body;
        }
        Self::made(ExprKind::Quantified {
            quantifier: Quantifier::Exists,
            variables,
            body: Box::new(body),
        })
    }

    #[must_use]
    pub fn with_sign(self, holds: bool) -> Self {
        if holds { self } else { Self { span: self.span, kind: ExprKind::Not(Box::new(self)) } }
    }

    /// Puts what `change` makes of the formula in its place.
    pub fn replace(&mut self, change: impl FnOnce(Self) -> Self) {
        let (span, old) = (self.span, std::mem::replace(self, Self::all(Vec::new())));
        *self = Self { span, ..change(old) };
    }

    /// Changes each formula in this one, from the inside out. Each comes with the variables that an aggregate binds
    /// in just that formula.
    pub fn edit(&mut self, bound: &[Binder], change: &mut dyn FnMut(&mut Self, &[Binder])) {
        let (operands, terms): (&mut [Self], Vec<&mut Term>) = match &mut self.kind {
            ExprKind::Not(body) => (std::slice::from_mut(body), Vec::new()),
            ExprKind::Quantified { body, variables, .. } => {
                (std::slice::from_mut(body), ranges(variables).collect())
            }
            ExprKind::Is(term, _) => (&mut [], vec![term]),
            ExprKind::And(operands) | ExprKind::Or(operands) => (operands, Vec::new()),
            ExprKind::Implies(pair) | ExprKind::Iff(pair) => (&mut pair[..], Vec::new()),
            ExprKind::Atom { terms, .. }
            | ExprKind::Distinct(terms)
            | ExprKind::Among(terms, _) => (&mut [], terms.iter_mut().collect()),
            ExprKind::Equal(a, b)
            | ExprKind::Order(a, _, b)
            | ExprKind::Test(a, _, b)
            | ExprKind::Distance { ends: [a, b], .. } => (&mut [], vec![a, b]),
            ExprKind::Path { over, ends, .. } => {
                (&mut [], over.iter_mut().flat_map(|step| &mut step.1).chain(ends).collect())
            }
            ExprKind::Truth(_) | ExprKind::Has(..) => (&mut [], Vec::new()),
        };
        operands.iter_mut().for_each(|operand| operand.edit(&[], change));
        terms.into_iter().for_each(|term| term.edit(change));
        change(self, bound);
    }
}

impl Term {
    pub fn of(variable: &Binder) -> Self {
        Self::Variable(variable.name.clone())
    }

    /// Those that are inside no other.
    pub fn aggregates(&self) -> Vec<&Aggregate> {
        match self {
            Self::Apply(_, arguments, _) => arguments.iter().flat_map(Self::aggregates).collect(),
            Self::Aggregate(aggregate) => vec![aggregate],
            _ => Vec::new(),
        }
    }

    fn edit(&mut self, change: &mut dyn FnMut(&mut Expr, &[Binder])) {
        match self {
            Self::Apply(_, arguments, _) => arguments.iter_mut().for_each(|it| it.edit(change)),
            Self::Aggregate(it) => {
                it.term
                    .iter_mut()
                    .chain(ranges(&mut it.variables))
                    .for_each(|term| term.edit(change));
                it.body.edit(&it.variables, change);
            }
            _ => {}
        }
    }
}

fn ranges(variables: &mut [Binder]) -> impl Iterator<Item = &mut Term> {
    variables.iter_mut().filter_map(|it| it.values.as_deref_mut())
}
