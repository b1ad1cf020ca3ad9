//! Every plan for rules about values agrees with the oracle, and a fault in any operator is noticed.

use std::cell::RefCell;
use std::collections::HashMap;

use fo_check_compiler::internal::Planned;
use fo_check_plan::batch::Key;
use fo_check_plan::operators::*;
use fo_check_plan::{Formula, Operator, Step, StepId, Term};
use fo_check_tests::parameters::with_parameters;
use fo_check_tests::values::compare::{EVERYDAY, Tally, compare, text};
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
        assert!(tally.operators.contains_key(local), "no local part reached {local}: {tally:?}");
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

#[test]
fn everyday_words() {
    agree(EVERYDAY..EVERYDAY + SEEDS / 2);
}

#[test]
fn parameters_in_place_of_constants() {
    let mut tally = Tally::default();
    for seed in (1000..1060).chain(EVERYDAY + 1000..EVERYDAY + 1020) {
        let text = with_parameters(&text(seed), &mut fastrand::Rng::with_seed(seed));
        compare(&text, &[], &|_| {}, seed, &mut tally)
            .unwrap_or_else(|case| panic!("seed {seed}: {case:?}\n{text}"));
    }
    assert!(tally.mixed * 5 > tally.pairs && tally.operators.contains_key("Same"), "{tally:?}");
}

/// Each is right on the tables of many seeds.
fn agree_on(rules: &str) {
    let (text, mut tally) = (format!("{DEFINITIONS}{rules}"), Tally::default());
    for seed in 0..12 {
        compare(&text, &[], &|_| {}, seed, &mut tally).unwrap_or_else(|case| panic!("{case:?}"));
    }
    assert!(tally.mixed > 0, "{tally:?}");
}

#[test]
fn columns_and_kinds_of_row_that_the_data_lacks() {
    agree_on(
        r#"optional S.none;
        query a(r in S): r.none is null & (exists u in U. u.g = r.g) | r.none =~ "a";
        query b(r in S): !(r.none < 1 | len(r.none) = 0) | r.x > 1;
        query c(r in S): r.g > 99 & exists u in U. u.g = r.g;
        query d(r in S): r.g = 2 & r.none != r.t & exists u in U. u.g = r.g;"#,
    );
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

thread_local! {
/// The table of each selection in the plan that is being spoilt.
static ROWS: RefCell<HashMap<StepId, StepId>> = RefCell::default();
}

/// The seeds of the tests above notice this damage to every use of an operator for steps of one kind.
fn notices<O: Operator>(kind: &str, spoil: fn(&mut O)) {
    let has_it = std::cell::Cell::new(false);
    let spoil = |planned: &mut Planned| {
        let steps = &mut std::sync::Arc::get_mut(
            &mut std::sync::Arc::get_mut(&mut planned.plan).unwrap().program,
        )
        .unwrap()
        .0;
        let table = |step: &Step| Some((step.id, step.operators[0].as_a::<Filter>()?.rows?.id()));
        ROWS.set(steps.iter().filter_map(table).collect());
        let operators = steps
            .iter_mut()
            .filter(|step| step.id.kind == kind)
            .flat_map(|step| &mut step.operators);
        for operator in operators.filter_map(|operator| operator.as_a_mut::<O>()) {
            let before = format!("{:?}", operator.tree());
            spoil(operator);
            has_it.set(has_it.get() || format!("{:?}", operator.tree()) != before);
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

fn one() -> Term {
    Term::Literal("1".into())
}

fn flatten(key: &mut Key) {
    let (Key::Value(term) | Key::Text(term)) = key;
    *term = one();
}

fn negate(test: &mut Formula) {
    *test = Formula::Not(Box::new(test.clone()));
}

macro_rules! broken {
    ($($name:ident: $operator:ident for $kind:ident, $spoil:expr;)*) => {
        mod a_fault_is_noticed_in {
            use super::*;

            $(#[test]
            fn $name() {
                notices::<$operator>(stringify!($kind), $spoil);
            })*
        }
    };
}

broken! {
    rows_of: RowsOf for rows, |it| it.table = "P".into();
    column_of: ColumnOf for column, |it| it.pattern.names.iter_mut().for_each(|it| *it = it.replace('x', "y"));
    measure: Measure for values, |it| it.term = one();
    filter_of_rows: Filter for selection, |it| negate(&mut it.test);
    filter_of_elements: Filter for stage, |it| negate(&mut it.test);
    filter_of_nothing: Filter for sentence, |it| negate(&mut it.test);
    subquery: Subquery for subquery, |it| negate(&mut it.test);
    nth_row: Nth for choice, |it| it.count += u32::from(it.of.kind == "selection");
    prepare: Prepare for predicate, |it| it.literal.push('1');
    each_row: Each for entries, |it| it.of = ROWS.with_borrow(|rows| rows.get(&it.of).copied()).unwrap_or(it.of);
    scan: Scan for entries, |it| it.view.patterns.truncate(0);
    extend: Extend for entries, |it| it.ways.iter_mut().for_each(|way| way.head.reverse());
    merge: Merge for entries, |it| it.distinct = false;
    unsorted: Group for join_index, |it| if let Layout::Unsorted(_) = it.layout { it.keys.clear() };
    unsorted_once: Group for join_index, |it| if let Layout::Unsorted(distinct) = &mut it.layout { *distinct = None };
    sorted: Group for join_index, |it| if let Layout::Sorted(axis) = &mut it.layout { flatten(axis) };
    with_extremes: Group for join_index, |it| if let Layout::Extremes(_, second) = &mut it.layout { flatten(second) };
    layers: Group for join_index, |it| if let Layout::Layers(_, second) = &mut it.layout { flatten(second) };
    grid: Group for join_index, |it| if let Layout::Grid(.., metres) = &mut it.layout { *metres = Term::Literal("1000".into()) };
    sums: Summarise for totals, |it| if it.is_sum { it.term = one() };
    extremes: Summarise for totals, |it| if !it.is_sum { it.term = one() };
    reachable: Reachable for stage, |it| it.backward ^= true;
    list: List for goal, |it| it.tuples.ways.iter_mut().flat_map(|way| &mut way.levels).flat_map(|it| &mut it.branches).for_each(|it| it.test = None);
}

/// The verdicts that a long column remembers, of which many share a place.
#[test]
fn a_pattern_on_a_long_column_of_numbers() {
    let cell = |at: i64| {
        if at % 11 == 0 { String::new() } else { (at * 7919 % 300_007 - 150_000).to_string() }
    };
    let rows = String::from_iter((0..400_000).map(|at| format!("{},1\n", cell(at))));
    let data = fo_check::Reader::new().format("csv").read(format!("x,y\n{rows}")).unwrap();
    let found =
        fo_check::fo_query!(r#"query q(r in Table): r.x =~ "^-?1.*7$|^$""#).select(&data).unwrap();
    let matches = |it: &String| {
        it.is_empty() || it.trim_start_matches('-').starts_with('1') && it.ends_with('7')
    };
    assert_eq!(found.len(), (0..400_000).map(cell).filter(matches).count());
}
