//! One gauge's parts as tests, and its terms.

use std::collections::HashMap;
use std::sync::Arc;

use fo_check_base::{Error, Result};
use fo_check_plan::operators::Order;
use fo_check_plan::upkeep::{self as plan, CONJUNCTS, Mask, Part, Upkeep, mask};
use fo_check_values::Operator;
use regex::Regex;

use super::{Linker, name};
use crate::formula::{Block, Comparison, Gauge, Limit, Literal, Near, Path, Stored, Test, ZERO};
use crate::store::{BLANK, Sort, Sorting};
use crate::term::Term;

/// One gauge, while it is linked.
pub(super) struct Linking<'a, 's> {
    pub linker: &'a mut Linker<'s>,
    pub upkeep: &'a Upkeep,
    pub gauge: &'a plan::Gauge,
    pub free: Vec<Mask>,
    pub tests: Vec<Arc<Test>>,
}

pub(super) fn narrow(registers: &[u32]) -> Vec<u8> {
    registers.iter().map(|&it| it as u8).collect()
}

impl Linking<'_, '_> {
    pub fn finish(mut self) -> Result<Gauge> {
        let &plan::Gauge {
            ref keys,
            ref parts,
            reducer,
            ref term,
            ref ways,
            is_counted,
            is_listed,
            ..
        } = self.gauge;
        for part in parts {
            let test = self.test(part)?;
            self.tests.push(Arc::new(test));
        }
        Ok(Gauge {
            keys: narrow(keys),
            key_mask: mask(keys),
            sorts: keys.iter().map(|&it| self.sort(it)).collect::<Result<_>>()?,
            block: self.block(parts.len() as u32 - 1, &|_| true),
            reducer,
            term: term
                .as_ref()
                .map(|it| self.term(it, &|register| Some(register as usize)))
                .transpose()?,
            ways: ways.iter().map(|way| self.way(way)).collect(),

            is_counted,
            is_listed,
        })
    }

    fn sort(&self, register: u32) -> Result<Sort> {
        let Some(Part::Row(table, ..)) = self.gauge.row(register) else { return Ok(None) };
        self.linker.store.relation(table).map(Some)
    }

    pub fn callee(&self, gauge: u32) -> usize {
        self.linker.known[&name(self.upkeep, gauge)]
    }

