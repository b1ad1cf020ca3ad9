//! Turns comparisons into formulas. What `=` means depends on where its sides come from.

use std::rc::Rc;

use fo_check_plan::{Constant, Mentioned, Reducer, parameters, partner};

use super::derived::Derived;
use super::expand::{Expander, Placed, Value};
use super::functions::literal;
use super::values::Origin;
use crate::diagnostic::{Checked, Diagnostic, Span};
use crate::logic::{Formula, Order, Term, Test, Var, guard};
use crate::syntax::{Comparison, Function, Name, Quality};
use crate::{limits, rewrites};

/// A count without a guard becomes a quantifier only below this.
const UNGUARDED: u32 = 16;

impl Expander<'_> {
    /// Two rows of one table, if either side is a row.
    fn rows(&self, a: &Placed, b: &Placed) -> Checked<Option<[Var; 2]>> {
        match (a.0.row(), b.0.row()) {
            (Some(first), Some(second)) if first.1 == second.1 => Ok(Some([first, second])),
            (Some(first), Some(second)) => {
                let [first, second] = [first, second].map(|it| self.store.table(it));
                Err(Diagnostic::new(
                    a.1.to(b.1),
                    format!("this compares a row of `{first}` with a row of `{second}`"),
                )
                .help("compare their cells, as in `a.id = b.id`"))
            }
            _ => self.term(a).and(self.term(b)).map(|_| None),
        }
    }

    pub fn same(&mut self, a: &Placed, b: &Placed) -> Checked<Formula> {
        if let ((Value::Choice(choice), _), other) | (other, (Value::Choice(choice), _)) = (a, b) {
            self.store.size += 1;
            if self.store.size > limits::TEXT_SIZE {
                return Err(limits::text_too_large(a.1.to(b.1)));
            }
            return self.without_doubts(|it| choice.formula(|way| it.same(way, other)));
        }
        if let Some((first, second)) = a.0.plain().zip(b.0.plain()) {
            for (constant, other) in [(&first, b), (&second, a)] {
                if let (Value::Constant(Constant::Named(name)), Value::Variable(_), true) =
                    (constant, &other.0, self.is_valued)
                {
                    self.uses.mentioned.push((
                        Mentioned::Element(name.clone()),
                        if other.1 == a.1 { b.1 } else { a.1 },
                    ));
                }
            }
            return Ok(self.equal(&first, &second));
        }
        if let Some([a, b]) = self.rows(a, b)? {
            return Ok(Formula::equal(a, b));
        }
        let (a, b) = if a.0.origin().is_none() { (b, a) } else { (a, b) };
        let is_text = |it: &Placed| {
            matches!(
                it.0.origin(),
                None | Some(Origin::Cell | Origin::Text | Origin::Extreme(true))
            )
        };
        Ok(match (&a.0, &b.0) {
            (Value::Term(Term::Cell(row, name), _), Value::Variable(element)) => {
                self.names(*row, name, *element, a.1)
            }
            (Value::Term(cell, Origin::Cell), _) if b.0.parameter().is_some() => {
                let (given, kind) =
                    (self.term(b)?, parameters::is_number(b.0.parameter().unwrap_or_default()));
                let is_number = Formula::same_text([&kind, parameters::YES]);
                if let Term::Cell(row, column) = cell {
                    self.uses
                        .mentioned
                        .push((Mentioned::Compared(self.column(*row, column), kind), b.1));
                }
                let by_value = Formula::compare(cell.clone(), Order::Equal, given.clone());
                let by_text = Formula::test(Test::SameText(cell.clone(), given));
                Formula::or([
                    Formula::and([is_number.clone(), by_value]),
                    Formula::and([is_number.negated(), by_text]),
                ])
            }
            (Value::Term(_, Origin::Cell), Value::Whole(_)) => self.compared(a, Order::Equal, b)?,
            (Value::Term(Term::Cell(first, x), _), Value::Term(Term::Cell(second, y), _)) => {
                let sides = [(*first, x, *second, y), (*second, y, *first, x)];
                let sides = sides.map(|(row, own, other, theirs)| {
                    (row, partner::name(own, self.store.table(other), theirs))
                });
                let columns = sides.iter().map(|(row, name)| self.column(*row, name)).collect();
                self.uses.mentioned.push((Mentioned::Joined(columns), a.1));
                let [left, right] = sides.map(|(row, name)| Term::Cell(row, name.into()));
                Formula::test(Test::SameText(left, right))
            }
            _ if is_text(a) && is_text(b) => {
                if let (
                    Value::Term(Term::Cell(row, name), _),
                    Value::Constant(Constant::Named(text)),
                ) = (&a.0, &b.0)
                    && !text.is_empty()
                {
                    self.uses
                        .mentioned
                        .push((Mentioned::Matched(self.column(*row, name), text.clone()), b.1));
                }
                Formula::test(Test::SameText(self.term(a)?, self.term(b)?))
            }
            _ => self.compared(a, Order::Equal, b)?,
        })
    }

    /// What `make` gives, with no warning if the data lacks a text that it names.
    fn without_doubts(
        &mut self,
        make: impl FnOnce(&mut Self) -> Checked<Formula>,
    ) -> Checked<Formula> {
        let (before, made) = (self.uses.mentioned.len(), make(self));
        let is_doubt = |it: &mut (Mentioned, Span)| {
            matches!(it.0, Mentioned::Matched(..) | Mentioned::Element(_))
        };
        self.uses.mentioned.extract_if(before.., is_doubt).for_each(drop);
        made
    }

    /// `in`, or else `not in`. That lists what is allowed, and the data need not have all of it.
    pub fn among(&mut self, term: &Placed, list: &[Placed], holds: bool) -> Checked<Formula> {
        let any = |it: &mut Self| {
            list.iter().map(|own| it.same(term, own)).collect::<Checked<Vec<_>>>().map(Formula::or)
        };
        if holds { any(self) } else { self.without_doubts(any).map(|it| it.negated()) }
    }

    /// A value has a kind if it is in some order with another of that kind.
    pub fn is(&mut self, value: &Placed, quality: Quality) -> Checked<Formula> {
        let example = match (quality, &value.0) {
            (_, Value::Choice(choice)) => return choice.formula(|way| self.is(way, quality)),
            (Quality::Null, _) => return self.is_null(value),
            (Quality::Number, _) => literal("0"),
            (Quality::Date, _) => literal("1970-01-01"),
        };
        let (before, term) = (self.uses.mentioned.len(), self.as_spelt(value)?);
        for (what, _) in &mut self.uses.mentioned[before..] {
            if let Mentioned::Values(column) = what {
                *what = Mentioned::Kinds(column.clone());
            }
        }
        let sides = [Order::AtLeast, Order::Less];
        Ok(Formula::or(sides.map(|order| Formula::compare(term.clone(), order, example.clone()))))
    }

    fn is_null(&mut self, value: &Placed) -> Checked<Formula> {
        let term = self.term(value)?;
        Ok(match (&term, value.0.origin()) {
            (Term::Element(..), _) => Formula::truth(false),
            (Term::Literal(text), _) if value.0.parameter().is_none() => {
                Formula::truth(text.is_empty())
            }
            (Term::Cell(..) | Term::Literal(_), _) => {
                Formula::test(Test::SameText(term, literal("")))
            }
            _ if value.0.is_text() => {
                Formula::compare(literal("0"), Order::Less, Term::apply(Function::Len, [term]))
                    .negated()
            }
            _ => Formula::compare(term.clone(), Order::AtMost, term).negated(),
        })
    }

    pub fn has(&mut self, table: &Name, column: &Name) -> Formula {
        let rows = Mentioned::Rows(table.text.clone(), self.rules.optional.has(&table.text));
        self.uses.mentioned.push((rows, table.span));
        self.uses.forms.push("has");
        let has = Term::Has(table.text.as_str().into(), column.text.as_str().into());
        Formula::compare(has, Order::Equal, literal("1"))
    }

    /// A comparison by value.
    fn compared(&mut self, a: &Placed, order: Order, b: &Placed) -> Checked<Formula> {
        let (left, right) = (self.side(a, b)?, self.side(b, a)?);
        let weighed = self.weighed(&left, &right);
        self.uses.mentioned.extend(weighed.map(|it| (it, b.1)));
        let counted = self
            .counted(&left, order, &right)
            .or_else(|| self.counted(&right, order.reversed(), &left));
        Ok(counted.unwrap_or_else(|| Formula::compare(left, order, right)))
    }

    /// The value of one side of a comparison.
    fn side(&mut self, own: &Placed, other: &Placed) -> Checked<Term> {
        let is_quoted =
            |it: &Placed| matches!(it.0, Value::Constant(_)) && it.0.parameter().is_none();
        let is_text = self.store.switches.is_own_data
            && is_quoted(own)
            && !is_quoted(other)
            && !matches!(other.0.origin(), Some(Origin::Computed | Origin::Step));
        let value = self.as_value(own)?;
        Ok(if is_text { Term::apply(Function::Text, [value]) } else { value })
    }

    /// The same by counting quantifiers, if it compares a count of elements with a whole number.
    fn counted(&mut self, count: &Term, order: Order, number: &Term) -> Option<Formula> {
        let (Term::Aggregate(stored, arguments, _), Term::Literal(number)) = (count, number) else {
            return None;
        };
        let (Derived { reducer, variables, body, term, .. }, _) = self.store.derived(*stored);
        let (Some(Reducer::Count), &[y], None, true) =
            (reducer, &variables[..], term, self.store.is_on(rewrites::COUNTS))
        else {
            return None;
        };
        // Without a guard, a quantifier's plan grows with its count.
        let outer = Vec::from_iter(body.free().iter().copied().filter(|&variable| variable != y));
        let is_guarded = !y.is_row() && guard(body, y, &outer, &[]).is_some();
        let is_simple =
            body.is_local() && body.rank() == 0 && !y.is_row() && body.free().len() == 2;
        let number: u32 = number.parse().ok().filter(|&number| {
            is_guarded && number < limits::NUMBER || is_simple && number < UNGUARDED
        })?;
        let mut at_least = |count: u32| {
            let Derived { variables, body, .. } = self.store.instance(*stored, arguments);
            self.store.at_least(count, variables[0], &body)
        };
        Some(match order {
            Order::Less => at_least(number).negated(),
            Order::AtMost => at_least(number + 1).negated(),
            Order::Equal => Formula::and([at_least(number), at_least(number + 1).negated()]),
            Order::AtLeast => at_least(number),
            Order::Greater => at_least(number + 1),
        })
    }

    /// That a cell names an element.
    pub(super) fn names(
        &mut self,
        row: Var,
        column: &Rc<str>,
        element: Var,
        span: Span,
    ) -> Formula {
        self.uses.mentioned.push((Mentioned::Atom(self.column(row, column)), span));
        Formula::compare(Term::Named(row, Rc::clone(column)), Order::Equal, Term::Place(element))
    }

    pub fn order(&mut self, a: &Placed, comparison: Comparison, b: &Placed) -> Checked<Formula> {
        let order = match comparison {
            Comparison::Less => Order::Less,
            Comparison::AtMost => Order::AtMost,
            Comparison::AtLeast => Order::AtLeast,
            _ => Order::Greater,
        };
        Ok(match self.rows(a, b)? {
            Some([a, b]) => Formula::compare(Term::Place(a), order, Term::Place(b)),
            None => self.compared(a, order, b)?,
        })
    }
}
