//! First-order rules, on tuples of several types, with closures for some relations.

use fastrand::Rng;
use fo_check_tests::data::EMPTY;
use fo_check_tests::oracle::{Oracle, Rules};
use fo_check_tests::{parameters, random};

use crate::{Call, has_word, with_definitions};

/// A type for the elements, and the value that it has for each.
type Kind = (&'static str, fn(usize) -> String);

const KINDS: [Kind; 5] = [
    ("u32", |it| it.to_string()),
    ("String", |it| it.to_string()),
    ("Key", |it| it.to_string()),
    ("f64", |it| (it as f64 / 2.0).to_string()),
    ("i128", |it| ((it as i128 - 3) * 10i128.pow(it as u32 % 4 * 7)).to_string()),
];

/// No structure has so many elements.
const ABSENT: usize = 999;

pub fn calls(rng: &mut Rng) -> Vec<Call> {
    let mut calls = Vec::new();
    for rank in [1, 1, 1, 2, 2, 2, 2, 3] {
        for rule in random::rules(rng, rank, true, &|_| true) {
            let tests = Vec::from_iter(["P", "Q"].into_iter().filter(|_| rng.bool()));
            calls.push(call(rng, &with_definitions(random::DEFINITIONS, &rule), &tests));
        }
    }
    for _ in 0..16 {
        let text = random::text(rng);
        let rules = text.lines().filter(|it| !it.starts_with("def"));
        // With no atom to give it an arity, a collection of `()` has one element.
        if !text.contains("dist[N") && fo_check_compiler::Compiler::new().compile(&text).is_ok() {
            calls.extend(rules.map(|rule| call(rng, &with_definitions(&text, rule), &[])));
        }
    }
    calls
}

/// The relations in `tests` are given as closures.
fn call(rng: &mut Rng, text: &str, tests: &[&str]) -> Call {
    let ((kind, spelt), rules) = (KINDS[rng.usize(..KINDS.len())], Rules::parse(text));
    let (mut written, mut setup, mut arguments) = (text.to_string(), String::new(), Vec::new());
    for place in parameters::constants(text) {
        let number = text[place.clone()].parse().unwrap_or(ABSENT);
        let argument = format!("k{number} = filled::<{kind}>({:?})", spelt(number));
        let constant = match kind {
            "u32" => number.to_string(),
            "String" => format!("\"{number}\""),
            _ => format!("$k{number}"),
        };
        arguments.extend(
            (constant.starts_with('$') && !arguments.contains(&argument)).then_some(argument),
        );
        written.replace_range(place, &constant);
    }
    written = written.replace("P(c0:", "P(").replace("Q(c0:", "Q(");
    for column in 0..4 {
        written = ['c', 'C']
            .iter()
            .fold(written, |it, c| it.replace(&format!("{c}{column}:"), &format!("\"{column}\":")));
    }
    let shapes = random::structure(rng, 3).relations.into_iter().map(|it| (it.name, it.arity));
    for (name, arity) in shapes.chain([("V".into(), 1)]) {
        let read = if ["F", "T", "W"].contains(&&*name) { "cell" } else { "filled" };
        let cells = Vec::from_iter((0..arity).map(|at| format!("{read}::<{kind}>(it[{at}])")));
        // `V` has all elements, and `dist` runs over every relation.
        if has_word(text, &name) || name == "V" || arity > 1 {
            setup += &format!("let {name} = data.rows({name:?}, |it| ({}));", cells.join(", "));
            arguments.push(match tests.contains(&&*name) {
                true => format!("{name} = |it| {name}.contains(it)"),
                false => format!("{name} = &{name}"),
            });
        }
    }
    let rule = rules.rules().next().unwrap();
    let mut call = Call::new(&written, rule, &setup, &arguments);
    for most in [3, 6, 10, 18, 30].repeat(4) {
        let mut data = random::structure(rng, most);
        if rules.steps(data.len) < 2e6 {
            let texts = |tuple: &Vec<usize>| {
                Vec::from_iter(
                    tuple.iter().map(|&it| if it == EMPTY { String::new() } else { spelt(it) }),
                )
            };
            let answers = Oracle::new(&rules, &data).answers(rule).iter().map(texts).collect();
            data.add("V", 1, (0..data.len).map(|it| vec![it]));
            let rows = data.relations.iter().flat_map(|relation| {
                relation
                    .tuples
                    .iter()
                    .map(|tuple| [vec![relation.name.clone()], texts(tuple)].concat())
            });
            call.expect(rows, answers);
        }
    }
    call
}
