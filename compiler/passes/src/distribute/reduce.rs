//! Takes a quantifier or an aggregate that only keys tie to the variables around it, and gives a join index by key.
//!
//! Each shard reduces its own rows, and sends on one value for each key. So a popular key puts no whole
//! group in one shard.

use fo_check_plan::Reducer;

use super::detach::Anchoring;
use super::jobs::Wanted;
use super::operations::{Action, At, Column};
use super::ranges::{EquiJoin, Key, named};
use super::sources::{atom, name_of, position};
use super::{Distributor, Refusable};
use crate::logic::{Formula, Node, Order, Term, Test, Var};
use crate::normalise::Derived;

/// What the variables around an aggregate supply for one position of its keys.
enum Outer {
    Element(Var),
    Term(Key),
}

/// An aggregate with its keys taken out.
struct Keyed {
    head: Vec<Var>,
    body: Formula,
    keys: Vec<(Wanted, Outer)>,
    /// The conjuncts that are not about its own variables.
    around: Formula,
}

impl Distributor {
    pub(super) fn reduced_quantifier(
        &mut self,
        count: u32,
        y: Var,
        body: &Formula,
        anchoring: &mut Anchoring,
    ) -> Refusable<Option<Formula>> {
        let Some(keyed) = self.keyed(&[y], None, body) else {
            return if count == 1 { self.by_extremes(y, body, anchoring) } else { Ok(None) };
        };
        let (around, len) = (self.detached(&keyed.around, anchoring)?, keyed.keys.len());
        let found = match count {
            1 => self.folded(&keyed, None, None)?,
            _ => {
                let counts = self.folded(&keyed, Some(Reducer::Count), None)?;
                self.flow.narrowed(Action::AtLeast(len, count), counts, len)
            }
        };
        let element =
            |key: &(Wanted, Outer)| if let Outer::Element(it) = key.1 { Some(it) } else { None };
        let join_index = match keyed.keys.iter().map(element).collect() {
            Some(variables) => atom(&name_of(found), variables),
            None => {
                let row = self.row_of(found);
                Formula::exists(1, row, join_index(row, &keyed))
            }
        };
        Ok(Some(Formula::and([around, join_index])))
    }

    /// With one order beside the keys, some value passes it just if an extreme of its kind does.
    fn by_extremes(
        &mut self,
        y: Var,
        body: &Formula,
        anchoring: &mut Anchoring,
    ) -> Refusable<Option<Formula>> {
        let is_own = |term: &Term| {
            !matches!(term, Term::Place(_)) && term.variables().iter().all(|&it| it == y)
        };
        let is_outer = |term: &Term| !term.variables().is_empty() && !term.variables().contains(&y);
        let order = |conjunct: &Formula| match conjunct.node() {
            Node::Test(Test::Compare(a, order @ (Order::Less | Order::AtMost), b))
                if conjunct.mentions(y) =>
            {
                let sides = [(a, *order, b), (b, order.reversed(), a)]
                    .into_iter()
                    .find(|it| is_own(it.0) && is_outer(it.2));
                sides.map(|(inner, order, outer)| {
                    (conjunct.clone(), inner.clone(), order, outer.clone())
                })
            }
            _ => None,
        };
        let Some((conjunct, inner, order, outer)) = body.conjuncts().iter().find_map(order) else {
            return Ok(None);
        };
        let rest = Formula::and(body.conjuncts().iter().filter(|&it| *it != conjunct).cloned());
        let Some(keyed) = self.keyed(&[y], Some(&inner), &rest) else { return Ok(None) };
        let reducer =
            if matches!(order, Order::Less | Order::AtMost) { Reducer::Min } else { Reducer::Max };
        let extremes = self.folded(&keyed, Some(reducer), Some(&inner))?;
        let (row, outer) = (self.row_of(extremes), self.detached_term(&outer, anchoring)?);
        let passes = Formula::and([
            join_index(row, &keyed),
            Formula::compare(position(row, keyed.keys.len()), order, outer),
        ]);
        Ok(Some(Formula::and([
            self.detached(&keyed.around, anchoring)?,
            Formula::exists(1, row, passes),
        ])))
    }

    pub(super) fn reduced_aggregate(
        &mut self,
        whole: &Derived,
        anchoring: &mut Anchoring,
    ) -> Refusable<Option<Derived>> {
        // The medians of the shards do not give that of all, and the condition of a choice has nothing to reduce.
        let is_reducible = whole.reducer != Some(Reducer::Median) && !whole.variables.is_empty();
        let keyed = self.keyed(&whole.variables, whole.term.as_ref(), &whole.body);
        let Some(keyed) = keyed.filter(|_| is_reducible) else {
            return Ok(None);
        };
        let around = self.detached(&keyed.around, anchoring)?;
        let folded = self.folded(&keyed, whole.reducer, whole.term.as_ref())?;
        let (row, reducer) = (self.row_of(folded), whole.reducer.map(merging));
        let (term, body) = (
            Some(position(row, keyed.keys.len())),
            Formula::and([around, join_index(row, &keyed)]),
        );
        Ok(Some(Derived { reducer, is_part: false, term, variables: vec![row], body }))
    }

