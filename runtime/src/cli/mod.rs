//! The `check` and `query` commands, shared by `foc` and the programs that `foc build` makes.

mod draw;
mod report;
mod terminal;

use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::builder::{PathBufValueParser, TypedValueParser};
use clap::{Args, Parser};

pub use terminal::{Output, Watch, complain, finish, warn};

pub use crate::input::DataArgs;
use crate::rule::Outcome;
pub use crate::rule::Rule;
use crate::run::Run;
use crate::text::{nearest, printable};
use crate::{Cover, Error, ErrorKind, Options, Plan, Result, Structure};
use draw::{Drawing, Target};

/// The arguments of every command that runs rules.
#[derive(Args)]
pub struct RunArgs {
    #[command(flatten)]
    pub data: DataArgs,
    /// Run only this rule; may be repeated
    #[arg(long = "rule", value_name = "NAME")]
    pub rules: Vec<String>,
    /// The method; every plan gives the same answers
    #[arg(long, value_enum, default_value = "auto")]
    pub plan: Plan,
    /// How the automaton's pieces are cut: layers, peleg[:K] or balls [default: as suits the data]
    #[arg(long, value_name = "KIND")]
    cover: Option<Cover>,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Stop with an error after this long, loading included
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
}

/// The arguments of `check` and `query`.
#[derive(Args)]
pub struct ReportArgs {
    #[command(flatten)]
    pub run: RunArgs,
    /// Show this many answers of a query [default: 10 for check, all for query]
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    /// Print a line of JSON for each structure
    #[arg(long)]
    json: bool,
}

/// The arguments of `check`.
#[derive(Args)]
pub struct CheckArgs {
    #[command(flatten)]
    pub report: ReportArgs,
    /// Draw the witnesses and the answers shown, with what is around them, to FILE.dot or, with
    /// Graphviz, to FILE.svg
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath,
        value_parser = PathBufValueParser::new().try_map(Target::new))]
    draw: Option<Target>,
}

/// The arguments of `query`.
#[derive(Args)]
pub struct QueryArgs {
    #[command(flatten)]
    pub report: ReportArgs,
    /// In CSV, leave cells as they are even if a spreadsheet would run them as formulas
    #[arg(long)]
    raw: bool,
}

fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a number of seconds above 0")
}

/// A mistake in how a command was called.
pub fn usage(message: impl Into<String>) -> Error {
    Error::input(message)
}

/// A failure of the system around us.
pub fn failure(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::System, message)
}

/// Loads and visits each structure that the arguments name.
pub fn each_structure(
    data: &DataArgs,
    visit: &mut dyn FnMut(Structure) -> Result<()>,
) -> Result<()> {
    if data.data.is_empty() {
        return Err(usage("no data is given: name a file, a folder, NAME=FILE or `-`"));
    }
    data.each(visit)
}

/// One structure, ready for rules to run on it.
pub struct Loaded<'a, 's> {
    pub run: Run<'s>,
    pub load_time: Duration,
    pub watch: &'a Watch,
}

impl<'s> Loaded<'_, 's> {
    /// Runs a rule, and times it.
    pub fn answer(&mut self, rule: &dyn Rule) -> Result<(Outcome<'s>, Duration)> {
        self.watch.doing(format!("running rule `{}`", rule.name()));
        let start = Instant::now();
        let outcome = rule.answer(&mut self.run)?;
        self.watch.pause();
        Ok((outcome, start.elapsed()))
    }
}

