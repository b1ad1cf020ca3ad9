//! How a conjunct ties new variables to those that are already bound.
//!
//! A comparison can be looked up if one side is about the new variables and the other is not. Summands
//! are moved across to make it so. That is exact for dates and for missing values too: `s + t`, `s - t`
//! and `t - s` each have a value of the other side's kind just if the moved form has. Arithmetic on an infinity
//! has no value, so the other side is [bounded](Term::bounded) first, and what is left of the sum must be finite.

use super::{Formula, Node, Order, Term, Test, Var};
use crate::syntax::Function::{self, Add, Metres, Subtract};

/// A term, as it is compared.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    pub term: Term,
    pub by_text: bool,
}

pub enum JoinPredicate {
    /// `inner order outer`, or its negation. An equality that holds is a key.
    Compared {
        inner: Key,
        order: Order,
        outer: Key,
        holds: bool,
        /// Whether the comparison also fails if `inner` is infinite.
        is_moved: bool,
    },
    /// Two places are within a distance that has no variable.
    Near {
        inner: [Term; 2],
        outer: [Term; 2],
        metres: Term,
    },
    Other,
}

/// Tells the two sides of a join predicate apart.
#[derive(Clone, Copy)]
struct Sides<'a> {
    new: &'a [Var],
    /// Bound variables that the inner side may read too.
    shared: &'a [Var],
}

impl Sides<'_> {
    fn is_outer(self, term: &Term) -> bool {
        !term.variables().iter().any(|it| self.new.contains(it))
    }

    fn is_inner(self, term: &Term) -> bool {
        !self.is_outer(term)
            && term.variables().iter().all(|it| self.new.contains(it) || self.shared.contains(it))
    }

    /// The same comparison as `mixed order outer`, with an inner term on its left.
    fn peeled(self, mixed: &Term, order: Order, outer: Term) -> Option<(Term, Order, Term)> {
        let moved =
            |function: Function, a: &Term, b: &Term| Term::apply(function, [a.clone(), b.clone()]);
        let bounded = outer.clone().bounded();
        match (mixed, mixed.arguments()) {
            _ if self.is_inner(mixed) => Some((mixed.clone(), order, outer)),
            (Term::Apply(Add, _), [a, b]) if self.is_outer(b) => {
                self.peeled(a, order, moved(Subtract, &bounded, b))
            }
            (Term::Apply(Add, _), [a, b]) if self.is_outer(a) => {
                self.peeled(b, order, moved(Subtract, &bounded, a))
            }
            (Term::Apply(Subtract, _), [a, b]) if self.is_outer(b) => {
                self.peeled(a, order, moved(Add, &bounded, b))
            }
            (Term::Apply(Subtract, _), [a, b]) if self.is_outer(a) => {
                self.peeled(b, order.reversed(), moved(Subtract, a, &bounded))
            }
            _ => None,
        }
    }

    fn near(self, left: &Term, metres: &Term) -> Option<JoinPredicate> {
        let (Term::Apply(Metres, _), [a, b, c, d], []) =
            (left, left.arguments(), &metres.variables()[..])
        else {
            return None;
        };
        let fits = |[inner, outer]: &[[&Term; 2]; 2]| {
            inner.iter().all(|it| self.is_inner(it)) && outer.iter().all(|it| self.is_outer(it))
        };
        let [inner, outer] = [[[a, b], [c, d]], [[c, d], [a, b]]]
            .into_iter()
            .find(fits)?
            .map(|it| it.map(Term::clone));
        Some(JoinPredicate::Near { inner, outer, metres: metres.clone() })
    }
}

pub fn join_predicate(conjunct: &Formula, new: &[Var], shared: &[Var]) -> JoinPredicate {
    let ((atom, holds), sides) = (conjunct.signed(), Sides { new, shared });
    let (a, order, b, by_text) = match atom.node() {
        &Node::Equal(a, b) => (&Term::Place(a), Order::Equal, &Term::Place(b), false),
        Node::Test(Test::Compare(a, order, b)) => (a, *order, b, false),
        Node::Test(Test::SameText(a, b)) => (a, Order::Equal, b, true),
        _ => return JoinPredicate::Other,
    };
    if let Some(near) = sides.near(a, b).filter(|_| holds) {
        return near;
    }
    let peeled = match (sides.is_outer(a), sides.is_outer(b)) {
        (false, true) => sides.peeled(a, order, b.clone()),
        (true, false) => sides.peeled(b, order.reversed(), a.clone()),
        _ => None,
    };
    peeled.map_or(JoinPredicate::Other, |(inner, order, outer)| {
        let is_moved = inner != *a && inner != *b;
        let [inner, outer] = [inner, outer].map(|term| Key { term, by_text });
        JoinPredicate::Compared { inner, order, outer, holds, is_moved }
    })
}

