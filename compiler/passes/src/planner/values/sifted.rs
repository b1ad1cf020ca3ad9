//! Finds a test of one table's rows that reads other tables too, so that the table can stream past those as it is read.
//!
//! While a table is read there are no elements yet. So each atom becomes a quantifier over rows:
//! `lines(part: p) & !parts(id: p)` keeps a line `l` if `!exists b in parts. b.id = l.part`.

use std::collections::BTreeSet;
use std::rc::Rc;

use fo_check_plan::kind::{self, Kind};
use fo_check_plan::{Cell, Mention, Mentioned, Pattern, StepId, View};
use fo_check_text::identifier;

use crate::logic::{Formula, Node, Term, Test, Var, naming};
use crate::normalise::Rule;
use crate::planner::{Form, Planner};

/// A test with more stages and aggregates than this is not looked into.
const PARTS: usize = 32;

struct Sifting<'p> {
    planner: &'p mut Planner,
    table: String,
    /// The cell that each variable over elements stands for.
    cells: Vec<(Var, Term)>,
    /// The columns of the atoms, and whether any other table is read.
    columns: Vec<Pattern>,
    is_joined: bool,
    parts: usize,
}

/// The one atom with named columns that a view is.
fn named(view: &View) -> Option<&Pattern> {
    let [only] = &view.patterns[..] else { return None };
    Some(only).filter(|it| {
        !it.names.is_empty() && it.derived.is_none() && it.optional == Default::default()
    })
}

impl Planner {
    pub(in crate::planner) fn sifted(&mut self, rule: &Rule) -> Option<Mention> {
        let Mention { line, column, .. } = *rule.mentions.first()?;
        let (row, conjuncts, atom) = match self.only_row(rule) {
            Some((row, body)) => (row, body.conjuncts().to_vec(), None),
            None => self.only_atom(rule)?,
        };
        let table = self.store.table(row).to_string();
        let (cells, columns) = Default::default();
        let mut sifting = Sifting {
            planner: self,
            table: identifier(&table),
            cells,
            columns,
            is_joined: false,
            parts: PARTS,
        };
        if let Some(Node::Atom(view, variables)) = atom.as_ref().map(Formula::node) {
            sifting.bind(row, named(view)?, variables);
        }
        let mut tests = Vec::new();
        for conjunct in &conjuncts {
            let is_own = conjunct.free().iter().all(|&it| it == row || sifting.cell(it).is_some());
            match sifting.formula(conjunct).filter(|_| is_own) {
                Some(test) => tests.push(test),
                // It may read the table a second time.
                None if atom.is_some() => return None,
                None => {}
            }
        }
        let (Sifting { columns, is_joined, .. }, test) = (sifting, Formula::and(tests));
        let rows = (is_joined && test.free() == [row])
            .then(|| self.quietly(|it| it.selection(row, &test)))?;
        let lasting = self.lasting(rows.id(), &identifier(&table));
        Some(Mention { line, column, what: Mentioned::Sifted(table, rows, columns, lasting) })
    }

    /// For a rule with no rows, whose answers or witnesses all satisfy an atom: a variable over the rows of that, the
    /// other conjuncts, and the atom.
    fn only_atom(&mut self, rule: &Rule) -> Option<(Var, Vec<Formula>, Option<Formula>)> {
        let is_simple = rule.mentions.iter().all(|it| {
            matches!(
                it.what,
                Mentioned::Atom(_)
                    | Mentioned::Joined(_)
                    | Mentioned::About(_)
                    | Mentioned::Flag(..)
                    | Mentioned::Parameter(..)
            )
        });
        if !is_simple
            || !self.store.switches.has_values
            || self.form != Form::Ranges
            || !self.may_push_down(rule)
        {
            return None;
        }
        let whole = if rule.head.is_empty() { rule.formula.signed().0 } else { &rule.formula };
        let (mut open, mut conjuncts) = (vec![whole.clone()], Vec::new());
        while let Some(formula) = open.pop() {
            match self.opened(&formula).node() {
                _ if open.len() + conjuncts.len() > PARTS => return None,
                Node::And(all) => open.extend(all.iter().rev().cloned()),
                Node::Exists(1, _, body) => open.push(body.clone()),
                _ => conjuncts.push(self.opened(&formula)),
            }
        }
        let all = BTreeSet::from_iter(conjuncts.iter().flat_map(Formula::free));
        let table = |it: &Formula| match it.node() {
            Node::Atom(view, variables) if variables.len() == all.len() => {
                Some(named(view)?.relation.clone())
            }
            _ => None,
        };
        let (at, table) =
            conjuncts.iter().enumerate().find_map(|(at, it)| Some((at, table(it)?)))?;
        let atom = conjuncts.remove(at);
        Some((self.store.row_of("row", &table), conjuncts, Some(atom)))
    }

    /// The steps that do not depend on a table, and that those which do read on the way to a goal.
    fn lasting(&self, goal: StepId, table: &str) -> Vec<u32> {
        let mut steps = BTreeSet::from([goal.number]);
        let mut open = vec![goal];
        while let Some(step) = open.pop() {
            open.extend(self.program[step].inputs.iter().filter(|it| steps.insert(it.number)));
        }
        let (mut changing, mut lasting) = (BTreeSet::new(), BTreeSet::new());
        for step in steps.into_iter().map(|it| &self.program.0[it as usize]) {
            let is_own =
                self.values.tables.get(&step.id.number).is_some_and(|it| identifier(it) == table);
            if is_own || step.inputs.iter().any(|it| changing.contains(&it.number)) {
                changing.insert(step.id.number);
                let lasts =
                    |it: &&StepId| !changing.contains(&it.number) && it.kind != kind::Column::NAME;
                lasting.extend(step.inputs.iter().filter(lasts).map(|it| it.number));
            }
        }
        Vec::from_iter(lasting)
    }
}

