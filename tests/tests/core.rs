//! `fo-check-core` gives what `fo-check` gives, and every first-order rule needs no more than it has.

use fastrand::Rng;
use fo_check_compiler::Compiler;
use fo_check_compiler::internal::plan::Form;
use fo_check_core::{ErrorKind, Options, Plan, Structure, fo_check, fo_query};
use fo_check_data::Rule;
use fo_check_engine::{Executor, Outcome};
use fo_check_plan::Layer;
use fo_check_tests::data::{Data, EMPTY};
use fo_check_tests::differential::{judge, plan, settings};
use fo_check_tests::oracle::{Oracle, Rules};
use fo_check_tests::random::{self, natural};

fo_check_core::fo_rules!("fixtures/rare.fo" as small);
fo_check::fo_rules!("fixtures/rare.fo" as full);

const TEXT: &str = include_str!("../fixtures/rare.fo");

/// Some data with no empty cell, as the core has no tables.
fn filled(seed: u64) -> Data {
    let mut data = random::structure(&mut Rng::with_seed(seed), 16);
    for relation in &mut data.relations {
        relation.tuples.retain(|tuple| !tuple.contains(&EMPTY));
    }
    data
}

fn structure(data: &Data) -> Structure {
    let builder = data.relations.iter().fold(
        Structure::builder().elements(0..data.len),
        |builder, relation| {
            let (name, tuples) = (&relation.name, relation.tuples.iter());
            match relation.arity {
                0 => builder.relation(name, tuples.map(|_| [0u8; 0])),
                1 => builder.relation(name, tuples.map(|it| it[0])),
                2 => builder.relation(name, tuples.map(|it| (it[0], it[1]))),
                _ => builder.relation(name, tuples.map(|it| (it[0], it[1], it[2]))),
            }
        },
    );
    builder.build().unwrap()
}

#[test]
fn the_core_agrees_with_the_oracle() {
    use small::*;
    let queries =
        [SPARED, CLAW, CLIQUE, TWINS, OTHERS, SAME_KEY, ANOTHER, BY_GROUP, CROWD, TWIN, RING];
    let (checks, rules, rng) =
        ([SPREAD, COVER, GROUND], Rules::parse(TEXT), &mut Rng::with_seed(0));
    for data in (0..40).map(filled) {
        let (oracle, structure) = (Oracle::new(&rules, &data), structure(&data));
        for (item, options) in
            rules.rules().zip(std::iter::repeat_with(|| settings(rng, Form::Ranges)))
        {
            let wanted = oracle.answers(item);
            for options in &options {
                let outcome = match queries.iter().find(|query| query.name() == item.name.text) {
                    Some(query) => {
                        Outcome::Answers(query.select_with(&structure, options).unwrap())
                    }
                    None => {
                        let check =
                            checks.iter().find(|check| check.name() == item.name.text).unwrap();
                        Outcome::Verdict(check.check_with(&structure, options).unwrap())
                    }
                };
                assert_eq!(
                    judge(&oracle, item, &wanted, &outcome),
                    Ok(()),
                    "{}\n{data}",
                    item.name.text
                );
            }
        }
    }
}

/// Loops take over what an automaton cannot do, so right answers alone do not show that it ran.
#[test]
fn the_compiled_automaton_decides_and_is_right() {
    use full::*;
    let compiled: [&dyn Rule; 7] = [&SPARED, &CLAW, &CLIQUE, &SAME_KEY, &ANOTHER, &BY_GROUP, &RING];
    let rules = Rules::parse(TEXT);
    for rule in compiled {
        let (item, mut pieces) =
            (rules.rules().find(|item| item.name.text == rule.name()).unwrap(), 0);
        for data in (0..20).map(|seed| random::structure(&mut Rng::with_seed(seed), 16)) {
            let (oracle, structure) = (Oracle::new(&rules, &data), data.structure());
            let mut run = Executor::new(&structure, &Options::new().plan(Plan::Automaton)).unwrap();
            run.keep_traces();
            let outcome = rule.answer(&mut run).unwrap();
            assert_eq!(
                judge(&oracle, item, &oracle.answers(item), &outcome),
                Ok(()),
                "{}\n{data}",
                rule.name()
            );
            let (steps, _) = rule.goal().unwrap();
            pieces += steps
                .0
                .iter()
                .filter_map(|step| run.trace(step.id))
                .map(|it| it.figure("pieces"))
                .sum::<usize>();
        }
        assert!(pieces >= 10, "{}: {pieces}", rule.name());
    }
}

