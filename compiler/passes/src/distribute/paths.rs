//! Rewrites `connected` as a join index of each element's label, the least element of its component.

use super::jobs::Wanted;
use super::sources::{atom, name_of};
use super::{Distributor, Refusable};
use crate::logic::{Formula, Node, Term, Test, Var};

/// The steps, their arguments and the two ends of a `connected`.
fn connection(formula: &Formula) -> Option<(usize, &[Var], [Var; 2])> {
    match formula.node() {
        Node::Test(Test::Compare(
            Term::Component(steps, arguments, a),
            _,
            Term::Component(_, _, b),
        )) => Some((*steps, arguments, [*a, *b])),
        _ => None,
    }
}

impl Distributor {
    /// The relation of the labels. An element on no step has none.
    fn labelling(&mut self, steps: usize) -> Refusable<String> {
        if !self.labels.contains_key(&steps) {
            let (derived, text) = self.store.derived(steps).clone();
            let head = [derived.parameters(), derived.variables].concat();
            if head.iter().any(|it| it.is_row()) {
                return Err(format!("the steps of `connected[{text}]` depend on a row"));
            }
            let edges = self.job(
                &head,
                &derived.body,
                &Vec::from_iter(head.iter().map(|&it| Wanted::Variable(it))),
            )?;
            let labels = self.flow.components(edges, head.len());
            self.labels.insert(steps, labels);
        }
        Ok(name_of(self.labels[&steps]))
    }

    /// The same without a path, if the atom is one.
    pub(super) fn without_paths(&mut self, formula: &Formula) -> Refusable<Option<Formula>> {
        if let Node::Test(Test::Reach(..)) = formula.node() {
            return Err(format!(
                "`{}` follows paths in one direction, for any number of steps",
                self.show(formula)
            ));
        }
        let Some((steps, arguments, ends)) = connection(formula) else { return Ok(None) };
        let (labels, label) = (self.labelling(steps)?, self.store.variable("label"));
        let shared =
            Formula::and(ends.map(|end| atom(&labels, [arguments, &[end, label]].concat())));
        Ok(Some(Formula::or([Formula::equal(ends[0], ends[1]), Formula::exists(1, label, shared)])))
    }

    /// A quantifier that only `connected`, or its negation, ties to another variable, as one over labels.
    /// Then no shard needs a whole component.
    pub(super) fn by_labels(
        &mut self,
        count: u32,
        y: Var,
        body: &Formula,
    ) -> Refusable<Option<Formula>> {
        let (own, tied): (Vec<_>, Vec<_>) =
            body.conjuncts().iter().cloned().partition(|it| it.free() == [y]);
        let ([tie], 1) = (&tied[..], count) else { return Ok(None) };
        let Some((steps, [], ends)) = connection(tie.signed().0).filter(|it| it.2.contains(&y))
        else {
            return Ok(None);
        };
        let (x, own) = (ends[usize::from(ends[0] == y)], Formula::and(own));
        let (labels, [label, other]) =
            (self.labelling(steps)?, ["label", "other"].map(|it| self.store.variable(it)));
        let has = |element, label| atom(&labels, vec![element, label]);
        let is_used = Formula::exists(1, y, Formula::and([has(y, label), own.clone()]));
        let joined = Formula::exists(1, label, Formula::and([has(x, label), is_used.clone()]));
        let some = Formula::or([self.store.refreshed(&own, &[(y, x)]), joined]);
        let whole = if tie.signed().1 {
            some
        } else {
            let is_alone = Formula::exists(1, other, has(label, other)).negated();
            let is_used = Formula::or([
                is_used,
                Formula::and([self.store.refreshed(&own, &[(y, label)]), is_alone]),
            ]);
            let [one, two] = [1, 2].map(|count| Formula::exists(count, label, is_used.clone()));
            Formula::or([two, Formula::and([one, some.negated()])])
        };
        Ok(Some(self.store.refreshed(&whole, &[])))
    }
}
