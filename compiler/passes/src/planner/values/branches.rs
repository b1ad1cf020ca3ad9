//! Takes some new variables and the conjuncts about them, and gives the branches that find their values.

use fo_check_plan::Reducer;
use fo_check_plan::batch::{Branch, Candidates};

use super::batch::Batch;
use super::openings::{is_atom, whichever_is_shorter};
use super::spellings::{
    as_extreme, as_nearness, as_quantifier, as_window, by_emptiness, is_implied, with_round_trips,
};
use crate::logic::{
    Closeness, Formula, JoinPredicate, Node, Order, Term, Test, Var, bound, closeness,
    is_generator, join_predicate,
};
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

/// So many values are tested one by one, and not searched for.
const FEW: u32 = 16;

/// Where one branch takes its candidates from.
#[derive(Clone, Copy, PartialEq)]
enum Source<'a> {
    Table(&'a Formula),
    /// The few values that satisfy the variable's own conditions.
    Few,
    Any,
}

/// What one branch must find.
#[derive(Clone, Copy)]
pub(super) struct Wanted<'a> {
    pub new: &'a [Var],
    pub purpose: Purpose,
    /// What an aggregate takes of each candidate.
    pub term: Option<&'a Term>,
    /// Whether no term is to be worked out for all candidates beforehand, as when few assignments may come this way.
    pub visits_each: bool,
}

impl Batch<'_> {
    /// If there are several new variables, they come from [one table](Self::guard_of_all).
    pub fn branches_for(&mut self, wanted: Wanted<'_>, conjuncts: &[Formula]) -> Vec<Branch> {
        self.split(wanted, conjuncts, BRANCHES)
    }

    /// The same for what has no term.
    pub fn branches(
        &mut self,
        new: &[Var],
        conjuncts: &[Formula],
        purpose: Purpose,
    ) -> Vec<Branch> {
        self.branches_for(Wanted { new, purpose, term: None, visits_each: false }, conjuncts)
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
        let store = &mut self.planner.store;
        let whole = with_round_trips(store, &whole)
            .map_conjuncts(|it| as_quantifier(store, it).unwrap_or_else(|| it.clone()));
        let whole = whole.map_conjuncts(|it| {
            as_extreme(store, it, whole.conjuncts(), wanted.new).unwrap_or_else(|| it.clone())
        });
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
            return match self.cases(wanted, conjuncts).filter(|_| most > 1) {
                Some(cases) => cases
                    .iter()
                    .flat_map(|case| self.split(wanted, case.conjuncts(), most / 2))
                    .collect(),
                None => self.shortest(wanted, conjuncts),
            };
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

    /// The conjuncts as two cases, if only the body of an aggregate guards the variable.
    fn cases(&mut self, wanted: Wanted<'_>, conjuncts: &[Formula]) -> Option<[Formula; 2]> {
        let (&[new], true) = (wanted.new, self.planner.is_on(rewrites::NONEMPTY)) else {
            return None;
        };
        if conjuncts.iter().any(|it| closeness(it, new, &self.scope) <= Closeness::Search) {
            return None;
        }
        conjuncts.iter().find_map(|conjunct| {
            let cases = by_emptiness(&mut self.planner.store, conjunct, new)?;
            Some(cases.map(|case| {
                Formula::and(
                    conjuncts.iter().map(|it| if it == conjunct { &case } else { it }.clone()),
                )
            }))
        })
    }

    /// If two atoms guard the variable, a branch for where each has the fewer candidates.
    fn shortest(&mut self, wanted: Wanted<'_>, conjuncts: &[Formula]) -> Vec<Branch> {
        let has_all =
            |it: &&Formula| self.is_table(it) && wanted.new.iter().all(|&new| it.mentions(new));
        let guard = match *wanted.new {
            [only] => self.guard(only, conjuncts),
            _ => self.guard_of_all(wanted.new, conjuncts),
        };
        let is_alternative = |it: &&Formula| {
            is_atom(it) && Some(*it) != guard.as_ref() && it.free().len() > wanted.new.len()
        };
        let alternative = conjuncts
            .iter()
            .filter(has_all)
            .find(is_alternative)
            .filter(|_| self.planner.is_on(rewrites::SHORTEST));
        match (&guard, alternative) {
            (Some(first), Some(second)) if is_atom(first) => {
                let branch = |atom| vec![self.branch(wanted, Source::Table(atom), conjuncts)];
                let mut ways = Vec::from([first, second].map(branch));
                whichever_is_shorter(&mut ways);
                ways.concat()
            }
            (Some(guard), _) => vec![self.branch(wanted, Source::Table(guard), conjuncts)],
            (None, _) => self.unguarded(wanted, conjuncts),
        }
    }

    /// A search along paths may pass everything before it meets a value. If there are only a few, each is tested.
    fn unguarded(&mut self, wanted: Wanted<'_>, conjuncts: &[Formula]) -> Vec<Branch> {
        let new = wanted.new[0];
        let own = Formula::and(conjuncts.iter().filter(|it| it.free() == [new]).cloned());
        let closest = conjuncts.iter().min_by_key(|it| closeness(it, new, &self.scope));
        let searches = closest.is_some_and(|it| {
            it.free().len() > 1 && matches!(it.node(), Node::Test(Test::Reach(..)))
        });
        if !searches || own.is(true) || !self.planner.is_on(rewrites::FEW_STARTS) {
            return vec![self.branch(wanted, Source::Any, conjuncts)];
        }
        let many = match self.planner.is_named(&own) {
            true => Formula::truth(false),
            false => self.planner.store.at_least(FEW + 1, new, &own),
        };
        let ways = [(Source::Few, many.negated()), (Source::Any, many)]
            .into_iter()
            .filter(|way| !way.1.is(false));
        ways.map(|(source, when)| {
            self.branch(wanted, source, &[conjuncts, when.conjuncts()].concat())
        })
        .collect()
    }

    fn branch(&mut self, wanted: Wanted<'_>, source: Source<'_>, conjuncts: &[Formula]) -> Branch {
        let (mut left, outer): (Vec<_>, Vec<_>) = conjuncts
            .iter()
            .cloned()
            .partition(|it| wanted.new.iter().any(|&new| it.mentions(new)));
        let when = self.all(&outer);
        let guard = if let Source::Table(guard) = source { Some(guard) } else { None };
        let direct =
            if source == Source::Any { self.direct(wanted.new[0], &mut left) } else { None };
        let (candidates, totals) =
            direct.map_or_else(|| self.look_up(wanted, guard, &mut left), |it| (it, None));
        if source != Source::Few {
            self.note_if_quadratic(wanted, &candidates, conjuncts, &left, totals.is_some());
        }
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
            (Node::Test(Test::Compare(_, _, len)), _)
                if bound(best).is_some_and(|it| it.0 == new) =>
            {
                Candidates::Upto(self.term(len))
            }
            (Node::Within(metric, a, b, radius), _) => Candidates::Ball(
                self.planner.graph(metric),
                self.variable(other([*a, *b], &[])?),
                *radius,
            ),
            (Node::Test(Test::Reach(steps, arguments, ends)), _) => {
                let from = self.variable(other(*ends, arguments)?);
                Candidates::Reached(
                    self.planner.paths(*steps, true),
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
                Candidates::Connected(
                    self.planner.paths(*steps, false),
                    self.variables(arguments),
                    from,
                )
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
