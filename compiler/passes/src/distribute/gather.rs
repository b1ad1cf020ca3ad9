//! Takes a formula whose free variables have candidates, and gives it over the tables of one shard's
//! structure. Those get all the rows and tuples that the candidates can meet.

use std::rc::Rc;

use fo_check_plan::{Link, Pattern};
use indexmap::IndexMap;

use super::detach::{each_operand, mapped};
use super::operations::{At, Column, Content, Local, Table};
use super::ranges::{Bound, RADIUS, find};
use super::sources::{HIDDEN, atom, column};
use super::{Distributor, Refusable};
use crate::logic::{Formula, Node, Term, Test, Var, metric};
use crate::normalise::Derived;

#[derive(Default)]
pub struct Gathering {
    pub bound: Bound,
    pub tables: IndexMap<String, Table>,
}

impl Gathering {
    /// Adds tuples to the relation that stands for an operation, and gives its name.
    fn relation(&mut self, name: String, width: usize, inputs: &[At]) -> String {
        let local = |column| Local {
            name: String::new(),
            holds: Content::Copy(column),
            gives_elements: true,
        };
        let columns = Column::first(width).into_iter().map(local).collect();
        let new = Table { name: name.clone(), is_relation: true, columns, ..Table::default() };
        self.tables.entry(name.clone()).or_insert(new).inputs.extend(inputs);
        name
    }
}

impl Table {
    fn read(&mut self, name: &str, holds: Content, gives_elements: bool) {
        match self.columns.iter_mut().find(|it| it.name == name) {
            Some(known) => known.gives_elements |= gives_elements,
            None => self.columns.push(Local { name: name.into(), holds, gives_elements }),
        }
    }
}

impl Distributor {
    pub(super) fn table<'g>(&self, gathering: &'g mut Gathering, row: Var) -> &'g mut Table {
        let name = self.store.table(row).to_string();
        let origin = self.is_of_data(row).then(|| name.clone());
        gathering.tables.entry(name.clone()).or_insert(Table { name, origin, ..Table::default() })
    }

    /// That some variables have their values from a set. For a row, its table must have all its inputs.
    pub(super) fn among(&self, gathering: &mut Gathering, variables: &[Var], set: At) -> Formula {
        let name = format!("{HIDDEN}among {set}");
        if !variables[0].is_row() {
            return atom(&gathering.relation(name, variables.len(), &[set]), variables.into());
        }
        let table = self.table(gathering, variables[0]);
        if table.inputs.iter().all(|&input| input == set) {
            return Formula::truth(true);
        }
        table.read(&name, Content::Among(set), false);
        Formula::test(Test::SameText(
            Term::Cell(variables[0], name.into()),
            Term::Literal("1".into()),
        ))
    }

    pub(super) fn gathered(
        &mut self,
        gathering: &mut Gathering,
        formula: &Formula,
    ) -> Refusable<Formula> {
        let lost = || "a variable has no candidates".to_string();
        match formula.node() {
            Node::Atom(view, variables) => {
                let tuples =
                    self.covering(&gathering.bound, view, variables, None).ok_or_else(lost)?;
                let name = format!("{HIDDEN}view {}", self.view(view));
                Ok(atom(&gathering.relation(name, view.arity, &[tuples]), variables.clone()))
            }
            Node::Within(.., radius) if *radius > RADIUS => Err(format!(
                "`{}` needs a halo that is wider than the limit of {RADIUS}",
                self.show(formula)
            )),
            Node::Within(links, a, b, radius) => {
                let ends = [a, b].into_iter().filter_map(|&end| find(&gathering.bound, end));
                let centres =
                    ends.min_by_key(|it| self.flow.cost(it.set)).ok_or_else(lost)?.clone();
                let (edges, name) = (
                    self.ball(links, &centres, *radius).1,
                    format!("{HIDDEN}links {}", self.links(links)),
                );
                Ok(Formula::within(
                    &metric(vec![Link::Relation(gathering.relation(name, 2, &edges))]),
                    *a,
                    *b,
                    *radius,
                ))
            }
            Node::Test(test) => mapped(test, &mut |term| self.gathered_term(gathering, term)),
            Node::Exists(count, y, body) => {
                let kept = self.bind(gathering, &[*y], Some(*count), body)?;
                let body = self.gathered(gathering, body)?;
                gathering.bound.pop();
                Ok(Formula::exists(*count, *y, Formula::and([kept, body])))
            }
            _ => each_operand(formula, &mut |operand| self.gathered(gathering, operand)),
        }
    }

    /// A formula over a shard's tables, with stages of its own.
    pub(super) fn normalised(&mut self, formula: &Formula) -> Formula {
        self.store.forget();
        self.store.rebuilt(formula, &[])
    }

    pub(super) fn gathered_term(
        &mut self,
        gathering: &mut Gathering,
        term: &Term,
    ) -> Refusable<Term> {
        Ok(match term {
            Term::Cell(row, name) | Term::Named(row, name) => {
                self.table(gathering, *row).read(
                    name,
                    Content::Copy(column(name)),
                    matches!(term, Term::Named(..)),
                );
                term.clone()
            }
            Term::Element(element, columns) => {
                let mut spelt = |pattern: &Pattern| {
                    let name = format!("{HIDDEN}spelling {pattern:?}");
                    let table = gathering
                        .tables
                        .entry(name.clone())
                        .or_insert(Table { name: name.clone(), ..Table::default() });
                    table.read("cell", Content::Spelling(pattern.clone()), false);
                    Pattern::column(&name, "cell")
                };
                Term::Element(*element, columns.iter().map(&mut spelt).collect::<Rc<[_]>>())
            }
            Term::Apply(function, arguments) => Term::Apply(
                *function,
                arguments
                    .iter()
                    .map(|it| self.gathered_term(gathering, it))
                    .collect::<Refusable<_>>()?,
            ),
            Term::Aggregate(number, arguments, _) => {
                let (whole, text) = (
                    self.store.instance(*number, arguments),
                    self.store.derived(*number).1.clone(),
                );
                let (outer, kept) = (
                    gathering.bound.len(),
                    self.bind(gathering, &whole.variables, None, &whole.body)?,
                );
                let term =
                    whole.term.as_ref().map(|it| self.gathered_term(gathering, it)).transpose()?;
                let body = Formula::and([kept, self.gathered(gathering, &whole.body)?]);
                gathering.bound.truncate(outer);
                let body = self.normalised(&body);
                self.store.aggregate(Derived { term, body, ..whole }, &text)
            }
            Term::Literal(_)
            | Term::Has(..)
            | Term::Place(_)
            | Term::Component(..)
            | Term::Strong(..) => term.clone(),
        })
    }
}
