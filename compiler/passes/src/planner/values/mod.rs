//! Plans the formulas that are not local: those about rows, and those in which an order, an aggregate
//! or a path ties two variables.
//!
//! Such a formula becomes [conditions on batches](batch). Each of its quantifiers gets its candidates
//! from a [join index](indexes), chosen by how its conjuncts tie it to the outer variables. Whatever in
//! it is local, with one free variable, is planned as a stage like any other.

mod aggregates;
mod batch;
mod branches;
mod constants;
mod indexes;
mod listing;
mod openings;
mod paths;
mod pushdown;
mod quadratic;
mod reads;
mod sifted;
mod spellings;
mod terms;

use fo_check_plan::batch::{Cited, Shown};
use fo_check_plan::kind::{self, Column, Entries, Kind, Paths, Rows, Selection};
use fo_check_plan::operators::{
    Alternative, ColumnOf, Each, ElementsOf, Filter, Loops, Positions, Reachable, Role, RowsOf,
    Subquery,
};
use fo_check_plan::{AnyOperator, Gives, Id, Pattern, RANGE};
use rustc_hash::FxHashMap;

use super::Planner;
use crate::logic::{Formula, Node, Term, Test, Var, word};
use crate::normalise::Rule;
use crate::{reshape, rewrites};
use batch::Batch;
pub(super) use quadratic::Quadratic;
pub(super) use spellings::as_window;
pub(super) use terms::function;

/// A failure shows no more aggregates than this.
const CITED: usize = 8;

/// The steps made so far.
#[derive(Default)]
pub(super) struct Steps {
    /// By all that their operators were given.
    made: FxHashMap<String, u32>,
    /// The table of each step that reads one.
    tables: FxHashMap<u32, String>,
    /// The step for each aggregate, by its number in the store.
    measures: FxHashMap<usize, Id<kind::Values>>,
    /// The same for paths, and whether they are directed.
    paths: FxHashMap<(usize, bool), Id<Paths>>,
}

impl Planner {
    /// Adds a step, unless there is one just like it.
    pub(super) fn add_once<K: Kind, O: Gives<K>>(&mut self, formula: &str, operator: O) -> Id<K> {
        let key = format!("{} {} {:?}", K::NAME, O::NAME, operator.tree());
        let number = self
            .values
            .made
            .get(&key)
            .copied()
            .unwrap_or_else(|| self.add::<K>(formula, operator).number());
        Id::new(*self.values.made.entry(key).or_insert(number))
    }

    /// The operators for a stage that is a test on values, or a quantifier that is not local.
    pub(super) fn by_values(&mut self, formula: &Formula, x: Var) -> Vec<AnyOperator> {
        if let Node::Exists(1, y, body) = formula.node()
            && let (tied, own) =
                body.conjuncts().iter().cloned().partition::<Vec<_>, _>(|it| it.mentions(x))
            && let [join_predicate] = &tied[..]
            && let Node::Test(Test::Reach(steps, arguments, [_, to])) = join_predicate.node()
            && arguments.is_empty()
            && self.is_on(rewrites::SPREAD)
        {
            return vec![Box::new(Reachable {
                paths: self.paths(*steps, true),
                from: self.stage(&Formula::and(own)),
                backward: to == y,
            })];
        }
        let Some(loops) = self.filtering_loops(formula, x) else {
            return vec![Box::new(Filter {
                test: Batch::new(self, &[x]).spelt_out(formula),
                ..Filter::default()
            })];
        };
        let test =
            self.quietly(|planner| match reshape::with_classes(&mut planner.store, formula) {
                classes if classes != *formula => Batch::new(planner, &[x]).condition(&classes),
                _ => Batch::new(planner, &[x]).spelt_out(formula),
            });
        let stage = self.add_for(formula, Filter { rows: None, test });
        let matcher = self.filtering_matcher(formula, x).map(|it| Box::new(it) as AnyOperator);
        let role = if matcher.is_some() { Role::Late } else { Role::Heavy };
        let loops = Box::new(Loops { gives_way: matcher.is_some(), ..loops });
        matcher
            .into_iter()
            .chain([Box::new(Alternative { stage, role }) as _, loops as _])
            .collect()
    }

    /// The step that tests a formula for loops, given its free variables in order.
    pub(super) fn subquery(&mut self, formula: &Formula) -> Id<kind::Subquery> {
        let mut batch = Batch::new(self, formula.free());
        batch.is_scalar = true;
        let test = batch.spelt_out(formula);
        self.add_once(&self.show(formula), Subquery { test })
    }

