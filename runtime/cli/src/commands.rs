//! The commands `check` and `query`.

use std::process::ExitCode;
use std::time::Duration;

use fo_check_base::Result;
use fo_check_exec::{Outcome, Rule};

use crate::{CheckArgs, Files, QueryArgs, ReportArgs, Watch, print_line, report, usage};

/// Runs the rules and reports on each. The status is 1 if a check does not hold, or a denial has answers.
pub fn check(rules: &[&dyn Rule], args: &CheckArgs, watch: Watch) -> Result<ExitCode> {
    let (rules, mut files) = (args.report.run.select(rules)?, Files::start(args)?);
    let status = report(&rules, &args.report, (args.limit(), args.quiet), watch, &mut files)?;
    files.finish().map(|()| status)
}

/// Prints outcomes that were found elsewhere, as [`check`] would have.
pub fn show(
    args: &CheckArgs,
    load_time: Duration,
    entries: &[(&dyn Rule, Outcome<'_>, Duration)],
) -> Result<()> {
    if args.report.json {
        return report::json(load_time, entries);
    }
    let mut shown = entries.iter().filter(|entry| !args.quiet || report::has_findings(&entry.1));
    shown.try_for_each(|entry| report::text(entry.0, &entry.1))
}

fn report(
    rules: &[&dyn Rule],
    args: &ReportArgs,
    (limit, quiet): (usize, bool),
    watch: Watch,
    files: &mut Files<'_>,
) -> Result<ExitCode> {
    let (mut failed, mut reports) = (false, 0);
    args.run.each(rules, (limit, files.draws()), &watch, &mut |mut loaded| {
        let mut entries = Vec::new();
        reports += 1;
        if reports > 1 && !args.json && rules.len() > 1 {
            print_line("")?;
        }
        for &rule in rules {
            let (outcome, time) = loaded.answer(rule)?;
            failed |= report::holds(rule, &outcome) == Some(false);
            files.add((loaded.run(rule)?.data(), reports), rule, &outcome, time);
            if args.json {
                entries.push((rule, outcome, time));
            } else if !quiet || report::has_findings(&outcome) {
                report::text(rule, &outcome)?;
            }
        }
        if args.json { report::json(loaded.load_time, &entries) } else { Ok(()) }
    })?;
    Ok(ExitCode::from(u8::from(failed)))
}

/// Prints all answers of one query.
pub fn query(rules: &[&dyn Rule], args: &QueryArgs, watch: Watch) -> Result<ExitCode> {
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
        return report(&queries, args, (limit, false), watch, &mut Files::default());
    }
    let mut failed = false;
    args.run.each(&queries, (limit, false), &watch, &mut |mut loaded| {
        let outcome = loaded.answer(query)?.0;
        failed |= report::holds(query, &outcome) == Some(false);
        report::csv(&outcome.into_answers(), *raw)
    })?;
    Ok(ExitCode::from(u8::from(failed)))
}