/// How few values a conjunct leaves a variable, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Closeness {
    One,
    Key,
    Near,
    /// The tuples of a subformula can be listed.
    Listed,
    Search,
    Limit,
    Test,
    None,
}

pub fn closeness(conjunct: &Formula, variable: Var, bound: &[Var]) -> Closeness {
    if !conjunct.mentions(variable) || !conjunct.free().iter().any(|it| bound.contains(it)) {
        return Closeness::None;
    }
    let is_ready = conjunct.free().iter().all(|it| *it == variable || bound.contains(it));
    match (conjunct.node(), join_predicate(conjunct, &[variable], &[])) {
        (Node::Atom(..), _) => Closeness::Key,
        _ if is_ready && self::bound(conjunct).is_some_and(|it| it.0 == variable) => {
            Closeness::Near
        }
        _ if variable.is_position() => Closeness::Test,
        _ if is_generator(conjunct) => Closeness::Listed,
        _ if !is_ready => Closeness::None,
        (Node::Or(operands), _) => {
            let best =
                |it: &Formula| it.conjuncts().iter().map(|it| closeness(it, variable, bound)).min();
            operands
                .iter()
                .filter_map(best)
                .max()
                .map_or(Closeness::Test, |it| it.min(Closeness::Test))
        }
        (_, JoinPredicate::Compared { inner, order: Order::Equal, holds: true, .. }) => {
            match inner.term {
                Term::Place(_) => Closeness::One,
                Term::Component(..) | Term::Strong(..) => Closeness::Search,
                _ => Closeness::Key,
            }
        }
        (_, JoinPredicate::Near { .. }) => Closeness::Near,
        (
            Node::Within(..) | Node::Test(Test::Reach(..) | Test::Compare(Term::Component(..), ..)),
            _,
        ) => Closeness::Search,
        (_, JoinPredicate::Compared { .. }) => Closeness::Limit,
        _ => Closeness::Test,
    }
}

/// Whether the formula is a quantifier or a disjunction that joins all its variables, by atoms and
/// equalities alone. Its tuples can then be listed without trying all.
pub fn is_generator(formula: &Formula) -> bool {
    let joins = |part: &Formula| are_joined(formula.free(), &part.block(&mut |_, _| true).1);
    matches!(formula.node(), Node::Exists(..) | Node::Or(_))
        && formula.free().len() > 1
        && !formula.free().iter().any(|it| it.is_position())
        && formula.disjuncts().iter().all(joins)
}

/// Whether atoms and equalities among the conjuncts lead from each of the variables to each other.
pub fn are_joined(variables: &[Var], conjuncts: &[Formula]) -> bool {
    let is_join = |it: &&Formula| match it.node() {
        // Nothing leads from the ends of a path to its parameters.
        Node::Test(Test::Compare(Term::Component(_, parameters, _), ..)) => parameters.is_empty(),
        Node::Test(Test::Compare(_, order, _)) => *order == Order::Equal,
        Node::Atom(..) | Node::Equal(..) | Node::Within(..) | Node::Test(Test::SameText(..)) => {
            true
        }
        _ => is_generator(it),
    };
    let joins = conjuncts.iter().filter(|it| it.free().len() > 1).filter(is_join);
    let joined = linked(variables[0], joins.map(|it| it.free().to_vec()).collect());
    variables.iter().all(|it| joined.contains(it))
}

/// The variables that some sets of them lead to from one, itself included.
pub fn linked(start: Var, mut sets: Vec<Vec<Var>>) -> Vec<Var> {
    let mut found = vec![start];
    while let Some(next) = sets.iter().position(|set| set.iter().any(|it| found.contains(it))) {
        found.extend(sets.swap_remove(next));
    }
    found
}

/// The row and the element, if the conjunct says that a cell of the one names the other.
pub fn naming(conjunct: &Formula) -> Option<(Var, Var)> {
    let Node::Test(Test::Compare(Term::Named(row, _), _, Term::Place(element))) = conjunct.node()
    else {
        return None;
    };
    Some((*row, *element))
}

/// The position and the number of values, if the conjunct keeps a position within its `split` or its `range`.
pub fn bound(conjunct: &Formula) -> Option<(Var, &Term)> {
    match conjunct.node() {
        Node::Test(Test::Compare(Term::Place(it), Order::Less, len)) if it.is_position() => {
            Some((*it, len))
        }
        _ => None,
    }
}
