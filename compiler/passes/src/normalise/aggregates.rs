//! Turns aggregates into terms. A mean and a deviation are made of sums.

use fo_check_plan::Reducer as Planned;

use super::Derived;
use super::expand::{Expander, Scope};
use super::functions::literal;
use super::values::Origin;
use crate::diagnostic::Checked;
use crate::logic::{Formula, Term};
use crate::syntax::Function::{Add, Divide, Multiply, Sqrt, Subtract};
use crate::syntax::{Aggregate, Reducer};

impl<'a> Expander<'a> {
    pub(super) fn aggregate(
        &mut self,
        aggregate: &'a Aggregate,
        scope: &mut Scope<'a>,
    ) -> Checked<(Term, Origin)> {
        let (Aggregate { reducer, term, variables, body, span }, outer) = (aggregate, scope.len());
        let mut conjuncts = Vec::new();
        let variables = self.bind_with_values(variables, body, scope, &mut conjuncts)?;
        let cited = self.uses.cited.len();
        let value = self.values(term.as_slice(), scope)?.pop();
        let term = value.as_ref().map(|it| self.as_value(it)).transpose()?;
        conjuncts.push(self.formula(body, scope)?);
        scope.truncate(outer);

        let (body, text) = (Formula::and(conjuncts), self.spelling(*span));
        let mut reduced = |reducer, term, text: &str| {
            let (variables, body) = (variables.clone(), body.clone());
            self.store.aggregate(
                Derived { reducer: Some(reducer), is_part: false, term, variables, body },
                text,
            )
        };
        let made = match (reducer, term) {
            (Reducer::Avg | Reducer::Stddev, Some(term)) => {
                let mut sum = |term, what| {
                    reduced(Planned::Sum, Some(term), &format!("the {what} in {text}"))
                };
                let times = |a: &Term, b: &Term| Term::apply(Multiply, [a.clone(), b.clone()]);
                // This is 1 for each number, and has no value for anything else.
                let count =
                    sum(Term::apply(Add, [times(&term, &literal("0")), literal("1")]), "count");
                let total = sum(term.clone(), "sum");
                if *reducer == Reducer::Avg {
                    Term::apply(Divide, [total, count])
                } else {
                    // Sums are exact, so nothing is lost in the difference.
                    let squares = sum(times(&term, &term), "squares");
                    let spread =
                        Term::apply(Subtract, [times(&count, &squares), times(&total, &total)]);
                    let pairs =
                        times(&count, &Term::apply(Subtract, [count.clone(), literal("1")]));
                    Term::apply(Sqrt, [Term::apply(Divide, [spread, pairs])])
                }
            }
            (Reducer::Median, term) => reduced(Planned::Median, term, &text),
            (Reducer::Min, term) => reduced(Planned::Min, term, &text),
            (Reducer::Max, term) => reduced(Planned::Max, term, &text),
            (Reducer::Sum, term) => reduced(Planned::Sum, term, &text),
            (_, term) => reduced(Planned::Count, term, &text),
        };
        self.uses.forms.extend((*reducer == Reducer::Median).then_some("median"));
        self.uses.cited.truncate(cited);
        self.uses.cited.push((text, made.clone()));
        Ok(match (reducer, value) {
            (Reducer::Min | Reducer::Max, Some(value)) => {
                (made, Origin::Extreme(value.0.is_text()))
            }
            _ => (made, Origin::Computed),
        })
    }
}
