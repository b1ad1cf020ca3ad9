//! One maintained view's parts as tests, and its terms.

use std::collections::HashMap;
use std::sync::Arc;

use fo_check_base::{Error, Result};
use fo_check_plan::definitions::{CONJUNCTS, Definition, Definitions, Source};
use fo_check_plan::{self as plan, Atom, Formula, Function, Order, Solved, predicates};
use fo_check_values::{Operator, Value};

use super::{Linker, name};
use crate::delta::{Parts, mask, variables_of};
use crate::formula::{
    Block, Comparison, Limit, Literal, MaintainedView, Near, Path, Stored, Test, ZERO,
};
use crate::store::{BLANK, Sort, Sorting};
use crate::term::Term;

/// One maintained view, while it is linked.
pub(super) struct Linking<'a, 's> {
    pub linker: &'a mut Linker<'s>,
    pub definitions: &'a Definitions,
    pub parts: &'a Parts<'a>,
    pub tests: Vec<Arc<Test>>,
}

pub(super) fn narrow(registers: &[u32]) -> Vec<u8> {
    registers.iter().map(|&it| it as u8).collect()
}

fn both(a: u32, b: u32) -> [u8; 2] {
    [a as u8, b as u8]
}

/// A register's symbol is where the join has put it.
fn in_place(register: u32) -> Option<usize> {
    Some(register as usize)
}

impl Linking<'_, '_> {
    pub fn finish(mut self, is_maintained: bool) -> Result<MaintainedView> {
        let &Definition { ref keys, reducer, ref term, is_listed, .. } = self.parts.definition;
        for (part, indexes) in self.parts.all.iter().zip(self.parts.indexes()) {
            let test = self.test(part, &indexes)?;
            self.tests.push(Arc::new(test));
        }
        let deltas = if is_maintained { self.parts.deltas() } else { Vec::new() };
        Ok(MaintainedView {
            keys: narrow(keys),
            key_mask: mask(keys),
            sorts: keys.iter().map(|&key| self.sort(key)).collect::<Result<_>>()?,
            block: self.block(self.parts.whole(), &|_| true),
            reducer,
            term: term.as_ref().map(|term| self.term(term, &in_place)).transpose()?,
            deltas: deltas.iter().map(|delta| self.delta(delta)).collect(),
            is_counted: is_maintained && self.parts.is_counted(),
            is_listed,
        })
    }

    fn sort(&self, register: u32) -> Result<Sort> {
        self.parts.row(register).map(|(table, _)| self.linker.store.relation(table)).transpose()
    }

    pub fn callee(&self, maintained: u32) -> usize {
        self.linker.known[&name(self.definitions, maintained)]
    }

    /// The test for the next part.
    fn test(&mut self, part: &Formula, indexes: &[Vec<u32>]) -> Result<Test> {
        let number = self.tests.len() as u32;
        Ok(match part {
            Formula::Atom(atom) => self.atom(atom, indexes)?,
            Formula::Path(path) => {
                let (step, (from, to)) = (self.parts.inside(number)[0].0, path.from_to);
                Test::Path(Path {
                    ends: both(path.ends.0, path.ends.1),
                    step: self.block(step, &|_| true),
                    from_to: both(from, to),
                    parameters: self.parts.free[step as usize] & !mask(&[from, to]),
                    is_directed: path.is_directed,
                    is_reflexive: !path.is_directed,
                })
            }
            _ => Test::Block(self.block(number, &|_| true)),
        })
    }