    fn test(&mut self, part: &Part) -> Result<Test> {
        let both = |(a, b): (u32, u32)| [a as u8, b as u8];
        Ok(match part {
            Part::Atom(source, registers, indexes) => {
                let view = self.linker.source(&self.upkeep.sources[*source as usize])?;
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
            Part::Row(table, row, cells, indexes) => {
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
            &Part::Element(register) => Test::Element(register as u8),
            Part::Is(register, text) => Test::Is(
                *register as u8,
                if text.is_empty() { BLANK } else { self.linker.store.constant(text)? },
            ),
            &Part::Same(a, b) => Test::Same(both((a, b))),
            &Part::Earlier(a, b) => Test::Earlier(
                self.sort(a)?.expect("only rows have an order of their own"),
                both((a, b)),
            ),
            &Part::Near(graph, ends, radius) => Test::Near(Near {
                graph: self.linker.source(&self.upkeep.sources[graph as usize])?,
                ends: both(ends),
                radius,
            }),
            Part::Call(gauge, key) => Test::Call(self.callee(*gauge), narrow(key)),
            Part::Compare(a, order, b, limits) => self.comparison([a, b], *order, false, limits)?,
            Part::SameText(a, b, limits) => self.comparison([a, b], Order::Equal, true, limits)?,
            Part::Matches(text, pattern) => {
                let regex = Regex::new(pattern)
                    .map_err(|error| Error::input(format!("a pattern cannot be used: {error}")))?;
                Test::Matches(self.term(text, &|it| Some(it as usize))?, regex)
            }
            Part::Block(..) => Test::Block(self.block(self.tests.len() as u32, &|_| true)),
            &Part::Path(ends, step, from_to, is_directed) => Test::Path(Path {
                ends: both(ends),
                step: self.block(step, &|_| true),
                from_to: both(from_to),
                parameters: self.free[step as usize] & !mask(&[from_to.0, from_to.1]),
                is_directed,
                is_reflexive: !is_directed,
            }),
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

    fn comparison(
        &mut self,
        [a, b]: [&plan::Term; 2],
        order: Order,
        by_text: bool,
        limits: &[plan::Limit],
    ) -> Result<Test> {
        let (same, mut linked) = (&|register: u32| Some(register as usize), Vec::new());
        for plan::Limit { register, own, order, given } in limits {
            let mut positions = HashMap::from([(*register, Some(0))]);
            if let Some(Part::Row(table, _, cells, _)) = self.gauge.row(*register) {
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
                needs: given.registers(),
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
        let operate = |operator, a, b| {
            Ok(Term::Operate(operator, Box::new([self.term(a, place)?, self.term(b, place)?])))
        };
        Ok(match term {
            plan::Term::Text(register, columns) => match place(*register) {
                Some(place) => Term::Text(place, self.linker.spelling(columns)?),
                None => Term::Literal(String::new()),
            },
            plan::Term::Literal(text) => Term::Literal(text.clone()),
            plan::Term::Add(a, b) => operate(Operator::Add, a, b)?,
            plan::Term::Subtract(a, b) => operate(Operator::Subtract, a, b)?,
            plan::Term::Multiply(a, b) => operate(Operator::Multiply, a, b)?,
            plan::Term::Apply(function, arguments) => Term::Apply(
                *function,
                arguments.iter().map(|it| self.term(it, place)).collect::<Result<_>>()?,
            ),
            plan::Term::Date(text, form) => {
                Term::Date(Box::new(self.term(text, place)?), form.clone())
            }
            plan::Term::Total(gauge, key) => Term::Total(self.callee(*gauge), narrow(key)),
        })
    }

    pub fn literal(&self, part: u32, holds: bool, flips: bool) -> Literal {
        Literal {
            test: Arc::clone(&self.tests[part as usize]),
            holds,
            free: self.free[part as usize],
            flips,
            is_hint: false,
        }
    }

    /// The hints that some conjuncts imply.
    pub fn implied(&self, conjuncts: &[(u32, bool)], flips: bool) -> Vec<Literal> {
        let implied = self.gauge.implied.iter().filter(|it| conjuncts.contains(&(it.0, false)));
        implied.map(|it| Literal { is_hint: true, ..self.literal(it.1, false, flips) }).collect()
    }

    /// A block, with only some of its conjuncts.
    pub fn block(&self, part: u32, is_kept: &dyn Fn(u32) -> bool) -> Block {
        let whole = &self.gauge.parts[part as usize];
        let Part::Block(count, variables, ..) = whole else {
            unreachable!("a gauge and a step are blocks")
        };
        let inner = whole.inner().into_iter().filter(|it| is_kept(it.0));
        let mut literals =
            Vec::from_iter(inner.map(|(part, holds)| self.literal(part, holds, false)));
        literals.extend(self.implied(&whole.inner(), false));
        literals.truncate(CONJUNCTS);
        literals.sort_by_key(rank);
        Block { count: *count, variables: mask(variables), literals }
    }
}

/// Of the tests that are due at once, the cheap ones come first.
pub(super) fn rank(literal: &Literal) -> u8 {
    match *literal.test {
        Test::Same(_) | Test::Is(..) => 0,
        Test::Pair(..) | Test::Stored(_) | Test::Element(_) => 1,
        Test::Earlier(..) | Test::Compare(_) | Test::Matches(..) => 2,
        Test::Call(..) => 3,
        Test::Near(_) => 4,
        Test::Block(_) => 5,
        Test::Path(_) => 6,
    }
}
