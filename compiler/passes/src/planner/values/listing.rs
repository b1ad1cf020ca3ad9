//! All the tuples that satisfy a formula: a query's answers, the steps of paths, or a guard.

use fo_check_plan::Id;
use fo_check_plan::batch::Level;
use fo_check_plan::kind::Entries;
use fo_check_plan::operators::{Extend, Merge, Scan};

use super::batch::Batch;
use super::branches::Purpose;
use crate::logic::{Formula, Node, Var, project};
use crate::planner::Planner;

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
                parts.push(self.add_for(
                    &part,
                    Extend {
                        from,
                        test,
                        levels: Vec::new(),
                        head: (0..head.len() as u32).collect(),
                    },
                ));
                continue;
            }
            let operator = self.chain(head, &hidden, &conjuncts);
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
        let (head, from) = (guard.free(), self.tuples(guard.free(), guard, true));
        let others = Vec::from_iter(conjuncts.iter().filter(|&it| it != guard).cloned());
        let Some(test) = Batch::new(self, head).all(&others) else { return from };
        let operator = Extend {
            from,
            test: Some(test),
            levels: Vec::new(),
            head: (0..head.len() as u32).collect(),
        };
        self.add_once(&self.show(&Formula::and(conjuncts.iter().cloned())), operator)
    }

    /// Binds the variables a few at a time, each tied as closely as can be to those before.
    pub(in crate::planner) fn chain(
        &mut self,
        head: &[Var],
        hidden: &[Var],
        conjuncts: &[Formula],
    ) -> Extend {
        let (mut unbound, mut batch) = ([head, hidden].concat(), Batch::new(self, &[]));
        let (first, mut ready, mut later) = batch.next_variables(&mut unbound, conjuncts);
        let guard = (first.len() > 1).then(|| batch.guard_of_all(&first, &ready)).flatten();
        ready.retain(|it| Some(it) != guard.as_ref());
        let from = match &guard {
            Some(guard) => batch.planner.tuples(&first, guard, true),
            None => batch.planner.domain(first[0], &Formula::and(ready.drain(..))),
        };
        batch.scope = first;
        let (test, mut levels) = (batch.all(&ready), Vec::new());
        while !unbound.is_empty() {
            let taken;
            (taken, ready, later) = batch.next_variables(&mut unbound, &later);
            let names = Vec::from_iter(taken.iter().map(|&it| batch.planner.name(it))).join(" ");
            let branches = batch.branches(&taken, &ready, Purpose::List, None);
            levels.push(Level {
                formula: format!("each {names}: {}", batch.planner.show(&Formula::and(ready))),
                branches,
            });
            batch.scope.extend(taken);
        }
        Extend { from, test, levels, head: batch.variables(head) }
    }
}