    fn atom(&mut self, atom: &Atom, indexes: &[Vec<u32>]) -> Result<Test> {
        Ok(match atom {
            Atom::Tuple(source, registers) => {
                let view = self.linker.source(self.definitions.source(*source))?;
                if registers.len() <= 2 {
                    return Ok(Test::Pair(
                        view,
                        [0, 1].map(|at| registers.get(at).map_or(ZERO, |&it| it as u8)),
                    ));
                }
                self.stored(
                    view,
                    None,
                    narrow(registers).into_iter().zip((0..).map(Some)).collect(),
                    indexes,
                )
            }
            Atom::Row(table, row, cells) => {
                self.linker.store.afford_indexes(indexes.len(), self.sort(*row)?)?;
                let cells = cells.iter().map(|(column, register)| {
                    Ok((*register as u8, self.linker.position(table, column)?))
                });
                self.stored(
                    self.linker.store.relation(table)?,
                    Some(*row as u8),
                    cells.collect::<Result<_>>()?,
                    indexes,
                )
            }
            &Atom::Element(register) => Test::Element(register as u8),
            Atom::Is(register, text) => Test::Is(
                *register as u8,
                match self.linker.parameters.text(text) {
                    "" => BLANK,
                    text => self.linker.store.constant(text)?,
                },
            ),
            &Atom::Equal(a, b) => Test::Same(both(a, b)),
            &Atom::Earlier(a, b) => Test::Earlier(
                self.sort(a)?.expect("only rows have an order of their own"),
                both(a, b),
            ),
            &Atom::Near(graph, a, b, radius) => Test::Near(Near {
                graph: self.linker.source(self.definitions.source(graph))?,
                ends: both(a, b),
                radius,
            }),
            Atom::Defined(maintained, key) => Test::Call(self.callee(*maintained), narrow(key)),
            Atom::Span(comparison, solved) => self.comparison(comparison, solved)?,
            Atom::Test(predicate, left, right) => {
                let Source::Predicate(spelling, literal) = self.definitions.source(*predicate)
                else {
                    unreachable!("an id and its source are of one kind")
                };
                let test = predicates::prepare(spelling, literal).map_err(Error::input)?;
                Test::Predicate(test, [self.term(left, &in_place)?, self.term(right, &in_place)?])
            }
            comparison => self.comparison(comparison, &[])?,
        })
    }

    fn stored(
        &mut self,
        source: usize,
        row: Option<u8>,
        cells: Vec<(u8, Option<usize>)>,
        indexes: &[Vec<u32>],
    ) -> Test {
        let store = &mut *self.linker.store;
        let table = if row.is_some() {
            &mut store.relations[source].table
        } else {
            store.views[source].wide()
        };
        let index = |columns: &Vec<u32>| {
            let mut known = Vec::from_iter(
                columns
                    .iter()
                    .filter_map(|&it| Some((cells[it as usize].1?, cells[it as usize].0))),
            );
            known.sort_unstable();
            let (positions, registers): (Vec<_>, Vec<_>) = known.into_iter().unzip();
            let needs = registers.iter().fold(0, |all, it| all | 1 << it);
            (needs != 0).then(|| (table.index(positions), needs, registers))
        };
        Test::Stored(Stored {
            source,
            row,
            indexes: indexes.iter().filter_map(index).collect(),
            cells,
        })
    }

    fn comparison(&mut self, comparison: &Atom, solved: &[Solved]) -> Result<Test> {
        let (a, order, b, by_text) = match comparison {
            Atom::Compare(a, order, b) => (a, *order, b, false),
            Atom::SameText(a, b) => (a, Order::Equal, b, true),
            _ => unreachable!("a definition has no atom that reads a step"),
        };
        let (same, mut linked) = (&in_place, Vec::new());
        for Solved { variable: register, own, order, given } in solved {
            let mut positions = HashMap::from([(*register, Some(0))]);
            if let Some((table, cells)) = self.parts.row(*register) {
                for (column, cell) in cells {
                    positions.insert(*cell, self.linker.position(table, column)?);
                }
            }
            let (relation, term) =
                (self.sort(*register)?, self.term(own, &|register| positions[&register])?);
            self.linker.store.afford_indexes(1, relation)?;
            let sorted = self.linker.store.sorted(Sorting {
                relation,
                term,
                by_text,
                is_for_equality: *order == Order::Equal,
            });
            linked.push(Limit {
                sorted,
                register: *register as u8,
                order: *order,
                given: self.term(given, same)?,
                needs: variables_of(given),
            });
        }
        Ok(Test::Compare(Comparison {
            sides: [self.term(a, same)?, self.term(b, same)?],
            order,
            by_text,
            limits: linked,
        }))
    }

