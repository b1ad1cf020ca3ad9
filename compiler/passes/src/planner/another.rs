//! "Another row of the same group": `exists>=c y. y != x & φ`, where `φ` does not mention `x`.
//!
//! As written, each `x` searches the group afresh. But there are `c` others exactly if `φ` has
//! `c + 1` values, or has `c` and `x` is none of them. Those two counts are remembered for the
//! whole group. Motifs in binary relations are left to the matcher, which remembers more.

use fo_check_plan as form;
use fo_check_plan::loops::Source;

use super::loops::Nest;
use crate::logic::{Formula, Guard, Var};
use crate::rewrites;

/// A larger `φ` is not worth three copies of its loops.
const BODY_SIZE: usize = 64;

impl Nest<'_> {
    pub(super) fn another(&mut self, count: u32, y: Var, body: &Formula) -> Option<form::Formula> {
        let guard @ Some(Guard::Lists(lists)) = self.ranges[y].guard.as_ref() else { return None };
        // A variable that a symmetry orders cannot be counted.
        if self.is_copy
            || !self.planner.is_on(rewrites::ANOTHER)
            || self.orders.contains_key(&y)
            || body.size() > BODY_SIZE
            || lists.iter().all(|list| list.view.arity == 2)
        {
            return None;
        }
        let (x, rest) = body.free().iter().find_map(|&x| {
            let differs = Formula::equal(x, y).negated();
            let rest = Formula::and(body.conjuncts().iter().filter(|&c| *c != differs).cloned());
            (!rest.mentions(x)).then_some((x, rest))
        })?;
        // If every value of the lists will do, the search is short as it is.
        if self.unless_implied(&rest, guard).is(true) {
            return None;
        }
        self.is_copy = true;
        let [enough, spare] = [count, count + 1].map(|count| self.in_range(count, y, &rest));
        let itself =
            self.counted(1, y, &rest, |nest| (Source::One(nest.variable(x)), rest.clone()));
        self.is_copy = false;
        Some(form::Formula::connect(
            true,
            [enough, form::Formula::connect(false, [itself.negated(), spare])],
        ))
    }
}