#[test]
fn no_first_order_rule_has_an_operator_for_values() {
    let natural = natural::SHAPES.iter().flat_map(|(shape, _)| {
        (0..60).map(|seed| format!("{}{}", random::DEFINITIONS, shape(&mut Rng::with_seed(seed))))
    });
    let mut derived = 0;
    for text in (0..300).map(|seed| random::text(&mut Rng::with_seed(seed))).chain(natural) {
        let planned = plan(&text, Form::Ranges).unwrap();
        for operator in planned.plan.program.0.iter().flat_map(|step| &step.operators) {
            assert_eq!(operator.layer(), Layer::Core, "{}:\n{text}", operator.name());
            derived += usize::from(["Derive", "Alike"].contains(&operator.name()));
        }
    }
    assert!(derived > 20, "{derived}");
}

#[test]
fn a_rule_beyond_the_core_is_refused_with_the_crate_that_has_it() {
    let for_core = Compiler::new().runtime("::fo_check_core");
    for rule in [
        "exists y. E(x,y) & x < y",
        "query q(r in T): r.a = 1",
        "reach[E](x,x)",
        "count{y: E(x,y)} > 1",
    ] {
        let message = for_core.compile(rule).unwrap_err().to_string();
        assert!(message.contains("depend on `fo-check` in its place"), "{message}");
    }
    assert!(
        for_core.compile("exists>=2 y. E(x,y)").unwrap().code().contains("::fo_check_core::Query")
    );
}

#[test]
fn mistakes_and_warnings_read_as_in_the_whole() {
    macro_rules! same {
        ($($rule:literal)*) => {$({
            let small = Structure::builder().relation("Road", [(1, 2)]).build().unwrap();
            let full = fo_check::Structure::builder().relation("Road", [(1, 2)]).build().unwrap();
            let told = |verdict: fo_check::Verdict| verdict.warnings().to_vec();
            let got = fo_check!($rule).check(&small).map(told);
            assert!(got != Ok(Vec::new()), $rule);
            assert_eq!(got, fo_check::fo_check!($rule).check(&full).map(told));
        })*};
    }
    same!("false & exists x. Raod(x,x)" "exists x. Road(x)" "exists x. Road(from: x)" "exists x. Road(x,3)"
        "exists x y. dist[Rail](x,y) > 1");

    let twice =
        Structure::builder().relation("E", [(1, 2)]).relation("E", [1]).build().unwrap_err();
    assert_eq!(twice.to_string(), "`E` has arity 1 here, but arity 2 earlier");
    let empty = Structure::builder().relation("E", [(1, 2); 0]).build().unwrap();
    let textbook = fo_query!("E(x,x)").select_with(&empty, &Options::new().plan(Plan::Textbook));
    assert_eq!(textbook.unwrap_err().kind(), ErrorKind::Mismatch);
}

/// So many elements in so poor an order are numbered anew.
#[test]
fn answers_keep_the_order_in_which_elements_were_given() {
    let name = |at: u32| format!("v{at}");
    let mut order = Vec::from_iter(0..50_000);
    Rng::with_seed(0).shuffle(&mut order);
    let path = (1..50_000).map(|at| (name(at - 1), name(at)));
    let data = Structure::builder()
        .elements(order.iter().copied().map(name))
        .symmetric("E", path)
        .build()
        .unwrap();
    let near = fo_query!(r#"dist(x, "v100") <= 2"#).select(&data).unwrap();
    order.retain(|at| (98..=102).contains(at));
    assert_eq!(Vec::from_iter(near.iter()), Vec::from_iter(order.into_iter().map(|at| [name(at)])));
}
