//! One gauge's terms and comparisons, and the limits by which those can be looked up.

use std::rc::Rc;

use fo_check_plan::operators::Order;
use fo_check_plan::upkeep::{Limit, Part, Term};

use super::Kept;
use super::parts::{Lowering, Register};
use crate::logic::{self, Formula, Node, Test, Tie, tie};
use crate::planner::values::as_window;
use crate::syntax;

fn order(order: logic::Order) -> Order {
    [Order::Less, Order::AtMost, Order::Equal, Order::AtLeast, Order::Greater][order as usize]
}

impl Lowering<'_, '_> {
    /// A part for a test that is no path, and whether it holds where the test does.
    pub fn test(&mut self, atom: &Formula, test: &Test) -> Kept<(Part, bool)> {
        use logic::Term::{Cell, Literal, Named, Place};
        let mut both = |a: Register, b: Register| Kept::Ok((self.register(a)?, self.register(b)?));
        let cell = |row, column: &Rc<str>| Register::Cell(row, Rc::clone(column));
        let part = match test {
            Test::Compare(Named(row, column), _, Place(element)) => {
                both(cell(*row, column), Register::Own(*element)).map(|(a, b)| Part::Same(a, b))?
            }
            &Test::Compare(Place(a), order, Place(b)) => {
                let (a, b) = both(Register::Own(a), Register::Own(b))?;
                return Ok(if order == logic::Order::Less {
                    (Part::Earlier(a, b), true)
                } else {
                    (Part::Earlier(b, a), false)
                });
            }
            Test::SameText(Cell(a, first), Cell(b, second)) => {
                both(cell(*a, first), cell(*b, second)).map(|(a, b)| Part::Same(a, b))?
            }
            Test::SameText(Cell(row, column), Literal(text))
            | Test::SameText(Literal(text), Cell(row, column)) => {
                Part::is(self.register(cell(*row, column))?, text)
            }
            Test::SameText(a, b) => {
                Part::SameText(self.term(a)?, self.term(b)?, self.limits(atom)?)
            }
            Test::Compare(a, sign, b) => {
                Part::Compare(self.term(a)?, order(*sign), self.term(b)?, self.limits(atom)?)
            }
            Test::Matches(text, pattern) => Part::matches(self.term(text)?, pattern),
            Test::Reach(..) => unreachable!("a path is a part of its own"),
        };
        Ok((part, true))
    }

    /// Each takes an index. So there is none for a comparison with a constant, and an order has one only for a variable
    /// without a join.
    fn limits(&mut self, atom: &Formula) -> Kept<Vec<Limit>> {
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
                if let Tie::Compared { inner, order: sign, outer, holds: true, .. } =
                    tie(side, &[variable], &[])
                    && (sign == logic::Order::Equal || !self.joined.contains(&variable))
                    && is_plain(&inner.term)
                {
                    let register = self.register(Register::Own(variable))?;
                    limits.push(Limit {
                        register,
                        own: self.term(&inner.term)?,
                        order: order(sign),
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
                let store = &self.keeper.planner.store;
                let spelt_as = store.optional.column(store.table(*row), column);
                Term::Text(self.register(Register::Cell(*row, Rc::clone(column)))?, vec![spelt_as])
            }
            logic::Term::Element(it, columns) => {
                Term::Text(self.register(Register::Own(*it))?, columns.to_vec())
            }
            logic::Term::Literal(text) => Term::literal(text),
            logic::Term::Aggregate(number, arguments, _) => {
                let callee = self.keeper.aggregate(*number)?;
                Term::Total(callee.gauge, self.key(&callee, arguments)?)
            }
            logic::Term::Apply(function, arguments) => self.function(*function, arguments)?,
            logic::Term::Place(_) | logic::Term::Named(..) | logic::Term::Component(..) => {
                unreachable!("these stand only in the tests that are parts of their own")
            }
        })
    }

    fn function(&mut self, function: syntax::Function, arguments: &[logic::Term]) -> Kept<Term> {
        use syntax::Function as Written;
        let function = match (function, arguments) {
            (Written::Date, [text, logic::Term::Literal(form)]) => {
                return Ok(Term::date(self.term(text)?, form));
            }
            (Written::Add, [a, b]) => return Ok(Term::add(self.term(a)?, self.term(b)?)),
            (Written::Subtract, [a, b]) => return Ok(Term::subtract(self.term(a)?, self.term(b)?)),
            (Written::Multiply, [a, b]) => return Ok(Term::multiply(self.term(a)?, self.term(b)?)),
            _ => crate::planner::values::function(function)
                .expect("the others are arithmetic, or `date`"),
        };
        Ok(Term::Apply(function, arguments.iter().map(|it| self.term(it)).collect::<Kept<_>>()?))
    }
}
