//! The commands of `foc`, which is both a program and a part of the Python package.

mod arguments;
mod build;
mod ready;
mod request;
mod rules;

use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use clap::CommandFactory;
use fo_check_data::Rule;
use fo_check_runtime::cli::{
    self, DataArgs, Entry, Extent, RunArgs, Setup, Watch, failure, print, print_line,
};
use fo_check_runtime::{Plan, Result, Structure, tools};
use fo_check_text::printable_path;

pub use arguments::{Cluster, Command};
pub use rules::{Rules, mistake};

use crate::compiler::Compiler;
use crate::explain::Explainer;
use crate::interpret::Interpret;
use fo_check_passes::Layout;
use fo_check_passes::Planned;
use fo_check_passes::normal_form;
pub use request::Request;

pub fn run(command: Command) -> Result<ExitCode> {
    match command {
        Command::Check { cluster: Cluster { address: Some(_), .. }, .. } => {
            return Err(cli::usage(
                "--cluster needs the `foc` of the Python package: pip install \"fo-check[dask]\"",
            ));
        }
        Command::Check { rules, mut args, .. } => {
            let watch = args.report.run.watch();
            let planned = rules.planned(&mut args.report.run, false, &watch)?;
            return with_rules(&planned, |rules| cli::check(rules, &args, watch));
        }
        Command::Query { rules, mut args } => {
            let watch = args.report.run.watch();
            let planned = rules.planned(&mut args.report.run, false, &watch)?;
            rules::spares(&planned.source, args.output.as_deref())?;
            return with_rules(&planned, |rules| cli::query(rules, &args, watch));
        }
        Command::Live { rules, mut args } => {
            let watch = args.report.run.watch();
            let planned = rules.planned(&mut args.report.run, true, &watch)?;
            return with_rules(&planned, |rules| cli::live(rules, &args, watch));
        }
        Command::Explain { rules, mut args, live } => {
            let watch = args.watch();
            let planned = rules.planned(&mut args, live, &watch)?;
            with_rules(&planned, |rules| explain(&planned, rules, (&args, live), &watch))?;
        }
        Command::Compile { rules, output, check, runtime, form } => {
            let compiler = Compiler::new().runtime(&runtime).textbook(form.plan == Plan::Textbook);
            let source = rules.source_for(output.as_deref())?;
            let generated = compiler.generate(source).map_err(mistake)?;
            generated.warnings().iter().for_each(|warning| cli::warn(warning));
            match output {
                Some(path) if check => return compare(generated.code(), &path),
                Some(path) => cli::write_whole(&path, generated.code().as_bytes(), None)?,
                None => print_line(generated.code().trim_end())?,
            }
        }
        Command::Build { rules, output, form } => {
            let watch = Watch::start(None);
            let planned =
                rules::plan(rules.source_for(Some(&output))?, (form.plan, &[]), true, &watch)?;
            build::build(&planned, &output, &watch)?;
        }
        Command::Gaifman { rules } => {
            let (text, warnings) = normal_form(&rules.source()?, Layout::ALL).map_err(mistake)?;
            warnings.iter().for_each(|warning| cli::warn(warning));
            print_line(text.trim_end())?;
        }
        Command::Init { data } => print_line(crate::init::rules_for(&data)?.trim_end())?,
        Command::Rules { name } => print_line(ready::shown(name.as_deref())?)?,
        Command::Inspect { data } => print_each(&data, tools::inspect)?,
        Command::Cover { data, radius, cover } => {
            print_each(&data, |data, out| tools::cover(data, cover, radius, out))?;
        }
        Command::Decompose { data, method } => {
            print_each(&data, |data, out| tools::decompose(data, method, out))?;
        }
        Command::Generate { family, n, percent } => {
            print(|out| tools::generate(family, n, percent, out))?;
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "foc", &mut script);
            print_line(String::from_utf8_lossy(&script).trim_end())?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn with_rules<T>(planned: &Planned, work: impl FnOnce(&[&dyn Rule]) -> T) -> T {
    work(&Vec::from_iter(planned.interpreted().iter().map(|rule| rule as &dyn Rule)))
}

fn print_each(
    data: &DataArgs,
    tool: impl Fn(&Structure, &mut dyn Write) -> Result<()>,
) -> Result<()> {
    let watch = Watch::start(None);
    watch.doing("loading".into());
    print(|out| {
        data.each(&mut |structure| {
            watch.pause();
            tool(&structure, out)
        })
    })
}

/// The status is 1 if the file holds other code. Its line ends do not matter.
fn compare(code: &str, path: &Path) -> Result<ExitCode> {
    let name = printable_path(path);
    let existing =
        std::fs::read(path).map_err(|error| failure(format!("cannot read {name}: {error}")))?;
    if String::from_utf8_lossy(&existing).lines().eq(code.lines()) {
        return Ok(ExitCode::SUCCESS);
    }
    cli::complain(&format!("{name} is stale; run this command again without --check"));
    Ok(ExitCode::from(1))
}

fn explain(
    planned: &Planned,
    rules: &[&dyn Rule],
    (args, live): (&RunArgs, bool),
    watch: &Watch,
) -> Result<()> {
    let setup = Setup::new(args, rules, [false; 2])?;
    let rules = &setup.rules;
    let is_chosen = |name: &str| rules.iter().any(|rule| rule.name() == name);
    let chosen = || planned.plan.rules.iter().filter(|plan| is_chosen(&plan.name));
    if args.data.data.is_empty() {
        let mut explainer = Explainer::new(&planned.plan, args.plan);
        let told = chosen().map(|rule| {
            if live { explainer.maintenance(rule) } else { explainer.rule(rule, None) }
        });
        return print_line(Vec::from_iter(told).join("\n\n"));
    }
    setup.each((0, Extent::Cells, false), watch, &mut |mut loaded| {
        let results = rules.iter().map(|&rule| loaded.answer(rule)).collect::<Result<Vec<_>>>()?;
        let mut explainer = Explainer::new(&planned.plan, args.plan);
        print_line(format_args!("loaded in {:.6} s", loaded.load_time.as_secs_f64()))?;
        chosen().zip(results).try_for_each(|(rule, Entry { rule: runnable, outcome, time })| {
            let (outcome, run) = (outcome?, loaded.run(runnable)?);
            let traces = |step| run.trace(step).cloned();
            let (plan, seconds) = (explainer.rule(rule, Some(&traces)), time.as_secs_f64());
            print_line(format_args!("\n{plan}\n  result, in {seconds:.6} s: {outcome}"))
        })
    })
}
