//! Plans the formulas that are not local: those about rows, and those in which an order, an aggregate
//! or a path ties two variables.
//!
//! Such a formula becomes [conditions on batches](batch). Each of its quantifiers gets its candidates
//! from a [lookup](lookups), chosen by how its conjuncts tie it to the outer variables. Whatever in
//! it is local, with one free variable, is planned as a stage like any other.

mod batch;
mod branches;
mod listing;
mod lookups;
mod sieve;
mod spellings;
mod terms;

use fo_check_methods::methods::all::{
    ColumnOf, Decide, EachElement, EachRow, Filter, PathsOf, Reachable, RowsOf, Sift,
};
use fo_check_methods::terms::Shown;
use fo_check_methods::{AnyMethod, Method};
use fo_check_plan::kind::{Column, Entries, Paths, Rows, Selection};
use fo_check_plan::{Id, Pattern};
use rustc_hash::FxHashMap;

use super::Planner;
use crate::logic::{Formula, Node, Test, Var, word};
use crate::normalise::Rule;
use crate::rewrites;
use batch::Batch;
pub(super) use spellings::as_window;
pub(super) use terms::function;

/// The steps made so far.
#[derive(Default)]
pub(super) struct Steps {
    /// By all that their methods were given.
    made: FxHashMap<String, u32>,
    /// The steps for an aggregate and for paths, by their numbers in the store.
    derived: FxHashMap<usize, u32>,
}

impl Planner {
    /// Adds a step, unless there is one just like it.
    fn add_once<M: Method>(&mut self, formula: &str, method: M) -> Id<M::Gives> {
        let key = format!("{} {:?}", method.name(), method.fields());
        let number = self
            .values
            .made
            .get(&key)
            .copied()
            .unwrap_or_else(|| self.add(formula, method).number());
        Id::new(*self.values.made.entry(key).or_insert(number))
    }

    /// The method for a stage that is a test on values, or a quantifier that is not local.
    pub(super) fn by_values(&mut self, formula: &Formula, x: Var) -> AnyMethod {
        if let Node::Exists(1, y, body) = formula.node()
            && let (tied, own) =
                body.conjuncts().iter().cloned().partition::<Vec<_>, _>(|it| it.mentions(x))
            && let [tie] = &tied[..]
            && let Node::Test(Test::Reach(steps, arguments, [_, to])) = tie.node()
            && arguments.is_empty()
            && self.is_on(rewrites::SPREAD)
        {
            return AnyMethod::new(Reachable {
                paths: self.paths(*steps),
                from: self.stage(&Formula::and(own)),
                backward: to == y,
            });
        }
        AnyMethod::new(Sift { test: Batch::new(self, &[x]).spelt_out(formula) })
    }

    /// A term's value for each of some entries, which are values of `head`.
    #[cfg(feature = "cli")]
    pub(super) fn measured(
        &mut self,
        entries: Id<Entries>,
        head: &[Var],
        term: &crate::logic::Term,
    ) -> Id<fo_check_plan::kind::Values> {
        let term = Batch::new(self, head).term(term);
        self.add("a term", fo_check_methods::methods::all::Measure { entries: Some(entries), term })
    }

    pub(super) fn decide(&mut self, test: &Formula) -> Decide {
        Decide { test: Batch::new(self, &[]).spelt_out(test) }
    }

    /// The rows that satisfy a formula in which no other variable is free.
    pub(super) fn selection(&mut self, row: Var, formula: &Formula) -> Id<Selection> {
        let formula = &self.opened(formula);
        let (row, key) = (formula.free().first().copied().unwrap_or(row), (row.1, formula.key()));
        if let Some(&known) = self.selections.get(&key) {
            return known;
        }
        let method =
            Filter { rows: self.rows(row), test: Batch::new(self, &[row]).condition(formula) };
        let selection = self.add_for(formula, method);
        *self.selections.entry(key).or_insert(selection)
    }

    fn rows(&mut self, row: Var) -> Id<Rows> {
        let table = self.store.table(row).to_string();
        self.add_once(&word(&table), RowsOf { optional: self.store.optional.has(&table), table })
    }

    fn column(&mut self, pattern: Pattern) -> Id<Column> {
        let position = || {
            (1 + pattern.cells.iter().take_while(|it| **it == fo_check_plan::Cell::Ignored).count())
                .to_string()
        };
        let name = pattern
            .names
            .first()
            .map_or_else(position, |name| word(fo_check_plan::partner::split(name).0));
        self.add_once(&format!("{}.{name}", word(&pattern.relation)), ColumnOf { pattern })
    }

    fn cell(&mut self, row: Var, name: &str) -> Id<Column> {
        self.column(self.store.optional.column(self.store.table(row), name))
    }

    /// The values of a variable that satisfy a formula about it alone, in order.
    fn domain(&mut self, variable: Var, own: &Formula) -> Id<Entries> {
        if !variable.is_row() {
            let stage = self.stage(own);
            return self.add_once(&self.show(own), EachElement { stage });
        }
        let (rows, only) =
            (self.rows(variable), (!own.is(true)).then(|| self.selection(variable, own)));
        let formula = if own.is(true) { word(self.store.table(variable)) } else { self.show(own) };
        self.add_once(&formula, EachRow { rows, only })
    }

    fn paths(&mut self, number: usize) -> Id<Paths> {
        if !self.values.derived.contains_key(&number) {
            let (derived, text) = self.store.derived(number).clone();
            let steps = self.tuples(
                &[derived.parameters(), derived.variables].concat(),
                &derived.body,
                false,
            );
            let paths = self.add(&format!("the paths along {text}"), PathsOf { steps });
            self.values.derived.insert(number, paths.number());
        }
        Id::new(self.values.derived[&number])
    }

    /// Those of an answer's variables that range over rows, with the columns that the rule reads.
    pub(super) fn shown(&mut self, rule: &Rule, variables: &[Var]) -> Vec<Shown> {
        let shown = |(variable, &row): (usize, &Var)| {
            let names = rule.cells.iter().filter(|cell| cell.0.1 == row.1).map(|cell| &cell.1);
            let names = indexmap::IndexMap::<_, _>::from_iter(
                names.map(|name| (name.to_lowercase(), name)),
            );
            let columns =
                names.into_values().map(|name| (name.clone(), self.cell(row, name))).collect();
            Shown { variable, rows: self.rows(row), columns }
        };
        variables.iter().enumerate().filter(|it| it.1.is_row()).map(shown).collect()
    }
}
