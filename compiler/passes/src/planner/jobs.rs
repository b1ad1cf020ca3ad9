//! Plans the queries that run on one shard of a cluster, each with some terms and formulas about its answers.

use std::sync::Arc;

use fo_check_plan::Id;
use fo_check_plan::Program;
use fo_check_plan::kind::{Entries, Goal, Stage, Values};

use super::Planner;
use crate::diagnostic::{Checked, Span};
use crate::limits;
use crate::logic::{Formula, Term, Var};
use crate::normalise::{Rule, Store};

pub struct Query {
    /// The place of a rule that needs it.
    pub span: Span,
    pub head: Vec<Var>,
    pub formula: Formula,
    pub terms: Vec<Term>,
    /// Each is about the only variable, an element.
    pub marks: Vec<Formula>,
}

/// The steps for one such query.
#[derive(Clone, Debug)]
pub enum Steps {
    /// Its answers, and the elements with each mark.
    Listed(Id<Goal>, Vec<Id<Stage>>),
    /// Its answers, and each term's values for them.
    Measured(Id<Entries>, Vec<Id<Values>>),
}

pub fn plan(store: Store, queries: Vec<Query>) -> Checked<(Arc<Program>, Vec<Steps>)> {
    let mut planner = Planner { store, ..Planner::default() };
    let mut steps = Vec::new();
    for query in queries {
        // Each job has a structure of its own, and so shares no step.
        planner = Planner { store: planner.store, program: planner.program, ..Planner::default() };
        planner.store.forget();
        steps.push(planner.job(query)?);
    }
    Ok((Arc::new(planner.program), steps))
}

impl Planner {
    fn job(&mut self, Query { span, head, formula, terms, marks }: Query) -> Checked<Steps> {
        let steps = if terms.is_empty() {
            let rule = Rule { span, head, formula, ..Rule::default() };
            Steps::Listed(self.goal(&rule), marks.iter().map(|mark| self.stage(mark)).collect())
        } else {
            let entries = self.tuples(&head, &formula, true);
            Steps::Measured(
                entries,
                terms.iter().map(|term| self.measured(entries, &head, term)).collect(),
            )
        };
        if self.store.variables > limits::VARIABLES {
            Err(limits::too_many_variables(span))
        } else {
            Ok(steps)
        }
    }
}
