//! Files that a release generated keep compiling, and keep giving the oracle's answers.
//!
//! Each `.rs` file here is what `foc compile` once made of the rules beside it: `v0_1*` in the first
//! format, and `v2*` in the second. Those in `v3` are the same rules in the third, and more. None is ever generated again.

mod api;
#[rustfmt::skip]
mod v0_1;
#[rustfmt::skip]
mod v0_1_motifs;
#[rustfmt::skip]
mod v0_1_textbook;
#[rustfmt::skip]
mod v2;
#[rustfmt::skip]
mod v2_hubs;
#[rustfmt::skip]
mod v2_live;
#[rustfmt::skip]
mod v2_motifs;
#[rustfmt::skip]
mod v2_textbook;
#[rustfmt::skip]
mod v2_typed;
#[rustfmt::skip]
mod v2_values;
#[rustfmt::skip]
mod v3 {
    pub mod everyday;
    pub mod first_order;
    pub mod hubs;
    pub mod live;
    pub mod motifs;
    pub mod nested;
    pub mod textbook;
    pub mod typed;
    pub mod values;
}

use fastrand::Rng;
use fo_check::{LiveRule, Options, Plan, Reader};
use fo_check_compiler::internal::plan::Form;
use fo_check_data::Rule;
use fo_check_engine::Executor;
use fo_check_tests::differential::{judge, settings};
use fo_check_tests::oracle::{Oracle, Rules};
use fo_check_tests::{live, random, values};

fn agree(text: &str, compiled: &[&dyn Rule]) {
    let (rules, rng) = (Rules::parse(text), &mut Rng::with_seed(0));
    assert!(rules.rules().map(|rule| &rule.name.text).eq(compiled.iter().map(|rule| rule.name())));
    for data in (0..40).map(|seed| random::structure(&mut Rng::with_seed(seed), 16)) {
        let (oracle, structure) = (Oracle::new(&rules, &data), data.structure());
        for (item, rule) in rules.rules().zip(compiled) {
            let wanted = oracle.answers(item);
            rule.fit(&structure, &Options::new()).unwrap();
            let plans =
                [Plan::Auto, Plan::Loops, Plan::Automaton].map(|it| Options::new().plan(it));
            for options in plans.into_iter().chain(settings(rng, Form::Ranges)) {
                let options = rule.options(&options).unwrap();
                let outcome =
                    rule.answer(&mut Executor::new(&structure, &options).unwrap()).unwrap();
                assert_eq!(
                    judge(&oracle, item, &wanted, &outcome),
                    Ok(()),
                    "{}\n{data}",
                    rule.name()
                );
            }
        }
    }
}

fn agree_on_values(text: &str, compiled: &[&dyn Rule], with_infinities: bool) {
    let rules = Rules::parse(text);
    for rng in &mut Vec::from_iter((0..40).map(Rng::with_seed)) {
        let mut tables = values::tables::Tables::random(rng, 12);
        if with_infinities {
            tables.add_infinities(rng);
        }
        let (oracle, structure) =
            (values::oracle::Oracle::new(&rules, &tables), tables.structure());
        for (item, rule) in rules.rules().zip(compiled) {
            rule.fit(&structure, &Options::new()).unwrap();
            let outcome =
                rule.answer(&mut Executor::new(&structure, &Options::new()).unwrap()).unwrap();
            let judged = values::compare::judge(&oracle, item, &oracle.answers(item), &outcome);
            assert_eq!(judged, Ok(()), "{}\n{tables}", rule.name());
        }
    }
}

