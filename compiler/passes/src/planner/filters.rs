//! Loops for a stage that is not local. Its comparisons only test what its first-order atoms propose.
//!
//! The engine is chosen for each quantifier. One over elements is a loop if a guard or a pivot gives it few values.
//! Any other is a subquery, which batches work out.

use fo_check_plan::Body;
use fo_check_plan::loops;
use fo_check_plan::operators::Loops;

use super::Planner;
use super::loops::Nest;
use crate::locality::Ranges;
use crate::logic::{Formula, Node, Term, Test, Var};
use crate::rewrites;

impl Planner {
    /// The loops for the first round, if they can do better than batches. Batches take what they leave.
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
        let given_up = self.given_up.take();
        let cores = self.cores(&ranges);
        self.given_up = given_up;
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
            gives_way: true,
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
