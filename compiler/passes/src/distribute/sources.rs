//! The operations behind the relations and tables of a formula, and formulas about the results of operations.
//!
//! To a formula, such a result is a relation or a table whose name no rule can spell.

use std::rc::Rc;

use fo_check_plan::{Cell, Link, Pattern, View};

use super::Distributor;
use super::operations::{Action, At, Column};
use crate::logic::{Formula, Metric, Term, Test, Var};

/// Starts each name of our own.
pub const HIDDEN: char = '\u{1}';

pub fn name_of(operation: At) -> String {
    format!("{HIDDEN}{operation}")
}

pub fn operation_of(name: &str) -> Option<At> {
    name.strip_prefix(HIDDEN)?.parse().ok()
}

/// The column that a term calls by this name.
pub fn column(name: &str) -> Column {
    match name.strip_prefix(HIDDEN) {
        Some(own) => own.parse().map_or(Column::Id, Column::At),
        None => Column::Cell(name.into()),
    }
}

/// A position of a row of some operation's result.
pub fn position(row: Var, at: usize) -> Term {
    Term::Cell(row, name_of(at).into())
}

/// The number that tells a row of the data from all others.
pub fn id(row: Var) -> Term {
    Term::Cell(row, format!("{HIDDEN}id").into())
}

/// An atom over all positions of a relation.
pub fn atom(relation: &str, variables: Vec<Var>) -> Formula {
    let cells = Vec::from_iter((0..variables.len()).map(Cell::Column));
    Formula::atom(&Rc::new(View::new(cells.len(), &[Pattern::new(relation, &cells)])), variables)
}

impl Distributor {
    /// A new variable over the rows of an operation's result.
    pub(super) fn row_of(&mut self, operation: At) -> Var {
        let sort = self.store.tables.insert_full(name_of(operation)).0 as u32;
        self.store.variable_in("found", Some(sort))
    }

    /// Whether a variable ranges over the rows of one of the data's tables.
    pub(super) fn is_of_data(&self, variable: Var) -> bool {
        variable.is_row() && operation_of(self.store.table(variable)).is_none()
    }

    /// That a row or an element is among the results of an operation.
    pub(super) fn is_in(&mut self, operation: At, variable: Var) -> Formula {
        if !variable.is_row() {
            return atom(&name_of(operation), vec![variable]);
        }
        let row = self.row_of(operation);
        Formula::exists(1, row, Formula::test(Test::SameText(position(row, 0), id(variable))))
    }

    /// The rows that a variable ranges over.
    pub(super) fn rows(&mut self, row: Var) -> At {
        let table = self.store.table(row);
        operation_of(table).unwrap_or_else(|| self.flow.scan(Action::Rows(table.into()), None))
    }

    /// All elements, each once, with its rank.
    pub(super) fn elements(&mut self) -> At {
        let named = self.flow.scan(Action::Elements(None), Some(1));
        self.flow.kernel(named, false)
    }

    pub(super) fn view(&mut self, view: &View) -> At {
        let (made, read): (Vec<_>, Vec<_>) =
            view.patterns.iter().cloned().partition(|it| operation_of(&it.relation).is_some());
        let mut parts = Vec::new();
        for pattern in made {
            let place = |at| pattern.cells.iter().position(|cell| *cell == Cell::Column(at));
            let columns = Vec::from_iter((0..view.arity).filter_map(place).map(Column::At));
            let mut whole = operation_of(&pattern.relation).unwrap_or_default();
            // A variable that stands twice keeps the tuples that have the same element there.
            let first = |(at, cell): (usize, &Cell)| {
                Column::At(if let Cell::Column(it) = cell { place(*it).unwrap_or(at) } else { at })
            };
            let firsts = Vec::from_iter(pattern.cells.iter().enumerate().map(first));
            if firsts != self.flow.identity(whole) {
                whole = self.flow.filter(Action::Alike(firsts), &[whole]);
            }
            parts.push(if columns == self.flow.identity(whole) {
                whole
            } else {
                self.flow.keys(whole, &columns)
            });
        }
        if !read.is_empty() {
            parts.push(
                self.flow.scan(Action::Tuples(View::new(view.arity, &read)), Some(view.arity)),
            );
        }
        self.flow.union(&parts)
    }

    /// The edges of a Gaifman graph, in both directions.
    pub(super) fn links(&mut self, metric: &Metric) -> At {
        let mut link = |link: &Link| match link {
            Link::All => self.flow.scan(Action::Links(None), Some(2)),
            Link::Relation(name) | Link::Optional(name) => {
                self.flow.scan(Action::Links(Some(name.clone())), Some(2))
            }
            Link::View(view) => {
                let tuples = self.view(view);
                self.flow.tuples(Action::Pairs(view.arity), &[tuples], 2)
            }
        };
        let parts = Vec::from_iter(metric.iter().map(&mut link));
        self.flow.union(&parts)
    }

    /// The start of a formula, for a refusal.
    pub(super) fn show(&self, formula: &Formula) -> String {
        let text = self
            .store
            .printing(&|_| "...".into(), &|_| "...".into(), |printer| printer.print(formula));
        String::from_iter(text.chars().take(200))
    }
}
