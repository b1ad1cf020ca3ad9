//! Takes a formula, and gives one that looks up the results of other jobs where it can. It has no stages.
//!
//! A quantifier or an aggregate that only keys tie to the variables around it is reduced where its rows lie,
//! and only one value for each key is sent on. So a popular key puts no whole group in one shard.

use super::jobs::Wanted;
use super::operations::{Action, At, Column};
use super::ranges::{Key, Tie, named};
use super::sources::{atom, name_of, position};
use super::{Distributor, Refusable};
use crate::limits;
use crate::logic::{Formula, Node, Order, Term, Test, Var};
use crate::normalise::Derived;
use crate::syntax::Reducer;

/// A job's anchor, while it is settled where that will lie.
pub struct Anchoring {
    /// The anchor, if it is one variable.
    only: Option<Var>,
    /// The key of the first join with the anchor's rows. They go to its owners.
    pub key: Option<Vec<Key>>,
}

impl Anchoring {
    pub fn new(anchor: &[Var]) -> Self {
        Self { only: Some(anchor[0]).filter(|_| anchor.len() == 1), key: None }
    }
}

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
    pub(super) fn detached(&mut self, formula: &Formula, anchoring: &mut Anchoring) -> Refusable<Formula> {
        if self.size > limits::TEXT_SIZE / 16 {
            return Err("it is too large, with its definitions written out".into());
        }
        match formula.node() {
            Node::Stage(..) => {
                let body = self.opened(formula);
                self.detached(&body, anchoring)
            }
            Node::Exists(count, y, body) => self.quantifier(formula, (*count, *y, body), anchoring),
            Node::Test(test) => match self.without_paths(formula)? {
                Some(other) => self.detached(&other, anchoring),
                None => mapped(test, &mut |term| self.detached_term(term, anchoring)),
            },
            _ => each_operand(formula, &mut |operand| self.detached(operand, anchoring)),
        }
    }

    fn quantifier(
        &mut self,
        whole: &Formula,
        (count, y, body): (u32, Var, &Formula),
        anchoring: &mut Anchoring,
    ) -> Refusable<Formula> {
        if let Some(other) = self.by_labels(count, y, body)? {
            return self.detached(&other, anchoring);
        }
        if let Some(keyed) = self.keyed(&[y], None, body) {
            let around = self.detached(&keyed.around, anchoring)?;
            let found = match count {
                1 => self.folded(&keyed, None, None)?,
                _ => {
                    let counts = self.folded(&keyed, Some(Reducer::Count), None)?;
                    self.flow.narrowed(Action::AtLeast(keyed.keys.len(), count), counts, keyed.keys.len())
                }
            };
            let element = |key: &(Wanted, Outer)| if let Outer::Element(it) = key.1 { Some(it) } else { None };
            let lookup = match keyed.keys.iter().map(element).collect() {
                Some(variables) => atom(&name_of(found), variables),
                None => {
                    let row = self.row_of(found);
                    Formula::exists(1, row, lookup(row, &keyed))
                }
            };
            return Ok(Formula::and([around, lookup]));
        }
        if let &[x] = whole.free() {
            let is_apart = match anchoring.only == Some(x) {
                true => !self.claims(anchoring, y, body),
                false => !x.is_row() && (self.is_of_data(y) || !y.is_row()) || self.is_of_data(x) && self.join(y, x, body).is_some(),
            };
            if is_apart && !self.is_pinned(y, body) {
                let marked = self.job(&[x], whole, &[Wanted::Variable(x)])?;
                return Ok(self.is_in(marked, x));
            }
        }
        self.claims(anchoring, y, body);
        Ok(Formula::exists(count, y, self.detached(body, anchoring)?))
    }

    /// Whether a witness has chosen the variable.
    fn is_pinned(&mut self, y: Var, body: &Formula) -> bool {
        body.conjuncts().iter().any(|conjunct| match conjunct.node() {
            Node::Atom(view, variables) if *variables == [y] => {
                let source = self.view(view);
                self.flow.is_single(source)
            }
            _ => false,
        })
    }

    /// The key by which the rows of `y` join those of `x`, on the side of `x`.
    fn join(&self, y: Var, x: Var, body: &Formula) -> Option<Vec<Key>> {
        let ties = body.conjuncts().iter().filter_map(|it| Tie::of(it, y));
        let mut key = Vec::from_iter(ties.map(|tie| tie.outer).filter(|it| it.variable() == Some(x)));
        key.sort_by_cached_key(|it| format!("{it:?}"));
        key.dedup();
        (self.is_of_data(y) && self.is_of_data(x) && !key.is_empty()).then_some(key)
    }

    /// Has the anchor's rows go where those of `y` will be. Gives false if another join has claimed them.
    pub(super) fn claims(&mut self, anchoring: &mut Anchoring, y: Var, body: &Formula) -> bool {
        let Some(key) = anchoring.only.and_then(|x| self.join(y, x, body)) else { return true };
        anchoring.key.get_or_insert(key.clone()).iter().all(|it| key.contains(it))
    }

    pub(super) fn detached_term(&mut self, term: &Term, anchoring: &mut Anchoring) -> Refusable<Term> {
        let (number, arguments) = match term {
            Term::Apply(function, arguments) => {
                let arguments = arguments.iter().map(|it| self.detached_term(it, anchoring));
                return Ok(Term::Apply(*function, arguments.collect::<Refusable<_>>()?));
            }
            Term::Aggregate(number, arguments, _) => (*number, arguments),
            _ => return Ok(term.clone()),
        };
        let (whole, text) = (self.store.instance(number, arguments), self.store.derived(number).1.clone());
        self.size += whole.body.size();
        let derived = match self.keyed(&whole.variables, whole.term.as_ref(), &whole.body) {
            Some(keyed) => {
                let around = self.detached(&keyed.around, anchoring)?;
                let folded = self.folded(&keyed, whole.reducer, whole.term.as_ref())?;
                let (row, reducer) = (self.row_of(folded), whole.reducer.map(merging));
                let (term, body) = (Some(position(row, keyed.keys.len())), Formula::and([around, lookup(row, &keyed)]));
                Derived { reducer, is_part: false, term, variables: vec![row], body }
            }
            None => {
                whole.variables.iter().for_each(|&it| _ = self.claims(anchoring, it, &whole.body));
                let term = whole.term.as_ref().map(|it| self.detached_term(it, anchoring)).transpose()?;
                Derived { term, body: self.detached(&whole.body, anchoring)?, ..whole }
            }
        };
        Ok(self.store.aggregate(derived, &text))
    }

    /// Takes the keys out of an aggregate over some variables, if nothing else ties it to those around it.
    fn keyed(&self, own: &[Var], term: Option<&Term>, body: &Formula) -> Option<Keyed> {
        if own.iter().any(|&it| it.is_row() && !self.is_of_data(it)) {
            return None;
        }
        let is_about = |formula: &Formula, some: &[Var]| formula.free().iter().all(|it| some.contains(it));
        let (inside, around): (Vec<_>, Vec<_>) =
            body.conjuncts().iter().cloned().partition(|it| own.iter().any(|&own| it.mentions(own)));
        let guard = inside.iter().find(|it| matches!(it.node(), Node::Atom(..)) && own.iter().all(|&own| it.mentions(own)) && !is_about(it, own));
        let shared = Vec::from_iter(guard.iter().flat_map(|it| it.free()).copied().filter(|it| !own.contains(it)));
        let (head, mut kept) = ([own, &shared].concat(), Vec::new());
        let mut keys = Vec::from_iter(shared.iter().map(|&it| (Wanted::Variable(it), Outer::Element(it))));
        for conjunct in &inside {
            if is_about(conjunct, own) || is_about(conjunct, &head) && conjunct.rank() == 0 && !matches!(conjunct.node(), Node::Within(..)) {
                kept.push(conjunct.clone());
                continue;
            }
            let &[row] = own else { return None };
            keys.push(match (named(conjunct), Tie::of(conjunct, row).filter(|_| row.is_row())) {
                (Some((of, name, element)), _) if of == row => (Wanted::Text(Term::Cell(row, name)), Outer::Element(element)),
                (_, Some(Tie { inner, outer })) if inner.by_text => (Wanted::Text(inner.term), Outer::Term(outer)),
                (_, Some(Tie { inner, outer })) => (Wanted::Value(inner.term, true), Outer::Term(outer)),
                _ => return None,
            });
        }
        let is_closed = term.iter().flat_map(|it| it.variables()).all(|it| head.contains(&it));
        is_closed.then(|| Keyed { head, body: Formula::and(kept), keys, around: Formula::and(around) })
    }

    /// Each key once, with its value if there is a reducer. Each shard reduces its own rows first.
    fn folded(&mut self, keyed: &Keyed, reducer: Option<Reducer>, term: Option<&Term>) -> Refusable<At> {
        let wanted = keyed.keys.iter().map(|key| key.0.clone()).chain(term.map(|it| Wanted::Value(it.clone(), false)));
        let each = self.job(&keyed.head, &keyed.body, &Vec::from_iter(wanted))?;
        let (len, columns) = (keyed.keys.len(), Column::first(keyed.keys.len()));
        let Some(reducer) = reducer else {
            let keys = self.flow.keys(each, &columns);
            return Ok(if len == 0 { self.flow.gathered(keys) } else { self.flow.placed(keys, &columns) });
        };
        let partial = self.flow.tuples(Action::Fold(len, reducer), &[each], len + 1);
        let sent = if len == 0 { partial } else { self.flow.spread(partial, &columns) };
        Ok(self.flow.add(Action::Fold(len, merging(reducer)), &[sent], len == 0, self.flow[sent].clone()))
    }
}

