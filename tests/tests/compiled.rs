//! A sample of the differential test through `foc build`: emitted code agrees with the oracle.

use std::path::{Path, PathBuf};
use std::process::Command;

use fastrand::Rng;
use fo_check_compiler::internal::plan::Form;
use fo_check_tests::differential::{ELEMENTS, plan};
use fo_check_tests::foc::foc;
use fo_check_tests::oracle::{Oracle, Rules};
use fo_check_tests::{random, values};
use serde_json::Value;

/// Rules for the loops that random formulas seldom need, without the definitions that all share.
fn rare() -> String {
    let lines =
        include_str!("../fixtures/rare.fo").lines().filter(|line| !line.starts_with("def "));
    lines.flat_map(|line| [line, "\n"]).collect()
}

/// The rules, the program made of them, and an empty folder for tables.
fn build(folder: &Path, text: &str, form: &str) -> [PathBuf; 3] {
    let [rules, program, tables] = ["rules.fo", "checker", "tables"].map(|name| folder.join(name));
    std::fs::create_dir(&tables).unwrap();
    std::fs::write(&rules, text).unwrap();
    let cache = Path::new(env!("CARGO_TARGET_TMPDIR")).join("foc-cache");
    let built = foc()
        .env("FOC_CACHE", cache)
        .args(["build", "--plan", form, "-o"])
        .args([&program, &rules])
        .output()
        .unwrap();
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    [rules, program, tables]
}

fn report(command: &mut Command, tables: &Path, plan: &str) -> Vec<Value> {
    let flags = ["--json", "--limit", "99999", "--plan", plan];
    let output = command.arg(tables).args(flags).output().unwrap();
    assert_ne!(output.status.code(), Some(2), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice::<Value>(&output.stdout).unwrap()["rules"].as_array().unwrap().clone()
}

fn compare(text: &str, form: &str, plans: &[&str]) {
    let folder = tempfile::tempdir().unwrap();
    let [rules, program, tables] = build(folder.path(), text, form);
    let parsed = Rules::parse(text);
    for data in (0..12).map(|seed| random::structure(&mut Rng::with_seed(seed), ELEMENTS[3])) {
        data.write_tables(&tables).unwrap();
        let oracle = Oracle::new(&parsed, &data);
        let wanted: Vec<_> = parsed.rules().map(|rule| oracle.answers(rule)).collect();
        for plan in plans {
            let (compiled, interpreted) = (
                report(Command::new(&program).arg("check"), &tables, plan),
                report(foc().arg("check").arg(&rules), &tables, plan),
            );
            assert_eq!(compiled.len(), wanted.len());
            for ((got, other), wanted) in compiled.iter().zip(interpreted).zip(&wanted) {
                let context = format!("{} under {plan}:\n{text}\n{data}", got["name"]);
                if got["holds"].is_boolean() {
                    assert_eq!(got["holds"], !wanted.is_empty(), "{context}");
                    assert_eq!(got["witness"], other["witness"], "{context}");
                } else {
                    let rows: Vec<Vec<String>> =
                        serde_json::from_value(got["answers"].clone()).unwrap();
                    let numbers =
                        |row: &Vec<String>| row.iter().map(|name| name.parse().unwrap()).collect();
                    let mut rows: Vec<Vec<usize>> = rows.iter().map(numbers).collect();
                    rows.sort();
                    assert_eq!(&rows, wanted, "{context}");
                }
            }
        }
    }
}

/// The rules of several seeds, each under names of its own.
fn random_rules(ranks: &[usize], counting: bool) -> String {
    let mut text = random::DEFINITIONS.to_string();
    for (seed, &rank) in ranks.iter().enumerate() {
        for rule in random::rules(&mut Rng::with_seed(seed as u64), rank, counting, &|_| true) {
            text.extend([rule.replacen(' ', &format!(" s{seed}_"), 1), ";\n".into()]);
        }
    }
    text
}

/// Some texts that have no mistake and that the oracle can afford, each under names of its own.
/// Set `FO_CHECK_TEXTS` for more.
fn random_texts() -> String {
    let count = std::env::var("FO_CHECK_TEXTS").map_or(8, |count| count.parse().unwrap());
    let text = |seed: u64| {
        let text = random::text(&mut Rng::with_seed(seed));
        let names = ["d0", "d1", "d2", "d3", "r0", "r1", "r2"];
        names.iter().fold(text, |text, name| text.replace(name, &format!("{name}_{seed}")))
    };
    let is_fit = |text: &String| {
        plan(text, Form::Ranges).is_ok() && Rules::parse(text).steps(ELEMENTS[3]) < 1e6
    };
    (0..10 * count as u64).map(text).filter(is_fit).take(count).collect()
}

#[test]
fn built_programs_agree_with_the_oracle() {
    compare(
        &(random_rules(&[1, 1, 1, 2, 2, 2, 2, 2, 3, 3], true) + &rare() + &random_texts()),
        "auto",
        &["auto", "loops", "automaton"],
    );
}

#[test]
fn built_textbook_programs_agree_with_the_oracle() {
    compare(&random_rules(&[1; 5], false), "textbook", &["textbook"]);
}

#[test]
fn built_programs_agree_with_the_oracle_of_values() {
    let rng = &mut Rng::with_seed(0);
    let rules = (0..90).map(|at| {
        let rule = if at < 60 { values::rules::rule } else { values::rules::everyday_rule };
        rule(rng, &format!("r{at}"), 1 + at % 3 / 2)
    });
    let text =
        values::compare::definitions(values::compare::EVERYDAY) + &Vec::from_iter(rules).join("\n");
    let (folder, parsed) = (tempfile::tempdir().unwrap(), Rules::parse(&text));
    let [_, program, files] = build(folder.path(), &text, "auto");
    for tables in [(); 12].map(|()| values::tables::Tables::random(rng, 8)) {
        tables.write(&files).unwrap();
        let oracle = values::oracle::Oracle::new(&parsed, &tables);
        let got = report(Command::new(&program).args(["check", "--header"]), &files, "auto");
        assert_eq!(got.len(), parsed.rules().count());
        for (got, rule) in got.iter().zip(parsed.rules()) {
            let (wanted, context) =
                (oracle.answers(rule), format!("{}:\n{text}\n{tables}", got["name"]));
            match got.get("answers") {
                Some(answers) => assert_eq!(*answers, Value::from(wanted), "{context}"),
                None => assert_eq!(got["holds"], !wanted.is_empty(), "{context}"),
            }
        }
    }
}
