//! `foc`: checks first-order rules on data, and compiles them to Rust.

mod arguments;
mod build;
mod rules;

use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use fo_check_compiler::Compiler;
use fo_check_compiler::internal::{Explainer, Planned, normal_form, write_whole};
use fo_check_runtime::cli::{self, DataArgs, Output, Rule, RunArgs, Watch, failure};
use fo_check_runtime::internal::{Outcome, printable};
use fo_check_runtime::{Plan, Result, Structure, tools};

use arguments::Command;
use rules::mistake;

fn main() -> ExitCode {
    cli::finish(run(Command::parse()))
}

fn run(command: Command) -> Result<ExitCode> {
    match command {
        Command::Check { rules, mut args } => {
            with_rules(&rules.planned(&mut args.report.run)?, |rules| cli::check(rules, &args))
        }
        Command::Query { rules, mut args } => {
            with_rules(&rules.planned(&mut args.report.run)?, |rules| cli::query(rules, &args))
        }
        Command::Explain { rules, mut args } => {
            let planned = rules.planned(&mut args)?;
            with_rules(&planned, |rules| explain(&planned, rules, &args))
        }
        Command::Compile { rules, output, check, runtime, form } => {
            let compiler = Compiler::new().runtime(&runtime).textbook(form.plan == Plan::Textbook);
            let source = rules.source_for(output.as_deref())?;
            let generated = compiler.generate(source).map_err(mistake)?;
            generated.warnings().iter().for_each(|warning| cli::warn(warning));
            deliver(generated.code(), output.as_deref(), check)
        }
        Command::Build { rules, output, form } => {
            build::build(&rules::plan(rules.source_for(Some(&output))?, form.plan)?, &output)
        }
        Command::Gaifman { rules } => {
            let (text, warnings) = normal_form(&rules.source()?).map_err(mistake)?;
            warnings.iter().for_each(|warning| cli::warn(warning));
            print(&text)
        }
        Command::Inspect { data } => print_each(&data, tools::inspect),
        Command::Cover { data, radius, cover } => {
            print_each(&data, |data, out| tools::cover(data, cover, radius, out))
        }
        Command::Decompose { data, method } => {
            print_each(&data, |data, out| tools::decompose(data, method, out))
        }
        Command::Generate { family, n, percent } => {
            Output::print(|out| tools::generate(family, n, percent, out))
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "foc", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    }
}

fn with_rules(
    planned: &Planned,
    work: impl FnOnce(&[&dyn Rule]) -> Result<ExitCode>,
) -> Result<ExitCode> {
    work(&Vec::from_iter(planned.interpreted().iter().map(|rule| rule as &dyn Rule)))
}

fn print(text: &str) -> Result<ExitCode> {
    Output::new().line(text.trim_end()).map(|()| ExitCode::SUCCESS)
}

fn print_each(
    data: &DataArgs,
    print: impl Fn(&Structure, &mut dyn std::io::Write) -> Result<()>,
) -> Result<ExitCode> {
    let watch = Watch::start(None);
    watch.doing("loading".into());
    Output::print(|out| {
        cli::each_structure(data, &mut |structure| {
            watch.pause();
            print(&structure, out)
        })
    })
}

/// Prints the code, writes it, or makes sure that a file already holds it.
fn deliver(code: &str, output: Option<&Path>, check: bool) -> Result<ExitCode> {
    let Some(path) = output else { return print(code) };
    if !check {
        return write_whole(path, code.as_bytes(), None)
            .map(|()| ExitCode::SUCCESS)
            .map_err(mistake);
    }
    let name = printable(&path.display().to_string()).into_owned();
    let existing =
        std::fs::read(path).map_err(|error| failure(format!("cannot read {name}: {error}")))?;
    if String::from_utf8_lossy(&existing).lines().eq(code.lines()) {
        return Ok(ExitCode::SUCCESS);
    }
    cli::complain(&format!("{name} is stale; run this command again without --check"));
    Ok(ExitCode::from(1))
}

fn explain(planned: &Planned, rules: &[&dyn Rule], args: &RunArgs) -> Result<ExitCode> {
    let (rules, mut out) = (args.select(rules)?, Output::new());
    let chosen = || {
        planned
            .program
            .rules
            .iter()
            .filter(|plan| rules.iter().any(|rule| rule.name() == plan.name))
    };
    if args.data.data.is_empty() {
        let mut explainer = Explainer::new(&planned.program);
        return print(
            &Vec::from_iter(chosen().map(|rule| explainer.rule(rule, None))).join("\n\n"),
        );
    }
    args.each(&rules, 0, &mut |mut loaded| {
        let results = rules.iter().map(|&rule| loaded.answer(rule)).collect::<Result<Vec<_>>>()?;
        let mut explainer = Explainer::new(&planned.program);
        out.line(&format!("loaded in {:.6} s", loaded.load_time.as_secs_f64()))?;
        chosen().zip(results).try_for_each(|(rule, (outcome, time))| {
            let result = match outcome {
                Outcome::Verdict(verdict) => verdict.to_string(),
                Outcome::Answers(answers) => answers.to_string(),
            };
            let plan = explainer.rule(rule, Some(&loaded.run));
            out.line(&format!("\n{plan}\n  result, in {:.6} s: {result}", time.as_secs_f64()))
        })
    })?;
    Ok(ExitCode::SUCCESS)
}
