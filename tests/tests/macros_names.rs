//! Names in rules stay text, whatever they mean in Rust.

use fo_check::{Options, Plan, Query, Structure, fo_rules};

fo_rules!("fixtures/names.fo");

const TEXTS: [&str; 6] = [
    "\"); panic!(\"",
    "*/ compile_error!{} /*",
    "\"# {x} \\",
    "\u{202e}\u{2066}",
    "\r\0\x1b[2J",
    "a\n```\ncompile_error!();\n```",
];

fn data() -> Structure {
    let rows = [["r", "f", "{0}"], ["s", "g", "0"]].map(|row| row.map(Some));
    Structure::builder()
        .relation("type", [("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")])
        .relation("Self", ["a", "c"])
        .relation("名", ["c"])
        .table("a */ \"b\"", ["type", "exists", "}{ `"], rows)
        .elements(TEXTS)
        .build()
        .unwrap()
}

#[test]
fn awkward_names_give_right_answers() {
    let data = data();
    for plan in [Plan::Auto, Plan::Loops, Plan::Automaton] {
        let options = Options::new().plan(plan);
        let answers = |query: Query| {
            let answers = query.select_with(&data, &options).unwrap();
            assert_eq!(answers.warnings(), [""; 0]);
            Vec::from_iter(answers.iter().map(|row| row.join(" ")))
        };
        let triangle = names::TYPE.check_with(&data, &options).unwrap();
        assert_eq!(triangle.to_string(), "true: Self = a, self = b, w = c");
        let onward = names::SELF.check_with(&data, &options).unwrap();
        assert_eq!(onward.to_string(), "false: run = c, loops = d");
        assert_eq!(answers(names::GRÖSSE), ["c d"]);
        assert_eq!(answers(names::CRATE), ["b"]);
        assert_eq!(answers(names::RULE__), ["a b c"]);
        assert_eq!(answers(names::ĸ), ["f r"]);
        assert_eq!(answers(names::TEXTS), TEXTS);
    }
}

#[test]
fn rules_and_variables_keep_their_own_spelling() {
    assert_eq!((names::GRÖSSE.name(), names::RULE__.name()), ("größe", "_'"));
    assert_eq!(names::RULE__.select(&data()).unwrap().variables(), ["x'", "X", "x"]);
}

#[test]
fn a_generated_file_has_no_control_character_and_no_doctest() {
    let rules = include_str!("../fixtures/names.fo");
    let generated = fo_check_compiler::Compiler::new().compile(rules).unwrap();
    for line in generated.code().lines() {
        assert!(!line.contains(|c: char| c.is_control() || "\u{202e}\u{2066}".contains(c)));
        assert!(!line.trim_start().starts_with("///") || !line.contains("``"), "{line}");
    }
}
