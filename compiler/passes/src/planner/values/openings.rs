//! Chooses the variables that a quantifier, an aggregate or a listing binds next.

use fo_check_plan::batch::{Branch, Candidates, Probe};
use fo_check_plan::{self as form, Atom};

use super::batch::Batch;
use super::spellings::with_round_trips;
use crate::logic::{
    Closeness, Formula, JoinPredicate, Node, Order, Term, Test, Var, are_joined, bound, closeness,
    is_generator, join_predicate, naming,
};
use crate::{reshape, rewrites};

/// Some variables that are bound at once, the conjuncts that can then be tested, and what is left of both.
pub(super) struct Opening {
    pub new: Vec<Var>,
    pub ready: Vec<Formula>,
    pub unbound: Vec<Var>,
    pub later: Vec<Formula>,
}

impl Opening {
    fn new(all: &[Var], is_new: impl Fn(Var) -> bool, conjuncts: &[Formula]) -> Self {
        let (new, unbound): (Vec<_>, Vec<_>) = all.iter().partition(|&&it| is_new(it));
        let (later, ready) = conjuncts
            .iter()
            .cloned()
            .partition(|it| unbound.iter().any(|&other| it.mentions(other)));
        Self { new, ready, unbound, later }
    }
}

impl Batch<'_> {
    /// The body's conjuncts, in the spelling that suits indexes. A bound variable in it that has one value at
    /// most, as the element that a cell names, joins `variables`. That changes no count.
    pub fn unfolded(&mut self, variables: &mut Vec<Var>, body: &Formula) -> Vec<Formula> {
        let store = &mut self.planner.store;
        let body = with_round_trips(store, body);
        let body = if body.free().len() > 1 { reshape::with_classes(store, &body) } else { body };
        let unfold = |conjunct: &Formula| {
            if !matches!(conjunct.node(), Node::Exists(1, ..)) || !store.is_on(rewrites::FUNCTIONAL)
            {
                return conjunct.clone();
            }
            let (mut inner, parts) =
                store.refreshed(conjunct, &[]).block(&mut |count, _| count == 1);
            let links = Vec::from_iter(parts.iter().filter_map(|it| {
                naming(it).or_else(|| store.classing(it)).or_else(|| spelling(it, conjunct))
            }));
            let is_determined =
                |it: &mut Var| links.iter().any(|&(from, to)| to == *it && conjunct.mentions(from));
            let before = variables.len();
            variables.extend(inner.extract_if(.., is_determined));
            if variables.len() == before {
                conjunct.clone()
            } else {
                store.exists(&inner, &Formula::and(parts))
            }
        };
        let body = body.map_conjuncts(unfold);
        with_round_trips(store, &body).conjuncts().to_vec()
    }

    /// The atom or the subformula whose tuples give a variable its values, if that is its best join predicate.
    pub fn guard(&self, variable: Var, conjuncts: &[Formula]) -> Option<Formula> {
        self.closest(variable, conjuncts).filter(|it| self.is_table(it)).cloned()
    }

    fn closest<'f>(&self, variable: Var, conjuncts: &'f [Formula]) -> Option<&'f Formula> {
        let bound = |it: &Formula| it.free().iter().filter(|it| self.scope.contains(it)).count();
        let rank = |it: &&Formula| {
            (closeness(it, variable, &self.scope), !self.is_table(it), usize::MAX - bound(it))
        };
        conjuncts.iter().filter(|it| it.mentions(variable)).min_by_key(rank)
    }

    /// The same for several variables: a row's cells, its parts, or one conjunct that has them all.
    pub fn guard_of_all(&self, variables: &[Var], conjuncts: &[Formula]) -> Option<Formula> {
        let has_all = |it: &Formula| variables.iter().all(|&new| it.mentions(new));
        let is_cell = |it: &&Formula| {
            naming(it).is_some() && it.free().iter().all(|it| variables.contains(it))
        };
        let cells = Some(Formula::and(conjuncts.iter().filter(is_cell).cloned())).filter(has_all);
        let tables = conjuncts.iter().filter(|it| self.is_table(it) && has_all(it));
        let values = conjuncts
            .iter()
            .find(|it| bound(it).is_some_and(|it| variables.contains(&it.0)) && has_all(it));
        cells.or_else(|| values.cloned()).or_else(|| {
            tables.min_by_key(|it| (!is_atom(it), usize::MAX - it.free().len())).cloned()
        })
    }

    pub fn is_table(&self, conjunct: &Formula) -> bool {
        match conjunct.node() {
            Node::Atom(view, _) => view.arity > 1,
            _ => self.planner.is_on(rewrites::LISTED) && is_generator(conjunct),
        }
    }

    /// `first`, and the variables that come from one table with it. Only with `lists` may that be a subformula.
    pub fn opening(
        &self,
        first: Var,
        unbound: &[Var],
        conjuncts: &[Formula],
        lists: bool,
    ) -> Opening {
        // A listed subformula can be far larger than what keys between its variables leave of it.
        let is_keyed = |it: &Formula| {
            unbound
                .iter()
                .any(|&other| other != first && closeness(it, other, &[first]) < Closeness::Listed)
        };
        let table = match self.closest(first, conjuncts) {
            Some(it) if self.is_table(it) => {
                (is_atom(it) || lists && !conjuncts.iter().any(is_keyed)).then(|| it.clone())
            }
            Some(it) if self.is_looked_up(it, first) => self.table_with(first, unbound, conjuncts),
            _ => self.parts_of(first, unbound, conjuncts),
        };
        Opening::new(
            unbound,
            |it| it == first || table.as_ref().is_some_and(|table| table.mentions(it)),
            conjuncts,
        )
    }

    /// The bound of a position in a `split` or a `range` of `first`, if a key ties its value to the scope.
    fn parts_of(&self, first: Var, unbound: &[Var], conjuncts: &[Formula]) -> Option<Formula> {
        let is_keyed = |own: &[Var], position: Var| {
            conjuncts.iter().filter(|it| it.mentions(position)).any(|tie| {
                let is_ready =
                    tie.free().iter().all(|it| own.contains(it) || self.scope.contains(it));
                is_ready
                    && tie.free().iter().any(|it| self.scope.contains(it))
                    && matches!(
                        join_predicate(tie, own, &[]),
                        JoinPredicate::Compared { order: Order::Equal, holds: true, .. }
                    )
            })
        };
        let is_table = |it: &&Formula| {
            it.mentions(first)
                && it.free().len() == 2
                && it.free().iter().all(|it| unbound.contains(it))
                && bound(it).is_some_and(|(position, _)| is_keyed(it.free(), position))
        };
        conjuncts.iter().find(is_table).cloned()
    }

    /// Whether a variable with this closest conjunct gets its values from a join index.
    fn is_looked_up(&self, conjunct: &Formula, variable: Var) -> bool {
        let is_compared =
            || !matches!(join_predicate(conjunct, &[variable], &[]), JoinPredicate::Other);
        match closeness(conjunct, variable, &self.scope) {
            Closeness::One | Closeness::Listed | Closeness::None => false,
            Closeness::Test => true,
            _ => is_compared(),
        }
    }

    /// A table of linear size that has `first` and other unbound variables. One index over it can take
    /// what ties any of them to the scope.
    fn table_with(&self, first: Var, unbound: &[Var], conjuncts: &[Formula]) -> Option<Formula> {
        let is_on = self.planner.is_on(rewrites::TOGETHER);
        let inside =
            conjuncts.iter().filter(|it| is_on && it.free().iter().all(|it| unbound.contains(it)));
        // An element with a guard of its own may be the better end to start from.
        let is_loose = |it: Var| {
            self.guard(it, conjuncts)
                .is_none_or(|guard| closeness(&guard, it, &self.scope) > Closeness::Listed)
        };
        let inside = inside.filter(|it| it.free().iter().all(|&it| it == first || is_loose(it)));
        let row = inside.clone().filter_map(naming).find(|link| link.0 == first || link.1 == first);
        if let Some((row, _)) = row {
            return Some(Formula::and(
                inside.filter(|it| naming(it).is_some_and(|link| link.0 == row)).cloned(),
            ));
        }
        let is_tied = |&&it: &&Var| {
            conjuncts.iter().any(|tie| closeness(tie, it, &self.scope) < Closeness::Test)
        };
        let atoms = inside.filter(|it| is_atom(it) && it.free().len() > 1 && it.mentions(first));
        atoms.min_by_key(|it| usize::MAX - it.free().iter().filter(is_tied).count()).cloned()
    }

    /// The opening with `first`. If keys lead from the scope round a cycle and back, also that from its other end.
    pub fn openings(
        &mut self,
        first: Var,
        unbound: &[Var],
        conjuncts: &[Formula],
        lists: bool,
    ) -> Vec<Opening> {
        let own = self.opening(first, unbound, conjuncts, lists);
        let between = conjuncts.iter().filter(|it| it.free().iter().all(|it| unbound.contains(it)));
        let (between, keys) = (Vec::from_iter(between.cloned()), self.keys_of(first, conjuncts));
        let other_end = |&last: &Var| {
            let theirs =
                Some(self.keys_of(last, conjuncts)).filter(|it| !it.is_empty() && *it != keys);
            let other = theirs.map(|_| self.opening(last, unbound, conjuncts, lists))?;
            let shared = own.new.iter().filter(|it| other.new.contains(it)).count();
            let is_cycle =
                shared > 0 || own.new.iter().any(|&start| are_joined(&[start, last], &between));
            (is_cycle && shared < own.new.len()).then_some(other)
        };
        let may_fork =
            self.forks > 0 && !keys.is_empty() && self.planner.is_on(rewrites::EITHER_END);
        let other = own.unbound.iter().filter(|_| may_fork).find_map(other_end);
        self.forks -= usize::from(other.is_some());
        [own].into_iter().chain(other).collect()
    }

    /// The terms of the scope by which a variable is looked up, unless it has just one value.
    fn keys_of(&self, variable: Var, conjuncts: &[Formula]) -> Vec<Term> {
        let closest = self
            .closest(variable, conjuncts)
            .filter(|it| closeness(it, variable, &self.scope) == Closeness::Key);
        match closest.map(|it| (it, join_predicate(it, &[variable], &[]))) {
            Some((_, JoinPredicate::Compared { outer, .. })) => vec![outer.term],
            Some((atom, _)) if is_atom(atom) => atom
                .free()
                .iter()
                .filter(|it| self.scope.contains(it))
                .map(|&it| Term::Place(it))
                .collect(),
            _ => Vec::new(),
        }
    }
}

