//! Whether a literal holds, once all its registers are bound.

use fo_check_base::{Error, Result};
use fo_check_engine::join::Mask;
use fo_check_values::Value;
use rustc_hash::FxHashSet;

use super::{End, Goal, Halt, Halting, Search, Visit};
use crate::formula::{Block, Comparison, Frame, Literal, Stored, Test};
use crate::memo::Reading;
use crate::store::{Tuple, When};
use crate::term::{Scope, Term};

/// Reading values takes about as long as so many other steps.
const VALUE_STEPS: u64 = 2;

impl<'s> Search<'s> {
    /// `when` is the time of the search that the literal belongs to.
    #[inline]
    pub fn passes(&mut self, frame: &mut Frame, literal: &Literal, when: When) -> Halting<bool> {
        let when = when.flipped(literal.flips);
        let holds = match *literal.test {
            Test::Same([a, b]) => frame.get(a) == frame.get(b),
            Test::Pair(view, ends) => {
                self.store.pairs(view).mark(ends.map(|it| frame.get(it))).is_at(when)
            }
            _ => self.holds(frame, literal, when)?,
        };
        Ok(holds == literal.holds)
    }

    fn holds(&mut self, frame: &mut Frame, literal: &Literal, when: When) -> Halting<bool> {
        let store = self.store;
        Ok(match &*literal.test {
            Test::Same(_) | Test::Pair(..) => unreachable!("these are tested in line"),
            Test::Stored(stored) => self.is_stored(frame, stored, when),
            &Test::Element(register) => store.symbols.is_element(frame.get(register), when),
            &Test::Is(register, symbol) => frame.get(register) == symbol,
            &Test::Earlier(relation, rows) => {
                let [a, b] = rows.map(|it| store.relations[relation].number(frame.get(it)));
                a < b
            }
            Test::Near(near) => self.is_near(near, near.ends.map(|it| frame.get(it)), when)?,
            Test::Call(maintained, key) => {
                matches!(self.read(*maintained, &frame.tuple(key), when)?, Reading::Truth(true))
            }
            Test::Compare(Comparison { sides: [a, b], by_text: true, .. }) => {
                self.reading(frame, when, |scope| {
                    Ok(a.text(scope)?.zip(b.text(scope)?).is_some_and(|(a, b)| a == b))
                })?
            }
            Test::Compare(Comparison { sides: [a, b], order, .. }) => {
                let found = self
                    .reading(frame, when, |scope| Ok(a.value(scope)?.compare(&b.value(scope)?)))?;
                found.is_some_and(|found| order.orders().contains(&found))
            }
            Test::Predicate(test, [a, b]) => self.reading(frame, when, |scope| {
                Ok(a.text(scope)?.zip(b.text(scope)?).is_some_and(|(a, b)| test.holds(&a, &b)))
            })?,
            Test::Block(block) if block.variables == 0 => {
                self.deeper(|search| search.all_pass(frame, &block.literals, when))?
            }
            Test::Block(block) => {
                let mut left = block.count;
                let end = self.assignments(
                    &mut frame.clone(),
                    block,
                    literal.free,
                    when,
                    &mut |_, _, ()| {
                        left -= 1;
                        Ok(if left == 0 { End::Enough } else { End::Done })
                    },
                )?;
                end == End::Enough
            }
            Test::Path(path) => self.is_path(frame, path, when)?,
        })
    }

    pub fn all_pass(
        &mut self,
        frame: &mut Frame,
        literals: &[Literal],
        when: When,
    ) -> Halting<bool> {
        for literal in literals.iter().filter(|it| !it.is_hint) {
            if !self.passes(frame, literal, when)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn is_stored(&self, frame: &Frame, stored: &Stored, when: When) -> bool {
        let table = stored.table(self.store);
        match stored.row.map(|it| frame.get(it)) {
            Some(slot) => {
                self.store.relations[stored.source].has_row(slot, when)
                    && stored.values(table, slot).all(|it| frame.get(it.0) == it.1)
            }
            None => table
                .find(&Tuple::from_iter(stored.cells.iter().map(|it| frame.get(it.0))))
                .is_some_and(|it| table.mark(it).is_at(when)),
        }
    }

    /// Visits each assignment that satisfies a block's literals, once.
    pub fn assignments(
        &mut self,
        frame: &mut Frame,
        block: &Block,
        bound: Mask,
        when: When,
        visit: Visit<'_, 's, ()>,
    ) -> Halting<End> {
        let goal = Goal::new(&block.literals, when, block.registers());
        // Only a block within it can offer a value twice.
        let may_repeat = block.literals.iter().any(|it| matches!(*it.test, Test::Block(_)));
        let (mut first, mut seen) = (None::<Tuple>, FxHashSet::default());
        let end = self.solve(frame, &goal, goal.start(bound), &mut |search, frame, _| {
            if may_repeat {
                let values = frame.of(block.variables);
                if first.is_none() {
                    first = Some(values);
                } else if first.as_ref() == Some(&values) || !seen.insert(values) {
                    return Ok(End::Done);
                }
            }
            visit(search, frame, ())
        })?;
        if end == End::Stuck { Err(Halt) } else { Ok(end) }
    }

    pub fn value(
        &mut self,
        frame: &Frame,
        term: &Term,
        by_text: bool,
        when: When,
    ) -> Halting<Value> {
        self.reading(frame, when, |scope| term.operand(by_text, scope))
    }

    fn reading<T>(
        &mut self,
        frame: &Frame,
        when: When,
        read: impl FnOnce(&mut Scope<'_, '_>) -> Result<T>,
    ) -> Halting<T> {
        self.spend(VALUE_STEPS)?;
        let symbols = &self.store.symbols;
        let mut totals =
            |maintained: usize, key: &[u8]| match self.read(maintained, &frame.tuple(key), when) {
                Ok(Reading::Value(value)) => Ok(*value),
                _ => Err(Error::input("")),
            };
        read(&mut Scope { symbols, registers: &frame.0, totals: Some(&mut totals) })
            .map_err(|_| Halt)
    }
}
