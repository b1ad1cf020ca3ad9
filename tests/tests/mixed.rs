//! Rules that mix logic and values agree with the oracle, on one machine and live, and reach each method for them.

use std::sync::{Arc, Mutex};

use fastrand::Rng;
use fo_check::{Cancel, ErrorKind, Options, Structure};
use fo_check_compiler::internal::Interpret;
use fo_check_compiler::internal::plan::Form;
use fo_check_data::Rule;
use fo_check_engine::Tuning;
use fo_check_tests::differential::{code, plan};
use fo_check_tests::foc::capped;
use fo_check_tests::live;
use fo_check_tests::values::compare::{Tally, compare, compare_dense};
use fo_check_tests::values::mixed::{SHAPES, text};

/// `ROUNDS=100` tries so many times as many rules.
fn rounds() -> u64 {
    std::env::var("ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}

/// With `edge_values` the rules also meet tables that have those, and so have many elements.
fn agree(shapes: impl Iterator<Item = usize>, edge_values: bool) -> Tally {
    let mut tally = Tally::default();
    for shape in shapes {
        let (mut idle, before) = (SHAPES[shape].1.to_vec(), (tally.mixed, tally.pairs));
        for seed in 0..50 * rounds() {
            let rule = text(shape, &mut Rng::with_seed(seed));
            idle.retain(|off| code(&rule, &[]) == code(&rule, &[off]));
            let mut compared = compare_dense(&rule, seed, &mut tally);
            if edge_values {
                compared = compared.and_then(|()| compare(&rule, &[], &|_| {}, seed, &mut tally));
            }
            compared.unwrap_or_else(|case| panic!("shape {shape}, seed {seed}: {case:?}"));
        }
        assert!(idle.is_empty(), "no rule of shape {shape} reaches {idle:?}");
        assert!((tally.mixed - before.0) * 5 > tally.pairs - before.1, "shape {shape}: {tally:?}");
    }
    tally
}

#[test]
fn comparisons_in_motifs() {
    let tally = agree(0..2, true);
    for operator in ["Loops", "Matcher", "Alternative"] {
        assert!(tally.decided[operator] > 50, "{operator}: {tally:?}");
    }
    assert!(tally.operators.contains_key("Adjacent"), "{tally:?}");
}

#[test]
fn joins_and_aggregates() {
    agree(2..5, true);
}

#[test]
fn paths() {
    agree(5..8, false);
}

#[test]
fn counts_classes_and_constants() {
    agree(8..SHAPES.len(), true);
}

#[test]
fn each_shape_stays_right_under_edits() {
    let mut tally = live::Tally::default();
    for seed in 0..6 * SHAPES.len() as u64 * rounds() {
        live::random::mixed(seed, &mut tally).unwrap_or_else(|it| panic!("{it}"));
    }
    assert!(20 * tally.changed > tally.updates, "{tally:?}");
}

/// What a rule warns of on a wheel. The first warning cancels the run, so it must come before the end.
fn early_warning(rule: &str) -> Option<String> {
    let spokes = (1..3000).flat_map(|it| [(0, it), (it, it % 2999 + 1)]);
    let wheel = Structure::builder()
        .symmetric("E", spokes)
        .relation("Next", (0..3000).map(|it| (it, it + 1)));
    let (told, cancel) = (Arc::new(Mutex::new(None)), Cancel::new());
    let (own, handle) = (Arc::clone(&told), cancel.clone());
    let options = Options::new()
        .tuning(Tuning { patience: 0, ..Tuning::default() })
        .cancel(&cancel)
        .on_warning(move |warning| {
            own.lock().unwrap().get_or_insert(warning.to_string());
            handle.cancel();
        });
    let (planned, data) = (plan(rule, Form::Ranges).unwrap(), wheel.build().unwrap());
    let rule = &planned.interpreted()[0];
    let stopped = rule.answer(&mut fo_check_data::run_of(&data, &options, &[rule]).unwrap()).err();
    let told = told.lock().unwrap().take();
    assert_eq!(stopped.map(|error| error.kind()), told.as_ref().map(|_| ErrorKind::Stopped));
    told
}

#[test]
fn what_will_be_quadratic_warns_before_the_wait() {
    for (rule, advice) in [
        ("query q(x): count{z: exists y. E(x,y) & E(y,z)} > x", "the most popular keys"),
        ("query q(x): exists y. x * y = 7", "an equality or a relation"),
        ("query q(x): sum{y for y: dist[E](x,y) <= 2} > x", "a shorter distance"),
        ("query q(x): sum{y for y: reach[Next](x,y)} > x", "one search is enough"),
        (
            "def low(t,a,b) := E(a,b) & a < t; query q(t): connected[low(t)](1,t)",
            "only avoids one element",
        ),
    ] {
        let warning = early_warning(rule).unwrap_or_else(|| panic!("{rule}"));
        assert!(warning.contains("quadratic") && warning.contains(advice), "{rule}: {warning}");
    }
    for rule in [
        "query q(x): exists y. dist[E](x,y) <= 2 & y > x + 2990",
        "query q(x): count{y: reach[E](x,y)} > x",
        "def two(a,b) := exists m. E(a,m) & E(m,b); query q(x): connected[two](x,1)",
    ] {
        assert_eq!(early_warning(rule), None, "{rule}");
    }
}

#[test]
fn what_is_quadratic_on_any_data_warns_at_compile_time() {
    let warns =
        |rule: &str| capped(4000, &[], &["explain", "-e", rule]).2.contains("quadratic time");
    for rule in [
        "query q(a in S): exists b in S. a.x * b.x > 9",
        "query q(a b in S): a < b & a.x % b.x = 0",
        "query q(x): sum{y for y: reach[E](x,y)} > x",
        "def low(t,a,b) := E(a,b) & a < t; query q(t): connected[low(t)](1,t)",
    ] {
        assert!(warns(rule), "{rule}");
    }
    for rule in [
        "query q(a in S): exists b in S. a.g = b.g & a.x * b.x > 9",
        "query q(x): exists y. P(y) & !E(x,y) & y > x",
        "query q(x): exists y. y < x & forall z. E(x,z) -> E(y,z)",
        "query q(x): count{y: reach[E](x,y)} > 5",
        "check c: forall a in S. exists b in S. a.g = b.g & a.x * b.x > 9",
        "def hop(v,a,b) := E(a,b) & a != v; query q(v,x): E(v,x) & reach[hop(v)](0,x)",
    ] {
        assert!(!warns(rule), "{rule}");
    }
}

#[test]
fn no_step_is_called_linear_if_it_reads_a_long_list() {
    let (_, plan, _) = capped(
        4000,
        &[],
        &["explain", "-e", "query q(x): count{z: exists y. E(x,y) & E(y,z)} > x"],
    );
    let bounds = |start: &str| {
        Vec::from_iter(
            plan.lines()
                .filter(|it| it.trim().starts_with(start))
                .map(|it| it.contains("quadratic")),
        )
    };
    assert_eq!(
        (bounds("test in batches"), bounds("from each of")),
        (vec![true], vec![true]),
        "{plan}"
    );
    assert_eq!(bounds("group "), [true, false], "{plan}");
}