impl Sifting<'_> {
    fn cell(&self, variable: Var) -> Option<Term> {
        self.cells.iter().rfind(|it| it.0 == variable).map(|it| it.1.clone())
    }

    /// A row's cell, whose text must then be read.
    fn read(&mut self, row: Var, table: &str, column: &str) -> Term {
        self.columns.push(Pattern::column(table, column));
        Term::Cell(row, Rc::from(column))
    }

    /// Lets the variables of an atom stand for the cells of a row.
    fn bind(&mut self, row: Var, atom: &Pattern, variables: &[Var]) {
        for (cell, name) in atom.cells.iter().zip(&atom.names) {
            if let &Cell::Column(at) = cell {
                let cell = self.read(row, &atom.relation, name);
                self.cells.push((variables[at], cell));
            }
        }
    }

    /// The same formula about rows alone, if there is one.
    fn formula(&mut self, formula: &Formula) -> Option<Formula> {
        let (joined, columns) = (self.is_joined, self.columns.len());
        let new = self.rewritten(formula);
        if new.is_none() {
            self.is_joined = joined;
            self.columns.truncate(columns);
        }
        new
    }

    fn rewritten(&mut self, formula: &Formula) -> Option<Formula> {
        let is_filled = |cell: &Term| {
            Formula::test(Test::SameText(cell.clone(), Term::Literal("".into()))).negated()
        };
        Some(match formula.node() {
            Node::Truth(_) => formula.clone(),
            Node::Equal(a, _) if a.is_row() => formula.clone(),
            Node::Test(Test::Reach(..)) => return None,
            Node::Test(test) => {
                test.terms().into_iter().all(|it| self.is_of_rows(it)).then(|| formula.clone())?
            }
            Node::Stage(..) => {
                self.parts = self.parts.checked_sub(1)?;
                let opened = self.planner.opened(formula);
                let new = self.rewritten(&opened)?;
                if new == opened { formula.clone() } else { new }
            }
            Node::Not(inner) => self.rewritten(inner)?.negated(),
            Node::And(all) | Node::Or(all) => {
                let each = all.iter().map(|it| self.rewritten(it)).collect::<Option<Vec<_>>>()?;
                if each == *all {
                    formula.clone()
                } else {
                    Formula::connect(formula.connective() == Some(true), each)
                }
            }
            &Node::Exists(count, variable, ref body) if variable.is_row() => {
                self.is_joined |= !variable.is_position();
                let new = self.rewritten(body)?;
                if new == *body {
                    formula.clone()
                } else {
                    self.planner.store.at_least(count, variable, &new)
                }
            }
            &Node::Exists(1, variable, ref body) => {
                let names = |it: &Formula| naming(it).is_some_and(|it| it.1 == variable);
                let (own, rest): (Vec<_>, Vec<_>) =
                    body.conjuncts().iter().cloned().partition(names);
                let [Node::Test(test)] = Vec::from_iter(own.iter().map(Formula::node))[..] else {
                    return None;
                };
                let cell = test.terms().into_iter().find_map(|it| {
                    if let Term::Named(row, name) = it {
                        Some(Term::Cell(*row, Rc::clone(name)))
                    } else {
                        None
                    }
                })?;
                self.cells.push((variable, cell.clone()));
                let rest = self.rewritten(&Formula::and(rest));
                self.cells.pop();
                Formula::and([is_filled(&cell), rest?])
            }
            Node::Atom(view, variables) => {
                let atom = named(view).filter(|it| identifier(&it.relation) != self.table)?;
                let (row, mut tests) =
                    (self.planner.store.row_of("other", &atom.relation), Vec::new());
                for (cell, name) in
                    atom.cells.iter().zip(&atom.names).filter(|it| *it.0 != Cell::Ignored)
                {
                    let own = self.read(row, &atom.relation, name);
                    tests.push(match cell {
                        &Cell::Column(at) => {
                            Formula::test(Test::SameText(own, self.cell(variables[at])?))
                        }
                        Cell::Filled => is_filled(&own),
                        _ => return None,
                    });
                }
                self.is_joined = true;
                self.planner.store.exists(&[row], &Formula::and(tests))
            }
            _ => return None,
        })
    }

    fn is_of_rows(&mut self, term: &Term) -> bool {
        term.leaves().into_iter().all(|leaf| match *leaf {
            Term::Aggregate(number, ..) => {
                let derived = self.planner.store.derived(number).0.clone();
                self.parts = self.parts.saturating_sub(1);
                self.is_joined |= derived.variables.iter().any(|it| !it.is_position());
                self.parts > 0
                    && derived.variables.iter().chain(derived.body.free()).all(|it| it.is_row())
                    && derived.term.iter().all(|it| self.is_of_rows(it))
                    && self.rewritten(&derived.body) == Some(derived.body.clone())
            }
            Term::Place(variable) => variable.is_row(),
            _ => matches!(leaf, Term::Cell(..) | Term::Literal(_)),
        })
    }
}
