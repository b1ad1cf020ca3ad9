//! Runs the chosen rules on each structure.

use std::collections::{HashMap, HashSet};
use std::time::{Duration, Instant};

use fo_check_base::{Error, Result};
use fo_check_data::Rule;
use fo_check_data::Structure;
use fo_check_engine::{Executor, Options, Outcome};

use crate::{Extent, Setup, Watch, complain, usage, warn};

/// What came of one rule. It is an error only if the run keeps going.
pub struct Entry<'r, 's> {
    pub rule: &'r dyn Rule,
    pub outcome: Result<Outcome<'s>>,
    pub time: Duration,
}

/// One run for a structure, and one for each set of added tables that rules name.
pub struct Runs<'a, 's> {
    setup: &'a Setup<'a>,
    data: &'s Structure,
    runs: Vec<Executor<'s>>,
    /// By name, the rules that do not fit the data.
    unfit: HashMap<&'a str, Error>,
    listener: Option<fn(&str)>,
}

impl<'a, 's> Runs<'a, 's> {
    /// Makes sure that the rules fit the data, and gives the warnings too. A `listener` gets those of the runs.
    pub fn new(
        setup: &'a Setup<'a>,
        data: &'s Structure,
        options: &Options,
        listener: Option<fn(&str)>,
    ) -> Result<(Self, Vec<String>)> {
        let (mut groups, mut unfit, mut warnings) =
            (Vec::<(&Structure, Vec<_>)>::new(), HashMap::new(), Vec::new());
        for &rule in &setup.rules {
            match setup.tolerated(
                rule.structure(data).and_then(|own| Ok((own, rule.fit(own, options)?))),
            )? {
                Ok((own, told)) => {
                    warnings.extend(told);
                    match groups.iter_mut().find(|group| std::ptr::eq(group.0, own)) {
                        Some(group) => group.1.push(rule),
                        None => groups.push((own, vec![rule])),
                    }
                }
                Err(error) => _ = unfit.insert(rule.name(), error),
            }
        }
        let runs = groups
            .iter()
            .map(|(data, rules)| fo_check_data::run_of(data, options, rules))
            .collect::<Result<_>>()?;
        Ok((Self { setup, data, runs, unfit, listener }, warnings))
    }

    /// The run that a rule has its share in.
    pub fn of(&mut self, rule: &dyn Rule) -> Result<&mut Executor<'s>> {
        self.unfit.get(rule.name()).map_or(Ok(()), |error| Err(error.clone()))?;
        let own = rule.structure(self.data)?;
        let run = self.runs.iter_mut().find(|run| std::ptr::addr_eq(run.data(), own));
        run.ok_or_else(|| usage(format!("the data was not loaded for rule `{}`", rule.name())))
    }

    /// Runs a rule, and times it.
    pub fn answer<'r>(&mut self, rule: &'r dyn Rule) -> Result<Entry<'r, 's>> {
        let (start, listener) = (Instant::now(), self.listener);
        let outcome = self.of(rule).and_then(|run| {
            listener.into_iter().for_each(|listener| run.listen(listener));
            // What a failed rule leaves behind is of no use to the others.
            rule.answer(run).map(|it| it.allowing(rule.about().allowance)).inspect_err(|_| {
                Executor::new(run.data(), run.options()).into_iter().for_each(|new| *run = new)
            })
        });
        Ok(Entry { rule, outcome: self.setup.tolerated(outcome)?, time: start.elapsed() })
    }
}

/// Prints the errors of the data and of some rules, each once, and tells whether there are any.
pub fn complain_of<'e>(
    data: impl Iterator<Item = &'e Error>,
    entries: impl Iterator<Item = &'e Error>,
) -> bool {
    let mut told = HashSet::new();
    data.chain(entries)
        .map(Error::to_string)
        .filter(|it| told.insert(it.clone()))
        .for_each(|it| complain(&it));
    !told.is_empty()
}

/// One structure, ready for rules to run on it.
pub struct Loaded<'a, 's> {
    runs: Runs<'a, 's>,
    pub data: &'s Structure,
    pub load_time: Duration,
    watch: &'a Watch,
}

impl<'s> Loaded<'_, 's> {
    /// The run that a rule has its share in.
    pub fn run(&mut self, rule: &dyn Rule) -> Result<&mut Executor<'s>> {
        self.runs.of(rule)
    }

    pub fn answer<'r>(&mut self, rule: &'r dyn Rule) -> Result<Entry<'r, 's>> {
        self.watch.doing(format!("running rule `{}`", rule.name()));
        self.runs.answer(rule).inspect(|_| self.watch.pause())
    }
}

impl Setup<'_> {
    /// Loads each structure, makes sure that the rules fit it, and visits it. If a report `cites`, its failures
    /// have the values of their aggregates.
    pub fn each(
        &self,
        (limit, extent, cites): (usize, Extent, bool),
        watch: &Watch,
        visit: &mut dyn FnMut(Loaded<'_, '_>) -> Result<()>,
    ) -> Result<()> {
        let (options, mut start, mut warned) =
            (self.args.options(&self.rules, limit)?.citing(cites), Instant::now(), HashSet::new());
        watch.doing("loading".into());
        self.args.data.each_with(&self.reader_for(extent), &mut |data| {
            self.rules.iter().for_each(|rule| _ = rule.structure(&data));
            let load_time = start.elapsed();
            watch.pause();
            let (runs, warnings) = Runs::new(self, &data, &options, Some(warn))?;
            warnings.iter().filter(|&it| warned.insert(it.clone())).for_each(|it| warn(it));
            visit(Loaded { runs, data: &data, load_time, watch })?;
            start = Instant::now();
            Ok(())
        })
    }
}
