//! Takes the gauges of an upkeep, has the store make what they read, and gives them ready to run.

use std::collections::HashMap;
use std::sync::Arc;

use fo_check_base::{Error, Result};
use fo_check_data::resolve::resolve;
use fo_check_plan::operators::Order;
use fo_check_plan::upkeep::{self as plan, CONJUNCTS, Mask, Part, Source, Upkeep, mask};
use fo_check_plan::{Cell, Constant, Pattern, View};
use fo_check_values::{Operator, Spelling};
use regex::Regex;

use crate::formula::{
    Block, Comparison, Gauge, Limit, Literal, Near, Path, Start, Stored, Test, Way, ZERO,
};
use crate::store::{BLANK, Feed, Shape, Sort, Sorting, Store};
use crate::term::Term;

/// Tells a gauge from those of all texts: the address of its upkeep, and its number there.
pub(crate) type Name = (usize, u32);

pub(crate) fn name(upkeep: &Upkeep, gauge: u32) -> Name {
    (std::ptr::from_ref(upkeep).addr(), gauge)
}

pub(crate) struct Linker<'s> {
    pub store: &'s mut Store,
    /// Each comes after those that it reads.
    pub gauges: Vec<Gauge>,
    /// The numbers of those that are no roots.
    pub known: HashMap<Name, usize>,
}

/// One gauge, while it is linked.
struct Linking<'a, 's> {
    linker: &'a mut Linker<'s>,
    upkeep: &'a Upkeep,
    gauge: &'a plan::Gauge,
    free: Vec<Mask>,
    tests: Vec<Arc<Test>>,
}

fn narrow(registers: &[u32]) -> Vec<u8> {
    registers.iter().map(|&it| it as u8).collect()
}

impl<'s> Linker<'s> {
    pub fn new(store: &'s mut Store) -> Self {
        Self { store, gauges: Vec::new(), known: HashMap::new() }
    }

    /// Adds a gauge that nothing else reads, after those that it reads, and gives its number.
    pub fn root(&mut self, upkeep: &Upkeep, number: u32) -> Result<usize> {
        for input in upkeep.below(upkeep.gauges[number as usize].inputs()) {
            if !self.known.contains_key(&name(upkeep, input)) {
                let linked = self.add(upkeep, input)?;
                self.known.insert(name(upkeep, input), linked);
            }
        }
        self.add(upkeep, number)
    }

    fn add(&mut self, upkeep: &Upkeep, number: u32) -> Result<usize> {
        let gauge = &upkeep.gauges[number as usize];
        let linked = Linking { linker: self, upkeep, gauge, free: gauge.free(), tests: Vec::new() }
            .finish()?;
        self.gauges.push(linked);
        Ok(self.gauges.len() - 1)
    }

    fn feeds(&mut self, view: &View, shape: Shape) -> Result<Vec<Feed>> {
        let mut feeds = Vec::new();
        for pattern in &view.patterns {
            let Some((relation, cells)) = resolve(pattern, &self.store.schema)? else { continue };
            let relation = self.store.number_of(relation);
            let with_symbol = |(cell, position)| match cell {
                &Cell::Is(Constant::Named(ref name)) => {
                    Ok((cell, position, self.store.constant(name)?))
                }
                _ => Ok((cell, position, BLANK)),
            };
            feeds.push(Feed::new(
                relation,
                view.arity,
                &cells.into_iter().map(with_symbol).collect::<Result<Vec<_>>>()?,
                shape,
            ));
        }
        Ok(feeds)
    }

    fn source(&mut self, source: &Source) -> Result<usize> {
        let (all, names, views) = match source {
            Source::View(view) => {
                return self
                    .feeds(view, Shape::Tuple)
                    .and_then(|feeds| self.store.view(view.arity, feeds));
            }
            Source::Graph(all, names, views) => (all, names, views),
        };
        let mut relations = Vec::from_iter((0..self.store.relations.len()).filter(|_| *all));
        for name in names {
            relations.push(self.store.relation(name)?);
        }
        let mut feeds =
            Vec::from_iter(relations.into_iter().map(|it| Feed::new(it, 0, &[], Shape::AllLinks)));
        for view in views {
            feeds.extend(self.feeds(view, Shape::Links)?);
        }
        self.store.view(2, feeds)
    }

    /// The relation and the position of a pattern's one column, unless that is missing.
    fn column(&self, pattern: &Pattern) -> Result<Option<(usize, usize)>> {
        let resolved = resolve(pattern, &self.store.schema)?;
        Ok(resolved
            .and_then(|(relation, cells)| Some((self.store.number_of(relation), cells.first()?.1))))
    }

    fn position(&self, table: &str, column: &str) -> Result<Option<usize>> {
        Ok(self
            .column(&Pattern::optional(Pattern::column(table, column), true, &[column]))?
            .map(|it| it.1))
    }

