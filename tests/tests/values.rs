//! Every plan for rules about values agrees with the oracle, and a fault in any method is noticed.

use fo_check_compiler::internal::Planned;
use fo_check_methods::Method;
use fo_check_methods::methods::all::*;
use fo_check_methods::terms::{Condition, Key, Term};
use fo_check_tests::values::compare::{Tally, compare, text};
use fo_check_tests::values::rules::DEFINITIONS;

const SEEDS: u64 = 240;

fn agree(seeds: impl Iterator<Item = u64>) {
    let mut tally = Tally::default();
    for seed in seeds {
        compare(&text(seed), &[], &|_| {}, seed, &mut tally)
            .unwrap_or_else(|case| panic!("seed {seed}: {case:?}"));
    }
    assert!(tally.mixed * 5 > tally.pairs, "too few answers tell anything: {tally:?}");
    for local in ["Loops", "Automaton", "Neighbours"] {
        assert!(tally.methods.contains_key(local), "no local part reached {local}: {tally:?}");
    }
}

#[test]
fn even_seeds() {
    agree((0..SEEDS).step_by(2));
}

#[test]
fn odd_seeds() {
    agree((1..SEEDS).step_by(2));
}

/// Each is right on the tables of many seeds.
fn agree_on(rules: &str) {
    let (text, mut tally) = (format!("{DEFINITIONS}{rules}"), Tally::default());
    for seed in 0..12 {
        compare(&text, &[], &|_| {}, seed, &mut tally).unwrap_or_else(|case| panic!("{case:?}"));
    }
    assert!(tally.mixed > 0, "{tally:?}");
}

/// A local plan would take each of these atoms to be false of elements that are far apart.
#[test]
fn an_order_or_a_path_holds_at_any_distance() {
    agree_on(
        "query less(x): exists y. P(y) & x < y & dist[E](x,y) > 2;
         query two(x): P(x) & exists>=2 y. P(y) & !E(x,y) & y >= x;
         query far(x): exists y. reach[E](x,y) & dist[E](x,y) > 1 & P(y);
         check apart: exists x y. P(x) & P(y) & dist[E](x,y) > 3 & x + 1 = y;",
    );
}

/// The seeds of the tests above notice this damage to every use of a method.
fn notices<M: Method>(spoil: fn(&mut M)) {
    let has_it = std::cell::Cell::new(false);
    let spoil = |planned: &mut Planned| {
        let steps = &mut std::sync::Arc::get_mut(
            &mut std::sync::Arc::get_mut(&mut planned.plan).unwrap().program,
        )
        .unwrap()
        .0;
        let methods = steps.iter_mut().flat_map(|step| &mut step.methods);
        for method in methods.filter_map(|method| method.downcast_mut()) {
            has_it.set(true);
            spoil(method);
        }
    };
    let mut cases = (0..SEEDS).filter_map(|seed| {
        let form = fo_check_compiler::internal::plan::Form::Ranges;
        spoil(&mut fo_check_tests::differential::plan(&text(seed), form).unwrap());
        has_it
            .take()
            .then(|| compare(&text(seed), &[], &spoil, seed, &mut Tally::default()).err())?
    });
    assert!(
        cases.any(|case| case.complaint.contains("wanted") || case.complaint.contains("wrongly"))
    );
}

fn flatten(key: &mut Key) {
    let (Key::Value(term) | Key::Text(term)) = key;
    *term = Term::literal("1");
}

fn negate(test: &mut Condition) {
    *test = Condition::Fails(Box::new(test.clone()));
}

macro_rules! broken {
    ($($name:ident: $method:ident, $spoil:expr;)*) => {
        mod a_fault_is_noticed_in {
            use super::*;

            $(#[test]
            fn $name() {
                notices::<$method>($spoil);
            })*
        }
    };
}

broken! {
    rows_of: RowsOf, |it| it.table = "P".into();
    column_of: ColumnOf, |it| it.pattern.names.iter_mut().for_each(|it| *it = it.replace('x', "y"));
    measure: Measure, |it| it.term = Term::literal("1");
    filter: Filter, |it| negate(&mut it.test);
    sift: Sift, |it| negate(&mut it.test);
    decide: Decide, |it| negate(&mut it.test);
    nth_row: NthRow, |it| it.count += 1;
    regular: Regular, |it| it.pattern.push('1');
    each_row: EachRow, |it| it.only = None;
    each_tuple: EachTuple, |it| it.view.patterns.truncate(0);
    extend: Extend, |it| it.head.reverse();
    merge: Merge, |it| it.distinct = false;
    grouped: Grouped, |it| it.keys.clear();
    grouped_once: Grouped, |it| it.distinct = None;
    sorted: Sorted, |it| flatten(&mut it.axis);
    swept: Swept, |it| flatten(&mut it.second);
    layered: Layered, |it| flatten(&mut it.second);
    gridded: Gridded, |it| it.metres = Term::literal("1000");
    sums: Sums, |it| it.term = Term::literal("1");
    extremes: Extremes, |it| it.term = Term::literal("1");
    reachable: Reachable, |it| it.backward ^= true;
    list: List, |it| it.levels.iter_mut().flat_map(|it| &mut it.branches).for_each(|it| it.test = None);
}
