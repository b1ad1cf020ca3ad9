//! Takes a command's flags and the options of its rules, and settles what runs and how the data is read.

use std::process::ExitCode;

use fo_check_base::{Error, ErrorKind, Result};
use fo_check_data::Rule;
use fo_check_data::{AllTexts, AnyRule, Needs, Reader, check_parameters};
use fo_check_engine::Options;
use fo_check_plan::Mentioned;
use fo_check_plan::parameters::NOW;
use fo_check_text::{composed, nearest, printable};

use crate::terminal::all_warnings;
use crate::{RunArgs, usage};

pub struct Setup<'r> {
    pub(crate) args: &'r RunArgs,
    /// Those that `--rule` names, in the files' order; all of them without that flag.
    pub rules: Vec<&'r dyn Rule>,
    /// For all of the data.
    pub reader: Reader,
    pub is_strict: bool,
    pub keeps_going: bool,
}

/// How much of the data is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// The cells that the rules read.
    Cells,
    /// Also the other cells of the rows among their answers.
    Rows,
    Everything,
}

impl<'r> Setup<'r> {
    /// `given` tells whether the command line has `--strict` and `--keep-going`.
    pub fn new(args: &'r RunArgs, all: &[&'r dyn Rule], given: [bool; 2]) -> Result<Self> {
        let mut needs = Needs::default();
        all.iter().for_each(|rule| rule.add_needs(&mut needs));
        let is_set = |name: &str| {
            needs.flag(name) == Some("true") && args.data.unset.iter().all(|it| it != name)
        };
        let (is_strict, keeps_going) =
            (given[0] || is_set("strict"), given[1] || is_set("keep_going"));
        let reader =
            args.data.reader().threads(args.threads()).keep_going(keeps_going).knowing(needs);
        Ok(Self { args, rules: args.select(all)?, reader, is_strict, keeps_going })
    }

    /// A reader for what the chosen rules need, and perhaps more.
    pub fn reader_for(&self, extent: Extent) -> Reader {
        // A rule mentions the table of its head's first row before any other.
        let tables = |rule: &&dyn Rule| {
            let mentions = rule.mentions().into_iter();
            let tables = mentions.filter_map(|it| {
                if let Mentioned::Rows(table, _) = it.what { Some(table) } else { None }
            });
            tables.take(usize::from(extent == Extent::Rows)).map(|table| AllTexts(Some(table)))
        };
        let shown = Vec::from_iter(self.rules.iter().flat_map(tables));
        let rules = self.rules.iter().map(|&rule| rule as &dyn AnyRule);
        let all = Vec::from_iter(rules.chain(shown.iter().map(|it| it as &dyn AnyRule)));
        if extent == Extent::Everything {
            self.reader.clone()
        } else {
            self.reader.clone().only_for(&all)
        }
    }

    /// What one rule gave, or else the error that ends the whole run.
    pub fn tolerated<T>(&self, outcome: Result<T>) -> Result<Result<T>> {
        match outcome {
            Err(error) if !self.keeps_going || error.kind() == ErrorKind::Stopped => Err(error),
            outcome => Ok(outcome),
        }
    }

    /// Fails if the run is strict, and there were so many warnings.
    pub fn tolerates(&self, warnings: usize) -> Result<()> {
        match warnings {
            1.. if self.is_strict => Err(Error::input(format!(
                "the run is strict, and there {}",
                match warnings {
                    1 => "was a warning".into(),
                    _ => format!("were {warnings} warnings"),
                }
            ))),
            _ => Ok(()),
        }
    }

    /// The command's exit status, once all is reported.
    pub fn status(&self, has_failed: bool, has_erred: bool) -> Result<ExitCode> {
        self.tolerates(all_warnings().len())?;
        Ok(ExitCode::from(if has_erred { 2 } else { has_failed.into() }))
    }
}

impl RunArgs {
    /// The rules that `--rule` names.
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

    /// The options for these rules, but for the timeout.
    pub fn options(&self, rules: &[&dyn Rule], limit: usize) -> Result<Options> {
        let options = self.cover.into_iter().fold(Options::new(), Options::cover);
        let options = options.plan(self.plan).threads(self.threads()).limit(limit);
        let options = self.set.iter().fold(options, |all, (name, it)| all.with(name, it.clone()));
        let options = self.now.iter().fold(options, |all, now| all.with(NOW, now.clone()));
        check_parameters(&options, rules)?;
        rules.iter().try_fold(options, |options, rule| rule.options(&options))
    }

    /// 0 is one for each core.
    pub fn threads(&self) -> usize {
        self.threads.map_or(0, usize::from)
    }

    /// Starts the clock of `--timeout`.
    pub fn watch(&self) -> crate::Watch {
        crate::Watch::start(self.timeout)
    }
}
