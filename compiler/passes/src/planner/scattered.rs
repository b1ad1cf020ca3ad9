//! Recognises a block whose variables have conditions of their own and otherwise only keep apart.

use fo_check_plan::Id;
use fo_check_plan::kind::Choice;
use fo_check_plan::operators::{Apart, Scattered};

use super::Planner;
use crate::logic::{Formula, Node, Var};

impl Planner {
    /// The block that starts with the formula's free variable, if it is a scattered set.
    pub(super) fn scattered(
        &mut self,
        formula: &Formula,
        otherwise: Id<Choice>,
    ) -> Option<Scattered> {
        let outer = self.opened(formula);
        let (index, inner) =
            outer.conjuncts().iter().enumerate().find_map(|(index, conjunct)| {
                let inner = self.opened(conjunct);
                let (variables, conjuncts) = inner.block(&mut |count, _| count == 1);
                let fits = |c: &Formula| c.free().len() <= 1 || ends(c).is_some();
                (inner.free().len() == 1
                    && inner.is_local()
                    && !variables.is_empty()
                    && conjuncts.iter().all(fits))
                .then_some((index, inner))
            })?;
        let (variables, conjuncts) = inner.block(&mut |count, _| count == 1);
        let variables = [inner.free(), &variables].concat();
        let place = |v| variables.iter().take_while(|&&other| other != v).count();

        let mut colours = vec![Vec::new(); variables.len()];
        let (mut apart, mut longest) = (Vec::new(), 0);
        for conjunct in conjuncts {
            match ends(&conjunct) {
                Some((a, b, length)) => {
                    apart.push(Apart { variables: (place(a), place(b)), ..self.apart(&conjunct) });
                    longest = length.max(longest);
                }
                None => colours[conjunct.free().first().map_or(0, |&v| place(v))].push(conjunct),
            }
        }
        let others = [&outer.conjuncts()[..index], &outer.conjuncts()[index + 1..]].concat();
        let same: Vec<_> = outer.free().iter().map(|&v| (v, variables[0])).collect();
        colours[0].extend(others.iter().map(|other| self.store.refreshed(other, &same)));
        let colours = colours.into_iter().map(|own| self.stage(&Formula::and(own))).collect();
        Some(Scattered { colours, apart, graph: self.graph(&inner.links()), longest, otherwise })
    }

    /// How a negated binary atom keeps its variables apart.
    fn apart(&mut self, conjunct: &Formula) -> Apart {
        match conjunct.signed().0.node() {
            Node::Atom(view, _) => {
                Apart { unrelated_in: Some(self.pairs(view)), ..Apart::default() }
            }
            Node::Within(metric, .., radius) => {
                Apart { beyond: Some(*radius), graph: Some(self.graph(metric)), ..Apart::default() }
            }
            _ => Apart::default(),
        }
    }
}

/// The variables that a negated binary atom keeps apart, and within what distance it can fail.
fn ends(conjunct: &Formula) -> Option<(Var, Var, u32)> {
    let Node::Not(atom) = conjunct.node() else { return None };
    match atom.node() {
        &Node::Equal(a, b) => Some((a, b, 0)),
        Node::Atom(view, ends) if view.arity == 2 => Some((ends[0], ends[1], 1)),
        &Node::Within(_, a, b, radius) => Some((a, b, radius)),
        _ => None,
    }
}
