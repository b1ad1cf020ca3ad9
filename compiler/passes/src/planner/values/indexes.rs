//! Chooses the join index for some new variables, by what ties them to the outer ones.
//!
//! | inside a group with equal keys | operator |
//! |---|---|
//! | nothing more | `Unsorted` |
//! | one order, one window, or one `!=` | `Sorted` |
//! | two of those, of which one is no window | `Extremes` |
//! | two under an aggregate, or two windows | `Layers` |
//! | `metres(…) < c` | `Grid` |
//!
//! Any other conjunct is tested on each candidate.

use fo_check_plan::Id;
use fo_check_plan::Reducer;
use fo_check_plan::batch::{Candidates, Limit, Probe};
use fo_check_plan::kind::{Entries, JoinIndex, Totals};
use fo_check_plan::operators::{Group, Layout, Summarise};
use indexmap::IndexMap;

use super::batch::Batch;
use super::branches::{Purpose, Wanted};
use crate::logic::{
    Formula, JoinPredicate, Key, Node, Order, Term, Var, are_joined, join_predicate,
};
use crate::rewrites;

/// From this count on, candidates under two orders are counted and not visited.
const MANY: u32 = 32;

/// A conjunct that compares an axis, as `axis order outer` or its negation.
struct Compared {
    conjunct: Formula,
    order: Order,
    outer: Key,
    holds: bool,
    is_moved: bool,
}

/// What a join index can take of some conjuncts.
#[derive(Default)]
struct JoinPredicates {
    /// Each inner key with its outer one.
    keys: Vec<[Key; 2]>,
    axes: Vec<(Key, Vec<Compared>)>,
    near: Option<([Term; 2], [Term; 2], Term)>,
}

/// The entries of a join index.
struct Table {
    entries: Id<Entries>,
    variables: Vec<Var>,
    /// Whether a group can have one value twice.
    repeats: bool,
}

