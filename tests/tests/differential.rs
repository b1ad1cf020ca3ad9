//! Every plan agrees with the oracle, and the comparison is sharp enough to notice a wrong plan.

use fo_check_compiler::internal::Planned;
use fo_check_compiler::internal::plan::Form;
use fo_check_plan::loops::Source;
use fo_check_plan::operators::{Automaton, Loops, Pick};
use fo_check_plan::{Body, Operator};
use fo_check_tests::differential::{Tally, compare, plan, seed, settings, text};
use fo_check_tests::parameters::with_parameters;
use fo_check_tests::random::{self, names, structure};
use fo_check_tests::shrink::{shrink, shrunk};

fn agree(seeds: std::ops::Range<u64>, rank: usize, form: Form) -> Tally {
    let mut tally = Tally::default();
    for number in seeds {
        if let Err(case) = seed(number, rank, form, &|_| {}, &mut tally) {
            panic!("seed {number}: {:?}", shrunk(*case, form));
        }
    }
    assert!(
        tally.mixed * 10 > tally.pairs,
        "too few answers are neither empty nor everything: {tally:?}"
    );
    assert!(tally.by_automaton > 0 && tally.in_pieces > 0, "{tally:?}");
    tally
}

#[test]
fn rank_one() {
    assert!(agree(0..300, 1, Form::Ranges).handed_over > 0);
}

#[test]
fn rank_two() {
    assert!(agree(0..150, 2, Form::Ranges).handed_over > 0);
}

#[test]
fn rank_three() {
    agree(0..25, 3, Form::Ranges);
}

#[test]
fn textbook() {
    agree(0..60, 1, Form::Textbook);
}

#[test]
fn parameters_in_place_of_constants() {
    let (mut tally, mut changed) = (Tally::default(), 0);
    for (seeds, form) in [(0..200, Form::Ranges), (200..260, Form::Textbook)] {
        for number in seeds {
            let rng = &mut fastrand::Rng::with_seed(number);
            let own = with_parameters(&random::text(rng), rng);
            let is_too_large = form == Form::Textbook && plan(&own, form).is_err();
            if own.contains("\nparam ") && !is_too_large {
                changed += 1;
                text(&own, form, 1e5, rng, &mut tally).unwrap_or_else(|case| panic!("{case:?}"));
            }
        }
    }
    assert!(changed > 100 && tally.mixed * 10 > tally.pairs, "{changed} {tally:?}");
}

#[test]
fn texts_that_use_all_the_language() {
    let mut tally = Tally::default();
    for (seeds, form) in [(0..600, Form::Ranges), (600..700, Form::Textbook)] {
        for number in seeds {
            let rng = &mut fastrand::Rng::with_seed(number);
            if let Err(case) = text(&random::text(rng), form, 1e5, rng, &mut tally) {
                panic!("seed {number}: {:?}", shrunk(*case, form));
            }
        }
    }
    assert!(
        tally.pairs > 4000 && tally.mixed * 10 > tally.pairs && tally.passed_over < 35,
        "{tally:?}"
    );
}

/// Symmetries, degree tests and the matcher need more variables than the ranks above have.
#[test]
fn long_patterns() {
    let (rng, mut tally) = (&mut fastrand::Rng::with_seed(0), Tally::default());
    for _ in 0..150 {
        let (size, mut literals) = (rng.usize(3..6), vec!["true".to_string()]);
        // Each literal comes with its image under a reflection, so many patterns are symmetric.
        let mirror = |v: usize| if v == 0 { 0 } else { size + 1 - v };
        for _ in 0..rng.usize(size..2 * size) {
            let (a, b) = (rng.usize(0..=size), rng.usize(1..=size));
            let kind =
                ["E(@,%)", "E(@,%)", "E(@,%)", "!E(@,%)", "@ != %", "@ != %"][rng.usize(..6)];
            for (a, b) in [(a, b), (mirror(b), mirror(a))].into_iter().filter(|(a, b)| a != b) {
                literals.push(kind.replace('@', &format!("x{a}")).replace('%', &format!("x{b}")));
            }
        }
        let text = format!("query q(x0): exists {}. {}", names(1..=size), literals.join(" & "));
        let planned = plan(&text, Form::Ranges).unwrap();
        for _ in 0..3 {
            let data = structure(rng, 15 - size - size / 5);
            if let Err(case) = compare(&planned, &data, &settings(rng, Form::Ranges), &mut tally) {
                panic!("{:?}", shrunk(*case, Form::Ranges));
            }
        }
    }
    assert!(tally.mixed * 10 > tally.pairs && tally.by_matcher > 0, "{tally:?}");
}

