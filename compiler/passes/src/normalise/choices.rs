//! `if` and `coalesce`. What `=` means depends on the side that is chosen, so it has a case for each. Anywhere else a
//! choice is one term.

use std::rc::Rc;

use fo_check_plan::Reducer;

use super::Derived;
use super::expand::{Expander, Placed, Scope, Value};
use super::values::Origin;
use crate::diagnostic::{Checked, Span};
use crate::logic::{Formula, Term};
use crate::syntax::{self, Function, Quality};

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Choice {
    condition: Formula,
    /// The same as a count over no variables, which is 1 or 0.
    truth: Term,
    /// For where it holds, and where it does not.
    ways: [Placed; 2],
}

impl Choice {
    /// The choice between what `make` makes of each way.
    pub fn term(&self, make: impl FnMut(&Placed) -> Checked<Term>) -> Checked<Term> {
        let [first, second] = self.ways.each_ref().map(make);
        Ok(Term::apply(Function::If, [self.truth.clone(), first?, second?]))
    }

    /// That what `make` says holds of the way which is chosen.
    pub fn formula(&self, make: impl FnMut(&Placed) -> Checked<Formula>) -> Checked<Formula> {
        let [first, second] = self.ways.each_ref().map(make);
        let cases = [(self.condition.clone(), first?), (self.condition.negated(), second?)];
        Ok(Formula::or(cases.map(|(when, then)| Formula::and([when, then]))))
    }
}

impl Value {
    /// Whether its value is a text, whatever that spells.
    pub(super) fn is_text(&self) -> bool {
        match self {
            Self::Choice(choice) => choice.ways.iter().all(|way| way.0.is_text()),
            _ => matches!(self.origin(), Some(Origin::Text | Origin::Extreme(true))),
        }
    }
}

impl<'a> Expander<'a> {
    pub(super) fn choice(
        &mut self,
        function: Function,
        arguments: &'a [syntax::Term],
        span: Span,
        scope: &mut Scope<'a>,
    ) -> Checked<Value> {
        if let (Function::If, [syntax::Term::Aggregate(condition), ways @ ..]) =
            (function, arguments)
        {
            let (text, condition) =
                (self.spelling(condition.span), self.formula(&condition.body, scope)?);
            let ways = self.values(ways, scope)?;
            return self.between(condition, &text, [ways[0].clone(), ways[1].clone()], span);
        }
        let mut ways = self.values(arguments, scope)?;
        let mut chosen = ways.remove(ways.len() - 1);
        for way in ways.into_iter().rev() {
            let text = format!("{} is not null", self.spelling(way.1));
            let condition = self.is(&way, Quality::Null)?.negated();
            chosen = (self.between(condition, &text, [way, chosen], span)?, span);
        }
        Ok(chosen.0)
    }

    fn between(
        &mut self,
        condition: Formula,
        text: &str,
        ways: [Placed; 2],
        span: Span,
    ) -> Checked<Value> {
        let (reducer, body) = (Some(Reducer::Count), condition.clone());
        let count = Derived { reducer, is_part: false, term: None, variables: Vec::new(), body };
        let choice = Choice { condition, truth: self.store.aggregate(count, text), ways };
        let term = choice.term(|way| self.term(way))?;
        self.within_term_limits(&term, span)?;
        Ok(match choice.ways {
            [first, _] if choice.condition.is(true) => first.0,
            [_, second] if choice.condition.is(false) => second.0,
            _ => Value::Choice(Rc::new(choice)),
        })
    }
}
