//! Laws that need no oracle, and so reach inputs far beyond it.

use std::collections::BTreeSet;

use fastrand::Rng;
use fo_check::{Options, Plan, Structure};
use fo_check_compiler::internal::Planned;
use fo_check_compiler::internal::plan::Form;
use fo_check_tests::data::Data;
use fo_check_tests::differential::{outcomes, plan, tuples};
use fo_check_tests::random::{self, DEFINITIONS, Formulas};

fn formula(rng: &mut Rng, rank: usize) -> String {
    Formulas { rng, counting: true, parts: Vec::new() }.quantified(1, rank)
}

fn answers(formula: &str, data: &Data, options: &Options) -> BTreeSet<usize> {
    let planned = plan(&format!("{DEFINITIONS} query q(x0): {formula}"), Form::Ranges).unwrap();
    tuples(&outcomes(&planned, &data.structure(), options)[0]).into_iter().flatten().collect()
}

/// Each rule's outcome, as text.
fn report(planned: &Planned, structure: &Structure, options: &Options) -> Vec<String> {
    outcomes(planned, structure, options).iter().map(ToString::to_string).collect()
}

/// Checks a law on formulas that tell some elements of a large structure from others.
fn law(seed: u64, check: impl Fn(&mut Rng, &str, &Data, &BTreeSet<usize>)) {
    let (mut rng, mut checked) = (Rng::with_seed(seed), 0);
    while checked < 20 {
        let (formula, data) =
            (formula(&mut rng, 1 + checked % 2), random::structure(&mut rng, 3000));
        let found = answers(&formula, &data, &Options::new());
        if (1..data.len).contains(&found.len()) {
            check(&mut rng, &formula, &data, &found);
            checked += 1;
        }
    }
}

/// The same structure with its elements listed, and its tuples given, in another order.
fn shuffled(rng: &mut Rng, data: &Data) -> (Data, Vec<usize>) {
    // Formulas name the first few elements, so those stay.
    let mut name: Vec<usize> = (0..data.len).collect();
    rng.shuffle(&mut name[data.len.min(12)..]);
    let mut other = data.clone();
    other.rename(|element| name[element]);
    other.relations.iter_mut().for_each(|relation| rng.shuffle(&mut relation.tuples));
    (other, name)
}

#[test]
fn renaming_elements_and_reordering_tuples_renames_the_answers() {
    law(1, |rng, formula, data, found| {
        let (other, name) = shuffled(rng, data);
        let renamed: BTreeSet<usize> = found.iter().map(|&element| name[element]).collect();
        assert_eq!(answers(formula, &other, &Options::new()), renamed, "{formula}");
    });
}

/// Of these two, at least the shuffled one is renumbered on loading.
#[test]
fn renumbering_changes_no_answer() {
    let mut rng = Rng::with_seed(5);
    let data = random::structure(&mut rng, 100_000);
    let (other, name) = shuffled(&mut rng, &data);
    for formula in [
        "exists y z. link(x0,y) & link(y,z) & z != x0 & P(z) & !dist(z,3) <= 2",
        "exists a b. T(x0,a,b) & !F(a,_) | W(c3: x0)",
    ] {
        let found = answers(formula, &data, &Options::new());
        assert!((1..data.len).contains(&found.len()), "{formula}");
        let renamed: BTreeSet<usize> = found.iter().map(|&element| name[element]).collect();
        assert_eq!(answers(formula, &other, &Options::new()), renamed, "{formula}");
    }
}

#[test]
fn negation_gives_the_complement_under_another_plan() {
    law(2, |_, formula, data, found| {
        let others = answers(&format!("!{formula}"), data, &Options::new().plan(Plan::Automaton));
        assert!(others.is_disjoint(found) && others.len() + found.len() == data.len, "{formula}");
    });
}

#[test]
fn equivalent_formulas_have_equal_answers() {
    law(3, |rng, formula, data, found| {
        let (other, moved) = (self::formula(rng, 1), formula.replace("x0", "v"));
        for equivalent in [
            format!("({formula} & {other}) | ({formula} & !{other})"),
            format!("({formula} <-> {other}) <-> {other}"),
            format!("exists=1 v. dist(v,x0) < 1 & {moved}"),
            format!("forall v. dist(v,x0) <= 1 & (v = x0 | v = x0 & P(v)) -> {moved}"),
        ] {
            assert_eq!(&answers(&equivalent, data, &Options::new()), found, "{equivalent}");
        }
    });
}

/// Each pair is planned in two different ways: by a shortcut, and by the general method.
#[test]
fn shortcuts_agree_with_their_definitions() {
    let step = |a: &str, b: &str| format!("({a} = {b} | link({a},{b}))");
    let two_steps = format!("(exists m. {} & {})", step("x0", "m"), step("m", "y"));
    let pairs = [
        ("exists y. P(y) & dist[E](x0,y) <= 2".into(), format!("exists y. P(y) & {two_steps}")),
        (
            "exists>=3 y. P(y) & dist[E](x0,y) <= 2".into(),
            format!("exists>=3 y. P(y) & {two_steps}"),
        ),
        ("exists y. P(y) & dist[E](x0,y) > 2".into(), format!("exists y. P(y) & !{two_steps}")),
        (
            "exists>=2 y. E(x0,y) & P(y)".into(),
            "exists y z. y != z & E(x0,y) & P(y) & E(x0,z) & P(z)".into(),
        ),
        (
            "exists y. y != x0 & exists>=2 z. E(x0,z) & E(z,y)".to_string(),
            "exists y a b. y != x0 & a != b & E(x0,a) & E(a,y) & E(x0,b) & E(b,y)".to_string(),
        ),
    ];
    for seed in 0..12 {
        let data = random::structure(&mut Rng::with_seed(seed), 3000);
        for (short, long) in &pairs {
            assert_eq!(
                answers(short, &data, &Options::new()),
                answers(long, &data, &Options::new()),
                "{short}"
            );
        }
    }
}

/// Large enough for several batches, and for a shuffled structure to be renumbered on loading.
#[test]
fn output_is_the_same_for_any_number_of_threads() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..4 {
        let rules = random::rules(&mut rng, 1, true, &|_| true);
        let planned = plan(&format!("{DEFINITIONS}{}", rules.join(";")), Form::Ranges).unwrap();
        let structure = random::structure(&mut rng, 100_000).structure();
        let one = report(&planned, &structure, &Options::new().threads(1));
        for threads in [2, 5] {
            assert_eq!(report(&planned, &structure, &Options::new().threads(threads)), one);
        }
    }
}

/// The matcher, the generated loops' first round and the automaton all meet at hubs.
#[test]
fn every_plan_agrees_on_the_benchmark_around_hubs() {
    for file in [include_str!("../bench/graphs.fo"), include_str!("../bench/shapes.fo")] {
        let planned = plan(file, Form::Ranges).unwrap();
        for family in ["wheel", "book", "stacked", "quilt"] {
            let graph = fo_check_tests::foc::foc()
                .args(["generate", family, "200", "15"])
                .output()
                .unwrap();
            let structure = fo_check::Reader::new().read(graph.stdout).unwrap();
            let [auto, loops, automaton] = [Plan::Auto, Plan::Loops, Plan::Automaton].map(|plan| {
                report(&planned, &structure, &Options::new().plan(plan).table_bytes(1 << 24))
            });
            assert_eq!(auto, automaton, "{family}");
            assert_eq!(loops, automaton, "{family}");
        }
    }
}
