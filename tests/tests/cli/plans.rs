//! `foc explain`, and the flags that choose how rules run.

use std::process::Stdio;

use crate::{Done, Folder};

const IN_TRIANGLE: &str = "-e 'exists y z. E(x,y) & E(y,z) & E(z,x)'";

#[test]
fn explain_without_data_shows_the_plan_of_the_chosen_rules() {
    let folder = Folder::new();
    let plan = folder.foc(&format!("explain {IN_TRIANGLE}")).exits(0).out;
    for part in ["query main(x)", "range of y: ", "automaton, radius 1"] {
        assert!(plan.contains(part), "no {part} in {plan}");
    }
    assert!(!plan.contains("ran: "), "{plan}");
    let plan = folder.foc("explain rules.fo --rule stocked").exits(0).out;
    assert!(plan.starts_with("check stocked") && !plan.contains("served"), "{plan}");
}

#[test]
fn the_plan_decides_whether_automata_run() {
    let folder = Folder::new().with_graph("wheel.gr", "wheel 300");
    for (plan, automata) in [("automaton", true), ("textbook", true), ("loops", false)] {
        let ran = folder.foc(&format!("explain {IN_TRIANGLE} wheel.gr --plan {plan}")).exits(0).out;
        assert_eq!(ran.contains(" by automaton, on "), automata, "{ran}");
        assert_eq!(ran.contains(" by loops"), !automata, "{ran}");
        assert!(ran.contains(": 300 answers"), "{ran}");
    }
}

#[test]
fn the_cover_decides_the_pieces() {
    let folder = Folder::new().with_graph("grid.gr", "grid 400");
    let pieces = |cover| -> usize {
        let line = format!("explain {IN_TRIANGLE} grid.gr --plan automaton --cover {cover}");
        let ran = folder.foc(&line).exits(0).out;
        let (_, rest) = ran.split_once(" by automaton, on ").expect(&ran);
        rest.split(' ').next().unwrap().parse().unwrap()
    };
    let (layers, balls) = (pieces("layers"), pieces("balls"));
    assert!(1 < layers && layers < balls, "{layers} layers, {balls} balls");
}

#[test]
fn no_plan_cover_or_number_of_threads_changes_the_answers() {
    let folder = Folder::new().with_graph("thin.gr", "stacked 200 40");
    let run = |flags| folder.foc(&format!("query {IN_TRIANGLE} thin.gr {flags}"));
    let answers = run("").exits(0).out;
    assert!((10..190).contains(&answers.lines().count()), "{answers}");
    for flags in [
        "--plan auto --timeout 3600",
        "--plan loops --threads 1",
        "--plan loops --threads 3",
        "--plan automaton --cover layers --threads 3",
        "--plan automaton --cover peleg",
        "--plan textbook --cover peleg:3",
        "--plan textbook --cover balls",
    ] {
        run(flags).prints(0, &answers);
    }
}

#[test]
fn a_timeout_while_loading_is_an_error() {
    let folder = Folder::new();
    let mut command = folder.command("check rules.fo - --timeout 0.05");
    // The writing end stays open, so the data never ends.
    let (input, _open) = std::io::pipe().unwrap();
    Done::of(command.stdin(Stdio::from(input))).refuses("no answer within the timeout of 0.05 s");
}

#[test]
fn a_timeout_while_planning_is_an_error() {
    // Each of these rules has a normal form of thousands of symbols.
    let rule =
        |i| format!("check c{i}: forall x. exists>=3 y. !E(x,y) & (P{i}(y) | dist(x,y) > {i});");
    let folder = Folder::new().with("many.fo", &(1..3000).map(rule).collect::<String>());
    folder
        .foc("check many.fo map.lp --plan textbook --timeout 0.05")
        .refuses("0.05 s, while planning");
}

#[test]
fn a_timeout_in_a_rule_is_an_error_and_no_verdict() {
    // The complete graph of 14 parts has no clique of 15, and some 10^11 cliques of 14.
    let edges = (0..84).flat_map(|a| (0..a).map(move |b| (a, b))).filter(|(a, b)| a % 14 != b % 14);
    let graph: String = edges.map(|(a, b)| format!("{a} {b}\n")).collect();
    let variables: String = (0..15).map(|v| format!(" x{v}")).collect();
    let atoms = Vec::from_iter((0..15).flat_map(|a| (0..a).map(move |b| format!("E(x{a},x{b})"))));
    let rule = format!("exists{variables}. {}", atoms.join(" & "));
    let folder = Folder::new().with("parts.txt", &graph).with("clique.fo", &rule);
    for flags in ["", "--json"] {
        let line = format!("check clique.fo parts.txt --undirected --timeout 0.3 {flags}");
        folder.foc(&line).refuses("no answer within the timeout of 0.3 s");
    }
}
