//! Finds the rows that a rule can do without, so that they are dropped as the file is read.
//!
//! If only one variable ranges over a table, only the rows matter that pass that variable's tests of
//! its own cells. A rule about one row at a time then needs no memory but for its answers.

use fo_check_plan::{Mention, Mentioned};

use crate::logic::{Formula, Node, Term, Test, Var};
use crate::normalise::Rule;
use crate::planner::Planner;
use crate::rewrites;

/// A test with more stages than this is not looked into.
const STAGES: usize = 32;

impl Planner {
    pub(in crate::planner) fn pushdown(&mut self, rule: &Rule) -> Option<Mention> {
        let (first, (row, body)) = (rule.mentions.first()?, self.only_row(rule)?);
        let own = body
            .conjuncts()
            .iter()
            .filter(|it| it.free() == [row] && self.reads_only_cells(it, &mut { STAGES }));
        let own = Formula::and(own.cloned());
        (!own.is(true)).then(|| {
            let selection = self.selection(row, &own);
            Mention::sieve(first.line, first.column, self.store.table(row), selection)
        })
    }

    /// Whether the reader may drop rows for this rule. It knows no parameters, and keeps the rows that warnings need only
    /// for texts that it knows.
    pub(super) fn may_push_down(&self, rule: &Rule) -> bool {
        self.is_on(rewrites::PUSHDOWN)
            && !rule.mentions.iter().any(|it| matches!(it.what, Mentioned::Parameter(_, true, _)))
    }

    /// The rule's first variable, if no other ranges over its table, and what the rows must satisfy that matter.
    pub(super) fn only_row(&self, rule: &Rule) -> Option<(Var, Formula)> {
        let whole = self.opened(rule.formula.signed().0);
        let (row, body) = match (&rule.head[..], whole.node()) {
            (&[row, ..], _) => (row, rule.formula.clone()),
            ([], Node::Exists(_, row, body)) => (*row, body.clone()),
            _ => return None,
        };
        let table = |it: Var| fo_check_text::identifier(self.store.table(it));
        let is_only =
            row.is_row() && rule.rows.iter().filter(|&&it| table(it) == table(row)).count() == 1;
        (is_only && self.may_push_down(rule)).then_some((row, body))
    }

    fn reads_only_cells(&self, formula: &Formula, stages: &mut usize) -> bool {
        match formula.node() {
            Node::Stage(..) => {
                *stages = stages.saturating_sub(1);
                *stages > 0 && self.reads_only_cells(&self.opened(formula), stages)
            }
            Node::Test(Test::Reach(..)) => false,
            Node::Test(test) => {
                test.terms().into_iter().flat_map(Term::leaves).all(|leaf| match *leaf {
                    Term::Aggregate(number, ..) => {
                        let condition = &self.store.derived(number).0;
                        *stages = stages.saturating_sub(1);
                        *stages > 0
                            && condition.variables.is_empty()
                            && self.reads_only_cells(&condition.body, stages)
                    }
                    _ => matches!(leaf, Term::Cell(..) | Term::Literal(_)),
                })
            }
            Node::Not(_) | Node::And(_) | Node::Or(_) => {
                formula.operands().iter().all(|it| self.reads_only_cells(it, stages))
            }
            _ => false,
        }
    }
}
