//! Plans what a rule is asked for: a verdict with its witness, or all answers.

use fo_check_runtime::support::Constant;

use super::loops::Nest;
use super::{Planner, add};
use crate::diagnostic::Checked;
use crate::limits;
use crate::locality::Ranges;
use crate::logic::{Formula, Var};
use crate::normalise::{Scope, Value, next_variable};
use crate::plan::{Form, Goal, Listing, Pin, Sentence};
use crate::syntax::{Comparison, Expr, ExprKind, Item, Name, Quantifier};

/// A sentence's first block: the sentence has the value `witnessed` only if some values of the
/// variables give `body` the value `satisfied`.
struct Opening<'a> {
    variables: Vec<&'a Name>,
    body: &'a Expr,
    witnessed: bool,
    satisfied: bool,
    /// Whether the converse holds too.
    decides: bool,
}

impl<'a> Planner<'a> {
    pub(super) fn goal(&mut self, rule: &'a Item) -> Checked<Goal> {
        if rule.parameters.is_empty() {
            return self.check(rule);
        }
        let mut scope = Vec::new();
        let head = self.expander.bind(&rule.parameters, &mut scope);
        let formula = self.whole(rule, &mut scope)?;
        Ok(match head[..] {
            [only] => Goal::Select { variable: self.name(only), stage: self.stage(&formula) },
            _ => Goal::List(Box::new(self.listing(&head, &formula))),
        })
    }

    /// The rule's formula, in the program's form.
    fn whole(&mut self, rule: &'a Item, scope: &mut Scope<'a>) -> Checked<Formula> {
        let formula = self.expander.formula(&rule.body, scope)?;
        if self.program.form == Form::Ranges {
            return Ok(formula);
        }
        let form = self.gaifman.normal_form(&formula, &mut self.expander.store);
        let most = if formula.free().len() > 1 { limits::FORMULA_SIZE } else { limits::RULE_SIZE };
        form.filter(|form| form.size() <= most)
            .ok_or_else(|| limits::normal_form_too_large(rule.name.span))
    }

    /// A witness is found one variable at a time, the earlier ones being constants by then. Each
    /// step is a formula with one free variable, so it is linear wherever the verdict is.
    fn check(&mut self, rule: &'a Item) -> Checked<Goal> {
        let Opening { variables, body, witnessed, satisfied, decides } = opening(&rule.body);
        let (mut witness, mut scope, mut first) = (Vec::new(), Vec::new(), None);
        for (index, name) in variables.iter().enumerate() {
            let open = self.expander.bind(variables[index..].iter().copied(), &mut scope);
            let formula = self.expander.formula(body, &mut scope)?.with_sign(satisfied);
            let formula = self.store().exists(&open[1..], &formula);
            let pin = self.pins.len() as u32;
            self.pins.push(name.text.clone());
            witness.push(Pin {
                variable: name.text.clone(),
                pin,
                choice: self.choice(1, &formula),
            });
            first.get_or_insert(Formula::exists(1, open[0], formula));
            scope.truncate(index);
            scope.push((&name.text, Value::Constant(Constant::Pinned(pin))));
            self.store().size = 0;
        }
        let sentence = match first.filter(|_| decides && self.program.form == Form::Ranges) {
            Some(formula) => {
                let shown = self.show(&formula);
                let found =
                    add(&mut self.program.sentences, shown, Sentence::Found(witness[0].choice));
                let negation = || (format!("!sentence_{found}()"), Sentence::Not(found));
                let negation = (!witnessed).then(negation);
                negation
                    .map_or(found, |(shown, step)| add(&mut self.program.sentences, shown, step))
            }
            None => {
                let formula = self.whole(rule, &mut Vec::new())?;
                self.sentence(&formula)
            }
        };
        Ok(Goal::Check { sentence, witnessed, witness })
    }

    /// Each variable takes only values that extend to an answer, so no loop runs in vain.
    fn listing(&mut self, head: &[Var], formula: &Formula) -> Listing {
        let (mut order, mut left, mut tests) = (Vec::new(), head.to_vec(), Vec::new());
        while !left.is_empty() {
            let next = next_variable(&left, formula, &order);
            left.retain(|&variable| variable != next);
            let extensible = self.store().exists(&left, formula);
            // The earlier variables' values already satisfy what does not mention this one.
            let new =
                extensible.conjuncts().iter().filter(|c| order.is_empty() || c.mentions(next));
            let test = self.store().grouped(&Formula::and(new.cloned()));
            tests.push(self.store().refreshed(&test, &[]));
            order.push(next);
        }
        let first = self.stage(&tests[0]);
        let mut ranges = Ranges::default();
        for index in 1..order.len() {
            let mut bound = order[..index].to_vec();
            ranges.add_variable(None, order[index], &tests[index], &mut bound, self.store());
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

fn opening(sentence: &Expr) -> Opening<'_> {
    let (mut body, mut positive) = (sentence, true);
    while let ExprKind::Not(inner) = &body.kind {
        (body, positive) = (inner, !positive);
    }
    let (mut variables, mut first) = (Vec::<&Name>::new(), None);
    while let ExprKind::Quantified { quantifier, variables: more, body: inner } = &body.kind
        && first
            .is_none_or(|first| first == *quantifier && !matches!(first, Quantifier::Counting(_)))
        && more.iter().all(|name| variables.iter().all(|other| other.text != name.text))
    {
        variables.extend(more);
        (body, first) = (inner, Some(*quantifier));
    }
    let (when, satisfied, decides) = match first {
        Some(Quantifier::Counting(bound)) => {
            let needs_one = match bound.comparison {
                Comparison::Less | Comparison::AtMost => false,
                Comparison::Equal => bound.number > 0,
                Comparison::Unequal => bound.number == 0,
                Comparison::AtLeast | Comparison::Greater => true,
            };
            // If the count holds of no values at all, it can fail only through some.
            (needs_one, true, false)
        }
        Some(Quantifier::Forall) => (false, false, true),
        _ => (true, true, true),
    };
    Opening { variables, body, witnessed: when == positive, satisfied, decides }
}