    /// A term's value for each of some entries, which are values of `head`.
    #[cfg(feature = "distribute")]
    pub(super) fn measured(
        &mut self,
        entries: Id<Entries>,
        head: &[Var],
        term: &Term,
    ) -> Id<fo_check_plan::kind::Values> {
        let term = Batch::new(self, head).term(term);
        self.add("a term", fo_check_plan::operators::Measure { entries: Some(entries), term })
    }

    pub(super) fn decide(&mut self, test: &Formula) -> Filter {
        Filter { test: Batch::new(self, &[]).spelt_out(test), ..Filter::default() }
    }

    /// The rows that satisfy a formula in which no other variable is free.
    pub(super) fn selection(&mut self, row: Var, formula: &Formula) -> Id<Selection> {
        let formula = &self.opened(formula);
        let (row, key) = (formula.free().first().copied().unwrap_or(row), (row.1, formula.key()));
        if let Some(&known) = self.selections.get(&key) {
            return known;
        }
        let operator = Filter {
            rows: Some(self.rows(row)),
            test: Batch::new(self, &[row]).condition(formula),
        };
        let selection = self.add_for(formula, operator);
        *self.selections.entry(key).or_insert(selection)
    }

    fn rows(&mut self, row: Var) -> Id<Rows> {
        let most = row.is_position().then(|| Term::Literal(RANGE.to_string().into()));
        if let Some(len) = self.store.lengths.get(&row.1).cloned().or(most) {
            let mut batch = Batch::new(self, &[]);
            let (text, len) = (batch.show_term(&len), batch.term(&len));
            return self.add_once(&format!("the positions below {text}"), Positions { len });
        }
        let table = self.store.table(row).to_string();
        let rows = RowsOf { optional: self.store.optional.has(&table), table: table.clone() };
        let rows = self.add_once(&word(&table), rows);
        self.values.tables.insert(rows.number(), table);
        rows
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
        let table = pattern.relation.clone();
        let column = self.add_once(&format!("{}.{name}", word(&table)), ColumnOf { pattern });
        self.values.tables.insert(column.number(), table);
        column
    }

    fn cell(&mut self, row: Var, name: &str) -> Id<Column> {
        self.column(self.store.optional.column(self.store.table(row), name))
    }

    fn elements_of(&mut self, row: Var, name: &str) -> Id<kind::Values> {
        let column = self.cell(row, name);
        self.add_once(&format!("the elements of {column}"), ElementsOf { column })
    }

    /// The values of a variable that satisfy a formula about it alone, in order.
    fn domain(&mut self, variable: Var, own: &Formula) -> Id<Entries> {
        if !variable.is_row() {
            let stage = self.stage(own);
            return self.add_once(&self.show(own), Each { of: stage.id() });
        }
        let (rows, only) =
            (self.rows(variable), (!own.is(true)).then(|| self.selection(variable, own)));
        let formula =
            if own.is(true) { self.program[rows.id()].formula.clone() } else { self.show(own) };
        self.add_once(&formula, Each { of: only.map_or(rows.id(), Id::id) })
    }

    /// Those of some aggregates that have a value for each answer.
    pub(super) fn cited(&mut self, head: &[Var], all: &[(String, Term)]) -> Vec<Cited> {
        let (mut seen, mut cited) = (Vec::new(), Vec::<Cited>::new());
        for (text, term) in all {
            let own =
                Vec::from_iter(head.iter().copied().filter(|it| term.variables().contains(it)));
            if cited.len() == CITED
                || seen.contains(&term)
                || !term.variables().iter().all(|it| own.contains(it))
            {
                continue;
            }
            let planned = self.quietly(|planner| {
                let mut batch = Batch::new(planner, &own);
                batch.is_scalar = true;
                batch.term(term)
            });
            // One text stands for several terms if it is in a definition.
            let mut names =
                [text.clone()].into_iter().chain((2..).map(|it| format!("{text} ({it})")));
            let text =
                names.find(|name| cited.iter().all(|it| it.text != *name)).unwrap_or_default();
            let variables = Batch::new(self, head).variables(&own);
            cited.push(Cited { text, variables, term: planned });
            seen.push(term);
        }
        cited
    }

    /// Those of an answer's variables that range over rows, with the columns that the rule reads.
    pub(super) fn shown(&mut self, rule: &Rule, variables: &[Var]) -> Vec<Shown> {
        let shown = |(variable, &row): (usize, &Var)| {
            let columns = rule
                .columns_of(row.1)
                .into_iter()
                .map(|name| (name.clone(), self.cell(row, &name)))
                .collect();
            Shown { variable, rows: self.rows(row), columns }
        };
        variables.iter().enumerate().filter(|it| it.1.is_row()).map(shown).collect()
    }
}
