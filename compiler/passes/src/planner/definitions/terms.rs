//! One definition's terms and comparisons, each solved for the variables that can be looked up by it.

use std::rc::Rc;

use fo_check_plan::definitions::Source;
use fo_check_plan::{Atom, Order, Solved, Term};

use super::Kept;
use super::parts::{Lowering, Register};
use crate::logic::{self, Formula, JoinPredicate, Node, Test, join_predicate};
use crate::planner::values::as_window;
use crate::syntax;

impl Lowering<'_, '_> {
    /// An atom for a test that is no path, and whether it holds where the test does.
    pub fn test(&mut self, atom: &Formula, test: &Test) -> Kept<(Atom, bool)> {
        use logic::Term::{Cell, Literal, Named, Place};
        let mut both = |a: Register, b: Register| Kept::Ok((self.register(a)?, self.register(b)?));
        let cell = |row, column: &Rc<str>| Register::Cell(row, Rc::clone(column));
        let part = match test {
            Test::Compare(Named(row, column), _, Place(element)) => {
                both(cell(*row, column), Register::Own(*element)).map(|(a, b)| Atom::Equal(a, b))?
            }
            &Test::Compare(Place(a), order, Place(b)) => {
                let (a, b) = both(Register::Own(a), Register::Own(b))?;
                return Ok(if order == Order::Less {
                    (Atom::Earlier(a, b), true)
                } else {
                    (Atom::Earlier(b, a), false)
                });
            }
            Test::SameText(Cell(a, first), Cell(b, second)) => {
                both(cell(*a, first), cell(*b, second)).map(|(a, b)| Atom::Equal(a, b))?
            }
            Test::SameText(Cell(row, column), Literal(text))
            | Test::SameText(Literal(text), Cell(row, column)) => {
                Atom::Is(self.register(cell(*row, column))?, text.to_string())
            }
            Test::SameText(a, b) => Atom::SameText(self.term(a)?, self.term(b)?),
            Test::Compare(a, order, b) => Atom::Compare(self.term(a)?, *order, self.term(b)?),
            Test::Predicate(a, spelling, b) => {
                let predicate = self
                    .definer
                    .source(Source::Predicate(spelling.to_string(), Test::literal(b).into()))?;
                Atom::Test(predicate, self.term(a)?, self.term(b)?)
            }
            Test::Reach(..) => unreachable!("a path is a part of its own"),
        };
        let solved = if matches!(part, Atom::SameText(..) | Atom::Compare(..)) {
            self.limits(atom)?
        } else {
            Vec::new()
        };
        Ok((if solved.is_empty() { part } else { Atom::Span(Box::new(part), solved) }, true))
    }

    /// Each takes an index. So there is none for a comparison with a constant, and an order has one only for a variable
    /// without a join.
    fn limits(&mut self, atom: &Formula) -> Kept<Vec<Solved>> {
        let is_plain = |term: &logic::Term| {
            !term.leaves().iter().any(|it| matches!(it, logic::Term::Aggregate(..)))
        };
        let mut limits = Vec::new();
        let is_fixed = atom.free().len() == 1
            && matches!(atom.node(), Node::Test(test) if test.terms().into_iter().all(is_plain));
        for &variable in atom.free().iter().filter(|_| !is_fixed) {
            let window =
                as_window(atom, &[variable]).filter(|it| matches!(it.node(), Node::And(_)));
            for side in window.as_ref().unwrap_or(atom).conjuncts() {
                if let JoinPredicate::Compared { inner, order: sign, outer, holds: true, .. } =
                    join_predicate(side, &[variable], &[])
                    && (sign == Order::Equal || !self.joined.contains(&variable))
                    && is_plain(&inner.term)
                {
                    let register = self.register(Register::Own(variable))?;
                    limits.push(Solved {
                        variable: register,
                        own: self.term(&inner.term)?,
                        order: sign,
                        given: self.term(&outer.term)?,
                    });
                }
            }
        }
        Ok(limits)
    }

    pub fn term(&mut self, term: &logic::Term) -> Kept<Term> {
        Ok(match term {
            logic::Term::Cell(row, column) => {
                let store = &self.definer.planner.store;
                let spelt_as = store.optional.column(store.table(*row), column);
                let spelt_as = self.definer.source(Source::Column(spelt_as))?;
                Term::Element(
                    self.register(Register::Cell(*row, Rc::clone(column)))?,
                    vec![spelt_as],
                )
            }
            logic::Term::Element(it, columns) => {
                let columns = columns
                    .iter()
                    .map(|column| self.definer.source(Source::Column(column.clone())));
                let columns = columns.collect::<Kept<_>>()?;
                Term::Element(self.register(Register::Own(*it))?, columns)
            }
            logic::Term::Literal(text) => Term::Literal(text.to_string()),
            logic::Term::Has(table, column) => Term::Has(table.to_string(), column.to_string()),
            logic::Term::Aggregate(number, arguments, _) => {
                let callee = self.definer.aggregate(*number)?;
                Term::Defined(callee.definition, self.key(&callee, arguments)?)
            }
            logic::Term::Apply(function, arguments) => self.function(*function, arguments)?,
            logic::Term::Place(_)
            | logic::Term::Named(..)
            | logic::Term::Component(..)
            | logic::Term::Strong(..) => {
                unreachable!("these stand only in the tests that are parts of their own")
            }
        })
    }

    fn function(&mut self, function: syntax::Function, arguments: &[logic::Term]) -> Kept<Term> {
        if let (syntax::Function::Date, [text, logic::Term::Literal(form)]) = (function, arguments)
        {
            return Ok(Term::Date(Box::new(self.term(text)?), form.to_string()));
        }
        let function = crate::planner::values::function(function);
        Ok(Term::Apply(function, arguments.iter().map(|it| self.term(it)).collect::<Kept<_>>()?))
    }
}
