//! Takes a formula, and gives one that looks up the results of other jobs where it can. It has no stages.

use super::jobs::Wanted;
use super::ranges::{EquiJoin, Key};
use super::{Distributor, Refusable};
use crate::limits;
use crate::logic::{Formula, Node, Term, Test, Var};
use crate::normalise::Derived;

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

impl Distributor {
    pub(super) fn detached(
        &mut self,
        formula: &Formula,
        anchoring: &mut Anchoring,
    ) -> Refusable<Formula> {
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
        if let Some(join_index) = self.reduced_quantifier(count, y, body, anchoring)? {
            return Ok(join_index);
        }
        if let &[x] = whole.free() {
            let is_apart = match anchoring.only == Some(x) {
                true => !self.claims(anchoring, y, body),
                false => {
                    !x.is_row() && (self.is_of_data(y) || !y.is_row())
                        || self.is_of_data(x) && self.join(y, x, body).is_some()
                }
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
        let joins = body.conjuncts().iter().filter_map(|it| EquiJoin::of(it, y));
        let mut key =
            Vec::from_iter(joins.map(|join| join.outer).filter(|it| it.variable() == Some(x)));
        key.sort_by_cached_key(|it| format!("{it:?}"));
        key.dedup();
        (self.is_of_data(y) && self.is_of_data(x) && !key.is_empty()).then_some(key)
    }

    /// Has the anchor's rows go where those of `y` will be. Gives false if another join has claimed them.
    pub(super) fn claims(&mut self, anchoring: &mut Anchoring, y: Var, body: &Formula) -> bool {
        let Some(key) = anchoring.only.and_then(|x| self.join(y, x, body)) else { return true };
        anchoring.key.get_or_insert(key.clone()).iter().all(|it| key.contains(it))
    }

    pub(super) fn detached_term(
        &mut self,
        term: &Term,
        anchoring: &mut Anchoring,
    ) -> Refusable<Term> {
        let (number, arguments) = match term {
            Term::Apply(function, arguments) => {
                let arguments = arguments.iter().map(|it| self.detached_term(it, anchoring));
                return Ok(Term::Apply(*function, arguments.collect::<Refusable<_>>()?));
            }
            Term::Aggregate(number, arguments, _) => (*number, arguments),
            _ => return Ok(term.clone()),
        };
        let (whole, text) =
            (self.store.instance(number, arguments), self.store.derived(number).1.clone());
        self.size += whole.body.size();
        let derived = match self.reduced_aggregate(&whole, anchoring)? {
            Some(join_index) => join_index,
            None => {
                whole.variables.iter().for_each(|&it| _ = self.claims(anchoring, it, &whole.body));
                let term =
                    whole.term.as_ref().map(|it| self.detached_term(it, anchoring)).transpose()?;
                Derived { term, body: self.detached(&whole.body, anchoring)?, ..whole }
            }
        };
        Ok(self.store.aggregate(derived, &text))
    }
}

/// The same connective over other operands.
pub fn each_operand(
    formula: &Formula,
    change: &mut dyn FnMut(&Formula) -> Refusable<Formula>,
) -> Refusable<Formula> {
    let mut changed =
        formula.operands().iter().map(change).collect::<Refusable<Vec<_>>>()?.into_iter();
    Ok(formula.map(|operand| changed.next().unwrap_or_else(|| operand.clone())))
}

/// The same test of other terms.
pub fn mapped(test: &Test, change: &mut dyn FnMut(&Term) -> Refusable<Term>) -> Refusable<Formula> {
    Ok(Formula::test(match test {
        Test::Compare(a, order, b) => Test::Compare(change(a)?, *order, change(b)?),
        Test::SameText(a, b) => Test::SameText(change(a)?, change(b)?),
        Test::Predicate(a, spelling, b) => Test::Predicate(change(a)?, spelling, change(b)?),
        Test::Reach(..) => test.clone(),
    }))
}
