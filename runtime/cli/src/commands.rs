//! The commands `check` and `query`.

use std::process::ExitCode;
use std::time::Duration;

use fo_check_base::Result;
use fo_check_data::Rule;

use crate::running::complain_of;
use crate::{CheckArgs, Entry, Files, QueryArgs, Setup, Watch, print_line, report, usage};

/// Runs the rules and reports on each. The status is 1 if a check does not hold, or a denial has answers.
pub fn check(rules: &[&dyn Rule], args: &CheckArgs, watch: Watch) -> Result<ExitCode> {
    let (setup, mut files) = (args.report.setup(rules)?, Files::start(args)?);
    let (has_failed, has_erred) = report(
        &setup,
        args.report.json,
        (args.limit(), args.quiet, args.draws()),
        watch,
        &mut files,
    )?;
    files.finish()?;
    setup.status(has_failed, has_erred)
}

/// Prints outcomes that were found elsewhere, as [`check`] would have.
pub fn show(args: &CheckArgs, load_time: Duration, entries: &[Entry<'_, '_>]) -> Result<()> {
    complain_of([].iter(), entries.iter().filter_map(|entry| entry.outcome.as_ref().err()));
    if args.report.json {
        return report::json(load_time, entries);
    }
    entries
        .iter()
        .filter(|entry| !args.quiet || report::has_findings(entry))
        .try_for_each(report::text)
}

/// Tells whether a rule has failed, and whether there was an error that the run went on after.
fn report(
    setup: &Setup<'_>,
    is_json: bool,
    (limit, quiet, draws): (usize, bool, bool),
    watch: Watch,
    files: &mut Files<'_>,
) -> Result<(bool, bool)> {
    let (mut has_failed, mut has_erred, mut reports) = (false, false, 0);
    setup.each((limit, draws), &watch, &mut |mut loaded| {
        let (mut entries, mut errors) = (Vec::new(), Vec::new());
        reports += 1;
        if reports > 1 && !is_json && setup.rules.len() > 1 {
            print_line("")?;
        }
        for &rule in &setup.rules {
            let entry = loaded.answer(rule)?;
            has_failed |= entry.holds() == Some(false);
            errors.extend(entry.outcome.as_ref().err().cloned());
            files.add((loaded.data, reports), &entry);
            if is_json {
                entries.push(entry);
            } else if !quiet || report::has_findings(&entry) {
                report::text(&entry)?;
            }
        }
        has_erred |= complain_of(loaded.data.failures(), errors.iter());
        if is_json { report::json(loaded.load_time, &entries) } else { Ok(()) }
    })?;
    Ok((has_failed, has_erred))
}

/// Prints all answers of one query.
pub fn query(rules: &[&dyn Rule], args: &QueryArgs, watch: Watch) -> Result<ExitCode> {
    let QueryArgs { report: args, raw } = args;
    let mut setup = args.setup(rules)?;
    let queries = &mut setup.rules;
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
        let (has_failed, has_erred) =
            report(&setup, true, (limit, false, false), watch, &mut Files::default())?;
        return setup.status(has_failed, has_erred);
    }
    let (mut has_failed, mut has_erred) = (false, false);
    setup.each((limit, false), &watch, &mut |mut loaded| {
        let entry = loaded.answer(query)?;
        has_failed |= entry.holds() == Some(false);
        report::csv(&entry.outcome?.into_answers(), *raw)?;
        has_erred |= complain_of(loaded.data.failures(), [].iter());
        Ok(())
    })?;
    setup.status(has_failed, has_erred)
}
