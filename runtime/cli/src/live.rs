//! The command `live`: the report of `check --json`, and then a line in reply to each batch of edits.

use std::io::{self, Write};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use fo_check_base::Result;
use fo_check_exec::{Options, Outcome, Rule};
use fo_check_live::{Live, Start, Status};

use crate::output::{Buffer, Json, buffer, buffered, separated, unwritten};
use crate::terminal::print_buffered;
use crate::{CheckArgs, Files, Watch, edits, failure, print, report, usage, warn};

/// Keeps the rules up to date until the input ends. The status is that of `check` on the data as it is then.
pub fn live(rules: &[&dyn Rule], args: &CheckArgs, watch: Watch) -> Result<ExitCode> {
    let mut live = start(rules, args, watch)?;
    let (mut input, mut line, nulls) = (io::stdin().lock(), Vec::new(), &args.report.run.data.null);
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
                Ok(time) => reply(out, time, live.rules()),
                Err(error) => {
                    writeln!(out, "{{\"error\":{}}}", Json(&format!("line {number}: {error}")))
                }
            };
            written.and_then(|()| out.flush()).map_err(unwritten)?;
        }
        Ok(())
    })?;
    Ok(ExitCode::from(u8::from(!live.holds())))
}

/// Loads the data, and gives the first report. The watch ends here, as each batch has a timeout of its own.
fn start(rules: &[&dyn Rule], all: &CheckArgs, watch: Watch) -> Result<Live> {
    let args = &all.report;
    let (rules, limit, start) = (args.run.select(rules)?, all.limit(), Instant::now());
    let is_stdin = |input: &std::ffi::OsString| {
        input.to_str().is_some_and(|it| it == "-" || it.ends_with("=-"))
    };
    if args.run.data.data.iter().any(is_stdin) {
        return Err(usage("standard input is for the edits, so the data must come from files"));
    }
    let mut files = Files::start(all)?;
    watch.doing("loading".into());
    let data = args.run.data.whole(args.run.threads())?;
    let load_time = start.elapsed();
    watch.doing("running the rules".into());
    let options =
        args.run.timeout.into_iter().fold(args.run.options(&rules, limit)?, Options::timeout);
    let (start, outcomes) = Start::new(&rules, &data, &options, Some(warn))?;
    let mut entries = Vec::new();
    for (&rule, (mut outcome, time)) in rules.iter().zip(outcomes) {
        if let Outcome::Answers(answers) = &mut outcome {
            answers.truncate(limit);
        }
        files.add((rule.structure(&data)?, 1), rule, &outcome, time);
        entries.push((rule, outcome, time));
    }
    files.finish()?;
    // The report waits until edits can be taken, but the structure need not.
    let mut first = Vec::new();
    buffered(&mut first, |out| report::json_line(out, load_time, &entries))?;
    drop(entries);
    drop(data);
    watch.doing("preparing for edits".into());
    let live = Live::from_start(start, &options)?;
    drop(watch);
    print_buffered(|out| out.write_all(&first)).map(|()| live)
}

fn reply(out: &mut Buffer, time: Duration, rules: &[Status]) -> io::Result<()> {
    write!(out, "{{\"seconds\":{:?},\"rules\":[", time.as_secs_f64())?;
    separated(out, ",", rules, |out, rule| {
        write!(out, "{{\"name\":{},", Json(rule.name()))?;
        rule.holds().iter().try_for_each(|holds| write!(out, "\"holds\":{holds},"))?;
        match rule.count() {
            None => report::json_witness(out, rule.witness())?,
            Some(count) => {
                write!(out, "\"count\":{count},\"added\":")?;
                report::json_tuples(out, rule.added())?;
                write!(out, ",\"removed\":")?;
                report::json_tuples(out, rule.removed())?;
            }
        }
        write!(out, "{}}}", if rule.was_afresh() { ",\"afresh\":true" } else { "" })
    })?;
    writeln!(out, "]}}")
}
