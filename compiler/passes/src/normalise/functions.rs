//! Turns calls into terms. Those functions that others can spell are gone after this.

use fo_check_plan::{Constant, Mentioned, parameters};

use super::expand::{Expander, Placed, Value};
use super::values::Origin;
use crate::check::date_form;
use crate::diagnostic::{Checked, Diagnostic};
use crate::logic::Term;
use crate::syntax::Function;

pub(super) fn literal(text: &str) -> Term {
    Term::Literal(text.into())
}

impl Expander<'_> {
    pub(super) fn function(
        &mut self,
        function: Function,
        arguments: &[Placed],
    ) -> Checked<(Term, Origin)> {
        let Some(first) = arguments.first() else {
            // As a value, this parameter has no text of its own.
            let now = literal(&parameters::constant(parameters::NOW));
            return Ok((Term::apply(Function::Bounded, [now]), Origin::Computed));
        };
        let name = format!("`{}`", function.spelling());
        let negated = |term| Term::apply(Function::Subtract, [literal("0"), term]);
        let times = |term, factor| Term::apply(Function::Multiply, [term, literal(factor)]);
        let term = match function {
            Function::Concat => {
                let all = arguments.iter().map(|it| self.term(it)).collect::<Checked<_>>()?;
                return Ok((Term::Apply(function, all), Origin::Text));
            }
            Function::Lower
            | Function::Upper
            | Function::Trim
            | Function::Text
            | Function::Substr => {
                let all = [self.as_text(first, &name)].into_iter();
                let all = all.chain(arguments[1..].iter().map(|it| self.as_value(it)));
                return Ok((Term::Apply(function, all.collect::<Checked<_>>()?), Origin::Text));
            }
            Function::Len => Term::apply(function, [self.as_text(first, &name)?]),
            Function::Date => Term::apply(
                function,
                [self.as_text(first, &name)?, self.form(first, &arguments[1])?],
            ),
            Function::Num => Term::apply(function, [self.as_spelt(first)?]),
            Function::Days => times(self.as_value(first)?, "86400"),
            Function::Hours => times(self.as_value(first)?, "3600"),
            Function::Ceil => {
                negated(Term::apply(Function::Floor, [negated(self.as_value(first)?)]))
            }
            Function::Round if arguments.len() == 1 => {
                Term::apply(function, [self.as_value(first)?, literal("0")])
            }
            _ => Term::Apply(
                function,
                arguments.iter().map(|it| self.as_value(it)).collect::<Checked<_>>()?,
            ),
        };
        Ok((term, Origin::Computed))
    }

    /// The value of a term, or if it is a piece or a join of texts, the value which that spells.
    pub(super) fn as_spelt(&mut self, value: &Placed) -> Checked<Term> {
        if let Value::Choice(choice) = &value.0 {
            return choice.term(|way| self.as_spelt(way));
        }
        Ok(match self.as_value(value)? {
            text @ Term::Apply(
                Function::Upper | Function::Trim | Function::Concat | Function::Substr,
                _,
            ) => Term::apply(Function::Read, [text]),
            term => term,
        })
    }

    /// The form in which a text is a date.
    fn form(&mut self, text: &Placed, (value, span): &Placed) -> Checked<Term> {
        let (Value::Constant(Constant::Named(form)), None) = (value, value.parameter()) else {
            return Err(Diagnostic::new(*span, "a date's form is a text in quotes")
                .help(r#"as in `date(a.day, "%Y%m%d")`"#));
        };
        date_form(form, *span)?;
        if let Value::Term(Term::Cell(row, name), _) = &text.0 {
            self.uses
                .mentioned
                .push((Mentioned::Dated(self.column(*row, name), form.clone()), *span));
        }
        Ok(literal(form))
    }
}