/// What merges the partial results of a reducer.
fn merging(reducer: Reducer) -> Reducer {
    if reducer == Reducer::Count { Reducer::Sum } else { reducer }
}

/// That a row of a result has the key which the variables around supply.
fn lookup(row: Var, keyed: &Keyed) -> Formula {
    Formula::and(keyed.keys.iter().enumerate().map(|(at, key)| match &key.1 {
        Outer::Element(it) => Formula::compare(Term::Named(row, name_of(at).into()), Order::Equal, Term::Place(*it)),
        Outer::Term(Key { term, by_text: true }) => Formula::test(Test::SameText(position(row, at), term.clone())),
        Outer::Term(Key { term, .. }) => Formula::compare(position(row, at), Order::Equal, term.clone()),
    }))
}

/// The same connective over other operands.
pub fn each_operand(formula: &Formula, change: &mut dyn FnMut(&Formula) -> Refusable<Formula>) -> Refusable<Formula> {
    let mut changed = formula.operands().iter().map(change).collect::<Refusable<Vec<_>>>()?.into_iter();
    Ok(formula.map(|operand| changed.next().unwrap_or_else(|| operand.clone())))
}

/// The same test of other terms.
pub fn mapped(test: &Test, change: &mut dyn FnMut(&Term) -> Refusable<Term>) -> Refusable<Formula> {
    Ok(Formula::test(match test {
        Test::Compare(a, order, b) => Test::Compare(change(a)?, *order, change(b)?),
        Test::SameText(a, b) => Test::SameText(change(a)?, change(b)?),
        Test::Matches(text, pattern) => Test::Matches(change(text)?, pattern.clone()),
        Test::Reach(..) => test.clone(),
    }))
}
