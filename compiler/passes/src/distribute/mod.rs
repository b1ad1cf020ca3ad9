//! Normalised rules to operations on the shards of a cluster.
//!
//! Each query becomes a *job*, which the executor runs on a small structure in each shard. Its *anchor*
//! is a variable, or a few, whose values are divided among the shards: the paper's kernels.
//!
//! | module | job |
//! |---|---|
//! | `detach` | gives a job of its own to each part of a formula that can be worked out beforehand |
//! | `reduce` | does so for counts, sums and extremes by key |
//! | `paths` | does so for `connected` |
//! | `ranges` | finds the candidates of each other variable, from those around it |
//! | `cores` | does the same for a variable with no guard |
//! | `gather` | fetches all rows and tuples that the candidates can meet: the paper's halos |
//!
//! A shard's structure is a part of the data. So what a positive atom says there is true, and what it
//! says of candidates is complete.

mod cores;
mod detach;
mod flow;
mod gather;
mod jobs;
mod operations;
mod paths;
mod ranges;
mod reduce;
mod sources;

use fo_check_plan::Mentioned;
use rustc_hash::FxHashMap;

pub use operations::{
    Action, At, Column, Content, Distribution, Goal, Job, Listing, Local, Operation, Output,
    Reducer, Steps, Table, needed,
};

use crate::diagnostic::{Diagnostic, Span};
use crate::logic::{Formula, Var};
use crate::normalise::{Rule, Rules, Store};
use crate::planner::jobs::{self as planner, Query};
use flow::Flow;
use jobs::Wanted;

/// The result of a step that may be refused, with the reason.
type Refusable<T> = Result<T, String>;

#[derive(Default)]
struct Distributor {
    store: Store,
    flow: Flow,
    /// Each job, and its query.
    jobs: Vec<Job>,
    queries: Vec<Query>,
    /// The operation for each job, or the number of one that computes a key, by its canonical form.
    known: FxHashMap<(Vec<Var>, Formula, Vec<Wanted>), At>,
    keys: FxHashMap<(crate::logic::Term, bool), usize>,
    /// The labels of the components along some steps of the store.
    labels: FxHashMap<usize, At>,
    gathering: Vec<(At, String)>,
    /// The place of the present rule, and the symbols that have been written out for it.
    span: Span,
    size: usize,
}

/// Fails with all the rules that are refused.
pub fn distribute(
    Rules { store, rules, .. }: Rules,
    names: &[&str],
) -> Result<Distribution, Vec<Diagnostic>> {
    let mut distributor = Distributor { store, ..Distributor::default() };
    let (mut goals, mut refused) = (Vec::new(), Vec::new());
    for rule in rules.iter().filter(|rule| names.contains(&&*rule.name)) {
        (distributor.span, distributor.size) = (rule.span, 0);
        match distributor.goal(rule) {
            Ok(goal) => goals.push(goal),
            Err(reason) => {
                refused.push(Diagnostic::new(rule.span, refusal(&rule.name, &reason)).help(ADVICE))
            }
        }
    }
    if !refused.is_empty() {
        return Err(refused);
    }
    let Distributor { store, flow, jobs, queries, gathering, .. } = distributor;
    let columns = flow.columns(&Vec::from_iter(goals.iter().flat_map(Goal::roots)), &jobs);
    let (program, steps) = planner::plan(store, queries).map_err(|mistake| vec![mistake])?;
    let columns = columns.into_iter().map(Option::unwrap_or_default).collect();
    Ok(Distribution {
        operations: flow.operations.into_iter().collect(),
        columns,
        gathering,
        jobs,
        program,
        steps,
        goals,
    })
}

/// What to do about a [refusal].
pub const ADVICE: &str = "check such a rule on one machine, and choose the others with --rule";

pub fn refusal(rule: &str, reason: &str) -> String {
    format!("rule `{rule}` cannot be sharded: {reason}")
}

impl Distributor {
    fn goal(&mut self, rule: &Rule) -> Refusable<Goal> {
        if let Some(form) = rule.forms.iter().find(|&&form| form != "median") {
            return Err(format!("a cluster has no `{form}`"));
        }
        let listing = match &rule.head[..] {
            [] => {
                let unit = self.flow.tuples(Action::Constant(String::new()), &[], 1);
                let row = self.row_of(unit);
                self.listing(&[row], &rule.formula)?
            }
            head => self.listing(head, &rule.formula)?,
        };
        let mut steps = Vec::new();
        if let Some(whole) = &rule.witness.whole {
            let mut body = whole.body.clone();
            for &variable in &whole.head {
                let others =
                    Vec::from_iter(whole.head.iter().copied().filter(|&it| it != variable));
                let step = self.store.exists(&others, &body);
                let pin = self.flow.tuples(Action::Pin(self.flow.operations.len()), &[], 1);
                steps.push((self.listing(&[variable], &step)?, pin));
                body = Formula::and([self.is_in(pin, variable), body]);
            }
        }
        let tables = rule.mentions.iter().filter_map(|mention| match &mention.what {
            Mentioned::Rows(table, _) => Some(table),
            _ => None,
        });
        let shown = |table: &String| {
            (
                table.clone(),
                rule.columns_of(self.store.tables.get_index_of(table).map(|sort| sort as u32)),
            )
        };
        let (shown, witness) = (
            tables.map(shown).collect(),
            (!steps.is_empty()).then_some((rule.witness.when, steps)),
        );
        let roots = witness
            .iter()
            .flat_map(|(_, steps)| steps)
            .map(|(step, _)| step.answers)
            .chain([listing.answers]);
        let is_whole = |at: At| {
            matches!(self.flow.operations[at].action, Action::Elements(_) | Action::Links(None))
        };
        let needs_everything =
            needed(|at| &self.flow.operations[at].inputs, roots).into_iter().any(is_whole);
        Ok(Goal { name: rule.name.clone(), needs_everything, listing, witness, shown })
    }

    fn listing(&mut self, head: &[Var], formula: &Formula) -> Refusable<Listing> {
        let answers =
            self.job(head, formula, &Vec::from_iter(head.iter().map(|&it| Wanted::Variable(it))))?;
        let is_row = Vec::from_iter(head.iter().map(|it| it.is_row()));
        let mut inputs = vec![answers];
        if is_row.contains(&false) {
            let named = (0..head.len()).filter(|&at| !is_row[at]);
            let names = Vec::from_iter(named.map(|at| self.flow.keys(answers, &[Column::At(at)])));
            let (names, elements) = (self.flow.union(&names), self.elements());
            inputs.push(self.flow.fetched(elements, names, &[(Column::At(0), Column::At(0))]));
        }
        let action = Action::Leading(is_row);
        let each = self.flow.tuples(action, &inputs, 2 * head.len());
        let facts = self.flow[each].clone();
        let leading = self.flow.add(Action::Leading(Vec::new()), &[each], true, facts);
        let variable = |&it: &Var| {
            (self.store.name(it).into(), it.is_row().then(|| self.store.table(it).into()))
        };
        Ok(Listing { variables: head.iter().map(variable).collect(), answers, leading })
    }
}