/// The position and the element, if the conjunct says that the element has the text of a value there. All that this
/// value reads is free in `around`.
fn spelling(conjunct: &Formula, around: &Formula) -> Option<(Var, Var)> {
    let Node::Test(Test::SameText(Term::Element(element, _), text)) = conjunct.node() else {
        return None;
    };
    let read = Some(text.variables()).filter(|all| all.iter().all(|&it| around.mentions(it)))?;
    Some((read.into_iter().find(|it| it.is_position())?, *element))
}

pub(super) fn both(first: Option<form::Formula>, then: form::Formula) -> form::Formula {
    form::Formula::connect(true, first.into_iter().chain([then]))
}

pub(super) fn is_atom(formula: &Formula) -> bool {
    matches!(formula.node(), Node::Atom(..))
}

/// Given the branches of two ways to find the same, keeps each to where it has the fewer candidates.
pub(super) fn whichever_is_shorter(ways: &mut Vec<Vec<Branch>>) {
    let estimate = |branches: &Vec<Branch>| {
        let probes = branches.iter().map(|branch| match &branch.candidates {
            Candidates::Found(Probe { join_index, keys, .. }) => {
                Some(Probe { join_index: *join_index, keys: keys.clone(), ..Probe::default() })
            }
            _ => None,
        });
        probes.collect::<Option<_>>().map(form::Term::Estimate)
    };
    let Some([Some(a), Some(b)]) = ways.first_chunk().map(|two| two.each_ref().map(estimate))
    else {
        return ways.truncate(1);
    };
    for (branches, order) in ways.iter_mut().zip([Order::AtMost, Order::Greater]) {
        for branch in branches {
            let is_shorter = Atom::Compare(a.clone(), order, b.clone()).into();
            branch.when = Some(both(branch.when.take(), is_shorter));
        }
    }
}