    /// The first of the columns' spellings that is unusual.
    fn spelling(&self, columns: &[Pattern]) -> Result<Spelling> {
        let found = columns.iter().map(|it| self.column(it)).collect::<Result<Vec<_>>>()?;
        let spellings = found
            .into_iter()
            .flatten()
            .filter_map(|(it, at)| self.store.relations[it].outline.spellings.get(at)?.clone());
        Ok(spellings.into_iter().find(|it| !it.is_usual()).unwrap_or_default())
    }
}

impl Linking<'_, '_> {
    fn finish(mut self) -> Result<Gauge> {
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

    fn callee(&self, gauge: u32) -> usize {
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

    fn literal(&self, part: u32, holds: bool, flips: bool) -> Literal {
        Literal {
            test: Arc::clone(&self.tests[part as usize]),
            holds,
            free: self.free[part as usize],
            flips,
            is_hint: false,
        }
    }

    /// The hints that some conjuncts imply.
    fn implied(&self, conjuncts: &[(u32, bool)], flips: bool) -> Vec<Literal> {
        let implied = self.gauge.implied.iter().filter(|it| conjuncts.contains(&(it.0, false)));
        implied.map(|it| Literal { is_hint: true, ..self.literal(it.1, false, flips) }).collect()
    }

    /// A block, with only some of its conjuncts.
    fn block(&self, part: u32, is_kept: &dyn Fn(u32) -> bool) -> Block {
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

    fn way(&self, way: &plan::Way) -> Way {
        let (test, body) = (&self.tests[way.part as usize], self.tests.len() as u32 - 1);
        let differs =
            vec![self.literal(way.part, true, false), self.literal(way.part, false, true)];
        let (start, mut literals) = match (&way.total, &**test) {
            (Some((gauge, key)), _) if way.part == body => (
                Start::Suspects(self.callee(*gauge), narrow(key)),
                self.block(body, &|_| true).literals,
            ),
            (Some((gauge, key)), _) => (Start::Suspects(self.callee(*gauge), narrow(key)), differs),
            (_, Test::Call(gauge, key)) => (Start::Suspects(*gauge, key.clone()), differs),
            (_, &Test::Near(Near { graph, radius, ends })) => (
                Start::Balls { graph, radius, end: way.end.map_or(ends[0], |it| it as u8) },
                differs,
            ),
            _ => (Start::Changes(Arc::clone(test)), Vec::new()),
        };
        let (mut from, mut flips, mut is_long) = (way.part, false, way.end.is_some());
        let mut hint = None;
        for &around in &way.through {
            let mut inner = self.gauge.parts[around as usize].inner();
            if let Test::Path(path) = &*self.tests[around as usize] {
                literals.extend(along(path, flips));
                is_long = true;
            } else {
                flips ^= inner.contains(&(from, false));
                inner.retain(|it| it.0 != from);
                literals.extend(inner.iter().map(|it| self.literal(it.0, it.1, flips)));
                literals.extend(self.implied(&inner, flips));
                hint = self.hint(way, around, !flips);
                literals.extend(hint.take_if(|_| around != body));
            }
            from = around;
        }
        // With fewer conditions a way only finds more.
        literals.sort_by_key(rank);
        literals.truncate(CONJUNCTS - 1);
        let whole = u64::from(hint.is_some()) << literals.len();
        literals.extend(hint);
        let proof =
            literals.iter().filter(|it| !it.is_hint && !is_long).fold(0, |all, it| all | it.free);
        Way { start, literals, whole, flips, proof }
    }

    /// That a quantifier around a way's part fails. A key that has come or gone has a way of its own, so on
    /// other ways each key may be taken to be there at both times.
    fn hint(&self, way: &plan::Way, block: u32, flips: bool) -> Option<Literal> {
        let is_body = block as usize == self.tests.len() - 1;
        let test = self.block(block, &|part| !self.gauge.confines_key(part));
        let is_useful = test.variables != 0
            && !(is_body && (self.gauge.reducer.is_some() || self.gauge.confines_key(way.part)));
        let free = test.registers() & !test.variables;
        is_useful.then(|| Literal {
            test: Arc::new(Test::Block(test)),
            holds: false,
            free,
            flips,
            is_hint: true,
        })
    }
}

/// What holds if a path is there only at one time: at the other, nothing leads around some step of it.
fn along(path: &Path, flips: bool) -> [Literal; 3] {
    let ([a, b], [from, to]) = (path.ends, path.from_to);
    [([from, to], false), ([a, from], true), ([to, b], true)].map(|(ends, holds)| {
        let test =
            Test::Path(Path { ends, is_reflexive: holds || path.is_reflexive, ..path.clone() });
        let free = path.parameters | 1 << ends[0] | 1 << ends[1];
        Literal { test: Arc::new(test), holds, free, flips: flips ^ !holds, is_hint: false }
    })
}

/// Of the tests that are due at once, the cheap ones come first.
fn rank(literal: &Literal) -> u8 {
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