impl RunArgs {
    /// The rules that `--rule` names, in the file's order; all of them without that flag.
    pub fn select<'r>(&self, rules: &[&'r dyn Rule]) -> Result<Vec<&'r dyn Rule>> {
        let names = || rules.iter().map(|rule| rule.name());
        let wanted: Vec<_> = self.rules.iter().map(|name| crate::text::composed(name)).collect();
        if let Some(unknown) = wanted.iter().find(|wanted| names().all(|name| name != **wanted)) {
            let near = nearest(unknown, names()).map_or("", |near| near.0);
            let unknown = printable(unknown);
            return Err(usage(format!("there is no rule `{unknown}`; the nearest is `{near}`")));
        }
        let chosen =
            |rule: &&dyn Rule| wanted.is_empty() || wanted.iter().any(|w| w == rule.name());
        Ok(rules.iter().copied().filter(chosen).collect())
    }

    /// Loads each structure, makes sure that all the rules fit it, and visits it.
    pub fn each(
        &self,
        rules: &[&dyn Rule],
        limit: usize,
        visit: &mut dyn FnMut(Loaded<'_, '_>) -> Result<()>,
    ) -> Result<()> {
        let threads = self.threads.map_or(0, usize::from);
        let options = Options { cover: self.cover, ..Options::new() };
        let options = options.plan(self.plan).threads(threads).limit(limit);
        let options = rules.iter().try_fold(options, |options, rule| rule.options(&options))?;
        let (watch, mut warned) = (Watch::start(self.timeout), std::collections::HashSet::new());
        let mut start = Instant::now();
        watch.doing("loading".into());
        each_structure(&self.data, &mut |data| {
            let load_time = start.elapsed();
            watch.pause();
            let fits = rules.iter().map(|rule| rule.fit(&data));
            for warning in fits.collect::<Result<Vec<_>>>()?.into_iter().flatten() {
                if warned.insert(warning.clone()) {
                    warn(&warning);
                }
            }
            visit(Loaded { run: Run::new(&data, &options)?, load_time, watch: &watch })?;
            start = Instant::now();
            Ok(())
        })
    }
}

/// Runs the rules and reports on each. The status is 1 if a check does not hold.
pub fn check(rules: &[&dyn Rule], args: &CheckArgs) -> Result<ExitCode> {
    let CheckArgs { report: args, draw } = args;
    let rules = args.run.select(rules)?;
    let mut drawing = draw.as_ref().map(Drawing::start).transpose()?;
    let status = report(&rules, args, args.limit.unwrap_or(10), drawing.as_mut())?;
    drawing.map_or(Ok(()), Drawing::finish).map(|()| status)
}

fn report(
    rules: &[&dyn Rule],
    args: &ReportArgs,
    limit: usize,
    mut drawing: Option<&mut Drawing<'_>>,
) -> Result<ExitCode> {
    let (mut out, mut failed, mut reports) = (Output::new(), false, 0);
    args.run.each(rules, limit, &mut |mut loaded| {
        let mut entries = Vec::new();
        reports += 1;
        if reports > 1 && !args.json && rules.len() > 1 {
            out.line("")?;
        }
        for &rule in rules {
            let (outcome, time) = loaded.answer(rule)?;
            failed |= matches!(&outcome, Outcome::Verdict(verdict) if !verdict.holds());
            if args.json {
                entries.push(report::json_entry(rule.name(), &outcome, time));
            } else {
                out.line(&report::text(rule.name(), &outcome))?;
            }
            if let Some(drawing) = &mut drawing {
                drawing.add(loaded.run.data, reports, rule, &outcome);
            }
        }
        if args.json { out.line(&report::json_line(loaded.load_time, entries)) } else { Ok(()) }
    })?;
    Ok(ExitCode::from(u8::from(failed)))
}

/// Prints all answers of one query.
pub fn query(rules: &[&dyn Rule], args: &QueryArgs) -> Result<ExitCode> {
    let QueryArgs { report: args, raw } = args;
    let mut queries = args.run.select(rules)?;
    if let Some(check) = queries.iter().find(|rule| !rule.is_query() && !args.run.rules.is_empty())
    {
        return Err(usage(format!("`{}` is a check, not a query; use `check`", check.name())));
    }
    queries.retain(|rule| rule.is_query());
    let &[query] = &queries[..] else {
        let names: Vec<&str> = queries.iter().map(|rule| rule.name()).collect();
        return Err(usage(match names.len() {
            0 => "there is no query among the rules; use `check`".into(),
            _ => format!("choose one query with --rule: {}", names.join(", ")),
        }));
    };
    let limit = args.limit.unwrap_or(usize::MAX);
    if args.json {
        return report(&queries, args, limit, None);
    }
    args.run.each(&queries, limit, &mut |mut loaded| match loaded.answer(query)?.0 {
        Outcome::Answers(answers) => report::csv(&answers, *raw),
        Outcome::Verdict(_) => Ok(()),
    })?;
    Ok(ExitCode::SUCCESS)
}

/// Checks data against the rules that were compiled into this program
#[derive(Parser)]
enum Program {
    /// Run every rule; the exit status is 1 if a check does not hold
    Check(CheckArgs),
    /// Print all answers of one query, as CSV
    Query(QueryArgs),
}

/// The whole of a built program's `main`.
pub fn main(rules: &[&dyn Rule]) -> ExitCode {
    finish(match Program::parse() {
        Program::Check(args) => check(rules, &args),
        Program::Query(args) => query(rules, &args),
    })
}
