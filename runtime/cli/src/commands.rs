//! The commands `check` and `query`.

use std::process::ExitCode;

use fo_check_base::Result;
use fo_check_exec::Rule;

use crate::draw::Drawing;
use crate::junit::Junit;
use crate::{CheckArgs, QueryArgs, ReportArgs, Watch, print_line, report, usage};

/// Runs the rules and reports on each. The status is 1 if a check does not hold, or a denial has answers.
pub fn check(rules: &[&dyn Rule], args: &CheckArgs, watch: Watch) -> Result<ExitCode> {
    let CheckArgs { report: args, draw, quiet, junit } = args;
    let rules = args.run.select(rules)?;
    let mut drawing = draw.as_ref().map(Drawing::start).transpose()?;
    let mut junit = junit.as_deref().map(Junit::start).transpose()?;
    let status = report(
        &rules,
        args,
        (args.limit.unwrap_or(10), *quiet),
        watch,
        (drawing.as_mut(), junit.as_mut()),
    )?;
    junit.map_or(Ok(()), Junit::finish)?;
    drawing.map_or(Ok(()), Drawing::finish).map(|()| status)
}

fn report(
    rules: &[&dyn Rule],
    args: &ReportArgs,
    (limit, quiet): (usize, bool),
    watch: Watch,
    (mut drawing, mut junit): (Option<&mut Drawing<'_>>, Option<&mut Junit<'_>>),
) -> Result<ExitCode> {
    let (mut failed, mut reports) = (false, 0);
    args.run.each(rules, (limit, drawing.is_some()), &watch, &mut |mut loaded| {
        let mut entries = Vec::new();
        reports += 1;
        if reports > 1 && !args.json && rules.len() > 1 {
            print_line("")?;
        }
        for &rule in rules {
            let (outcome, time) = loaded.answer(rule)?;
            failed |= report::holds(rule, &outcome) == Some(false);
            if let Some(drawing) = &mut drawing {
                drawing.add(loaded.run(rule)?.data(), reports, rule, &outcome);
            }
            junit.iter_mut().for_each(|junit| junit.add(reports, rule, &outcome, time));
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
        return report(&queries, args, (limit, false), watch, (None, None));
    }
    let mut failed = false;
    args.run.each(&queries, (limit, false), &watch, &mut |mut loaded| {
        let outcome = loaded.answer(query)?.0;
        failed |= report::holds(query, &outcome) == Some(false);
        report::csv(&outcome.into_answers(), *raw)
    })?;
    Ok(ExitCode::from(u8::from(failed)))
}