    /// `place` tells where a register's symbol is found, unless it is always blank.
    fn term(&self, term: &plan::Term, place: &dyn Fn(u32) -> Option<usize>) -> Result<Term> {
        let each = |terms: &[plan::Term]| {
            terms.iter().map(|term| self.term(term, place)).collect::<Result<Vec<_>>>()
        };
        let operate = |operator, both: &[plan::Term]| {
            Ok(Term::Operate(
                operator,
                Box::new([self.term(&both[0], place)?, self.term(&both[1], place)?]),
            ))
        };
        Ok(match term {
            plan::Term::Element(register, columns) => {
                let columns =
                    columns.iter().filter_map(|&column| match self.definitions.source(column) {
                        Source::Column(pattern) => Some(pattern),
                        _ => None,
                    });
                match place(*register) {
                    Some(place) => Term::Text(place, self.linker.spelling(columns)?),
                    None => Term::Literal(String::new(), Value::None),
                }
            }
            plan::Term::Literal(text) => {
                let parameters = &self.linker.parameters;
                Term::Literal(parameters.text(text).into(), Value::of_constant(text, parameters)?)
            }
            plan::Term::Apply(Function::Add, both) => operate(Operator::Add, both)?,
            plan::Term::Apply(Function::Subtract, both) => operate(Operator::Subtract, both)?,
            plan::Term::Apply(Function::Multiply, both) => operate(Operator::Multiply, both)?,
            plan::Term::Apply(function, arguments) => Term::Apply(*function, each(arguments)?),
            plan::Term::Date(text, form) => {
                Term::Date(Box::new(self.term(text, place)?), form.clone())
            }
            plan::Term::Has(table, column) => {
                let has = fo_check_data::resolve::has(&self.linker.store.schema, table, column)?;
                Term::Literal(String::new(), Value::Number(i64::from(has).into()))
            }
            plan::Term::Defined(maintained, key) => {
                Term::Total(self.callee(*maintained), narrow(key))
            }
            _ => unreachable!("a definition has no term that reads a step"),
        })
    }

    pub fn literal(&self, part: u32, holds: bool, flips: bool) -> Literal {
        Literal {
            test: Arc::clone(&self.tests[part as usize]),
            holds,
            free: self.parts.free[part as usize],
            flips,
            is_hint: false,
        }
    }

    /// The hints that some conjuncts imply.
    pub fn implied(&self, conjuncts: &[(u32, bool)], flips: bool) -> Vec<Literal> {
        let implied = self.parts.implied.iter().filter(|it| conjuncts.contains(&(it.0, false)));
        implied.map(|it| Literal { is_hint: true, ..self.literal(it.1, false, flips) }).collect()
    }

    /// A block, with only some of its conjuncts.
    pub fn block(&self, part: u32, is_kept: &dyn Fn(u32) -> bool) -> Block {
        let Formula::Exists(block) = self.parts.part(part) else {
            unreachable!("a definition and a step are blocks")
        };
        let inner = self.parts.inside(part).iter().copied().filter(|literal| is_kept(literal.0));
        let mut literals =
            Vec::from_iter(inner.map(|(part, holds)| self.literal(part, holds, false)));
        literals.extend(self.implied(self.parts.inside(part), false));
        literals.truncate(CONJUNCTS);
        literals.sort_by_key(rank);
        Block { count: block.count, variables: mask(&block.variables), literals }
    }
}

/// Of the tests that are due at once, the cheap ones come first.
pub(super) fn rank(literal: &Literal) -> u8 {
    match *literal.test {
        Test::Same(_) | Test::Is(..) => 0,
        Test::Pair(..) | Test::Stored(_) | Test::Element(_) => 1,
        Test::Earlier(..) | Test::Compare(_) | Test::Predicate(..) => 2,
        Test::Call(..) => 3,
        Test::Near(_) => 4,
        Test::Block(_) => 5,
        Test::Path(_) => 6,
    }
}
