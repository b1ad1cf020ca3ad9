//! Takes rules and a command's flags, and runs the chosen rules on each structure.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use fo_check_base::Result;
use fo_check_data::{AnyRule, Structure};
use fo_check_exec::{Executor, Options, Outcome, Rule};
use fo_check_text::{composed, nearest, printable};

use crate::{RunArgs, Watch, usage, warn};

/// One run for a structure, and one for each set of added tables that rules name.
pub struct Runs<'s> {
    data: &'s Structure,
    runs: Vec<Executor<'s>>,
}

impl<'s> Runs<'s> {
    /// Makes sure that all the rules fit the data, and gives the warnings too.
    pub fn new(
        data: &'s Structure,
        rules: &[&dyn Rule],
        options: &Options,
    ) -> Result<(Self, Vec<String>)> {
        let own = rules.iter().map(|rule| rule.structure(data)).collect::<Result<Vec<_>>>()?;
        let fits = rules.iter().zip(&own).map(|(rule, data)| rule.fit(data));
        let (warnings, mut runs) =
            (fits.collect::<Result<Vec<_>>>()?.concat(), Vec::<Executor<'_>>::new());
        for &data in &own {
            if runs.iter().all(|run| !std::ptr::eq(run.data(), data)) {
                let sharing = rules.iter().zip(&own).filter(|it| std::ptr::eq(*it.1, data));
                runs.push(Executor::for_rules(
                    data,
                    options,
                    &Vec::from_iter(sharing.map(|it| *it.0)),
                )?);
            }
        }
        Ok((Self { data, runs }, warnings))
    }

    /// The run that a rule has its share in.
    pub fn of(&mut self, rule: &dyn Rule) -> Result<&mut Executor<'s>> {
        let own = rule.structure(self.data)?;
        let run = self.runs.iter_mut().find(|run| std::ptr::eq(run.data(), own));
        run.ok_or_else(|| usage(format!("the data was not loaded for rule `{}`", rule.name())))
    }
}

/// One structure, ready for rules to run on it.
pub struct Loaded<'a, 's> {
    runs: Runs<'s>,
    pub load_time: Duration,
    watch: &'a Watch,
}

impl<'s> Loaded<'_, 's> {
    /// The run that a rule has its share in.
    pub fn run(&mut self, rule: &dyn Rule) -> Result<&mut Executor<'s>> {
        self.runs.of(rule)
    }

    /// Runs a rule, and times it.
    pub fn answer(&mut self, rule: &dyn Rule) -> Result<(Outcome<'s>, Duration)> {
        self.watch.doing(format!("running rule `{}`", rule.name()));
        let start = Instant::now();
        let outcome = rule.answer(self.run(rule)?)?;
        self.watch.pause();
        Ok((outcome, start.elapsed()))
    }
}

impl RunArgs {
    /// Starts the clock of `--timeout`.
    pub fn watch(&self) -> Watch {
        Watch::start(self.timeout)
    }

    /// The rules that `--rule` names, in the file's order; all of them without that flag.
    pub fn select<'r>(&self, rules: &[&'r dyn Rule]) -> Result<Vec<&'r dyn Rule>> {
        let names = || rules.iter().map(|rule| rule.name());
        let wanted: Vec<_> = self.rules.iter().map(|name| composed(name)).collect();
        if let Some(unknown) = wanted.iter().find(|wanted| names().all(|name| name != **wanted)) {
            let near = nearest(unknown, names()).map_or("", |near| near.0);
            let unknown = printable(unknown);
            return Err(usage(format!("there is no rule `{unknown}`; the nearest is `{near}`")));
        }
        let chosen =
            |rule: &&dyn Rule| wanted.is_empty() || wanted.iter().any(|w| w == rule.name());
        Ok(rules.iter().copied().filter(chosen).collect())
    }

    /// 0 is one for each core.
    pub fn threads(&self) -> usize {
        self.threads.map_or(0, usize::from)
    }

    /// The options for these rules, but for the timeout.
    pub fn options(&self, rules: &[&dyn Rule], limit: usize) -> Result<Options> {
        let options = self.cover.into_iter().fold(Options::new(), Options::cover);
        let options = options.plan(self.plan).threads(self.threads()).limit(limit);
        rules.iter().try_fold(options, |options, rule| rule.options(&options))
    }

    /// Loads each structure, makes sure that all the rules fit it, and visits it. Unless it must
    /// be `whole`, only what the rules need is read.
    pub fn each(
        &self,
        rules: &[&dyn Rule],
        (limit, whole): (usize, bool),
        watch: &Watch,
        visit: &mut dyn FnMut(Loaded<'_, '_>) -> Result<()>,
    ) -> Result<()> {
        let (threads, options) = (self.threads(), self.options(rules, limit)?);
        let (mut start, mut warned) = (Instant::now(), HashSet::new());
        watch.doing("loading".into());
        let needing = Vec::from_iter(rules.iter().map(|&rule| rule as &dyn AnyRule));
        self.data.each_for((!whole).then_some(&needing), threads, &mut |data| {
            rules.iter().try_for_each(|rule| rule.structure(&data).map(drop))?;
            let load_time = start.elapsed();
            watch.pause();
            let (mut runs, warnings) = Runs::new(&data, rules, &options)?;
            warnings.iter().filter(|&it| warned.insert(it.clone())).for_each(|it| warn(it));
            runs.runs.iter_mut().for_each(|run| run.listen(warn));
            visit(Loaded { runs, load_time, watch })?;
            start = Instant::now();
            Ok(())
        })
    }
}
