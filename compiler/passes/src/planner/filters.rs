//! Loops for a stage that is not local. Its comparisons only test what its first-order atoms propose.
//!
//! The engine is chosen for each quantifier. One over elements is a loop if a guard or a pivot gives it few values.
//! Any other is a subquery, which batches work out.

use fo_check_plan::Body;
use fo_check_plan::loops;
use fo_check_plan::operators::Loops;

use super::Planner;
use super::loops::Nest;
use crate::locality::{Ranges, has_few_values};
use crate::logic::{Formula, Node, Term, Test, Var, guard};
use crate::{reshape, rewrites};

impl Planner {
    /// The variable from which loops can list a query's pairs, if only a pivot or a count gives the other few values.
    pub(super) fn pivots_from(&mut self, head: &[Var], formula: &Formula) -> Option<Var> {
        let (&[a, b], true) = (head, self.is_on(rewrites::FILTERS)) else { return None };
        let counts =
            |it: &Formula| matches!(it.node(), Node::Exists(2.., ..)) && it.free().len() > 1;
        let others = Formula::and(formula.conjuncts().iter().filter(|it| !counts(it)).cloned());
        let is_joined =
            guard(&others, b, &[a], &[]).is_some() || guard(&others, a, &[b], &[]).is_some();
        if a.is_row()
            || b.is_row()
            || is_joined
            || reshape::with_classes(&mut self.store, formula) != *formula
        {
            return None;
        }
        [(a, b), (b, a)]
            .into_iter()
            .find(|&(first, then)| has_few_values(then, formula, &[first]))
            .map(|it| it.0)
    }

    /// The loops, if they can do better than batches on some data.
    pub(super) fn filtering_loops(&mut self, formula: &Formula, x: Var) -> Option<Loops> {
        let (&Node::Exists(_, y, _), true) = (formula.node(), self.is_on(rewrites::FILTERS)) else {
            return None;
        };
        let mut ranges = Ranges::default();
        ranges.add(formula, &mut vec![x], &mut self.store);
        // Batches have no pivots. Without one, they lose only to loops that never call them.
        let is_plain = is_plain(formula, &ranges);
        if ranges.get(y)?.guard.is_some() && !is_plain {
            return None;
        }
        let cores = self.quietly(|planner| planner.cores(&ranges));
        let mut nest = Nest::new(self, &ranges, &cores, x);
        let test = nest.test(formula);
        let Nest { reads, searches, .. } = nest;
        let radius = reads.radii.iter().map(|&(_, radius)| radius).fold(1, u32::max);
        let is_near = u64::from(radius) * formula.rank() as u64 <= Loops::SMALL_RADIUS.into();
        Some(Loops {
            sorted_by: reads.pairs.first().copied(),
            local: is_plain
                && is_near
                && cores.is_empty()
                && reads.tables.is_empty()
                && reads.indexes.is_empty()
                && reads.radii.len() == reads.graphs.len(),
            gives_way: false,
            reads,
            code: Body::planned(loops::Nest { searches, test }),
        })
    }
}

/// Whether every quantifier is a loop, and all else that is not local compares terms of elements.
fn is_plain(formula: &Formula, ranges: &Ranges) -> bool {
    let is_simple = |leaf: &Term| match leaf {
        Term::Aggregate(_, arguments, _) => arguments.len() < 2,
        _ => matches!(leaf, Term::Element(..) | Term::Literal(_) | Term::Place(_)),
    };
    match formula.node() {
        _ if formula.is_local() => true,
        Node::Test(Test::Compare(a, _, b)) => {
            [a, b].into_iter().flat_map(Term::leaves).all(is_simple)
        }
        Node::Test(_) => false,
        Node::Exists(_, y, _) if ranges.get(*y).is_none() => false,
        _ => formula.operands().iter().all(|operand| is_plain(operand, ranges)),
    }
}