    /// Takes the keys out of an aggregate over some variables, if nothing else ties it to those around it.
    fn keyed(&self, own: &[Var], term: Option<&Term>, body: &Formula) -> Option<Keyed> {
        if own.iter().any(|&it| it.is_row() && !self.is_of_data(it)) {
            return None;
        }
        let is_about =
            |formula: &Formula, some: &[Var]| formula.free().iter().all(|it| some.contains(it));
        let (inside, around): (Vec<_>, Vec<_>) = body
            .conjuncts()
            .iter()
            .cloned()
            .partition(|it| own.iter().any(|&own| it.mentions(own)));
        let guard = inside.iter().find(|it| {
            matches!(it.node(), Node::Atom(..))
                && own.iter().all(|&own| it.mentions(own))
                && !is_about(it, own)
        });
        let shared = Vec::from_iter(
            guard.iter().flat_map(|it| it.free()).copied().filter(|it| !own.contains(it)),
        );
        let (head, mut kept) = ([own, &shared].concat(), Vec::new());
        let mut keys =
            Vec::from_iter(shared.iter().map(|&it| (Wanted::Variable(it), Outer::Element(it))));
        for conjunct in &inside {
            if is_about(conjunct, own)
                || is_about(conjunct, &head)
                    && conjunct.rank() == 0
                    && !matches!(conjunct.node(), Node::Within(..))
            {
                kept.push(conjunct.clone());
                continue;
            }
            let &[row] = own else { return None };
            keys.push(
                match (named(conjunct), EquiJoin::of(conjunct, row).filter(|_| row.is_row())) {
                    (Some((of, name, element)), _) if of == row => {
                        (Wanted::Text(Term::Cell(row, name)), Outer::Element(element))
                    }
                    (_, Some(EquiJoin { inner, outer })) if inner.by_text => {
                        (Wanted::Text(inner.term), Outer::Term(outer))
                    }
                    (_, Some(EquiJoin { inner, outer })) => {
                        (Wanted::Value(inner.term, true), Outer::Term(outer))
                    }
                    _ => return None,
                },
            );
        }
        let is_closed = term.iter().flat_map(|it| it.variables()).all(|it| head.contains(&it));
        is_closed.then(|| Keyed {
            head,
            body: Formula::and(kept),
            keys,
            around: Formula::and(around),
        })
    }

    /// Each key once, with its value if there is a reducer. Each shard reduces its own rows first.
    fn folded(
        &mut self,
        keyed: &Keyed,
        reducer: Option<Reducer>,
        term: Option<&Term>,
    ) -> Refusable<At> {
        let wanted = keyed
            .keys
            .iter()
            .map(|key| key.0.clone())
            .chain(term.map(|it| Wanted::Value(it.clone(), false)));
        let each = self.job(&keyed.head, &keyed.body, &Vec::from_iter(wanted))?;
        let (len, columns) = (keyed.keys.len(), Column::first(keyed.keys.len()));
        let Some(reducer) = reducer else {
            let keys = self.flow.keys(each, &columns);
            return Ok(if len == 0 {
                self.flow.gathered(keys)
            } else {
                self.flow.placed(keys, &columns)
            });
        };
        let partial = self.flow.tuples(Action::Fold(len, reducer), &[each], len + 1);
        let sent = if len == 0 { partial } else { self.flow.spread(partial, &columns) };
        Ok(self.flow.add(
            Action::Fold(len, merging(reducer)),
            &[sent],
            len == 0,
            self.flow[sent].clone(),
        ))
    }
}

/// What merges the partial results of a reducer.
fn merging(reducer: Reducer) -> Reducer {
    if reducer == Reducer::Count { Reducer::Sum } else { reducer }
}

/// That a row of a result has the key which the variables around supply.
fn join_index(row: Var, keyed: &Keyed) -> Formula {
    Formula::and(keyed.keys.iter().enumerate().map(|(at, key)| match &key.1 {
        Outer::Element(it) => {
            Formula::compare(Term::Named(row, name_of(at).into()), Order::Equal, Term::Place(*it))
        }
        Outer::Term(Key { term, by_text: true }) => {
            Formula::test(Test::SameText(position(row, at), term.clone()))
        }
        Outer::Term(Key { term, .. }) => {
            Formula::compare(position(row, at), Order::Equal, term.clone())
        }
    }))
}
