//! Plans what a rule is asked for: a verdict with its witness, or all answers.

use fo_check_plan::Body;
use fo_check_plan::Id;
use fo_check_plan::kind::Goal;
use fo_check_plan::loops::Levels;
use fo_check_plan::operators::{Check, CheckRows, Cite, List, Tuples};

use super::Planner;
use super::loops::Nest;
use crate::locality::Ranges;
use crate::logic::{Formula, Var};
use crate::normalise::{Rule, Witness};
use crate::plan::Form;
use crate::reshape;

impl Planner {
    pub(super) fn goal(&mut self, rule: &Rule) -> Id<Goal> {
        let goal = self.bare_goal(rule);
        // A check that is false has a witness only if that refutes it.
        let witness =
            rule.witness.whole.as_ref().filter(|it| !rule.witness.when && !it.head.is_empty());
        let terms = match witness {
            Some(whole) => self.cited(&whole.head, &rule.witness.cited),
            None => self.cited(&rule.head, &rule.cited),
        };
        let title = self.program[goal.id()].formula.clone();
        if terms.is_empty() { goal } else { self.add(&title, Cite { goal, terms }) }
    }

    /// For a rule that will not run.
    pub(super) fn no_goal(&mut self) -> Id<Goal> {
        let check = self.check(&Formula::truth(false), &Witness::default());
        self.add_once("a rule that was not chosen", check)
    }

    fn bare_goal(&mut self, rule: &Rule) -> Id<Goal> {
        let Rule { name, head, formula, witness, is_denial, .. } = rule;
        let variables = Vec::from_iter(head.iter().map(|&variable| self.name(variable)));
        let query = format!(
            "{} {name}({})",
            if *is_denial { "deny" } else { "query" },
            variables.join(",")
        );
        match head.len() {
            0 => {
                let check = self.check(formula, witness);
                let chosen = Vec::from_iter(witness.steps.iter().map(|step| step.variable));
                let (title, shown) = (format!("check {name}"), self.shown(rule, &chosen));
                if shown.is_empty() {
                    self.add(&title, check)
                } else {
                    self.add(&title, CheckRows { check, shown })
                }
            }
            len if head.iter().any(|it| it.is_row()) || len > 1 && !formula.is_local() => {
                if let Some(first) = self.pivots_from(head, formula) {
                    let operator =
                        self.quietly(|planner| planner.listing(head, formula, Some(first)));
                    return self.add(&query, operator);
                }
                let operator =
                    List { variables, shown: self.shown(rule, head), ..self.list(head, formula) };
                self.add(&query, operator)
            }
            1 => {
                let operator =
                    Tuples { variables, first: self.stage(formula), ..Tuples::default() };
                self.add(&query, operator)
            }
            _ => {
                let operator = self.listing(head, formula, None);
                self.add(&query, operator)
            }
        }
    }

    fn check(
        &mut self,
        formula: &Formula,
        Witness { when, decides, steps, .. }: &Witness,
    ) -> Check {
        let mut witness = Vec::new();
        for step in steps {
            let choice = self.choice(1, step.variable, &step.formula);
            self.views.pins.insert(step.pin, choice);
            witness.push((self.name(step.variable), choice));
        }
        // In this form, the verdict and the witness share their first choice.
        let by_first = steps.first().filter(|_| *decides);
        let by_first = by_first.map(|first| {
            Formula::exists(1, first.variable, first.formula.clone()).with_sign(*when)
        });
        let sentence = self.sentence(by_first.as_ref().unwrap_or(formula));
        Check { sentence, refuted: !when && !witness.is_empty(), witness }
    }

    /// Each variable takes only values that extend to an answer, so no loop runs in vain.
    pub(super) fn listing(
        &mut self,
        head: &[Var],
        formula: &Formula,
        mut first: Option<Var>,
    ) -> Tuples {
        let formula = &match self.form {
            Form::Ranges => reshape::with_classes(&mut self.store, formula),
            _ => formula.clone(),
        };
        let variables = head.iter().map(|&variable| self.name(variable)).collect();
        let (mut order, mut left, mut tests) = (Vec::new(), head.to_vec(), Vec::new());
        while !left.is_empty() {
            let next =
                first.take().unwrap_or_else(|| self.store.next_variable(&left, formula, &order));
            left.retain(|&variable| variable != next);
            let extensible = self.store.exists(&left, formula);
            // The earlier variables' values already satisfy what does not mention this one.
            let new =
                extensible.conjuncts().iter().filter(|c| order.is_empty() || c.mentions(next));
            let test = self.store.grouped(&Formula::and(new.cloned()));
            tests.push(self.store.refreshed(&test, &[]));
            order.push(next);
        }
        let first = self.stage(&tests[0]);
        let mut ranges = Ranges::default();
        for index in 1..order.len() {
            let mut bound = order[..index].to_vec();
            ranges.add_variable(None, order[index], &tests[index], &mut bound, &mut self.store);
        }
        let cores = self.cores(&ranges);
        let mut nest = Nest::new(self, &ranges, &cores, order[0]);
        let levels =
            order.iter().zip(&tests).skip(1).map(|(&y, test)| nest.level(y, test)).collect();
        let head = head.iter().map(|&variable| nest.variable(variable)).collect();
        let code = Body::planned(Levels { searches: nest.searches, levels, head });
        Tuples { variables, first, reads: nest.reads, code }
    }
}
