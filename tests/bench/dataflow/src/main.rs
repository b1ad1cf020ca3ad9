//! The six rules of `railway.fo` in differential dataflow, on one worker.
//!
//! `dataflow-peer FOLDER` loads the tables, and then reads edits such as `- exit,7,3`, one on a line. For each
//! it prints the seconds and the six counts. Cells are parsed before the clock starts. No table repeats a row,
//! so only a projection needs `distinct`.

use std::cell::Cell;
use std::collections::HashMap;
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::rc::Rc;
use std::time::Instant;

use differential_dataflow::input::InputSession;
use differential_dataflow::{Data, VecCollection};
use timely::dataflow::{ProbeHandle, Scope};

const TABLES: [&str; 12] = [
    "Route",
    "Segment",
    "Semaphore",
    "Switch",
    "SwitchPosition",
    "connectsTo",
    "entry",
    "exit",
    "follows",
    "monitoredBy",
    "requires",
    "target",
];

/// The cells that are no numbers, each of which stands for its place here.
const WORDS: [&str; 5] = ["GO", "true", "FAILURE", "STRAIGHT", "DIVERGING"];

/// Loading in rounds of so many rows keeps the peak of memory low.
const ROUND: usize = 20_000;

type Pair = (i32, i32);
type Inputs = HashMap<&'static str, InputSession<u32, Pair, i32>>;

struct Counts {
    counts: Rc<[Cell<i32>; 6]>,
    probe: ProbeHandle<u32>,
}

impl Counts {
    fn of<D: Data>(&self, rule: usize, answers: VecCollection<'_, u32, D, i32>) {
        let counts = Rc::clone(&self.counts);
        answers
            .inspect(move |(_, _, change)| counts[rule].set(counts[rule].get() + change))
            .probe_with(&self.probe);
    }
}

fn pair(row: &str) -> Option<Pair> {
    let cell = |text: &str| {
        text.parse().ok().or_else(|| Some(WORDS.iter().position(|it| *it == text)? as i32))
    };
    let (a, b) = row.split_once(',')?;
    cell(a).zip(cell(b))
}

