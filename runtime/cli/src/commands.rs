//! The commands `check` and `query`.

use std::process::ExitCode;
use std::time::Duration;

use fo_check_base::Result;
use fo_check_data::Rule;

use crate::export::Destination;
use crate::report::Printer;
use crate::running::complain_of;
use crate::terminal::all_warnings;
use crate::{CheckArgs, Entry, Extent, Files, QueryArgs, Setup, Watch, json, print_line, usage};

/// Runs the rules and reports on each. The status is 1 if a check or a denial does not hold.
pub fn check(rules: &[&dyn Rule], args: &CheckArgs, watch: Watch) -> Result<ExitCode> {
    let (setup, mut files) = (args.report.setup(rules)?, Files::start(args)?);
    let mut printer = (!args.report.json).then(|| Printer::new(args));
    let (has_failed, has_erred) =
        report(&setup, printer.as_mut(), (args.kept(), args.extent(), true), watch, &mut files)?;
    printer.map_or(Ok(()), Printer::finish)?;
    files.finish(&all_warnings())?;
    setup.status(has_failed, has_erred)
}

/// Prints outcomes that were found elsewhere, as [`check`] would have.
pub fn show(args: &CheckArgs, load_time: Duration, entries: &[Entry<'_, '_>]) -> Result<()> {
    complain_of([].iter(), entries.iter().filter_map(|entry| entry.outcome.as_ref().err()));
    if args.report.json {
        return json::print(load_time, entries);
    }
    let mut printer = Printer::new(args);
    entries.iter().try_for_each(|entry| printer.print(entry))?;
    printer.finish()
}

/// Without a printer it is JSON. Tells whether a rule has failed, and whether there was an error that the run went on
/// after.
fn report(
    setup: &Setup<'_>,
    mut printer: Option<&mut Printer<'_>>,
    wanted: (usize, Extent, bool),
    watch: Watch,
    files: &mut Files<'_>,
) -> Result<(bool, bool)> {
    let (mut has_failed, mut has_erred, mut reports) = (false, false, 0);
    setup.each(wanted, &watch, &mut |mut loaded| {
        let (mut entries, mut errors) = (Vec::new(), Vec::new());
        reports += 1;
        if reports > 1 && printer.is_some() && setup.rules.len() > 1 {
            print_line("")?;
        }
        for &rule in &setup.rules {
            let entry = loaded.answer(rule)?;
            has_failed |= entry.holds() == Some(false);
            errors.extend(entry.outcome.as_ref().err().cloned());
            files.add((loaded.data, reports), &entry);
            match &mut printer {
                Some(printer) => printer.print(&entry)?,
                None => entries.push(entry),
            }
        }
        has_erred |= complain_of(loaded.data.failures(), errors.iter());
        if printer.is_none() { json::print(loaded.load_time, &entries) } else { Ok(()) }
    })?;
    Ok((has_failed, has_erred))
}

/// Writes all answers of one query, or its rows.
pub fn query(rules: &[&dyn Rule], all: &QueryArgs, watch: Watch) -> Result<ExitCode> {
    let args = &all.report;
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
            report(&setup, None, (limit, Extent::Cells, false), watch, &mut Files::default())?;
        return setup.status(has_failed, has_erred);
    }
    let (mut has_failed, mut has_erred) = (false, false);
    let (mut destination, extent) =
        (Destination::new(all)?, if all.rows { Extent::Rows } else { Extent::Cells });
    setup.each((limit, extent, false), &watch, &mut |mut loaded| {
        let entry = loaded.answer(query)?;
        has_failed |= entry.holds() == Some(false);
        destination.write(
            query.name(),
            query.structure(loaded.data)?,
            &entry.outcome?.into_answers(),
        )?;
        has_erred |= complain_of(loaded.data.failures(), [].iter());
        Ok(())
    })?;
    setup.status(has_failed, has_erred)
}
