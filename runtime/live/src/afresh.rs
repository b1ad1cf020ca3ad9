//! Checks rules on a whole structure with the executor, and gives what it found in the store's numbers.

use std::sync::Arc;
use std::time::{Duration, Instant};

use fo_check_base::{Error, Result, memory};
use fo_check_data::Structure;
use fo_check_exec::{Executor, Known, Options, Outcome, Rule, Verdict};
use fo_check_plan::Id;
use fo_check_plan::kind::Stage;

use crate::answers::Answers;
use crate::store::{Numbering, Sort, Store, Tuple};

/// Roughly the memory of an answer with several variables, while its table grows.
const ANSWER_BYTES: u64 = 80;

/// A witness's variables, each with its sort and its value.
pub(crate) type Witness = Vec<(String, Sort, u32)>;

pub(crate) enum Found {
    Verdict(bool, Witness),
    /// With the sort of each variable.
    Answers(Answers, Vec<Sort>),
}

/// A rule, with the stages of its plan that some gauges compute too.
pub(crate) struct Asked<'a> {
    pub rule: &'a dyn Rule,
    pub stages: &'a [(usize, Id<Stage>)],
}

/// What some rules gave, and how long each took.
pub(crate) struct Run<'s> {
    pub outcomes: Vec<(Outcome<'s>, Duration)>,
    /// What the executor has found out on the way, by gauge.
    pub known: Vec<(usize, Known)>,
}

pub(crate) fn run<'s>(
    rules: &[Asked<'_>],
    data: &'s Structure,
    options: &Options,
    listener: Option<fn(&str)>,
) -> Result<Run<'s>> {
    let mut run = Run { outcomes: Vec::new(), known: Vec::new() };
    let (started, plan) =
        (Instant::now(), |it: &Asked<'_>| it.rule.goal().map(|goal| Arc::as_ptr(&goal.0).addr()));
    for sharing in rules.chunk_by(|a, b| plan(a) == plan(b)) {
        let options = sharing[0].rule.options(options)?.limit(usize::MAX);
        let left = options.settings().timeout.map(|it| it.saturating_sub(started.elapsed()));
        let options = left.into_iter().fold(options, Options::timeout);
        let mut executor =
            Executor::for_rules(data, &options, &Vec::from_iter(sharing.iter().map(|it| it.rule)))?;
        listener.into_iter().for_each(|listener| executor.listen(listener));
        let stages =
            std::collections::BTreeMap::from_iter(sharing.iter().flat_map(|it| it.stages).copied());
        stages.values().for_each(|&stage| executor.keep(stage));
        for Asked { rule, .. } in sharing {
            let start = Instant::now();
            run.outcomes.push((rule.answer(&mut executor)?, start.elapsed()));
        }
        run.known.extend(
            stages
                .into_iter()
                .filter_map(|(gauge, stage)| Some((gauge, executor.known(stage)?.clone()))),
        );
    }
    Ok(run)
}

impl Found {
    pub fn of(outcome: &Outcome<'_>, store: &Store, numbering: &Numbering) -> Result<Self> {
        let found = match outcome {
            Outcome::Verdict(verdict) => {
                return Ok(Self::Verdict(verdict.holds(), witness(verdict, store, numbering)?));
            }
            Outcome::Answers(found) => found,
        };
        let sort =
            |variable: usize| found.table(variable).map(|table| store.relation(table)).transpose();
        let (sorts, mut answers) = (
            (0..found.variables().len()).map(sort).collect::<Result<Vec<_>>>()?,
            Answers::default(),
        );
        memory::afford(
            if sorts.len() > 1 { ANSWER_BYTES * found.len() as u64 } else { 0 },
            "the answers",
        )?;
        for tuple in found.tuples() {
            answers.set(
                &Tuple::from_iter(
                    sorts.iter().zip(tuple).map(|(&sort, &it)| numbering.of(sort, it)),
                ),
                true,
            );
        }
        Ok(Self::Answers(answers, sorts))
    }
}

fn witness(verdict: &Verdict, store: &Store, numbering: &Numbering) -> Result<Witness> {
    let mut rows = verdict.rows().iter().peekable();
    let value = |(variable, name): &(String, String)| {
        let found = match rows.next_if(|row| row.name() == name).and_then(|_| name.rsplit_once('#'))
        {
            Some((table, number)) => {
                let sort = Some(store.relation(table)?);
                number.parse::<u32>().ok().map(|number| (sort, numbering.of(sort, number - 1)))
            }
            None => store.symbols.find(name).map(|symbol| (None, symbol)),
        };
        let (sort, value) = found.ok_or_else(|| Error::input("a witness is not in the data"))?;
        Ok((variable.clone(), sort, value))
    };
    verdict.witness().unwrap_or_default().iter().map(value).collect()
}
