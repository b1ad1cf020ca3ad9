//! Random rules through `fo_assert!` and `fo_find!` agree with the oracles.
//!
//! The calls go into a crate of their own, around `fixtures/own_data.rs`. `SEED` chooses others.

mod relations;
mod tables;

use std::fs;
use std::path::Path;
use std::process::Command;

use fastrand::Rng;
use fo_check_compiler::internal::syntax::Item;

/// One rule, as Rust.
struct Call {
    code: String,
    /// Each data set with the line that is wanted for it.
    trials: Vec<(String, String)>,
}

impl Call {
    /// The statements of `setup` make what the `arguments` need.
    fn new(text: &str, rule: &Item, setup: &str, arguments: &[String]) -> Self {
        let arguments = format!("{text:?}, {}", arguments.join(", "));
        let names = Vec::from_iter((0..rule.parameters.len()).map(|at| format!("v{at}")));
        let call = match (
            names.join(", "),
            Vec::from_iter(names.iter().map(|it| format!("{{{it}}}"))).join(" "),
        ) {
            _ if names.is_empty() => format!("passes(|| fo_assert!({arguments}))"),
            (pattern, shown) => {
                format!("listed(fo_find!({arguments}), |({pattern})| format!({shown:?}))")
            }
        };
        Self { code: format!("|data| {{ {setup} {call} }}"), trials: Vec::new() }
    }

    fn expect(&mut self, rows: impl Iterator<Item = Vec<String>>, answers: Vec<Vec<String>>) {
        let line =
            |answer: Vec<String>| if answer.is_empty() { "holds".into() } else { answer.join(" ") };
        let mut answers = Vec::from_iter(answers.into_iter().map(line));
        answers.sort();
        self.trials
            .push((Vec::from_iter(rows.map(|row| row.join(","))).join(";"), answers.join(";")));
    }
}

fn has_word(text: &str, word: &str) -> bool {
    text.split(|c: char| !c.is_alphanumeric()).any(|it| it == word)
}

/// A rule after the definitions that it uses. An argument that only the others name would be an error.
fn with_definitions(definitions: &str, rule: &str) -> String {
    definitions.lines().rev().fold(rule.into(), |text, line| {
        let name = line.strip_prefix("def ").and_then(|it| it.split('(').next());
        if name.is_some_and(|it| has_word(&text, it)) { format!("{line} {text}") } else { text }
    })
}

fn run(calls: &[Call]) -> String {
    let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("own-data");
    let macros = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("macros");
    let manifest = format!(
        "[package]\nname = 'own-data'\nedition = '2024'\n\n[workspace]\n\n\
         [dependencies]\nfo-check = {{ path = {macros:?}, default-features = false }}\n\n\
         [profile.dev]\ndebug = false\nincremental = false\n"
    );
    let code = Vec::from_iter(calls.iter().map(|it| &*it.code)).join(",\n");
    let lines = calls
        .iter()
        .enumerate()
        .flat_map(|(at, it)| it.trials.iter().map(move |it| format!("{at} {}\n", it.0)));
    fs::create_dir_all(root.join("src")).unwrap();
    for (name, text) in [
        ("Cargo.toml", &*manifest),
        ("Cargo.lock", include_str!("../../../Cargo.lock")),
        ("src/main.rs", include_str!("../../fixtures/own_data.rs")),
        ("src/calls.rs", &format!("[{code}]")),
        ("src/data.txt", &String::from_iter(lines)),
    ] {
        fs::write(root.join(name), text).unwrap();
    }
    let arguments =
        ["run", "--offline", "--quiet", "--message-format=short", "--target-dir", "target"];
    let done = Command::new(env!("CARGO")).args(arguments).current_dir(&root).output().unwrap();
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
    String::from_utf8(done.stdout).unwrap()
}

#[test]
fn random_rules_agree_with_the_oracles() {
    let rng = &mut Rng::with_seed(std::env::var("SEED").map_or(0, |it| it.parse().unwrap()));
    let calls = Vec::from_iter(relations::calls(rng).into_iter().chain(tables::calls(rng)));
    let trials =
        Vec::from_iter(calls.iter().flat_map(|call| call.trials.iter().map(move |it| (call, it))));
    let telling = trials.iter().filter(|(_, (_, wanted))| !wanted.is_empty()).count();
    assert!(telling > 1000 && trials.len() - telling > 300, "{telling} of {}", trials.len());

    let printed = run(&calls);
    assert_eq!(printed.lines().count(), trials.len());
    let wrong = trials.iter().zip(printed.lines()).filter(|((_, (_, wanted)), got)| got != wanted);
    if let Some(((call, (data, wanted)), got)) = wrong.clone().min_by_key(|it| it.0.1.0.len()) {
        panic!(
            "{} are wrong, such as\n{}\n{data}\nwanted {wanted}\ngot {got}",
            wrong.count(),
            call.code
        );
    }
}
