//! Takes the arguments of `foc check`, and gives the planned rules with their flags. Python's keywords
//! become such arguments, so both have the same checks and messages.

use std::ffi::OsString;

use clap::Parser;
use fo_check_data::{Reader, Rule, Structure};
use fo_check_passes::{Planned, Source};
use fo_check_plan::parameters::NOW;
use fo_check_runtime::cli::{CheckArgs, Entry, Setup, usage};
use fo_check_runtime::{Cancel, Options, Result};

use super::Command;
use super::rules::quietly;
use crate::interpret::{Interpret, Interpreted};

pub struct Request {
    pub arguments: Vec<OsString>,
    pub flags: CheckArgs,
    pub planned: Planned,
    all: Vec<Interpreted>,
    /// As the flags and the rules' options say.
    reader: Reader,
}

impl Request {
    /// The rules are read as the arguments say, unless they are given.
    pub fn new(
        mut arguments: Vec<OsString>,
        source: Option<Source>,
        is_live: bool,
    ) -> Result<Self> {
        let first_lines = |error: clap::Error| {
            let text = error.to_string();
            usage(text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: "))
        };
        let Command::Check { rules, args: mut flags, .. } =
            Command::try_parse_from(&arguments).map_err(first_lines)?
        else {
            return Err(usage("these are not the arguments of `foc check`"));
        };
        // Whoever gets these arguments later has the same instant.
        if flags.report.run.now.is_none() {
            flags.report.run.now =
                Options::new().from_now().settings().parameters.get(NOW).cloned();
            arguments.splice(
                2..2,
                flags.report.run.now.iter().map(|it| format!("--now={}", it.text).into()),
            );
        }
        let rules = rules.before(&mut flags.report.run)?;
        let source = source.map_or_else(|| rules.source(), Ok)?;
        let planned = quietly(source, (flags.report.run.plan, &flags.report.run.rules), is_live)?;
        let mut parsed =
            Self { arguments, flags, all: planned.interpreted(), planned, reader: Reader::new() };
        parsed.reader = parsed.flags.report.setup(&parsed.all())?.reader;
        Ok(parsed)
    }

    fn all(&self) -> Vec<&dyn Rule> {
        self.all.iter().map(|rule| rule as &dyn Rule).collect()
    }

    pub fn setup(&self, cancel: &Cancel) -> Result<Setup<'_>> {
        let mut setup = self.flags.report.setup(&self.all())?;
        setup.reader = self.reader(cancel);
        Ok(setup)
    }

    /// Those of the rules, of the data, and of how they `fit`. An input's error is one too, if no rule has it.
    pub fn warnings(
        &self,
        data: &Structure,
        entries: &[Entry<'_, '_>],
        fit: &[String],
    ) -> Vec<String> {
        let untold = data
            .failures()
            .filter(|&error| entries.iter().all(|it| it.outcome.as_ref().err() != Some(error)));
        [
            &self.planned.warnings[..],
            &Vec::from_iter(untold.map(ToString::to_string)),
            data.warnings(),
            fit,
        ]
        .concat()
    }

    /// The rules that were chosen.
    pub fn rules(&self) -> Result<Vec<&dyn Rule>> {
        self.flags.report.run.select(&self.all())
    }

    /// Each run has threads of its own, as a shared pool would be dead in a forked process.
    fn threads(&self) -> usize {
        fo_check_base::parallel::threads(self.flags.report.run.threads())
    }

    pub fn reader(&self, cancel: &Cancel) -> Reader {
        self.reader.clone().threads(self.threads()).cancel(cancel)
    }

    pub fn options(&self, cancel: &Cancel) -> Result<Options> {
        let options = self.flags.report.run.options(&self.rules()?, self.flags.kept())?;
        Ok(options.threads(self.threads()).cancel(cancel))
    }

    pub fn inputs(&self) -> &[OsString] {
        &self.flags.report.run.data.data
    }

    /// The tables that the chosen rules name.
    pub fn tables(&self) -> Vec<String> {
        let mentions = self.rules().into_iter().flatten().flat_map(Rule::mentions);
        mentions.filter_map(|it| it.relation_name().map(String::from)).collect()
    }
}
