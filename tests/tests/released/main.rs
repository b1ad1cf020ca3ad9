//! Files that a release generated keep compiling, and keep giving the oracle's answers.
//!
//! Each `.rs` file here is what `foc compile` once made of the rules beside it. None is ever
//! generated again.

#[rustfmt::skip]
mod v0_1;
#[rustfmt::skip]
mod v0_1_textbook;

use fastrand::Rng;
use fo_check::{Options, Plan};
use fo_check_exec::{Executor, Rule};
use fo_check_tests::differential::judge;
use fo_check_tests::oracle::{Oracle, Rules};
use fo_check_tests::random;

fn agree(text: &str, compiled: &[&dyn Rule]) {
    let rules = Rules::parse(text);
    assert!(rules.rules().map(|rule| &rule.name.text).eq(compiled.iter().map(|rule| rule.name())));
    for data in (0..40).map(|seed| random::structure(&mut Rng::with_seed(seed), 16)) {
        let (oracle, structure) = (Oracle::new(&rules, &data), data.structure());
        for (item, rule) in rules.rules().zip(compiled) {
            let wanted = oracle.answers(item);
            rule.fit(&structure).unwrap();
            for plan in [Plan::Auto, Plan::Loops, Plan::Automaton] {
                let options = rule.options(&Options::new().plan(plan)).unwrap();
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

#[test]
fn version_0_1() {
    use v0_1::*;
    use v0_1_textbook::*;
    let rules: &[&dyn Rule] =
        &[&SERVED, &GROUND, &SPREAD, &ENDS, &CLIQUE, &SPARED, &FAR, &TWINS, &ANOTHER, &ROWS];
    agree(include_str!("v0_1.fo"), rules);
    agree(include_str!("v0_1_textbook.fo"), &[&APART, &MARKED]);
}
