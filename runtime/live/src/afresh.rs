//! Checks rules on a whole structure with the executor, and gives what it found in the store's numbers.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use fo_check_base::{Error, Result, Stop, memory};
use fo_check_data::Rule;
use fo_check_data::{Needs, Structure};
use fo_check_engine::{Known, Options, Outcome, Verdict};

use crate::answers::Answers;
use crate::link::{Name, name};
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

pub(crate) type Outcomes<'s> = Vec<(Outcome<'s>, Duration)>;

/// What some rules gave.
#[derive(Default)]
pub(crate) struct Findings {
    /// Each with the time that it took.
    pub found: Vec<(Found, Duration)>,
    /// What the executor has found out on the way, and the symbol of each element there.
    pub known: Vec<(Name, Known)>,
    pub symbols: Vec<u32>,
}

/// Gives each rule's outcome, and what is then known of the stages that maintained views compute too.
pub(crate) fn run<'s>(
    rules: &[&dyn Rule],
    data: &'s Structure,
    options: &Options,
    listener: Option<fn(&str)>,
) -> Result<(Outcomes<'s>, Vec<(Name, Known)>)> {
    let (started, mut outcomes, mut known) = (Instant::now(), Vec::new(), Vec::new());
    let plan = |rule: &dyn Rule| rule.goal().map(|goal| Arc::as_ptr(&goal.0).addr());
    for sharing in rules.chunk_by(|a, b| plan(*a) == plan(*b)) {
        let options = left(&sharing[0].options(options)?.limit(usize::MAX), started);
        let (mut executor, mut stages) =
            (fo_check_data::run_of(data, &options, sharing)?, BTreeMap::new());
        listener.into_iter().for_each(|listener| executor.listen(listener));
        for (definitions, root) in sharing.iter().filter_map(|rule| rule.definitions()) {
            let root = &definitions.roots[root as usize];
            let maintained_views =
                definitions.below(root.witness.into_iter().chain([root.definition])).into_iter();
            stages.extend(maintained_views.filter_map(|it| {
                Some((name(&definitions, it), definitions.all[it as usize].stage?))
            }));
        }
        stages.values().for_each(|&stage| executor.keep(stage));
        for rule in sharing {
            let start = Instant::now();
            outcomes.push((
                rule.answer(&mut executor)?.allowing(rule.about().allowance),
                start.elapsed(),
            ));
        }
        known.extend(
            stages.into_iter().filter_map(|(maintained, stage)| {
                Some((maintained, executor.known(stage)?.clone()))
            }),
        );
    }
    Ok((outcomes, known))
}

/// The options with the time that is left of their timeout.
pub(crate) fn left(options: &Options, started: Instant) -> Options {
    let left = options.settings().timeout.map(|it| it.saturating_sub(started.elapsed()));
    left.into_iter().fold(options.clone(), Options::timeout)
}

impl Findings {
    pub fn of(
        outcomes: &Outcomes<'_>,
        known: Vec<(Name, Known)>,
        store: &Store,
        numbering: Numbering,
    ) -> Result<Self> {
        let found = outcomes
            .iter()
            .map(|(outcome, time)| Ok((Found::of(outcome, store, &numbering)?, *time)));
        Ok(Self { found: found.collect::<Result<_>>()?, known, symbols: numbering.symbols })
    }

    /// Checks some rules on a copy of the data after the batch.
    pub fn on_copy(
        rules: &[&dyn Rule],
        store: &Store,
        options: &Options,
        stop: &Stop,
    ) -> Result<Self> {
        let (started, mut needs, mut wanted) =
            (Instant::now(), Needs::default(), vec![false; store.relations.len()]);
        for &rule in rules {
            rule.add_needs(&mut needs);
            reads(rule, store)?.into_iter().for_each(|relation| wanted[relation] = true);
        }
        let (data, numbering) = store.copy(&needs, &wanted, stop)?;
        let (outcomes, known) = run(rules, &data, &left(options, started), None)?;
        Self::of(&outcomes, known, store, numbering)
    }
}

/// The relations that a rule depends on.
pub(crate) fn reads(rule: &dyn Rule, store: &Store) -> Result<Vec<usize>> {
    let (mut needs, mentions) = (Needs::default(), rule.mentions());
    rule.add_needs(&mut needs);
    let named = mentions.iter().filter_map(|it| it.relation_name()).map(|it| store.relation(it));
    // Facts that give a name several arities make relations such as `P/2`.
    let stem = |relation: usize| store.relations[relation].outline.name.split('/').next();
    let named = named.map(|it| it.map(stem)).collect::<Result<Vec<_>>>()?;
    Ok((0..store.relations.len())
        .filter(|&it| needs.is_everything() || named.contains(&stem(it)))
        .collect())
}

impl Found {
    fn of(outcome: &Outcome<'_>, store: &Store, numbering: &Numbering) -> Result<Self> {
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
        if let [sort] = sorts[..] {
            return Ok(Self::Answers(
                Answers::single(found.tuples().map(|it| numbering.of(sort, it[0]))),
                sorts,
            ));
        }
        memory::afford(ANSWER_BYTES * found.len() as u64, "the answers")?;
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
