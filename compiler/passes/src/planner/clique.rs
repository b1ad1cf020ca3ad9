//! Recognises a stage that asks for a clique: one relation joins every two of its variables, and all else
//! is said of one variable at a time.

use fo_check_plan::operators::Cliques;
use rustc_hash::FxHashSet;

use super::Planner;
use crate::logic::{Formula, Node, Var};
use crate::rewrites;

impl Planner {
    pub(super) fn clique(&mut self, formula: &Formula, x: Var) -> Option<Cliques> {
        let (others, conjuncts) = formula.block(&mut |count, _| count == 1);
        let (mut relation, mut joined, mut unequal) =
            (None, FxHashSet::default(), FxHashSet::default());
        for conjunct in &conjuncts {
            match (conjunct.signed().0.node(), conjunct.signed().1, conjunct.free()) {
                (.., &[only]) if only != x => {}
                (Node::Atom(view, _), true, &[a, b]) if *relation.get_or_insert(view) == view => {
                    joined.insert((a, b));
                }
                (Node::Equal(..), false, &[a, b]) => _ = unequal.insert((a, b)),
                _ => return None,
            }
        }
        let all = others.len() * (others.len() + 1) / 2;
        if others.len() < 2 || joined.len() < all || !self.is_on(rewrites::CLIQUES) {
            return None;
        }
        let among = indexmap::IndexSet::<_>::from_iter(others.iter().map(|&other| {
            self.stage(&Formula::and(conjuncts.iter().filter(|it| it.free() == [other]).cloned()))
        }));
        Some(Cliques {
            pairs: self.pairs(relation?),
            others: others.len() as u32,
            among: Vec::from_iter(among),
            are_distinct: unequal.len() == all,
        })
    }
}
