//! Takes some new variables and the conjuncts about them, and gives the branches that find their values.

use fo_check_plan::batch::{Branch, Candidates};
use fo_check_plan::{self as form, Atom, Reducer};

use super::batch::Batch;
use super::spellings::{as_nearness, as_window, is_implied};
use crate::logic::{
    Closeness, Formula, JoinPredicate, Node, Order, Term, Test, Var, closeness, is_generator,
    join_predicate,
};
use crate::normalise::closest_variable;
use crate::rewrites;

/// The most branches that the disjunctions of one quantifier may make.
const BRANCHES: usize = 16;

/// What the candidates are for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Enough(u32),
    Reduce(Reducer),
    List,
}

/// What one branch must find.
#[derive(Clone, Copy)]
pub(super) struct Wanted<'a> {
    pub new: &'a [Var],
    pub purpose: Purpose,
    /// What an aggregate takes of each candidate.
    pub term: Option<&'a Term>,
}

impl Batch<'_> {
    /// The atom or the subformula whose tuples give a variable its values, if that is its best join predicate.
    pub fn guard(&self, variable: Var, conjuncts: &[Formula]) -> Option<Formula> {
        let bound = |it: &Formula| it.free().iter().filter(|it| self.scope.contains(it)).count();
        let rank = |it: &&Formula| {
            (closeness(it, variable, &self.scope), !self.is_table(it), usize::MAX - bound(it))
        };
        conjuncts
            .iter()
            .filter(|it| it.mentions(variable))
            .min_by_key(rank)
            .filter(|it| self.is_table(it))
            .cloned()
    }

    /// The same for several variables, which one conjunct must have all of.
    pub fn guard_of_all(&self, variables: &[Var], conjuncts: &[Formula]) -> Option<Formula> {
        let tables = conjuncts
            .iter()
            .filter(|it| self.is_table(it) && variables.iter().all(|&new| it.mentions(new)));
        tables
            .min_by_key(|it| (!matches!(it.node(), Node::Atom(..)), usize::MAX - it.free().len()))
            .cloned()
    }

    fn is_table(&self, conjunct: &Formula) -> bool {
        match conjunct.node() {
            Node::Atom(view, _) => view.arity > 1,
            _ => self.planner.is_on(rewrites::LISTED) && is_generator(conjunct),
        }
    }

    /// Takes the variables to bind next out of `unbound`. Gives them, the conjuncts that can then be
    /// tested, and the others.
    pub fn next_variables(
        &self,
        unbound: &mut Vec<Var>,
        conjuncts: &[Formula],
    ) -> (Vec<Var>, Vec<Formula>, Vec<Formula>) {
        let first = closest_variable(unbound, conjuncts, &self.scope);
        // A listed subformula can be far larger than what keys between its variables leave of it.
        let is_keyed = |it: &Formula| {
            unbound
                .iter()
                .any(|&other| other != first && closeness(it, other, &[first]) < Closeness::Listed)
        };
        let is_worth =
            |it: &Formula| matches!(it.node(), Node::Atom(..)) || !conjuncts.iter().any(is_keyed);
        let guard = self.guard(first, conjuncts).filter(is_worth);
        let taken = Vec::from_iter(unbound.extract_if(.., |&mut it| {
            it == first || guard.as_ref().is_some_and(|guard| guard.mentions(it))
        }));
        let (later, ready) = conjuncts
            .iter()
            .cloned()
            .partition(|it| unbound.iter().any(|&other| it.mentions(other)));
        (taken, ready, later)
    }

    /// If there are several `new` variables, one of the conjuncts has them all.
    pub fn branches(
        &mut self,
        new: &[Var],
        conjuncts: &[Formula],
        purpose: Purpose,
        term: Option<&Term>,
    ) -> Vec<Branch> {
        self.split(Wanted { new, purpose, term }, conjuncts, BRANCHES)
    }

    fn respelt(&self, conjuncts: &[Formula], new: &[Var]) -> Formula {
        let is_on = |rewrite| self.planner.is_on(rewrite);
        let respelt = |it: &Formula| match it.connective() {
            _ if is_generator(it) => it.clone(),
            Some(conjunction) => Formula::connect(
                conjunction,
                it.operands().iter().map(|it| self.respelt(std::slice::from_ref(it), new)),
            ),
            None => {
                let window = as_window(it, new).filter(|_| is_on(rewrites::WINDOWS));
                window
                    .or_else(|| as_nearness(it, new).filter(|_| is_on(rewrites::GRID)))
                    .unwrap_or_else(|| it.clone())
            }
        };
        Formula::and(
            conjuncts
                .iter()
                .filter(|it| !(is_on(rewrites::IMPLIED) && is_implied(it, conjuncts)))
                .map(respelt),
        )
    }

    /// A branch for each operand of each disjunction that is worth it, up to `most`.
    fn split(&mut self, wanted: Wanted<'_>, conjuncts: &[Formula], most: usize) -> Vec<Branch> {
        let whole = Formula::and(conjuncts.iter().cloned());
        let body = self.respelt(whole.conjuncts(), wanted.new);
        if body.is(false) {
            return Vec::new();
        }
        let conjuncts = body.conjuncts();
        let is_keyed = |all: &[Formula]| {
            all.iter().any(|it| closeness(it, wanted.new[0], &self.scope) < Closeness::Listed)
        };
        let is_worth = |it: &&Formula| {
            matches!(it.node(), Node::Or(operands) if operands.len() <= most)
                && is_join_predicate(it, wanted.new)
                && self.planner.is_on(rewrites::SPLIT)
                && (wanted.new.len() == 1 || !is_generator(it))
                && (is_tractable(it, wanted.new)
                    || !is_keyed(conjuncts)
                        && it.operands().iter().any(|it| is_keyed(it.conjuncts())))
        };
        let Some(choice) = conjuncts.iter().find(is_worth) else {
            return self.shortest(wanted, conjuncts);
        };
        let overlaps = matches!(
            wanted.purpose,
            Purpose::Enough(1) | Purpose::Reduce(Reducer::Min | Reducer::Max)
        );
        let (mut others, mut branches) =
            (Vec::from_iter(conjuncts.iter().filter(|&it| it != choice).cloned()), Vec::new());
        for operand in choice.operands() {
            let these = Formula::and(others.iter().cloned().chain([operand.clone()]));
            branches.extend(self.split(
                wanted,
                std::slice::from_ref(&these),
                most / choice.operands().len(),
            ));
            others.extend((!overlaps).then(|| operand.negated()));
        }
        branches
    }

    /// If two atoms guard the variable, a branch for where each has the fewer candidates.
    fn shortest(&mut self, wanted: Wanted<'_>, conjuncts: &[Formula]) -> Vec<Branch> {
        let has_all =
            |it: &&Formula| self.is_table(it) && wanted.new.iter().all(|&new| it.mentions(new));
        let guard = match *wanted.new {
            [only] => self.guard(only, conjuncts),
            _ => self.guard_of_all(wanted.new, conjuncts),
        };
        let is_atom = |it: &Formula| matches!(it.node(), Node::Atom(..));
        let is_alternative = |it: &&Formula| {
            is_atom(it) && Some(*it) != guard.as_ref() && it.free().len() > wanted.new.len()
        };
        let alternative = conjuncts
            .iter()
            .filter(has_all)
            .find(is_alternative)
            .filter(|_| self.planner.is_on(rewrites::SHORTEST));
        let (Some(first), Some(second)) = (guard.as_ref().filter(|it| is_atom(it)), alternative)
        else {
            return vec![self.branch(wanted, guard.as_ref(), conjuncts)];
        };
        let [a, b] = [first, second].map(|atom| {
            let counted = Wanted { purpose: Purpose::Reduce(Reducer::Count), term: None, ..wanted };
            let branches = vec![self.branch(counted, Some(atom), std::slice::from_ref(atom))];
            form::Term::Fold(Box::new(self.fold(
                self.planner.show(atom),
                atom.free(),
                Reducer::Count,
                branches,
            )))
        });
        let mut branch = |guard, order| {
            let mut branch = self.branch(wanted, Some(guard), conjuncts);
            let is_shorter = Atom::Compare(a.clone(), order, b.clone()).into();
            branch.when =
                Some(form::Formula::All(branch.when.into_iter().chain([is_shorter]).collect()));
            branch
        };
        vec![branch(first, Order::AtMost), branch(second, Order::Greater)]
    }

    fn branch(
        &mut self,
        wanted: Wanted<'_>,
        guard: Option<&Formula>,
        conjuncts: &[Formula],
    ) -> Branch {
        let (mut left, outer): (Vec<_>, Vec<_>) = conjuncts
            .iter()
            .cloned()
            .partition(|it| wanted.new.iter().any(|&new| it.mentions(new)));
        let when = self.all(&outer);
        let direct = if guard.is_none() { self.direct(wanted.new[0], &mut left) } else { None };
        let (candidates, totals) =
            direct.map_or_else(|| self.look_up(wanted, guard, &mut left), |it| (it, None));
        self.scope.extend(wanted.new);
        let (test, term) =
            (self.all(&left), wanted.term.filter(|_| totals.is_none()).map(|it| self.term(it)));
        self.scope.truncate(self.scope.len() - wanted.new.len());
        Branch { when, candidates, test, term, totals }
    }

    /// Candidates that need no join index, if those are the best. Takes out the conjunct that gives them.
    fn direct(&mut self, new: Var, conjuncts: &mut Vec<Formula>) -> Option<Candidates> {
        let (at, best) =
            conjuncts.iter().enumerate().min_by_key(|it| closeness(it.1, new, &self.scope))?;
        let other = |[a, b]: [Var; 2], arguments: &[Var]| {
            Some(if a == new { b } else { a }).filter(|&it| it != new && !arguments.contains(&new))
        };
        let candidates = match (best.node(), join_predicate(best, &[new], &[])) {
            (_, JoinPredicate::Compared { inner, order: Order::Equal, outer, holds: true, .. })
                if inner.term == Term::Place(new) =>
            {
                Candidates::One(self.term(&outer.term))
            }
            (Node::Within(metric, a, b, radius), _) => Candidates::Ball(
                self.planner.graph(metric),
                self.variable(other([*a, *b], &[])?),
                *radius,
            ),
            (Node::Test(Test::Reach(steps, arguments, ends)), _) => {
                let from = self.variable(other(*ends, arguments)?);
                Candidates::Reached(
                    self.planner.paths(*steps),
                    self.variables(arguments),
                    from,
                    ends[0] == new,
                )
            }
            (
                Node::Test(Test::Compare(
                    Term::Component(steps, arguments, a),
                    _,
                    Term::Component(.., b),
                )),
                JoinPredicate::Other,
            ) => {
                let from = self.variable(other([*a, *b], arguments)?);
                Candidates::Connected(self.planner.paths(*steps), self.variables(arguments), from)
            }
            _ => return None,
        };
        conjuncts.remove(at);
        Some(candidates)
    }
}

/// Whether a formula is about both new variables and others.
fn is_join_predicate(formula: &Formula, new: &[Var]) -> bool {
    formula.free().iter().any(|it| new.contains(it))
        && !formula.free().iter().all(|it| new.contains(it))
}

/// Whether join indexes can take all of a formula, once its disjunctions are split.
fn is_tractable(formula: &Formula, new: &[Var]) -> bool {
    match formula.node() {
        _ if !is_join_predicate(formula, new) => true,
        Node::And(operands) | Node::Or(operands) => operands.iter().all(|it| is_tractable(it, new)),
        Node::Atom(..) | Node::Within(..) | Node::Test(Test::Reach(..)) => true,
        _ => !matches!(join_predicate(formula, new, &[]), JoinPredicate::Other),
    }
}
