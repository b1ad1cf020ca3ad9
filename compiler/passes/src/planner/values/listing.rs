//! All the tuples that satisfy a formula: a query's answers, the steps of paths, or a guard.

use fo_check_plan::batch::{Level, Way};
use fo_check_plan::kind::Entries;
use fo_check_plan::operators::{Extend, List, Merge, Scan};
use fo_check_plan::{self as form, Id, Operator, Reducer};

use super::batch::Batch;
use super::branches::Purpose;
use super::openings::{Opening, both, whichever_is_shorter};
use crate::logic::{Formula, Node, Var, project};
use crate::normalise::{Derived, closest_variable};
use crate::planner::Planner;
use crate::rewrites;

impl Planner {
    /// The values of `head` that satisfy a formula in which no other variable is free.
    pub(in crate::planner) fn tuples(
        &mut self,
        head: &[Var],
        formula: &Formula,
        distinct: bool,
    ) -> Id<Entries> {
        if let Node::Atom(view, variables) = formula.node()
            && let Some(columns) = head
                .iter()
                .map(|it| variables.iter().position(|other| other == it))
                .collect::<Option<Vec<_>>>()
        {
            let view = self.view(&project(view, &columns));
            return self.add_once(&self.show(formula), Scan { view });
        }
        let (mut parts, mut may_repeat) = (Vec::new(), formula.disjuncts().len() > 1);
        for part in formula.disjuncts() {
            let part = self.store.refreshed(part, &[]);
            let (hidden, conjuncts) = part.block(&mut |count, _| count == 1);
            // A count is tested, and the same with a count of one gives its candidates.
            if let Node::Exists(2.., variable, body) = part.node() {
                let some = self.store.refreshed(&Formula::exists(1, *variable, body.clone()), &[]);
                let from = self.tuples(head, &some, true);
                let test = Batch::new(self, head).all(&conjuncts);
                parts.push(self.add_for(&part, filtered(from, test, head)));
                continue;
            }
            let operator = self.chain(head, &hidden, &conjuncts, None);
            parts.push(self.add_once(&self.show(&part), operator));
            may_repeat |= !hidden.is_empty();
        }
        match parts[..] {
            [only] if !(distinct && may_repeat) => only,
            _ => self.add_once(&self.show(formula), Merge { parts, width: head.len(), distinct }),
        }
    }

    /// The tuples of a guard that pass some conjuncts, over the guard's variables in order.
    pub(super) fn passing(&mut self, guard: &Formula, conjuncts: &[Formula]) -> Id<Entries> {
        let (head, from, others) = (
            guard.free(),
            self.narrowed(guard.free(), guard, conjuncts),
            untested(guard, conjuncts),
        );
        let Some(test) = Batch::new(self, head).all(&others) else { return from };
        self.add_once(
            &self.show(&Formula::and(conjuncts.iter().cloned())),
            filtered(from, Some(test), head),
        )
    }

    /// A guard's tuples. If they are a join, it starts only from values that pass their own conjuncts.
    fn narrowed(&mut self, head: &[Var], guard: &Formula, conjuncts: &[Formula]) -> Id<Entries> {
        let own = conjuncts.iter().filter(|it| narrows(guard, it)).cloned();
        self.tuples(head, &Formula::and([guard.clone()].into_iter().chain(own)), true)
    }

    /// Binds the variables a few at a time, each tied as closely as can be to those before.
    fn chain(
        &mut self,
        head: &[Var],
        hidden: &[Var],
        conjuncts: &[Formula],
        first: Option<Var>,
    ) -> Extend {
        let (unbound, mut batch) = ([head, hidden].concat(), Batch::new(self, &[]));
        let first = first.unwrap_or_else(|| closest_variable(&unbound, conjuncts, &[]));
        let Opening { new, mut ready, mut unbound, later } =
            batch.opening(first, &unbound, conjuncts, true);
        let from = match (new.len() > 1).then(|| batch.guard_of_all(&new, &ready)).flatten() {
            Some(guard) => {
                let from = batch.planner.narrowed(&new, &guard, &ready);
                ready = untested(&guard, &ready);
                from
            }
            None => batch.planner.domain(first, &Formula::and(ready.drain(..))),
        };
        batch.scope = new;
        let test = batch.all(&ready);
        let test = batch.and_witnessed(test, head, &mut unbound, &later);
        Extend { from, test, ways: batch.ways(head, &unbound, &later) }
    }

