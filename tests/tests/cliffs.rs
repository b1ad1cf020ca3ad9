//! The rewrites and operators against cliffs agree with the oracle, and the comparison reaches each.

use fastrand::Rng;
use fo_check::{Options, Plan};
use fo_check_compiler::internal::plan::Form;
use fo_check_engine::{Outcome, Tuning};
use fo_check_tests::data::Data;
use fo_check_tests::differential::{
    ALTERNATIVES, DERIVING, Tally, code, compare, outcomes, plan, plan_without, settings, text,
    tuples,
};
use fo_check_tests::random::natural::SHAPES;
use fo_check_tests::random::{DEFINITIONS, structure};
use fo_check_tests::shrink::shrunk;

/// `ROUNDS=100` tries so many times as many rules.
fn rounds() -> u64 {
    std::env::var("ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}

#[test]
fn every_shape_agrees_and_every_operator_has_work() {
    let mut tally = Tally::default();
    for (shape, rewrites) in SHAPES {
        let (mut idle, before) = (rewrites.to_vec(), tally);
        for seed in 0..60 * rounds() {
            let rng = &mut Rng::with_seed(seed);
            let rules = format!("{DEFINITIONS}{}", shape(rng));
            idle.retain(|off| code(&rules, &[]) == code(&rules, &[off]));
            if let Err(case) = text(&rules, Form::Ranges, 3e6, rng, &mut tally) {
                panic!("seed {seed}: {:?}", shrunk(*case, Form::Ranges));
            }
        }
        assert!(idle.is_empty(), "no rule reaches {idle:?}");
        let (mixed, pairs) = (tally.mixed - before.mixed, tally.pairs - before.pairs);
        assert!(tally.passed_over - before.passed_over <= 6 * rounds(), "{rewrites:?}: {tally:?}");
        assert!(mixed * 10 > pairs, "{rewrites:?}: {mixed} of {pairs}");
    }
    let counts =
        ALTERNATIVES.iter().zip(tally.by_alternative).chain(DERIVING.iter().zip(tally.derived));
    counts.for_each(|(operator, count)| assert!(count >= 10, "{operator}: {tally:?}"));
}

/// A structure whose `E` has these edges both ways.
fn undirected(rng: &mut Rng, len: usize, edges: &[(usize, usize)]) -> Data {
    let mut data = structure(rng, 8);
    data.len = data.len.max(len);
    let relation = data.relations.iter_mut().find(|relation| relation.name == "E").unwrap();
    relation.tuples = edges.iter().flat_map(|&(a, b)| [vec![a, b], vec![b, a]]).collect();
    data
}

/// Lists of over 32 items have bookmarks, and balls take a hub's neighbours a few at a time.
#[test]
fn long_lists_lose_no_item() {
    let planned = plan(
        "query beyond(x): exists y. E(x,y) & exists z. E(y,z) & z != x & !E(x,z) & !E(z,1);
         query counted(x): exists y. E(x,y) & exists=2 z. E(y,z) & E(x,z) & z != 1;
         query most(x): exists y. E(x,y) & exists>=45 z. E(y,z) & !E(x,z);
         query ordered(x): exists y z. E(x,y) & E(x,z) & E(y,z) & !E(y,0) & !E(z,0);
         query ring(x): exists>=9 y. dist[E](x,y) = 3;
         query apart(x): exists y. E(y,2) & dist[E](x,y) > 2 & dist[E](x,y) <= 4;",
        Form::Ranges,
    );
    let (planned, mut tally) = (planned.unwrap(), Tally::default());
    for rng in &mut Vec::from_iter((0..6 * rounds()).map(Rng::with_seed)) {
        let mut edges = Vec::from_iter((0..50).map(|_| (rng.usize(..45), rng.usize(45..90))));
        for hub in [0, 1, 2, 89] {
            edges.extend((3..89).filter(|_| rng.bool()).map(|other| (hub, other)));
        }
        let data = undirected(rng, 90, &edges);
        compare(&planned, &data, &settings(rng, Form::Ranges), &mut tally).unwrap();
    }
    assert!(tally.mixed * 2 > tally.pairs, "{tally:?}");
}

fn clique(size: usize) -> String {
    let pairs = (0..size).flat_map(|b| (0..b).map(move |a| format!("E(x{a},x{b})")));
    let names = Vec::from_iter((1..size).map(|at| format!("x{at}"))).join(" ");
    format!("query q{size}(x0): exists {names}. {};", Vec::from_iter(pairs).join(" & "))
}

/// The answers are the same as those of plain loops, on data that is too large for the oracle. Gives their
/// numbers.
fn same_without(off: &str, rules: &str, data: &Data) -> Vec<usize> {
    let (structure, options) = (data.structure(), Options::new().plan(Plan::Loops));
    let [with, without] = [&[][..], &[off]].map(|off| {
        let planned = plan_without(rules, Form::Ranges, off).unwrap();
        Vec::from_iter(outcomes(&planned, &structure, &options).iter().map(tuples))
    });
    assert_eq!(with, without);
    with.iter().map(Vec::len).collect()
}

#[test]
fn colours_bound_no_clique_away() {
    let rules = String::from_iter((5..=9).map(clique));
    for rng in &mut Vec::from_iter((0..4).map(Rng::with_seed)) {
        let all = (0..70).flat_map(|b| (0..b).map(move |a| (a, b)));
        let edges = Vec::from_iter(all.filter(|_| rng.bool()));
        let counts = same_without("cliques", &rules, &undirected(rng, 70, &edges));
        assert!(counts.iter().any(|count| (1..70).contains(count)), "{counts:?}");
    }
}

/// The sample and the batches of orbits need thousands of elements. The denser grids end each early.
#[test]
fn orbits_report_across_batches_and_give_up_whole() {
    let rules = "query t(x): exists y z. E(x,y) & E(y,z) & E(z,x);
         query s(x): exists a b c. distinct(x,a,b,c) & E(x,a) & E(a,b) & E(b,c) & E(c,x);
         query w(x): exists a b c d. x != b & E(x,a) & E(a,b) & E(b,c) & E(c,d) & E(d,x)
             & a != c & b != d & c != x & d != a;";
    let (rng, side) = (&mut Rng::with_seed(0), 128);
    for (sampled, other) in [(30, 30), (95, 95), (20, 99)] {
        let steps =
            (0..side * (side - 2)).flat_map(|v| [1, side, side + 1].map(|step| (v, v + step)));
        let percent = |v: usize| {
            if v / 4096 == 1 && !(1500..2700).contains(&(v % 4096)) { other } else { sampled }
        };
        let edges = Vec::from_iter(steps.filter(|edge| rng.u8(..100) < percent(edge.0)));
        let counts = same_without("orbits", rules, &undirected(rng, side * side, &edges));
        assert!(counts.iter().all(|count| (1..side * side).contains(count)), "{counts:?}");
    }
}

#[test]
fn a_quadratic_part_is_named_with_its_hub() {
    let edges = Vec::from_iter((1..4000).map(|other| (0, other)));
    let data = undirected(&mut Rng::with_seed(0), 4000, &edges).structure();
    let warnings = |rules: &str| {
        let tuning = Tuning { patience: 0, ..Tuning::default() };
        let options = Options::new().plan(Plan::Loops).tuning(tuning);
        match &outcomes(&plan(rules, Form::Ranges).unwrap(), &data, &options)[0] {
            Outcome::Answers(answers) => answers.warnings().to_vec(),
            Outcome::Verdict(_) => unreachable!("the rules are queries"),
        }
    };
    let slow = warnings("query q(x): exists y. E(x,y) & exists>=5000 z. E(y,z) & !E(x,z)");
    assert_eq!(slow.len(), 1, "{slow:?}");
    for part in [
        "`exists y. E(x,y) & (exists>=5000",
        "quadratic",
        "`0` is in 7998 tuples of `E`",
        "would help",
    ] {
        assert!(slow[0].contains(part), "{slow:?}");
    }
    assert_eq!(warnings("query q(x): exists y. E(x,y) & exists z. E(y,z) & !E(x,z)"), [""; 0]);
}
