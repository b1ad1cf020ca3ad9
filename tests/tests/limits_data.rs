//! Data at and past the limits is answered or refused, and nothing recurses on its depth.

use fo_check::{Cover, Options, Plan, Structure, fo_check};
use fo_check_tests::foc::capped;

/// Data that loads within 1 GB, but not with many arrays of its length beside it.
const MANY: (&str, &[u8]) = ("many.gr", b"p tw 30000000 1\n1 2\n");

#[track_caller]
fn refused(megabytes: u32, (name, content): (&str, &[u8]), command: &[&str], cause: &str) {
    let (status, output, message) =
        capped(megabytes, &[(name, content)], &[command, &[name]].concat());
    assert_eq!((status, &*output), (Some(2), ""), "{name}: {message}");
    assert!(message.starts_with("error: ") && message.contains(cause), "{name}: {message}");
}

#[test]
#[cfg(target_os = "linux")]
fn bad_files_are_refused_within_four_gigabytes() {
    let mut random = fastrand::Rng::with_seed(0);
    let noise = Vec::from_iter(std::iter::repeat_with(|| random.u8(..)).take(1 << 16));
    let archive = &include_bytes!("../fuzz/seeds/readers/gzip")[2..];
    for (file, cause) in [
        (("huge.gr", &b"p tw 4000000000 1\n1 2\n"[..]), "4000000000 elements need"),
        (("huge.graph", b"4000000000 1\n2\n1\n"), "4000000000 elements need"),
        (("huge.hgr", b"1 4000000000\n1 2\n"), "4000000000 elements need"),
        (("beyond.gr", b"p tw 5000000000 1\n1 2\n"), "more elements than the limit"),
        (("range.gr", b"p tw 3 1\n1 4\n"), "range.gr:2: "),
        (("cut.gz", &archive[..archive.len() - 5]), "cut off"),
        (("noise.txt", &[b"\0\x01", &noise[..]].concat()), "binary data"),
    ] {
        refused(4000, file, &["check", "-e", "true"], cause);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn what_a_rule_makes_of_small_data_may_not_fit_in_memory() {
    let wide = Vec::from_iter((0..50_000).map(|cell| format!("v{cell}"))).join(",");
    let distance = ["check", "--no-header", "-e", "exists x y. dist(x,y) = 2"];
    refused(4000, ("Row.csv", wide.as_bytes()), &distance, "the edges of the Gaifman graph need");

    for command in [&["inspect"][..], &["decompose"], &["cover", "--radius", "1"]] {
        refused(1000, MANY, command, "arrays need");
    }

    let elements = ("P.lp", &b"P(1..100000)."[..]);
    for rule in ["P(x) & P(y)", "P(x) & P(y) & P(z)"] {
        let all = ["query", "--threads", "2", "-e", rule];
        refused(1000, elements, &all, "the answers need more memory than is free; --limit");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_rule_whose_own_arrays_do_not_fit_is_refused() {
    let steps = (0..8).map(|i| format!("exists x{}. dist(x{i},x{}) <= 2 & ", i + 1, i + 1));
    let path = steps.collect::<String>() + "E(x8,x0)";
    let parts = Vec::from_iter((9..400).map(|count| format!("(exists>={count} y. E(x,y))")));
    for (rule, cause) in [
        ("exists>=16 y. dist(x,y) <= 2", "the counts within a distance need"),
        (&path, "the searches for distances need"),
        (&format!("x = 1 & ({})", parts.join(" | ")), "the values of the rules' parts need"),
    ] {
        refused(1000, MANY, &["check", "--threads", "2", "-e", rule], cause);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn loops_take_over_from_an_automaton_that_does_not_fit() {
    let rule = "exists y z. E(x,y) & E(y,z) & E(z,x) | E(x,y) & E(y,z) & x = z";
    let command = ["query", "--threads", "2", "--plan", "automaton", "-e", rule, MANY.0];
    assert_eq!(capped(1000, &[MANY], &command), (Some(0), "x\n1\n2\n".into(), String::new()));
}

/// Set `FO_CHECK_PATH` for a longer path.
#[test]
fn a_long_path_needs_only_a_small_stack_under_every_plan() {
    let len: u32 = std::env::var("FO_CHECK_PATH").map_or(50_000, |len| len.parse().unwrap());
    let work = move || {
        let path = Structure::builder().symmetric("E", (1..len).map(|v| (v, v + 1)));
        let path = path.relation("Last", [len]).build().unwrap();
        macro_rules! rules {
            ($($plan:tt)*) => {[
                fo_check!("exists x y z. E(x,y) & E(y,z) & E(z,x)" $($plan)*),
                fo_check!("forall x. exists y. Last(y) & dist(x,y) > 1" $($plan)*),
            ]};
        }
        for (options, [triangle, far]) in [
            (Options::new(), rules!()),
            (Options::new().plan(Plan::Loops), rules!()),
            (Options::new().plan(Plan::Automaton), rules!()),
            (Options::new().plan(Plan::Automaton).cover(Cover::Layers), rules!()),
            (Options::new().plan(Plan::Textbook), rules!(, plan = textbook)),
        ] {
            assert_eq!(triangle.check_with(&path, &options).unwrap().to_string(), "false");
            let verdict = far.check_with(&path, &options).unwrap();
            assert_eq!(verdict.to_string(), format!("false: x = {}", len - 1));
        }
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(256 << 10);
    pool.build().unwrap().install(work);
}
