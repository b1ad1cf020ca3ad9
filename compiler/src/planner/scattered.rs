//! Recognises a block whose variables have conditions of their own and otherwise only keep apart.

use super::Planner;
use crate::logic::{Formula, Node, Var};
use crate::plan::{Apart, Inputs, Scattered};

impl Planner {
    /// The block that starts with the formula's free variable, if it is a scattered set.
    pub(super) fn scattered(&mut self, formula: &Formula, otherwise: usize) -> Option<Scattered> {
        let outer = self.opened(formula);
        let (index, inner) =
            outer.conjuncts().iter().enumerate().find_map(|(index, conjunct)| {
                let inner = self.opened(conjunct);
                let (variables, conjuncts) = inner.block(&mut |count, _| count == 1);
                let fits =
                    |c: &Formula| c.free().len() <= 1 || apart(c, &mut Inputs::default()).is_some();
                (inner.free().len() == 1 && !variables.is_empty() && conjuncts.iter().all(fits))
                    .then_some((index, inner))
            })?;
        let (variables, conjuncts) = inner.block(&mut |count, _| count == 1);
        let variables = [inner.free(), &variables].concat();
        let place = |v| variables.iter().take_while(|&&other| other != v).count();

        let mut colours = vec![Vec::new(); variables.len()];
        let (mut inputs, mut pairs, mut longest) = (Inputs::default(), Vec::new(), 0);
        for conjunct in conjuncts {
            match apart(&conjunct, &mut inputs) {
                Some((a, b, kind, length)) => {
                    pairs.push((place(a), place(b), kind));
                    longest = length.max(longest);
                }
                None => colours[conjunct.free().first().map_or(0, |&v| place(v))].push(conjunct),
            }
        }
        let others = [&outer.conjuncts()[..index], &outer.conjuncts()[index + 1..]].concat();
        let same: Vec<_> = outer.free().iter().map(|&v| (v, variables[0])).collect();
        colours[0].extend(others.iter().map(|other| self.store.refreshed(other, &same)));
        let colours = colours.into_iter().map(|own| self.stage(&Formula::and(own))).collect();
        Some(Scattered {
            inputs,
            colours,
            apart: pairs,
            links: inner.links().to_vec(),
            longest,
            otherwise,
        })
    }
}

/// The variables that a negated binary atom keeps apart, how, and within what distance it can fail.
fn apart(conjunct: &Formula, inputs: &mut Inputs) -> Option<(Var, Var, Apart, u32)> {
    let Node::Not(atom) = conjunct.node() else { return None };
    match atom.node() {
        &Node::Equal(a, b) => Some((a, b, Apart::Unequal, 0)),
        Node::Atom(view, ends) if view.arity == 2 => Some((
            ends[0],
            ends[1],
            Apart::Unrelated(inputs.pairs.insert_full((**view).clone()).0),
            1,
        )),
        Node::Within(metric, a, b, radius) => Some((
            *a,
            *b,
            Apart::Beyond(inputs.graphs.insert_full(metric.to_vec()).0, *radius),
            *radius,
        )),
        _ => None,
    }
}
