//! Runs each compiled example on its inputs, under every plan. That the compiled files are up to
//! date is tested with the command line, which works even when they no longer build.

mod feeds;
mod paper;
mod ready;

use std::path::Path;

use fo_check_runtime::{Checker, Options, Plan, Query, Structure};

fn data(name: &str) -> Structure {
    let data = Structure::open(Path::new(env!("CARGO_MANIFEST_DIR")).join("data").join(name));
    data.inspect(|data| assert!(data.warnings().is_empty(), "{:?}", data.warnings())).unwrap()
}

fn plans() -> [Options; 3] {
    [Plan::Auto, Plan::Loops, Plan::Automaton].map(|plan| Options::new().plan(plan))
}

#[track_caller]
fn decides(rule: Checker, data: &Structure, verdict: &str) {
    for options in plans() {
        assert_eq!(rule.check_with(data, &options).unwrap().to_string(), verdict, "{options:?}");
    }
}

/// Each answer is written with commas between its names.
#[track_caller]
fn selects(rule: Query, data: &Structure, answers: &[&str]) {
    for options in plans() {
        let found = rule.select_with(data, &options).unwrap();
        assert_eq!(Vec::from_iter(found.iter().map(|row| row.join(","))), answers, "{options:?}");
    }
}
