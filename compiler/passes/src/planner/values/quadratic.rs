//! Notices the quantifiers that take quadratic time even where all degrees and groups are small.

use fo_check_plan::Reducer;
use fo_check_plan::advice::{JOIN, PARAMETERS, SEARCH};
use fo_check_plan::batch::Candidates;

use super::batch::Batch;
use super::branches::{Purpose, Wanted};
use crate::logic::{Formula, Node, Term, Test};
use crate::planner::Planner;

/// A warning and its advice.
pub(in crate::planner) type Quadratic = (String, &'static str);

impl Batch<'_> {
    /// `left` are those of the conjuncts that are tested on each candidate.
    pub fn note_if_quadratic(
        &mut self,
        Wanted { new, purpose, term, .. }: Wanted<'_>,
        candidates: &Candidates,
        conjuncts: &[Formula],
        left: &[Formula],
        has_totals: bool,
    ) {
        let is_outer = |it: &_| !new.contains(it);
        let ends_soon = matches!(purpose, Purpose::Enough(_) | Purpose::List)
            || self.counts_to_a_limit && purpose == Purpose::Reduce(Reducer::Count);
        let own = Formula::and(conjuncts.iter().filter(|it| it.free() == new).cloned());
        let ties = Vec::from_iter(left.iter().filter(|it| it.free().iter().any(is_outer)));
        let tries_all = ties.iter().any(|it| !ends_soon || !rejects_few(it))
            || !has_totals && term.is_some_and(|it| it.variables().iter().any(is_outer));
        let (how, advice) = match candidates {
            _ if self.planner.is_named(&own) || self.scope.is_empty() => return,
            Candidates::Found(probe)
                if tries_all && probe.keys.is_empty() && probe.near.is_empty() =>
            {
                // Two limits can make a narrow window.
                if probe.limits.len() > 1 {
                    return;
                }
                ("every value", JOIN)
            }
            Candidates::Reached(..) | Candidates::Connected(..)
                if own.is(true) && (tries_all || !ends_soon) =>
            {
                ("all that paths lead to", SEARCH)
            }
            _ => return,
        };
        let name = self.planner.name(new[0]);
        let warning = format!(
            "`{name}` tries {how} for each value of the variables around it, which takes quadratic time"
        );
        self.planner.quadratic.get_or_insert((warning, advice));
    }
}

/// Whether a test fails for just a few candidates, on small degrees.
fn rejects_few(test: &Formula) -> bool {
    match (test.signed().0.node(), test.signed().1) {
        (Node::And(all), _) => all.iter().all(rejects_few),
        (Node::Or(all), _) => all.iter().any(rejects_few),
        (Node::Test(Test::Compare(Term::Place(_), _, Term::Place(_))), _) => true,
        (Node::Test(Test::SameText(..)), false) => true,
        (Node::Test(_), _) | (_, true) => false,
        (Node::Exists(..), false) => crate::logic::is_generator(test.signed().0),
        (_, false) => true,
    }
}

impl Planner {
    /// Notes that no relation joins some parameter of a path to its step.
    pub(super) fn note_loose_parameters(&mut self, steps: &str) {
        let warning = format!(
            "the paths along `{steps}` are searched once for each value of their parameters, which takes \
             quadratic time if those are many"
        );
        self.quadratic.get_or_insert((warning, PARAMETERS));
    }

    /// Whether a condition on one variable gives it by a constant.
    pub(super) fn is_named(&self, condition: &Formula) -> bool {
        condition.conjuncts().iter().any(|it| match it.node() {
            Node::Stage(..) => self.is_named(&self.opened(it)),
            node => matches!(node, Node::Is(..)),
        })
    }

    /// What `plan` gives, for a part that is only one of several ways to an answer.
    pub(in crate::planner) fn quietly<T>(&mut self, plan: impl FnOnce(&mut Self) -> T) -> T {
        let warnings = (self.given_up.take(), self.quadratic.take());
        let planned = plan(self);
        (self.given_up, self.quadratic) = warnings;
        planned
    }
}