/// The shapes of rules on tables, on rows that share their cells often.
#[test]
fn keys_and_groups() {
    let planned = plan(
        "query other(x): exists y. y != x & P(y) & dist(x,y) <= 2;
         query others(x): exists=2 y. dist[T](x,y) <= 1 & x != y;
         query repeated(x): exists a b y. T(x,a,b) & T(y,a,b) & y != x;
         query differs(x): exists a b y c. T(x,a,b) & T(y,a,c) & y != x & c != b;
         query two_more(x): exists a. T(x,a,_) & exists=2 y. y != x & exists c. T(y,a,c) & !P(c);
         query small(x): exists a b. T(x,a,b) & exists<=1 y. T(y,a,b);
         query parent(x): exists a b. T(x,a,b) & !exists y. W(a,y,b,_) & E(a,y) & P(y);
         query pairs(x,y): exists a b. T(a,x,b) & (T(y,b,a) | W(a,b,y,y));
         check depends: forall a b c d. W(a,b,c,_) & W(a,b,d,_) -> c = d;",
        Form::Ranges,
    );
    let (planned, mut tally) = (planned.unwrap(), Tally::default());
    for rng in &mut Vec::from_iter((0..100).map(fastrand::Rng::with_seed)) {
        let mut data = structure(rng, 9);
        let len = data.len;
        for relation in data.relations.iter_mut().filter(|relation| relation.arity > 2) {
            for _ in 0..rng.usize(..=2 * len) {
                relation.tuples.push((0..relation.arity).map(|_| rng.usize(..len)).collect());
            }
        }
        if let Err(case) = compare(&planned, &data, &settings(rng, Form::Ranges), &mut tally) {
            panic!("{:?}", shrunk(*case, Form::Ranges));
        }
    }
    assert!(tally.mixed * 3 > tally.pairs, "{tally:?}");
}

/// One search counts up to 16 elements within a distance, and random formulas count to 3.
#[test]
fn large_counts_within_a_distance() {
    let (rng, mut tally) = (&mut fastrand::Rng::with_seed(0), Tally::default());
    for count in 2..=17 {
        let rule = |radius| {
            format!("query q{radius}(x): exists>={count} y. !P(y) & dist(x,y) <= {radius};")
        };
        let planned = plan(&[0, 1, 2, 4, 7, 12].map(rule).concat(), Form::Ranges).unwrap();
        for data in [(); 4].map(|()| structure(rng, 50)) {
            if let Err(case) = compare(&planned, &data, &settings(rng, Form::Ranges), &mut tally) {
                panic!("{:?}", shrunk(*case, Form::Ranges));
            }
        }
    }
    assert!(tally.mixed * 5 > tally.pairs, "{tally:?}");
}

/// The first case on which the spoilt plan is wrong.
fn noticed(spoil: fn(&mut Planned)) -> Box<fo_check_tests::differential::Case> {
    let cases = (0..300).map(|number| (number, 1)).chain((0..150).map(|number| (number, 2)));
    let mut failures = cases
        .filter_map(|(n, rank)| seed(n, rank, Form::Ranges, &spoil, &mut Tally::default()).err());
    failures.next().expect("the seeds of the tests above notice the damage")
}

fn each<M: Operator>(planned: &mut Planned) -> impl Iterator<Item = &mut M> {
    let steps = &mut std::sync::Arc::get_mut(
        &mut std::sync::Arc::get_mut(&mut planned.plan).unwrap().program,
    )
    .unwrap()
    .0;
    steps.iter_mut().flat_map(|step| &mut step.operators).filter_map(|operator| operator.as_a_mut())
}

fn one_pick_too_few(planned: &mut Planned) {
    each::<Pick>(planned).for_each(|core| core.need = (core.need - 1).max(1));
}

#[test]
fn one_pick_too_few_is_noticed() {
    noticed(one_pick_too_few);
}

#[test]
fn a_gap_too_short_by_one_is_noticed() {
    noticed(|planned| each::<Pick>(planned).for_each(|core| core.gap = core.gap.saturating_sub(1)));
}

#[test]
fn a_margin_around_a_variable_too_short_by_one_is_noticed() {
    noticed(|planned| {
        let nests = each::<Loops>(planned).filter_map(|loops| match &mut loops.code {
            Body::Planned(nest) => Some(nest),
            _ => None,
        });
        for search in nests.flat_map(|nest| &mut nest.searches.all) {
            if let Source::Union(sources) = &mut search.source
                && let [Source::Core(_), .., Source::Ball { radius, .. }] = &mut sources[..]
            {
                *radius -= 1;
            }
        }
    });
}

#[test]
fn a_margin_around_a_core_too_short_by_one_is_noticed() {
    noticed(|planned| {
        for (_, radius) in each::<Pick>(planned).flat_map(|core| &mut core.around) {
            *radius = radius.saturating_sub(1);
        }
    });
}

#[test]
fn a_kernel_radius_too_short_by_one_is_noticed() {
    noticed(|planned| {
        each::<Automaton>(planned)
            .for_each(|operator| operator.radius = operator.radius.saturating_sub(1))
    });
}

#[test]
fn a_failing_case_shrinks_to_one_rule_on_a_few_elements() {
    let case = shrink(*noticed(one_pick_too_few), &|text, data, case| {
        let mut planned = plan(text, Form::Ranges).ok()?;
        one_pick_too_few(&mut planned);
        compare(&planned, data, std::slice::from_ref(&case.options), &mut Tally::default())
            .err()
            .map(|case| *case)
    });
    assert_eq!(case.text.lines().filter(|line| !line.starts_with("def")).count(), 1, "{case:?}");
    assert!(case.data.len <= 8, "{case:?}");
}
