//! The command `live`: the report of `check --json`, and then a line in reply to each batch of edits.

use std::io::{self, Write};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use fo_check_base::{Error, Result};
use fo_check_data::Structure;
use fo_check_engine::{Options, Outcome};
use fo_check_live::{Live, Start, Status};

use crate::output::{Buffer, Json, buffer, buffered, separated, unwritten};
use crate::running::complain_of;
use crate::terminal::{all_warnings, print_buffered};
use crate::{CheckArgs, Entry, Files, Setup, Watch, edits, failure, json, print, usage, warn};

/// For each rule that could not start, its name and the error.
type Errors = Vec<Option<(String, Error)>>;

/// Keeps the rules up to date until the input ends. The status is that of `check` on the data as it is then.
pub fn live(
    rules: &[&dyn fo_check_data::Rule],
    args: &CheckArgs,
    watch: Watch,
) -> Result<ExitCode> {
    let setup = args.report.setup(rules)?;
    let (mut live, errors, has_erred) = start(&setup, args, watch)?;
    let (mut input, mut line, nulls) = (io::stdin().lock(), Vec::new(), setup.reader.nulls());
    print(|out| {
        let (out, mut number) = (&mut buffer(out), 0u64);
        while let Some(read) = edits::next_line(&mut input, &mut line)
            .map_err(|error| failure(format!("cannot read the edits: {error}")))?
        {
            number += 1;
            let applied = read.and_then(|line| edits::batch(line, nulls)).and_then(|batch| {
                let start = Instant::now();
                live.apply(&batch).map(|_| start.elapsed())
            });
            let written = match applied {
                Ok(time) => reply(out, time, live.rules(), &errors),
                Err(error) => {
                    writeln!(out, "{{\"error\":{}}}", Json(&format!("line {number}: {error}")))
                }
            };
            written.and_then(|()| out.flush()).map_err(unwritten)?;
        }
        Ok(())
    })?;
    setup.status(!live.holds(), has_erred)
}

/// Checks the rules once, with an entry for each. Those with an error are not kept up to date.
pub fn started<'r, 's>(
    setup: &Setup<'r>,
    data: &'s Structure,
    options: &Options,
    listener: Option<fn(&str)>,
) -> Result<(Start, Vec<Entry<'r, 's>>)> {
    let fit = |rule: &&dyn fo_check_data::Rule| match setup.keeps_going {
        true => setup
            .tolerated(rule.structure(data).and_then(|own| rule.fit(own, options)))
            .map(Result::err),
        false => Ok(None),
    };
    let errors = setup.rules.iter().map(fit).collect::<Result<Vec<_>>>()?;
    let fitting =
        Vec::from_iter(setup.rules.iter().zip(&errors).filter(|it| it.1.is_none()).map(|it| *it.0));
    let (start, outcomes) = Start::new(&fitting, data, options, listener)?;
    let mut outcomes = outcomes.into_iter();
    let entry = |(&rule, error): (_, Option<Error>)| {
        let (mut outcome, time) = error.map_or_else(
            || outcomes.next().map(|it| (Ok(it.0), it.1)),
            |it| Some((Err(it), Duration::ZERO)),
        )?;
        if let Ok(Outcome::Answers(answers)) = &mut outcome {
            answers.truncate(options.settings().limit);
        }
        Some(Entry { rule, outcome, time })
    };
    Ok((start, setup.rules.iter().zip(errors).filter_map(entry).collect()))
}

/// Loads the data, and gives the first report. The watch ends here, as each batch has a timeout of its own. Also
/// tells whether there was an error that the run went on after.
fn start(setup: &Setup<'_>, all: &CheckArgs, watch: Watch) -> Result<(Live, Errors, bool)> {
    let (args, start) = (&all.report, Instant::now());
    let is_stdin = |input: &std::ffi::OsString| {
        input.to_str().is_some_and(|it| it == "-" || it.ends_with("=-"))
    };
    if args.run.data.data.iter().any(is_stdin) {
        return Err(usage("standard input is for the edits, so the data must come from files"));
    }
    let mut files = Files::start(all)?;
    watch.doing("loading".into());
    let data = setup.reader.clone().lean().open_all(args.run.data.inputs()?)?;
    data.warnings().iter().for_each(|warning| warn(warning));
    let load_time = start.elapsed();
    watch.doing("running the rules".into());
    let options = args
        .run
        .timeout
        .into_iter()
        .fold(args.run.options(&setup.rules, all.limit())?, Options::timeout);
    let (start, entries) = started(setup, &data, &options, Some(warn))?;
    entries.iter().for_each(|entry| files.add((&data, 1), entry));
    files.finish(&all_warnings())?;
    let errors = Errors::from_iter(
        entries.iter().map(|it| Some((it.rule.name().into(), it.outcome.as_ref().err()?.clone()))),
    );
    let has_erred = complain_of(data.failures(), errors.iter().flatten().map(|it| &it.1));
    // The report waits until edits can be taken, but the structure need not.
    let mut first = Vec::new();
    buffered(&mut first, |out| json::line(out, load_time, &entries))?;
    drop(entries);
    drop(data);
    watch.doing("preparing for edits".into());
    let live = Live::from_start(start, &options)?;
    drop(watch);
    print_buffered(|out| out.write_all(&first)).map(|()| (live, errors, has_erred))
}

fn reply(out: &mut Buffer, time: Duration, rules: &[Status], errors: &Errors) -> io::Result<()> {
    write!(out, "{{\"seconds\":{:?},\"rules\":[", time.as_secs_f64())?;
    let mut rules = rules.iter();
    separated(out, ",", errors, |out, error| {
        if let Some((name, error)) = error {
            return json::error(out, name, error);
        }
        let Some(rule) = rules.next() else { return Ok(()) };
        write!(out, "{{\"name\":{},", Json(rule.name()))?;
        rule.holds().iter().try_for_each(|holds| write!(out, "\"holds\":{holds},"))?;
        match rule.count() {
            None => json::witness(out, rule.witness())?,
            Some(count) => {
                write!(out, "\"count\":{count},\"added\":")?;
                json::tuples(out, rule.added())?;
                write!(out, ",\"removed\":")?;
                json::tuples(out, rule.removed())?;
            }
        }
        write!(out, "{}}}", if rule.was_afresh() { ",\"afresh\":true" } else { "" })
    })?;
    writeln!(out, "]}}")
}
