//! Whether a rule needs all the elements, or only those in the columns that it names.
//!
//! A variable is *confined* if its formula can be true only of an element of those columns, given
//! that the variables around it are confined. If all are, no other element can change an answer, so
//! the other columns need not be read.

use std::collections::BTreeSet;

use fo_check_plan::Link;
use rustc_hash::FxHashMap;

use super::Store;
use crate::logic::{Formula, Node, Order, Term, Test, Var};

/// After so many steps for one rule, all elements are read. That is always right.
const STEPS: usize = 200_000;

type Confined = BTreeSet<Var>;

/// What is known of the shared parts.
#[derive(Default)]
pub(super) struct Universe {
    /// Whether a stage, or its negation, confines its variable.
    confines: FxHashMap<(usize, bool), bool>,
    /// Whether all the quantifiers in a stage, or in something derived, are confined.
    stages: FxHashMap<usize, bool>,
    derived: FxHashMap<usize, bool>,
    steps: usize,
}

impl Universe {
    pub fn is_needed(&mut self, store: &Store, head: &[Var], formula: &Formula) -> bool {
        self.steps = 0;
        !self.binds(store, head, formula, &Confined::new())
    }

    /// Whether these variables, and all that are bound in the body, are confined.
    fn binds(
        &mut self,
        store: &Store,
        variables: &[Var],
        body: &Formula,
        outer: &Confined,
    ) -> bool {
        let confined = self.confined(store, body, outer);
        let all = body.is(false) || variables.iter().all(|it| it.is_row() || confined.contains(it));
        all && self.is_safe(store, body, &outer.iter().chain(variables).copied().collect())
    }

    fn is_safe(&mut self, store: &Store, formula: &Formula, outer: &Confined) -> bool {
        match formula.node() {
            Node::Exists(_, variable, body) => self.binds(store, &[*variable], body, outer),
            Node::Within(metric, ..) => !metric.contains(&Link::All),
            &Node::Stage(stage, _) => {
                if !self.stages.contains_key(&stage) {
                    let body = store.definition(stage);
                    let is_safe = self.is_safe(store, body, &body.free().iter().copied().collect());
                    self.stages.insert(stage, is_safe);
                }
                self.stages[&stage]
            }
            &Node::Test(Test::Reach(steps, ..)) => self.is_derived_safe(store, steps),
            Node::Test(test) => test.terms().into_iter().all(|term| self.is_term_safe(store, term)),
            _ => formula.operands().iter().all(|operand| self.is_safe(store, operand, outer)),
        }
    }

    fn is_term_safe(&mut self, store: &Store, term: &Term) -> bool {
        term.leaves().into_iter().all(|leaf| match *leaf {
            Term::Aggregate(number, ..) | Term::Component(number, ..) => {
                self.is_derived_safe(store, number)
            }
            _ => true,
        })
    }

    fn is_derived_safe(&mut self, store: &Store, number: usize) -> bool {
        if !self.derived.contains_key(&number) {
            let derived = &store.derived(number).0;
            let is_safe = self.binds(
                store,
                &derived.variables,
                &derived.body,
                &derived.parameters().into_iter().collect(),
            ) && derived.term.iter().all(|term| self.is_term_safe(store, term));
            self.derived.insert(number, is_safe);
        }
        self.derived[&number]
    }

    /// The variables that are confined if the formula is true, given some that are.
    fn confined(&mut self, store: &Store, formula: &Formula, given: &Confined) -> Confined {
        let mut found = given.clone();
        self.steps += 1;
        match (formula.signed().0.node(), formula.signed().1) {
            _ if self.steps > STEPS => {}
            (&Node::Stage(stage, argument), holds) => {
                found.extend(argument.filter(|_| self.stage_confines(store, stage, holds)))
            }
            (_, false) => {}
            (Node::Atom(_, variables), _) => found.extend(variables),
            (Node::Test(Test::Reach(.., ends)), _) => found.extend(ends),
            (
                &Node::Test(Test::Compare(Term::Named(..), Order::Equal, Term::Place(element))),
                _,
            ) => _ = found.insert(element),
            (
                &Node::Equal(a, b)
                | &Node::Within(_, a, b, _)
                | &Node::Test(Test::Compare(Term::Component(.., a), _, Term::Component(.., b))),
                _,
            ) if given.contains(&a) || given.contains(&b) => {
                found.extend([a, b]);
            }
            (Node::Exists(_, variable, body), _) => {
                found = self.confined(store, body, given);
                found.remove(variable);
            }
            (Node::Or(operands), _) => {
                let each = operands.iter().map(|operand| self.confined(store, operand, given));
                found = each.reduce(|a, b| &a & &b).unwrap_or(found);
            }
            (Node::And(operands), _) => loop {
                let before = found.len();
                for operand in operands {
                    if !operand.free().iter().all(|it| it.is_row() || found.contains(it)) {
                        found = self.confined(store, operand, &found);
                    }
                }
                if found.len() == before {
                    break;
                }
            },
            _ => {}
        }
        found
    }

    fn stage_confines(&mut self, store: &Store, stage: usize, holds: bool) -> bool {
        if !self.confines.contains_key(&(stage, holds)) {
            let body = store.definition(stage).clone().with_sign(holds);
            let confines = !self.confined(store, &body, &Confined::new()).is_empty();
            self.confines.insert((stage, holds), confines);
        }
        self.confines[&(stage, holds)]
    }
}
