//! Terms, and the atoms that compare them.

use std::rc::Rc;

pub use fo_check_plan::Order;
use fo_check_plan::Pattern;

use super::Var;
use crate::syntax::Function;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// A row's cell in the column of this name, which may have a [partner](fo_check_plan::partner).
    Cell(Var, Rc<str>),
    /// An element, with the columns that tell how its value is spelt.
    Element(Var, Rc<[Pattern]>),
    Literal(Rc<str>),
    /// 1 if the table has this column, and otherwise 0.
    Has(Rc<str>, Rc<str>),
    /// The number by which a row or an element is known.
    Place(Var),
    /// That number for the element that a cell names.
    Named(Var, Rc<str>),
    Apply(Function, Rc<[Term]>),
    /// An aggregate of the [store](crate::normalise::Store), its arguments, and the size that it adds.
    Aggregate(usize, Vec<Var>, usize),
    /// A number that connected elements share: some steps of the store, their arguments, an element.
    Component(usize, Vec<Var>, Var),
    /// A number that different elements share if each reaches the other. Only the planner makes these.
    Strong(usize, Var),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    /// By value. It is false if a side has none.
    Compare(Term, Order, Term),
    SameText(Term, Term),
    /// One of the [predicates](fo_check_plan::predicates), by its spelling.
    Predicate(Term, &'static str, Term),
    /// Some steps of the store, their arguments, and two elements.
    Reach(usize, Vec<Var>, [Var; 2]),
}

impl Term {
    pub fn apply<const N: usize>(function: Function, arguments: [Self; N]) -> Self {
        Self::Apply(function, arguments.into())
    }

    /// The term with a bound in place of an infinity: above or below every finite number, but fit to be added to.
    pub fn bounded(self) -> Self {
        match self {
            Self::Cell(..) | Self::Element(..) | Self::Aggregate(..) => {
                Self::apply(Function::Bounded, [self])
            }
            _ => self,
        }
    }

    /// The terms directly inside this one.
    pub fn arguments(&self) -> &[Self] {
        if let Self::Apply(_, arguments) = self { arguments } else { &[] }
    }

    /// Its variables, some perhaps more than once.
    pub fn variables(&self) -> Vec<Var> {
        match self {
            Self::Cell(it, _)
            | Self::Element(it, _)
            | Self::Place(it)
            | Self::Named(it, _)
            | Self::Strong(_, it) => {
                vec![*it]
            }
            Self::Aggregate(_, arguments, _) => arguments.clone(),
            Self::Component(_, arguments, it) => [arguments, &[*it][..]].concat(),
            _ => self.arguments().iter().flat_map(Self::variables).collect(),
        }
    }

    pub fn size(&self) -> usize {
        match self {
            Self::Aggregate(.., size) => *size,
            _ => 1 + self.arguments().iter().map(Self::size).sum::<usize>(),
        }
    }

    pub fn depth(&self) -> usize {
        1 + self.arguments().iter().map(Self::depth).max().unwrap_or(0)
    }

    /// The terms in it that have no arguments.
    pub fn leaves(&self) -> Vec<&Self> {
        match self {
            Self::Apply(_, arguments) => arguments.iter().flat_map(Self::leaves).collect(),
            _ => vec![self],
        }
    }

    /// The term with another in place of one of its leaves.
    pub fn with_leaf(&self, old: &Self, new: &Self) -> Self {
        match self {
            Self::Apply(function, all) => {
                Self::Apply(*function, all.iter().map(|it| it.with_leaf(old, new)).collect())
            }
            _ => if self == old { new } else { self }.clone(),
        }
    }

    pub fn with_variables(&self, new: &dyn Fn(Var) -> Var) -> Self {
        let all = |variables: &[Var]| variables.iter().map(|&it| new(it)).collect();
        match self {
            Self::Cell(row, column) => Self::Cell(new(*row), Rc::clone(column)),
            Self::Element(it, columns) => Self::Element(new(*it), Rc::clone(columns)),
            Self::Literal(_) | Self::Has(..) => self.clone(),
            Self::Strong(id, it) => Self::Strong(*id, new(*it)),
            Self::Place(it) => Self::Place(new(*it)),
            Self::Named(row, column) => Self::Named(new(*row), Rc::clone(column)),
            Self::Apply(function, arguments) => {
                Self::Apply(*function, arguments.iter().map(|it| it.with_variables(new)).collect())
            }
            Self::Aggregate(id, arguments, size) => Self::Aggregate(*id, all(arguments), *size),
            Self::Component(id, arguments, it) => Self::Component(*id, all(arguments), new(*it)),
        }
    }
}

impl Test {
    /// What a predicate is made ready with: its right side, if that is a literal.
    pub fn literal(right: &Term) -> &str {
        if let Term::Literal(text) = right { text } else { "" }
    }

    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Self::Compare(a, _, b) | Self::SameText(a, b) => vec![a, b],
            Self::Predicate(a, _, b) => vec![a, b],
            Self::Reach(..) => Vec::new(),
        }
    }

    pub(super) fn variables(&self) -> Vec<Var> {
        match self {
            Self::Reach(_, arguments, ends) => [arguments, &ends[..]].concat(),
            _ => self.terms().into_iter().flat_map(Term::variables).collect(),
        }
    }

    pub(super) fn with_variables(&self, new: &dyn Fn(Var) -> Var) -> Self {
        match self {
            Self::Compare(a, order, b) => {
                Self::Compare(a.with_variables(new), *order, b.with_variables(new))
            }
            Self::SameText(a, b) => Self::SameText(a.with_variables(new), b.with_variables(new)),
            Self::Predicate(a, spelling, b) => {
                Self::Predicate(a.with_variables(new), spelling, b.with_variables(new))
            }
            Self::Reach(id, arguments, ends) => {
                Self::Reach(*id, arguments.iter().map(|&it| new(it)).collect(), ends.map(new))
            }
        }
    }
}