    /// The answers of a query about rows or values.
    pub(in crate::planner) fn list(&mut self, head: &[Var], formula: &Formula) -> List {
        let mut all = head.to_vec();
        let conjuncts = Batch::new(self, &[]).unfolded(&mut all, formula);
        let (hidden, mut list) = (&all[head.len()..], List::default());
        list.tuples = self.chain(head, hidden, &conjuncts, None);
        if list.tuples.may_outgrow() && self.is_on(rewrites::TALLY) {
            let (variables, body) = (head.to_vec(), formula.clone());
            let count = Derived {
                reducer: Some(Reducer::Count),
                is_part: false,
                term: None,
                variables,
                body,
            };
            let number = self.store.derive(count, "the number of answers").0;
            list.total = Some(self.quietly(|planner| Batch::new(planner, &[]).measure(number)));
            let is_in_order = closest_variable(&all, &conjuncts, &[]) == head[0];
            list.in_order = (!is_in_order)
                .then(|| self.quietly(|it| it.chain(head, hidden, &conjuncts, Some(head[0]))));
        }
        list
    }
}

impl Batch<'_> {
    /// The levels that bind some more variables, in one order or in several.
    pub fn ways(&mut self, head: &[Var], unbound: &[Var], conjuncts: &[Formula]) -> Vec<Way> {
        if unbound.is_empty() {
            return vec![Way { levels: Vec::new(), head: self.variables(head) }];
        }
        let openings = self.openings(
            closest_variable(unbound, conjuncts, &self.scope),
            unbound,
            conjuncts,
            true,
        );
        let mut levels = Vec::from_iter(
            openings.iter().map(|it| self.branches(&it.new, &it.ready, Purpose::List)),
        );
        whichever_is_shorter(&mut levels);
        let mut ways = Vec::new();
        for (Opening { new, ready, mut unbound, later }, branches) in
            openings.into_iter().zip(levels)
        {
            let names = Vec::from_iter(new.iter().map(|&it| self.planner.name(it))).join(" ");
            let mut level = Level {
                formula: format!("each {names}: {}", self.planner.show(&Formula::and(ready))),
                branches,
            };
            self.scope.extend(&new);
            if let Some(witnessed) = self.and_witnessed(None, head, &mut unbound, &later) {
                level
                    .branches
                    .iter_mut()
                    .for_each(|it| it.test = Some(both(it.test.take(), witnessed.clone())));
            }
            for mut way in self.ways(head, &unbound, &later) {
                way.levels.insert(0, level.clone());
                ways.push(way);
            }
            self.scope.truncate(self.scope.len() - new.len());
        }
        ways
    }

    /// Once the head is bound, one value of the other variables is enough. They then become a further test.
    fn and_witnessed(
        &mut self,
        test: Option<form::Formula>,
        head: &[Var],
        unbound: &mut Vec<Var>,
        conjuncts: &[Formula],
    ) -> Option<form::Formula> {
        if unbound.is_empty() || unbound.iter().any(|it| head.contains(it)) {
            return test;
        }
        let some = self
            .planner
            .store
            .exists(&std::mem::take(unbound), &Formula::and(conjuncts.iter().cloned()));
        Some(both(test, self.condition(&some)))
    }
}

fn filtered(from: Id<Entries>, test: Option<form::Formula>, head: &[Var]) -> Extend {
    Extend {
        from,
        test,
        ways: vec![Way { levels: Vec::new(), head: (0..head.len() as u32).collect() }],
    }
}

/// Whether a conjunct is listed along with a guard.
fn narrows(guard: &Formula, conjunct: &Formula) -> bool {
    matches!(guard.node(), Node::Exists(1, ..))
        && conjunct.free().len() == 1
        && conjunct.rank() == 0
}

/// The conjuncts that a guard's tuples must still pass.
fn untested(guard: &Formula, conjuncts: &[Formula]) -> Vec<Formula> {
    conjuncts
        .iter()
        .filter(|it| !guard.conjuncts().contains(it) && !narrows(guard, it))
        .cloned()
        .collect()
}