/// The tests of what the first format lacked.
macro_rules! later_format_agrees {
    ($format:ident: $($values:ident)::+, $($typed:ident)::+, $($hubs:ident)::+, $($live:ident)::+) => {
        mod $format {
            use super::*;

            #[test]
            fn with_values() {
                use $($values)::+::*;
                let compiled: [&dyn Rule; 11] = [
                    &REPEATED,
                    &ODD,
                    &OVERTAKEN,
                    &RUNNING,
                    &CLOSE,
                    &VARIED,
                    &NO_WAY_BACK,
                    &FED,
                    &CUT,
                    &APART,
                    &FEW,
                ];
                agree_on_values(include_str!("v2_values.fo"), &compiled, false);
            }

            #[test]
            fn with_options_and_infinities() {
                use $($typed)::+::*;
                let rules: &[&dyn Rule] = &[&ORPHAN, &DATED, &NEAR, &HEAVY, &MOVED];
                agree_on_values(include_str!("v2_typed.fo"), rules, true);
            }

            #[test]
            fn around_hubs() {
                use $($hubs)::+::*;
                let rules: &[&dyn Rule] =
                    &[&TWIN, &SAME_NEARBY, &TRIANGLE, &RING, &ONLY, &THROUGH, &DOUBLED];
                agree(include_str!("v2_hubs.fo"), rules);
            }

            #[test]
            fn while_data_is_edited() {
                use $($live)::+::*;
                let rules: &[&dyn LiveRule] =
                    &[&REPEATED, &CLOSE, &HEAVY, &INSIDE, &CUT, &WIDE, &SERVED];
                let text = include_str!("v2_live.fo");
                let tally = live::random::compiled(text, rules, true).unwrap();
                assert!(tally.changed > 50 && 20 * tally.afresh < tally.updates, "{tally:?}");
            }
        }
    };
}

later_format_agrees!(second: v2_values, v2_typed, v2_hubs, v2_live);
later_format_agrees!(third: v3::values, v3::typed, v3::hubs, v3::live);

#[test]
fn everyday_words() {
    use v3::everyday::*;
    let rules: &[&dyn Rule] = &[&S_G_T_KEY, &MIDDLING, &WORDED, &CHOSEN, &PARTS];
    agree_on_values(include_str!("v3/everyday.fo"), rules, false);
}

#[test]
fn lists_and_a_table_that_streams_past_another() {
    use v3::nested::{LOST, WRONG_TOTAL};
    let order = |at| {
        let (city, total) = (if at == 70 { "Ys" } else { "Oslo" }, 3 + u8::from(at == 9));
        let items = r#"[{"price": 1}, {"price": 2}]"#;
        format!(r#"{{"to": {{"city": "{city}"}}, "total": {total}, "items": {items}}}"#)
    };
    let folder = tempfile::tempdir().unwrap();
    let orders = Vec::from_iter((1..100).map(order)).join("\n");
    std::fs::write(folder.path().join("orders.jsonl"), orders).unwrap();
    std::fs::write(folder.path().join("cities.csv"), "name\nOslo\n").unwrap();
    for (rule, row) in [(WRONG_TOTAL, "orders#9"), (LOST, "orders#70")] {
        let data = Reader::new().chunk(1000).for_rules(&[&rule]).open(folder.path()).unwrap();
        assert_eq!(Vec::from_iter(rule.select(&data).unwrap().iter()), [[row]]);
    }
}

#[test]
fn files_without_an_upkeep_are_checked_afresh() {
    let rules: &[&dyn LiveRule] = &[&v0_1_motifs::HOLE, &v2_motifs::OPEN];
    let tally = live::random::compiled(include_str!("v0_1_motifs.fo"), rules, false).unwrap();
    assert!(tally.changed > 0 && tally.afresh >= tally.changed, "{tally:?}");
}

macro_rules! format_agrees {
    ($test:ident: $($($module:ident)::+),*) => {
        #[test]
        fn $test() {
            $(use $($module)::+::*;)*
            let rules: &[&dyn Rule] =
                &[&SERVED, &GROUND, &SPREAD, &ENDS, &CLIQUE, &SPARED, &FAR, &TWINS, &ANOTHER, &ROWS];
            agree(include_str!("v0_1.fo"), rules);
            agree(include_str!("v0_1_textbook.fo"), &[&APART, &MARKED]);
            agree(include_str!("v0_1_motifs.fo"), &[&HOLE, &OPEN]);
        }
    };
}

format_agrees!(version_0_1: v0_1, v0_1_motifs, v0_1_textbook);
format_agrees!(second_format: v2, v2_motifs, v2_textbook);
format_agrees!(third_format: v3::first_order, v3::motifs, v3::textbook);
