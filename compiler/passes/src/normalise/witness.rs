//! A witness is found one variable at a time, the earlier ones being constants by then. Each step
//! is a formula with one free variable, so it is linear wherever the verdict is.

use fo_check_plan::Constant;

use super::expand::{Expander, Scope, Value};
use super::relations::Tuples;
use crate::diagnostic::Checked;
use crate::logic::{Formula, Term, Var};
use crate::syntax::{Binder, Comparison, Expr, ExprKind, Quantifier};

/// How to find values for a sentence's first block.
#[derive(Default)]
pub struct Witness {
    /// The sentence has this value only if every step finds an element.
    pub when: bool,
    /// Whether the converse holds too, so that the first step can decide the sentence.
    pub decides: bool,
    pub steps: Vec<Step>,
    /// All the variables at once, with what they must satisfy.
    pub whole: Option<Tuples>,
    /// The aggregates in that.
    pub cited: Vec<(String, Term)>,
}

/// An element that satisfies the formula becomes the constant `Pinned(pin)`.
pub struct Step {
    pub variable: Var,
    pub pin: u32,
    pub formula: Formula,
}

/// A sentence's first block: the sentence has the value `when` only if some values of the
/// variables give `body` the value `satisfied`.
pub struct Opening<'a> {
    pub variables: Vec<&'a Binder>,
    pub body: &'a Expr,
    pub when: bool,
    pub satisfied: bool,
    /// Whether the converse holds too.
    pub decides: bool,
}

impl<'a> Expander<'a> {
    /// Adds the name of each step's variable to `pins`.
    pub fn witness(&mut self, sentence: &'a Expr, pins: &mut Vec<String>) -> Checked<Witness> {
        let Opening { variables, body, when, satisfied, decides } = opening(sentence);
        if self.is_valued {
            return Ok(Witness {
                when,
                decides,
                ..self.pinned(&variables, body, satisfied, pins)?
            });
        }
        let (mut steps, mut scope, mut whole) = (Vec::new(), Scope::new(), None);
        for (index, name) in variables.iter().enumerate() {
            let open = self.bind(variables[index..].iter().copied(), &[body], &mut scope);
            let formula = self.formula(body, &mut scope)?.with_sign(satisfied);
            whole.get_or_insert_with(|| Tuples { head: open.clone(), body: formula.clone() });
            let (formula, pin) = (self.store.exists(&open[1..], &formula), pins.len() as u32);
            self.within_limits(&formula, sentence)?;
            steps.push(Step { variable: open[0], pin, formula });
            pins.push(name.text.clone());
            scope.truncate(index);
            scope.push((&name.text, Value::Constant(Constant::Pinned(pin))));
        }
        Ok(Witness { when, decides, steps, whole, cited: Vec::new() })
    }

    /// A term has no place for a constant row. So here the earlier variables stay, each tied to its pin.
    fn pinned(
        &mut self,
        names: &[&'a Binder],
        body: &'a Expr,
        satisfied: bool,
        pins: &mut Vec<String>,
    ) -> Checked<Witness> {
        let (mut steps, mut scope) = (Vec::new(), Scope::new());
        let variables = self.bind(names.iter().copied(), &[body], &mut scope);
        let mut formula = if names.is_empty() {
            return Ok(Witness::default());
        } else {
            self.formula(body, &mut scope)?.with_sign(satisfied)
        };
        let whole = Some(Tuples { head: variables.clone(), body: formula.clone() });
        for &variable in &variables {
            let (others, pin) = (
                Vec::from_iter(variables.iter().copied().filter(|&it| it != variable)),
                pins.len() as u32,
            );
            let step = self.store.exists(&others, &formula);
            self.within_limits(&step, body)?;
            steps.push(Step { variable, pin, formula: step });
            pins.push(self.store.name(variable).into());
            formula = Formula::and([Formula::constant(variable, Constant::Pinned(pin)), formula]);
        }
        Ok(Witness {
            steps,
            whole,
            cited: std::mem::take(&mut self.uses.cited),
            ..Witness::default()
        })
    }
}

pub fn opening(sentence: &Expr) -> Opening<'_> {
    let (mut body, mut positive) = (sentence, true);
    while let ExprKind::Not(inner) = &body.kind {
        (body, positive) = (inner, !positive);
    }
    let (mut variables, mut first) = (Vec::<&Binder>::new(), None);
    while let ExprKind::Quantified { quantifier, variables: more, body: inner } = &body.kind
        && first
            .is_none_or(|first| first == *quantifier && !matches!(first, Quantifier::Counting(_)))
        && more.iter().all(|name| name.values.is_none())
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
    Opening { variables, body, when: when == positive, satisfied, decides }
}
