//! Each rewrite has a switch that works, and no answer depends on it.

use fastrand::Rng;
use fo_check_compiler::internal::plan::Form;
use fo_check_compiler::internal::rewrites;
use fo_check_tests::differential::{Tally, code, compare, plan_without, seed, settings};
use fo_check_tests::random::natural::SHAPES;
use fo_check_tests::random::{DEFINITIONS, structure};
use fo_check_tests::values::compare as values;
use rayon::prelude::*;

fn names() -> Vec<&'static str> {
    rewrites::all().map(|rewrite| rewrite.name).collect()
}

/// All the examples, and some random rules, agree with the oracle.
fn agree_without(off: &[&str], first_seed: u64) {
    let (rng, mut tally) = (&mut Rng::with_seed(first_seed), Tally::default());
    let (on_tables, on_graphs): (Vec<_>, _) = rewrites::all()
        .map(|rewrite| rewrite.example)
        .partition(|it| it.starts_with("query") || it.contains("connected["));
    let named =
        on_tables.iter().zip(0..).map(|(it, at)| it.replacen(" q(", &format!(" q{at}("), 1));
    let texts = [Vec::from_iter(named).join(";\n"), values::text(first_seed)];
    for (text, seed) in texts.iter().zip(first_seed..) {
        values::compare(text, off, &|_| {}, seed, &mut values::Tally::default())
            .unwrap_or_else(|case| panic!("without {off:?}: {case:?}"));
    }
    for example in on_graphs {
        let head = match plan_without(example, Form::Ranges, &[]).unwrap().plan.rules[0].is_query {
            _ if example.starts_with("def ") => "",
            true => "query q(x): ",
            false => "check c: ",
        };
        let planned = plan_without(&format!("{head}{example}"), Form::Ranges, off).unwrap();
        for data in [(); 2].map(|()| structure(rng, 12)) {
            let compared = compare(&planned, &data, &settings(rng, Form::Ranges), &mut tally);
            compared.unwrap_or_else(|case| panic!("without {off:?}: {case:?}"));
        }
    }
    for (shape, _) in SHAPES {
        let rules = format!("{DEFINITIONS}{}", shape(rng));
        let planned = plan_without(&rules, Form::Ranges, off).unwrap();
        let compared =
            compare(&planned, &structure(rng, 7), &settings(rng, Form::Ranges), &mut tally);
        compared.unwrap_or_else(|case| panic!("without {off:?}: {case:?}"));
    }
    for (number, rank) in (first_seed..).zip([[1; 12], [2; 12]].concat()) {
        let replan = |planned: &mut _| {
            let fo_check_compiler::internal::Planned { source, .. } = &*planned;
            *planned = plan_without(&source.text, Form::Ranges, off).unwrap();
        };
        seed(number, rank, Form::Ranges, &replan, &mut tally)
            .unwrap_or_else(|case| panic!("without {off:?}, seed {number}: {case:?}"));
    }
    assert!(tally.mixed * 10 > tally.pairs, "{tally:?}");
}

#[test]
fn each_changes_the_plan_of_its_example() {
    let idle = rewrites::all().filter(|it| code(it.example, &[]) == code(it.example, &[it.name]));
    assert_eq!(Vec::from_iter(idle), []);
}

#[test]
fn no_two_have_one_name() {
    assert_eq!(std::collections::HashSet::<_>::from_iter(names()).len(), names().len());
}

#[test]
#[ignore = "takes minutes, so `.ci/full` runs it"]
fn answers_are_right_with_any_one_off() {
    let each = names().into_par_iter().enumerate();
    each.for_each(|(at, name)| agree_without(&[name], 1000 * (at as u64 + 1)));
}

#[test]
fn answers_are_right_with_all_off() {
    agree_without(&names(), 0);
}

#[test]
fn an_unknown_name_is_refused_with_the_nearest() {
    let error = plan_without("true", Form::Ranges, &["symetry"]).err().unwrap();
    assert_eq!(error.to_string(), "there is no rewrite `symetry`; the nearest is `symmetry`");
}
