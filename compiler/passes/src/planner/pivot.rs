//! Guards that come from instantiating a universal quantifier.
//!
//! If the body says `forall z. γ(z) -> δ(y, z)`, then any one `z` with `γ` must satisfy `δ`, which
//! may well guard `y`. In `forall z. E(x,z) -> E(y,z)`, `y` is next to each neighbour of `x`.
//!
//! If `δ` is a disjunction over several variables of `y`'s block, one of them must cover `z`. If
//! they are interchangeable, it may as well be `y`. Dominating sets and set covers then cost a
//! bounded search.

use fo_check_plan::loops::{Pivot, Source};

use super::loops::Nest;
use super::sources::weights;
use super::symmetry::interchangeable;
use crate::logic::{Formula, Guard, Node, Var, guard};
use crate::rewrites;

/// A larger `γ` is not worth a second copy of its loops.
const CONDITION_SIZE: usize = 400;

impl Nest<'_> {
    /// A pivot that falls back on the `whole` range, or that range if there is none. With `any`,
    /// the values need only include one that satisfies the body.
    pub(super) fn pivoted(&mut self, y: Var, body: &Formula, any: bool, whole: Source) -> Source {
        if !self.planner.is_on(rewrites::PIVOT) {
            return whole;
        }
        let (mut block, conjuncts) = body.block(&mut |count, _| count == 1);
        block.push(y);
        let may_stand_for_y = |v: Var| v == y || any && interchangeable(&conjuncts, y, v);
        let bound = self.bound();
        let found = conjuncts.iter().find_map(|conjunct| {
            let (Node::Exists(1, z, inner), false) =
                (conjunct.signed().0.node(), conjunct.signed().1)
            else {
                return None;
            };
            let (open, known): (Vec<_>, Vec<_>) = inner
                .conjuncts()
                .iter()
                .cloned()
                .partition(|c| block.iter().any(|&v| c.mentions(v)));
            let (condition, scope) = (Formula::and(known), [&bound[..], &[*z]].concat());
            let covering = |way: &Formula| {
                let by = |&v: &Var| {
                    let swapped = way.renamed(&mut vec![(v, y), (y, v)], &mut |inner| inner);
                    guard(&swapped, y, &scope, &[]).filter(|_| may_stand_for_y(v))
                };
                block.iter().rev().filter(|&&v| way.mentions(v)).find_map(by)
            };
            let ways = Formula::and(open).negated();
            let then = Guard::union(ways.disjuncts().iter().map(covering).collect::<Option<_>>()?);
            let candidates = match guard(&condition, *z, &bound, &[]) {
                Some(guard) => Ok(guard),
                None => Err(self.core(*z)?),
            };
            (condition.size() <= CONDITION_SIZE && condition.rank() <= 1)
                .then_some((*z, condition, candidates, then))
        });
        let Some((z, condition, candidates, then)) = found else { return whole };

        let condition = self.unless_implied(&condition, candidates.as_ref().ok());
        let mut candidates = candidates.map_or_else(Source::Core, |guard| self.guarded(&guard));
        self.narrow(&mut candidates, z, &condition);
        let variable = self.enter(z);
        let (test, then) = (self.test(&condition), self.guarded(&then));
        self.leave();
        Source::Pivot(Box::new(Pivot {
            variable,
            candidates,
            test,
            weights: weights(&then, variable),
            then,
            otherwise: whole,
        }))
    }
}
