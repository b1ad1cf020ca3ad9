//! Guards that come from instantiating a universal quantifier.
//!
//! If the body says `forall z. γ(z) -> δ(y, z)`, then any one `z` with `γ` must satisfy `δ`, which
//! may well guard `y`. In `forall z. E(x,z) -> E(y,z)`, `y` is next to each neighbour of `x`.
//!
//! With several variables in place of `z`, each is chosen so that the next has a value.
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

/// One variable of a universal quantifier, and what its value must satisfy.
struct Instance {
    variable: Var,
    condition: Formula,
    /// Without a guard, its values come from its core.
    guard: Option<Guard>,
}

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
        let covering = |way: &Formula, scope: &[Var]| {
            let by = |&v: &Var| {
                let swapped = way.renamed(&mut vec![(v, y), (y, v)], &mut |inner| inner);
                guard(&swapped, y, scope, &[]).filter(|_| may_stand_for_y(v))
            };
            block.iter().rev().filter(|&&v| way.mentions(v)).find_map(by)
        };
        let bound = self.bound();
        let found = (conjuncts.iter())
            .find_map(|conjunct| self.instances(&conjunct.negated(), &bound, &block, &covering));
        let Some((instances, then)) = found else { return whole };
        self.pivot(&instances, &then, whole)
    }

    /// The outer variables of a `denied` formula that have to be chosen until the rest guards `y`, and
    /// that guard. `covering` gives the guard that one way to avoid the rest puts on a variable of `block`.
    fn instances(
        &mut self,
        denied: &Formula,
        bound: &[Var],
        block: &[Var],
        covering: &dyn Fn(&Formula, &[Var]) -> Option<Guard>,
    ) -> Option<(Vec<Instance>, Guard)> {
        let &Node::Exists(1, variable, ref inner) = denied.node() else { return None };
        let is_open = |conjunct: &Formula| block.iter().any(|&v| conjunct.mentions(v));
        let (open, mut known): (Vec<_>, Vec<_>) =
            inner.conjuncts().iter().cloned().partition(is_open);
        let (open, scope) = (Formula::and(open), [bound, &[variable]].concat());
        let ways = open.negated();
        let guards = ways.disjuncts().iter().map(|way| covering(way, &scope));
        let (mut instances, then) = match guards.collect::<Option<_>>() {
            Some(guards) => (Vec::new(), Guard::union(guards)),
            None => self.instances(&open, &scope, block, covering)?,
        };
        if let Some(next) = instances.first() {
            let goes_on = self.planner.store.exists(&[next.variable], &next.condition);
            known.push(Some(goes_on).filter(|it| next.guard.is_some() && it.rank() == 0)?);
        }
        let condition = Formula::and(known);
        let guard = guard(&condition, variable, bound, &[]);
        let has_values = guard.is_some() || self.core(variable).is_some();
        let fits = has_values && condition.size() <= CONDITION_SIZE && condition.rank() <= 1;
        instances.insert(0, Instance { variable, condition, guard });
        fits.then_some((instances, then))
    }

    fn pivot(&mut self, instances: &[Instance], then: &Guard, otherwise: Source) -> Source {
        let [Instance { variable: z, condition, guard }, later @ ..] = instances else {
            return self.guarded(then);
        };
        let condition = self.unless_implied(condition, guard.as_ref());
        let mut candidates = match guard {
            Some(guard) => self.guarded(guard),
            None => Source::Core(self.core(*z).expect("an instance has a guard or a core")),
        };
        self.narrow(&mut candidates, *z, &condition);
        let variable = self.enter(*z);
        let test = self.test(&condition);
        let then = self.pivot(later, then, Source::Union(Vec::new()));
        self.leave();
        let weights = weights(&then, variable);
        Source::Pivot(Box::new(Pivot { variable, candidates, test, weights, then, otherwise }))
    }
}
