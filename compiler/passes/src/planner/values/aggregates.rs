//! An aggregate as a fold. With several variables, it is an aggregate of aggregates.

use fo_check_plan::batch::Fold;
use fo_check_plan::kind::Values;
use fo_check_plan::operators::Measure;
use fo_check_plan::{self as form, Id, Reducer};

use super::batch::Batch;
use super::branches::{Purpose, Wanted};
use super::openings::{is_atom, whichever_is_shorter};
use crate::logic::{
    Closeness, Formula, JoinPredicate, Node, Term, Var, closeness, is_generator, join_predicate,
};
use crate::normalise::{Derived, closest_variable, components};
use crate::rewrites;
use crate::syntax::Function;

/// Each negated guard doubles a count.
const NEGATED: usize = 3;

impl Batch<'_> {
    /// The step for an aggregate with one parameter at most.
    pub fn measure(&mut self, number: usize) -> Id<Values> {
        if let Some(&known) = self.planner.values.measures.get(&number) {
            return known;
        }
        let (derived, text) = self.planner.store.derived(number).clone();
        let parameters = derived.parameters();
        let entries =
            parameters.first().map(|&only| self.planner.domain(only, &Formula::truth(true)));
        let term = Batch::new(self.planner, &parameters).aggregate(number, &parameters);
        let measure = self.planner.add(&text, Measure { entries, term });
        *self.planner.values.measures.entry(number).or_insert(measure)
    }

    pub fn aggregate(&mut self, number: usize, arguments: &[Var]) -> form::Term {
        let (whole, text) = (
            self.planner.store.instance(number, arguments),
            self.planner.store.derived(number).1.clone(),
        );
        self.reduced(whole, &text)
    }

    /// `text` is for people.
    pub fn reduced(&mut self, mut whole: Derived, text: &str) -> form::Term {
        if whole.variables.is_empty() {
            return form::Term::Truth(Box::new(self.condition(&whole.body)));
        }
        if matches!(whole.reducer, Some(Reducer::Min | Reducer::Max))
            && self.planner.is_on(rewrites::EXTREMES)
        {
            self.by_steps(&mut whole);
        }
        let conjuncts = self.unfolded(&mut whole.variables, &whole.body);
        whole.body = Formula::and(conjuncts.clone());
        if let Some(term) = self.by_arithmetic(&whole, text) {
            return self.term(&term);
        }
        let first = closest_variable(&whole.variables, &conjuncts, &self.scope);
        let (mut reducer, mut ways) = (whole.reducer.unwrap_or_default(), Vec::new());
        let openings = self.openings(first, &whole.variables, &conjuncts, true);
        let is_one_of_two = openings.len() > 1;
        for opening in openings {
            let mut term = whole.term.clone();
            if !opening.unbound.is_empty() {
                let (variables, body) = (opening.unbound, Formula::and(opening.later));
                let inner = Derived { is_part: true, variables, body, ..whole.clone() };
                term = Some(self.planner.store.aggregate(inner, text));
                reducer = if reducer == Reducer::Count { Reducer::Sum } else { reducer };
            }
            // The medians of several spans do not give that of them all.
            let is_median = reducer == Reducer::Median;
            let wanted = Wanted {
                new: &opening.new,
                purpose: Purpose::Reduce(reducer),
                term: term.as_ref(),
                visits_each: is_one_of_two || is_median && (whole.is_part || term != whole.term),
            };
            let mut branches = self.branches_for(wanted, &opening.ready);
            if is_median && branches.len() > 1 && !wanted.visits_each {
                branches =
                    self.branches_for(Wanted { visits_each: true, ..wanted }, &opening.ready);
            }
            ways.push(branches);
        }
        whichever_is_shorter(&mut ways);
        let fold = Fold {
            formula: text.into(),
            reducer,
            is_part: whole.is_part,
            branches: ways.concat(),
            ..Fold::default()
        };
        form::Term::Fold(Box::new(self.remembered(
            fold,
            &whole.parameters(),
            &whole.body,
            whole.term.as_ref(),
        )))
    }

    /// A value may count twice for an extreme. So that of all that some steps lead to is found step by step,
    /// if nothing else reads where they start.
    fn by_steps(&mut self, whole: &mut Derived) {
        let is_outer = |it: &Var| !whole.variables.contains(it);
        let mut ties = whole
            .body
            .conjuncts()
            .iter()
            .filter(|it| it.free().len() > 1 && it.free().iter().any(is_outer));
        let (Some(tie), None) = (ties.next(), ties.next()) else { return };
        let is_way = matches!(tie.node(), Node::Within(..)) || is_generator(tie);
        if is_way && !whole.term.iter().flat_map(Term::variables).any(|it| is_outer(&it)) {
            let (between, steps) = self.planner.store.walked(tie, &|_| true);
            whole.body = Formula::and(
                whole.body.conjuncts().iter().filter(|&it| it != tie).cloned().chain(steps),
            );
            whole.variables.extend(between);
        }
    }

    /// A count as the product of those of independent variables, or as all values less those that a guard gives.
    fn by_arithmetic(&mut self, whole: &Derived, text: &str) -> Option<Term> {
        let (Some(Reducer::Count), true) = (whole.reducer, self.planner.is_on(rewrites::COUNTING))
        else {
            return None;
        };
        let (all, conjuncts) = (&whole.variables, whole.body.conjuncts());
        let (bound, outer): (Vec<_>, Vec<_>) =
            conjuncts.iter().cloned().partition(|it| all.iter().any(|&own| it.mentions(own)));
        let (mut parts, mut function) = (components(all, bound), Function::Multiply);
        let unused = all.iter().filter(|&&it| !whole.body.mentions(it));
        parts.extend(unused.map(|&it| (vec![it], Formula::truth(true))));
        parts[0].1 = Formula::and(outer.into_iter().chain([parts[0].1.clone()]));
        if let &[y] = &all[..] {
            let ties = conjuncts.iter().filter(|it| it.mentions(y) && it.free().len() > 1);
            let tests = Vec::from_iter(
                ties.filter(|it| matches!(join_predicate(it, all, &[]), JoinPredicate::Other)),
            );
            // A positive atom gives the values. Unless a negated one has another variable, testing them is linear.
            let guard = self.guard(y, conjuncts).filter(is_atom);
            let tests = Vec::from_iter(tests.into_iter().filter(|&it| Some(it) != guard.as_ref()));
            let is_outside = |it: &&Formula| {
                let is_new = guard
                    .as_ref()
                    .is_none_or(|guard| it.free().iter().any(|&it| !guard.mentions(it)));
                is_new
                    && matches!(it.node(), Node::Not(inside) if closeness(inside, y, &self.scope) <= Closeness::Search)
            };
            let outside = *tests
                .first()
                .filter(|_| tests.len() <= NEGATED && tests.iter().all(is_outside))?;
            let with = |own: Formula| {
                (
                    vec![y],
                    whole.body.map_conjuncts(|it| if it == outside { &own } else { it }.clone()),
                )
            };
            (parts, function) =
                (vec![with(Formula::truth(true)), with(outside.negated())], Function::Subtract);
        }
        let is_several = parts.len() > 1;
        let count = |(variables, body)| {
            self.planner.store.aggregate(Derived { variables, body, ..whole.clone() }, text)
        };
        parts
            .into_iter()
            .filter(|_| is_several)
            .map(count)
            .reduce(|a, b| Term::apply(function, [a, b]))
    }
}
