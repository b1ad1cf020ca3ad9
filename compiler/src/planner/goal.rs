//! Plans what a rule is asked for: a verdict with its witness, or all answers.

use super::Planner;
use super::loops::Nest;
use crate::locality::Ranges;
use crate::logic::{Formula, Var};
use crate::normalise::{Rule, Witness, next_variable};
use crate::plan::{Goal, Listing, Pin};

impl Planner {
    pub(super) fn goal(&mut self, Rule { head, formula, witness, .. }: &Rule) -> Goal {
        match head[..] {
            [] => self.check(formula, witness),
            [only] => Goal::Select { variable: self.name(only), stage: self.stage(formula) },
            _ => Goal::List(Box::new(self.listing(head, formula))),
        }
    }

    fn check(&mut self, formula: &Formula, Witness { when, decides, steps }: &Witness) -> Goal {
        let pins = steps.iter().map(|step| Pin {
            variable: self.name(step.variable),
            pin: step.pin,
            choice: self.choice(1, &step.formula),
        });
        let witness = pins.collect();
        // In this form, the verdict and the witness share their first choice.
        let by_first = steps.first().filter(|_| *decides);
        let by_first = by_first.map(|first| {
            Formula::exists(1, first.variable, first.formula.clone()).with_sign(*when)
        });
        let sentence = self.sentence(by_first.as_ref().unwrap_or(formula));
        Goal::Check { sentence, witnessed: *when, witness }
    }

    /// Each variable takes only values that extend to an answer, so no loop runs in vain.
    fn listing(&mut self, head: &[Var], formula: &Formula) -> Listing {
        let (mut order, mut left, mut tests) = (Vec::new(), head.to_vec(), Vec::new());
        while !left.is_empty() {
            let next = next_variable(&left, formula, &order);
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
        let variables = head.iter().map(|&variable| self.name(variable)).collect();
        let mut inputs = self.cores(&ranges);
        let mut nest = Nest::new(self, &ranges, &mut inputs, order[0]);
        let levels =
            order.iter().zip(&tests).skip(1).map(|(&y, test)| nest.level(y, test)).collect();
        let (head, loops) =
            (head.iter().map(|&variable| nest.slot(variable)).collect(), nest.loops);
        Listing { variables, head, first, inputs, loops, levels }
    }
}
