//! Rules about rows, values, aggregates and paths, on structs with typed fields.

use fastrand::Rng;
use fo_check_tests::oracle::Rules;
use fo_check_tests::values::cost::Cost;
use fo_check_tests::values::everyday;
use fo_check_tests::values::oracle::Oracle;
use fo_check_tests::values::rules::{DEFINITIONS, everyday_rule, rule};
use fo_check_tests::values::tables::Tables;
use regex::Regex;

use crate::{Call, has_word, with_definitions};

/// Forms that need a date, or that take one cell both as a number and as a text.
const UNTYPED: &str = r#"\.d\b|(len|text)\(v\d(\.[xy])?\)|(v\d|[xy]) =~|= "1"|\.t for|\bdist\("#;

/// The same among the everyday words, and a field that is missing.
const UNTYPED_WORDS: &str = r#""1"\)|"a"\)|"a", 1|(split|substr|trim)\(v\d(\.[gxy])?[,)]|split\((r\.[xy]|[xy]|"0)|digit|"none""#;

/// A variable that ranges over elements.
const ELEMENTS: &str = r"exists\S* [uwz]|forall w|\{w|(exists\S* |forall |for |[({]|, )v\d[.,:)] ";

pub fn calls(rng: &mut Rng) -> Vec<Call> {
    let (untyped, elements) =
        (Regex::new(&format!("{UNTYPED}|{UNTYPED_WORDS}")).unwrap(), Regex::new(ELEMENTS).unwrap());
    let mut calls = Vec::new();
    let definitions = [DEFINITIONS, everyday::DEFINITIONS].concat();
    while calls.len() < 100 {
        let rule = if calls.len() < 70 { rule } else { everyday_rule };
        let rule = rule(rng, "r", 1 + calls.len() % 3 / 2).replace("deny", "query");
        // The oracle's variables range over texts too, and those of a macro keep to one type.
        let has_texts = rule.contains(".t");
        let is_left_out = untyped.is_match(&rule) || has_texts && elements.is_match(&rule);
        if !is_left_out {
            calls.push(call(rng, &with_definitions(&definitions, &rule), has_texts));
        }
    }
    calls
}

fn call(rng: &mut Rng, text: &str, has_texts: bool) -> Call {
    let (rules, [a, b]) =
        (Rules::parse(text), [["i64", "i8"], ["i16", "i128"], ["f64", "f32"]][rng.usize(..3)]);
    let setup = format!(
        r#"let (S, U) = (data.records::<{a}, {b}>("S"), data.records::<{b}, {a}>("U"));
        let E = data.rows("E", |it| (cell::<{a}>(it[0]), cell::<{a}>(it[1])));
        let (P, V) = (data.rows("P", |it| cell::<{b}>(it[0])), data.rows("V", |it| filled::<{a}>(it[0])));"#
    );
    let given = ["S", "U", "E", "P", "V"].into_iter().filter(|&it| it == "V" || has_word(text, it));
    let rule = rules.rules().next().unwrap();
    let mut call =
        Call::new(text, rule, &setup, &Vec::from_iter(given.map(|it| format!("{it} = &{it}"))));
    for most in [3, 6, 12, 30].repeat(5) {
        let tables = typed(rng, most, a == "f64", has_texts);
        let elements = tables.elements();
        if (Cost { rules: &rules, tables: &tables, elements: elements.len() }).of(rule) < 2e5 {
            let rows = tables.0.iter().flat_map(|table| {
                table.rows.iter().map(|row| [&[table.name.into()], &row[..]].concat())
            });
            let numbers = elements.iter().filter(|it| it.parse::<f64>().is_ok());
            let rows = rows.chain(numbers.map(|it| vec!["V".into(), it.to_string()]));
            call.expect(rows, Oracle::new(&rules, &tables).answers(rule));
        }
    }
    call
}

/// Random tables in which each column has one type, and each number one spelling.
fn typed(rng: &mut Rng, most: usize, has_halves: bool, has_texts: bool) -> Tables {
    let (mut tables, range) = (Tables::random(rng, most), rng.i32(2..most as i32 + 2));
    for table in &mut tables.0 {
        for (cell, &column) in
            table.rows.iter_mut().flat_map(|row| row.iter_mut().zip(table.columns))
        {
            *cell = match column {
                _ if cell.is_empty() => continue,
                "t" if has_texts => rng.choice(["a", "b", "ab", "Ab", "é", "Z"]).unwrap().into(),
                "t" | "d" => String::new(),
                "a" | "b" | "g" => rng.i32(0..range).to_string(),
                _ => {
                    (f64::from(rng.i32(-1..range)) / if has_halves { 2.0 } else { 1.0 }).to_string()
                }
            };
        }
    }
    tables
}
