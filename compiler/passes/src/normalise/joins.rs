//! The columns whose cells a formula matches with each other by their texts, as one variable stands in them all.

use fo_check_plan::{Cell, Pattern};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::{Relation, Store};
use crate::logic::{Formula, Node, Term, Test, Var};

/// No more columns than this are kept for one variable, and no more sets of them for one rule.
const COLUMNS: usize = 8;
const SETS: usize = 32;

/// After so many steps for one rule, no more are looked for.
const STEPS: usize = 20_000;

type Columns = IndexMap<Var, Vec<Pattern>>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shared {
    Stage(usize),
    Derived(usize),
    Relation(u32),
}

struct Walk<'a> {
    store: &'a Store,
    found: IndexSet<Vec<Pattern>>,
    /// The columns of each argument.
    known: FxHashMap<Shared, Vec<Vec<Pattern>>>,
    steps: usize,
}

pub(super) fn joined(store: &Store, formula: &Formula) -> Vec<Vec<Pattern>> {
    let mut walk = Walk { store, found: IndexSet::new(), known: FxHashMap::default(), steps: 0 };
    walk.scope(formula, &[]).into_values().for_each(|columns| walk.close(columns));
    walk.found.into_iter().take(SETS).collect()
}

fn add(all: &mut Columns, variable: Var, columns: impl IntoIterator<Item = Pattern>) {
    let own = all.entry(variable).or_default();
    columns
        .into_iter()
        .for_each(|it| own.extend((own.len() < COLUMNS && !own.contains(&it)).then_some(it)));
}

/// One position of an atom, as a column.
fn column(pattern: &Pattern, at: usize) -> Pattern {
    let Some(name) = pattern.names.get(at) else {
        let cell = |other| if other == at { Cell::Column(0) } else { Cell::Ignored };
        return Pattern { cells: (0..pattern.cells.len()).map(cell).collect(), ..pattern.clone() };
    };
    let optional =
        (pattern.optional.0, pattern.optional.1.iter().filter(|&it| it == name).cloned().collect());
    Pattern { optional, ..Pattern::column(&pattern.relation, name) }
}

impl Walk<'_> {
    fn close(&mut self, mut columns: Vec<Pattern>) {
        if columns.len() > 1 {
            columns.sort();
            self.found.insert(columns);
        }
    }

    /// The columns of the variables that are free in a formula or some terms.
    fn scope(&mut self, formula: &Formula, terms: &[Term]) -> Columns {
        let mut all = Columns::new();
        self.formula(formula, &mut all);
        terms.iter().for_each(|term| self.term(term, &mut all));
        all
    }

    fn formula(&mut self, formula: &Formula, all: &mut Columns) {
        self.steps += 1;
        match formula.node() {
            _ if self.steps > STEPS => {}
            Node::Atom(view, variables) => {
                for pattern in &view.patterns {
                    for (at, cell) in pattern.cells.iter().enumerate() {
                        let &Cell::Column(place) = cell else { continue };
                        match pattern.derived {
                            Some(number) => add(
                                all,
                                variables[place],
                                self.shared(Shared::Relation(number.number()))
                                    .into_iter()
                                    .nth(at)
                                    .unwrap_or_default(),
                            ),
                            None => add(all, variables[place], [column(pattern, at)]),
                        }
                    }
                }
            }
            &Node::Stage(stage, argument) => {
                self.apply(Shared::Stage(stage), argument.as_slice(), all)
            }
            Node::Test(Test::Compare(Term::Named(row, name), _, Term::Place(element))) => {
                add(all, *element, [self.store.optional.column(self.store.table(*row), name)]);
            }
            Node::Test(Test::Reach(steps, arguments, ends)) => {
                self.apply(Shared::Derived(*steps), &[arguments, &ends[..]].concat(), all)
            }
            Node::Test(test) => test.terms().into_iter().for_each(|term| self.term(term, all)),
            Node::Exists(_, variable, body) => {
                for (free, columns) in self.scope(body, &[]) {
                    if free == *variable { self.close(columns) } else { add(all, free, columns) }
                }
            }
            _ => formula.operands().iter().for_each(|operand| self.formula(operand, all)),
        }
    }

    fn term(&mut self, term: &Term, all: &mut Columns) {
        for leaf in term.leaves() {
            match leaf {
                Term::Aggregate(number, arguments, _) => {
                    self.apply(Shared::Derived(*number), arguments, all)
                }
                Term::Component(steps, arguments, end) => {
                    self.apply(Shared::Derived(*steps), &[arguments, &[*end][..]].concat(), all)
                }
                _ => {}
            }
        }
    }

    fn apply(&mut self, shared: Shared, arguments: &[Var], all: &mut Columns) {
        arguments
            .iter()
            .zip(self.shared(shared))
            .for_each(|(&variable, columns)| add(all, variable, columns));
    }

    fn shared(&mut self, shared: Shared) -> Vec<Vec<Pattern>> {
        if let Some(known) = self.known.get(&shared) {
            return known.clone();
        }
        let store = self.store;
        let (mut all, head) = match shared {
            Shared::Stage(stage) => {
                (self.scope(store.definition(stage), &[]), store.definition(stage).free().to_vec())
            }
            Shared::Relation(number) => match store.relation(number) {
                Relation::Listed(tuples) => (self.scope(&tuples.body, &[]), tuples.head.clone()),
                Relation::Alike { .. } => Default::default(),
            },
            Shared::Derived(number) => {
                let derived = &store.derived(number).0;
                let (mut all, mut head) =
                    (self.scope(&derived.body, derived.term.as_slice()), derived.parameters());
                // One step of a path ends where the next starts.
                if let (None, &[from, to]) = (derived.reducer, &derived.variables[..]) {
                    let ends = all.shift_remove(&to).unwrap_or_default();
                    add(&mut all, from, ends);
                    head.extend([from, from]);
                }
                (all, head)
            }
        };
        let own = Vec::from_iter(head.iter().map(|it| all.get(it).cloned().unwrap_or_default()));
        all.retain(|variable, _| !head.contains(variable) || matches!(shared, Shared::Derived(_)));
        all.into_values().for_each(|columns| self.close(columns));
        self.known.insert(shared, own.clone());
        own
    }
}