fn rules(scope: Scope<'_, u32>, inputs: &mut Inputs, counts: &Counts) {
    let [
        route,
        segment,
        semaphore,
        switch,
        setting,
        connects,
        entry,
        exit,
        follows,
        monitored,
        requires,
        target,
    ] = TABLES
        .map(|name| inputs.entry(name).or_insert_with(InputSession::new).to_collection(scope));
    let sensors = monitored.clone().arrange_by_key();
    let routes = requires.clone().map(|(route, sensor)| (sensor, route)).arrange_by_key();
    let switches = switch.clone().map(|it| it.0).arrange_by_self();

    counts.of(0, segment.clone().filter(|it| it.1 <= 0));

    let watched = sensors.clone().join_core(switches, |&sw, _, _| Some(sw)).distinct_core::<i32>();
    counts.of(1, switch.clone().map(|it| it.0).concat(watched.negate()));

    let set = follows
        .map(|(route, setting)| (setting, route))
        .join_map(target, |&setting, &route, &sw| (sw, (route, setting)));
    let needed = set.clone().join_core(sensors.clone(), |&sw, &(route, setting), &sensor| {
        Some(((route, sensor), (setting, sw)))
    });
    counts.of(2, needed.antijoin(requires));

    let go = semaphore.filter(|it| it.1 == 0).map(|it| it.0);
    let open = entry
        .clone()
        .map(|(route, semaphore)| (semaphore, route))
        .semijoin(go)
        .map(|(semaphore, route)| (route, semaphore));
    let open = open.semijoin(route.filter(|it| it.1 == 1).map(|it| it.0));
    let wrong = set
        .join_map(switch, |&sw, &(route, setting), &is| (setting, (route, sw, is)))
        .join_map(setting, |&setting, &(route, sw, is), &should| (route, (setting, sw, is, should)))
        .filter(|(_, (_, _, is, should))| is != should);
    counts.of(3, wrong.join(open));

    // Each link of the track, with the sensors of both its ends.
    let links = connects
        .join_core(sensors.clone(), |&a, &b, &sensor| Some((b, (a, sensor))))
        .join_core(sensors, |&b, &(a, sensor), &next| Some((a, b, sensor, next)));

    let segments = segment.map(|it| it.0).arrange_by_self();
    let within = links.clone().filter(|it| it.2 == it.3).map(|(a, b, sensor, _)| (a, (b, sensor)));
    let within = within.join_core(segments.clone(), |&a, &(b, sensor), _| Some((b, (a, sensor))));
    let within = within.join_core(segments, |&b, &(a, sensor), _| Some(((sensor, a), b)));
    let onward = within.clone().arrange_by_key();
    let chains = within
        .map(|((sensor, a), b)| ((sensor, b), a))
        .join_core(onward.clone(), |&(sensor, b), &a, &c| Some(((sensor, c), (a, b))))
        .join_core(onward.clone(), |&(sensor, c), &(a, b), &d| Some(((sensor, d), (a, b, c))))
        .join_core(onward.clone(), |&(sensor, d), &(a, b, c), &e| Some(((sensor, e), (a, b, c, d))))
        .join_core(onward, |&(sensor, e), &(a, b, c, d), &f| Some((sensor, a, b, c, d, e, f)));
    counts.of(4, chains);

    let crossings = links
        .map(|(a, b, sensor, next)| (sensor, (a, b, next)))
        .join_core(routes.clone(), |&sensor, &(a, b, next), &route| {
            Some((next, (route, sensor, a, b)))
        })
        .join_core(routes, |&next, &(route, sensor, a, b), &other| {
            (route != other).then_some((route, (other, sensor, next, a, b)))
        })
        .join_map(exit, |&route, &(other, sensor, next, a, b), &semaphore| {
            ((other, semaphore), (route, sensor, next, a, b))
        });
    counts.of(5, crossings.antijoin(entry));
}

fn main() -> std::io::Result<()> {
    let folder =
        std::path::PathBuf::from(std::env::args_os().nth(1).expect("usage: dataflow-peer FOLDER"));
    timely::execute_directly(move |worker| {
        let (mut inputs, counts) =
            (Inputs::new(), Counts { counts: Rc::default(), probe: ProbeHandle::new() });
        worker.dataflow(|scope| rules(scope, &mut inputs, &counts));
        let mut time = 0;
        let mut settle = |inputs: &mut Inputs| {
            time += 1;
            for input in inputs.values_mut() {
                input.advance_to(time);
                input.flush();
            }
            worker.step_while(|| counts.probe.less_than(&time));
        };
        for name in TABLES {
            let file =
                BufReader::new(std::fs::File::open(folder.join(name).with_extension("csv"))?);
            for (at, line) in file.lines().enumerate().skip(1) {
                inputs
                    .get_mut(name)
                    .expect("it has an input")
                    .update(pair(&line?).expect("a row has two cells"), 1);
                if at % ROUND == 0 {
                    settle(&mut inputs);
                }
            }
        }
        settle(&mut inputs);
        let mut out = BufWriter::new(std::io::stdout());
        for line in std::io::stdin().lines() {
            let line = line?;
            let (name, row) = line[2..].split_once(',').expect("an edit has a table and a row");
            let (row, start) = (pair(row).expect("a row has two cells"), Instant::now());
            inputs
                .get_mut(name)
                .expect("the table is known")
                .update(row, if line.starts_with('+') { 1 } else { -1 });
            settle(&mut inputs);
            let seconds = start.elapsed().as_secs_f64();
            writeln!(out, "[{seconds:e},{:?}]", counts.counts.each_ref().map(Cell::get))?;
        }
        out.flush()
    })
}