impl Batch<'_> {
    /// Takes out of `conjuncts` those that the candidates satisfy.
    pub fn look_up(
        &mut self,
        wanted: Wanted<'_>,
        guard: Option<&Formula>,
        conjuncts: &mut Vec<Formula>,
    ) -> (Candidates, Option<Id<Totals>>) {
        let (table, predicates) = guard
            .and_then(|guard| self.distinct_cells(wanted.new, guard, conjuncts))
            .unwrap_or_else(|| {
                let table = self.table(wanted.new, guard, conjuncts);
                let predicates = self.predicates(wanted, &table.variables, conjuncts);
                (table, predicates)
            });
        let mut inner = Batch::new(self.planner, &table.variables);
        let (join_index, binds) = (
            inner.join_index(&table, &predicates, wanted.purpose, conjuncts.is_empty()),
            inner.variables(wanted.new),
        );
        let is_inner =
            |term: &&Term| term.variables().iter().all(|it| table.variables.contains(it));
        let is_median = wanted.purpose == Purpose::Reduce(Reducer::Median);
        let spanned = wanted.term.filter(is_inner).filter(|_| {
            conjuncts.is_empty()
                && !wanted.visits_each
                && inner.planner.is_on(rewrites::TOTALS)
                && (!is_median || predicates.axes.is_empty() && predicates.near.is_none())
        });
        let totals = spanned.map(|term| {
            let (formula, term) = (inner.show_term(term), inner.term(term));
            let is_sum = wanted.purpose == Purpose::Reduce(Reducer::Sum);
            inner.planner.add_once(&formula, Summarise { join_index, term, is_sum, is_median })
        });
        let (keys, mut limits) =
            (predicates.keys.iter().map(|[_, outer]| self.key(outer)).collect(), Vec::new());
        for (axis, compared) in predicates
            .axes
            .iter()
            .enumerate()
            .flat_map(|(at, axis)| axis.1.iter().map(move |it| (at, it)))
        {
            limits.push(Limit {
                second: axis == 1,
                negated: !compared.holds,
                order: compared.order,
                key: self.key(&compared.outer),
                finite: compared.is_moved,
            });
        }
        let near =
            predicates.near.iter().flat_map(|near| &near.1).map(|term| self.term(term)).collect();
        (Candidates::Found(Probe { join_index, binds, keys, limits, near }), totals)
    }

    /// The guard's tuples, or all values of the one new variable, as far as they pass the conjuncts
    /// that read nothing else.
    fn table(
        &mut self,
        new: &[Var],
        guard: Option<&Formula>,
        conjuncts: &mut Vec<Formula>,
    ) -> Table {
        let variables = guard.map_or(new, Formula::free).to_vec();
        let own = Vec::from_iter(
            conjuncts.extract_if(.., |it| it.free().iter().all(|it| variables.contains(it))),
        );
        let entries = match guard {
            Some(guard) => self.planner.passing(guard, &own),
            None => self.planner.domain(new[0], &Formula::and(own)),
        };
        Table { entries, variables, repeats: false }
    }

    fn predicates(
        &self,
        Wanted { new, purpose, .. }: Wanted<'_>,
        variables: &[Var],
        conjuncts: &mut Vec<Formula>,
    ) -> JoinPredicates {
        let shared = Vec::from_iter(variables.iter().copied().filter(|it| !new.contains(it)));
        let place = |&it: &Var| [(); 2].map(|()| Key { term: Term::Place(it), by_text: false });
        let (mut predicates, mut axes) = (
            JoinPredicates {
                keys: shared.iter().map(place).collect(),
                ..JoinPredicates::default()
            },
            IndexMap::<Key, Vec<_>>::new(),
        );
        let is_on = |rewrite| self.planner.is_on(rewrite);
        conjuncts.retain(|conjunct| {
            match join_predicate(conjunct, new, &shared) {
                JoinPredicate::Compared {
                    inner, order: Order::Equal, outer, holds: true, ..
                } if is_on(rewrites::KEYS) => {
                    predicates.keys.push([inner, outer]);
                    return false;
                }
                JoinPredicate::Compared { inner, order, outer, holds, is_moved }
                    if is_on(rewrites::AXES) =>
                {
                    axes.entry(inner).or_default().push(Compared {
                        conjunct: conjunct.clone(),
                        order,
                        outer,
                        holds,
                        is_moved,
                    });
                }
                JoinPredicate::Near { inner, outer, metres } if is_on(rewrites::GRID) => {
                    predicates.near = Some((inner, outer, metres))
                }
                _ => {}
            }
            true
        });
        // A window narrows most, then an order of values, and `!=` least. Other rows are nearly all.
        let weakness = |(axis, limits): &(Key, Vec<Compared>)| {
            let orders = limits.iter().filter(|it| it.order != Order::Equal).count();
            (2 - orders.min(2), matches!(axis.term, Term::Place(_)))
        };
        let is_useful = |axis: &(Key, Vec<Compared>)| {
            weakness(axis) != (2, true) || matches!(purpose, Purpose::Reduce(_))
        };
        predicates.axes =
            axes.into_iter().filter(|it| is_useful(it) && predicates.near.is_none()).collect();
        predicates.axes.sort_by_key(weakness);
        predicates.axes.truncate(2);
        conjuncts.retain(|it| {
            !predicates.axes.iter().flat_map(|axis| &axis.1).any(|taken| taken.conjunct == *it)
        });
        predicates
    }

    /// `exists r in T. r.c = v & …` as a guard of `v`, where keys alone tie its variables to outer ones.
    /// Its entries are `v` with the variables that have those keys, and a group keeps each `v` once.
    fn distinct_cells(
        &mut self,
        new: &[Var],
        guard: &Formula,
        conjuncts: &mut Vec<Formula>,
    ) -> Option<(Table, JoinPredicates)> {
        let (&[value], Node::Exists(1, ..), true) =
            (new, guard.node(), self.planner.is_on(rewrites::DISTINCT_CELLS))
        else {
            return None;
        };
        let (mut hidden, parts) =
            self.planner.store.refreshed(guard, &[]).block(&mut |count, _| count == 1);
        let (own, tied): (Vec<_>, Vec<_>) =
            parts.into_iter().partition(|it| !it.free().iter().any(|it| self.scope.contains(it)));
        let mut predicates = JoinPredicates::default();
        for conjunct in tied {
            match join_predicate(&conjunct, &hidden, &[]) {
                JoinPredicate::Compared {
                    inner,
                    order: Order::Equal,
                    outer,
                    holds: true,
                    is_moved: false,
                } if !conjunct.mentions(value) => {
                    predicates.keys.push([inner, outer]);
                }
                _ => return None,
            }
        }
        let has_key =
            |it: &mut Var| predicates.keys.iter().any(|key| key[0].term.variables().contains(it));
        let variables = Vec::from_iter(hidden.extract_if(.., has_key).chain([value]));
        let listed = are_joined(&variables, &own)
            .then(|| self.planner.store.exists(&hidden, &Formula::and(own)))?;
        let entries = self.planner.tuples(&variables, &listed, false);
        conjuncts.retain(|it| it != guard);
        Some((Table { entries, variables, repeats: true }, predicates))
    }

    /// The step, made in the scope of the entries. It `decides` if nothing is left to test.
    fn join_index(
        &mut self,
        table: &Table,
        predicates: &JoinPredicates,
        purpose: Purpose,
        decides: bool,
    ) -> Id<JoinIndex> {
        let shown = |keys: Vec<&Key>| {
            Vec::from_iter(keys.into_iter().map(|it| self.show_term(&it.term))).join(", ")
        };
        let parts = [
            ("by", shown(predicates.keys.iter().map(|it| &it[0]).collect())),
            ("along", shown(predicates.axes.iter().map(|it| &it.0).collect())),
        ];
        let parts = parts
            .iter()
            .filter(|part| !part.1.is_empty())
            .map(|(word, keys)| format!(" {word} {keys}"));
        let (entries, formula) =
            (table.entries, &format!("{}{}", table.entries, String::from_iter(parts)));
        let keys = predicates.keys.iter().map(|[inner, _]| self.key(inner)).collect();
        let mut axes =
            Vec::from_iter(predicates.axes.iter().map(|axis| self.key(&axis.0))).into_iter();
        let adds_up = decides && matches!(purpose, Purpose::Reduce(_) | Purpose::Enough(MANY..));
        let layout = match (&predicates.near, axes.next(), axes.next()) {
            (Some(([lat, lon], _, metres)), ..) => {
                Layout::Grid(self.term(lat), self.term(lon), self.term(metres))
            }
            (_, Some(first), Some(second)) if adds_up || predicates.axes[1].1.len() > 1 => {
                Layout::Layers(first, second)
            }
            (_, Some(first), Some(second)) => Layout::Extremes(first, second),
            (_, Some(axis), _) => Layout::Sorted(axis),
            _ => Layout::Unsorted(table.repeats.then_some(table.variables.len() as u32 - 1)),
        };
        self.planner.add_once(formula, Group { entries, keys, layout })
    }
}
