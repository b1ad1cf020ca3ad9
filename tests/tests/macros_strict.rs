//! Generated code compiles in `fixtures/strict.rs`, in every edition, with the dependency renamed.

use std::fs;
use std::path::Path;
use std::process::Command;

use fo_check_compiler::Compiler;
use fo_check_tests::{random, values};

const EDITIONS: [&str; 3] = ["2018", "2021", "2024"];

/// Lints are allowed one by one, so many shapes of code must be tried. Each edition gets others.
fn random_rules(edition: &str) -> String {
    let rng = &mut fastrand::Rng::with_seed(edition.parse().unwrap());
    let mut text = format!(
        "{} query odd(foo): E(foo, \"{{x}}\") & dist(foo, 1) > 100000;",
        random::DEFINITIONS
    );
    for (number, rank) in [1, 1, 2, 2, 2, 3].into_iter().enumerate() {
        for rule in random::rules(rng, rank, true, &|_| true) {
            text.extend([rule.replacen(' ', &format!(" s{number}_"), 1), ";\n".into()]);
        }
    }
    text
}

fn write_crate(folder: &Path, edition: &str) -> std::io::Result<()> {
    let tests = Path::new(env!("CARGO_MANIFEST_DIR"));
    let macros = tests.with_file_name("macros");
    fs::create_dir_all(folder.join("src"))?;
    let manifest = format!(
        "[package]\nname = 'strict-{edition}'\nedition = '{edition}'\n\n\
         [dependencies]\nlogic = {{ package = 'fo-check', path = {macros:?} }}\n"
    );
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::write(folder.join("src/lib.rs"), include_str!("../fixtures/strict.rs"))?;
    for (name, textbook, rules) in [
        ("names", false, include_str!("../fixtures/names.fo")),
        ("forms", false, include_str!("../fixtures/forms.fo")),
        ("random", false, &random_rules(edition)),
        ("values", false, &values::compare::text(edition.parse().unwrap())),
        ("tables", false, include_str!("released/v2_values.fo")),
        ("textbook", true, "check apart: exists x y. P(x) & Q(y) & !E(x,y)"),
    ] {
        let generated = Compiler::new().runtime("::logic").textbook(textbook).compile(rules);
        fs::write(folder.join(format!("{name}.fo")), rules)?;
        fs::write(folder.join(format!("src/{name}.rs")), generated.unwrap().code())?;
    }
    Ok(())
}

#[test]
fn generated_code_passes_every_lint_in_any_surroundings() {
    let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("strict");
    EDITIONS.iter().for_each(|edition| write_crate(&root.join(edition), edition).unwrap());
    let manifest = format!(
        "[workspace]\nmembers = {EDITIONS:?}\nresolver = '3'\n\n\
         [profile.dev]\ndebug = false\nincremental = false\n"
    );
    fs::write(root.join("Cargo.toml"), manifest).unwrap();
    fs::write(root.join("Cargo.lock"), include_str!("../../Cargo.lock")).unwrap();

    let cargo = |arguments: &[&str]| {
        Command::new(env!("CARGO")).args(arguments).current_dir(&root).output().unwrap()
    };
    // A toolchain without clippy still has rustc's lints.
    let linter = if cargo(&["clippy", "--version"]).status.success() { "clippy" } else { "check" };
    let done = cargo(&[linter, "--offline", "--quiet", "--keep-going", "--target-dir", "target"]);
    let printed = String::from_utf8_lossy(&done.stderr);
    assert!(done.status.success(), "{printed}");
    assert!(
        printed.contains("takes quadratic time"),
        "one rule has a warning of its time: {printed}"
    );
}
