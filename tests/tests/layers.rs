//! Dependencies run one way: a crate, or a module of the compiler, uses only those that the
//! architecture page lists before it.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// The names in the first column of the table under this heading.
fn listed(heading: &str) -> Vec<String> {
    let page = fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let lines = page.lines().skip_while(|line| *line != heading);
    let rows = lines.skip_while(|line| !line.starts_with('|')).take_while(|l| l.starts_with('|'));
    let names = rows.flat_map(|row| row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2));
    names.map(String::from).collect()
}

/// The code of a file or a folder, without comments and tests.
fn code(path: &Path) -> String {
    if path.file_stem().is_some_and(|stem| stem == "tests") {
        return String::new();
    }
    if path.is_dir() {
        return fs::read_dir(path).unwrap().map(|entry| code(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let lines = text.lines().take_while(|line| *line != "mod tests {");
    lines
        .filter(|line| !line.trim_start().starts_with("//"))
        .flat_map(|line| [line, "\n"])
        .collect()
}

/// The names that follow `crate::`, alone or in braces.
fn used(code: &str) -> Vec<&str> {
    let paths = code.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(group) => Vec::from_iter(group[..group.find('}').unwrap()].split(',').map(str::trim)),
        None => vec![rest],
    });
    paths.filter_map(|path| path.split(|c: char| !c.is_alphanumeric() && c != '_').next()).collect()
}

fn runs_one_way(folder: &str, heading: &str) {
    let (order, mut seen) = (listed(heading), 0);
    for path in fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path()) {
        let module = path.file_stem().unwrap().to_str().unwrap();
        if ["lib", "bin"].contains(&module) {
            continue;
        }
        let place = order.iter().position(|name| name == module);
        let place = place.unwrap_or_else(|| panic!("`{module}` is not under {heading}"));
        for other in used(&code(&path)) {
            assert!(order[..=place].iter().any(|name| name == other), "`{module}` uses `{other}`");
        }
        seen += 1;
    }
    assert_eq!(seen, order.len(), "{order:?}");
}

#[test]
fn the_compiler_runs_one_way() {
    runs_one_way("compiler/passes/src", "## The compiler");
}

/// Left out are the plan, whose types refer to each other, and the engine, whose operators call the executor back.
#[test]
fn the_modules_of_the_runtime_run_one_way() {
    for part in ["", "base", "data", "sparse", "batch", "cli"] {
        let files = fs::read_dir(root().join("runtime").join(part).join("src")).unwrap();
        let named = |path: PathBuf| (path.file_stem().unwrap().to_owned(), code(&path));
        let mut left = Vec::from_iter(files.map(|entry| named(entry.unwrap().path())));
        while let Some(leaf) = left.iter().position(|(module, code)| {
            !used(code).iter().any(|used| module != used && left.iter().any(|it| it.0 == *used))
        }) {
            left.remove(leaf);
        }
        let cycle = Vec::from_iter(left.iter().map(|module| &module.0));
        assert!(cycle.is_empty(), "a cycle in runtime/{part}: {cycle:?}");
    }
}

/// The packages of this project that one needs, with these flags for `cargo tree`.
fn needed(package: &str, flags: &[&str]) -> Vec<String> {
    let mut tree = Command::new(env!("CARGO"));
    tree.args(["tree", "--edges", "normal", "--prefix", "none", "--package", package]).args(flags);
    let done = tree.current_dir(root()).output().unwrap();
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
    let tree = String::from_utf8(done.stdout).unwrap();
    let names = tree.lines().skip(1).filter_map(|line| line.split(' ').next());
    let names = BTreeSet::from_iter(names.filter(|name| name.starts_with("fo-check")));
    names.into_iter().map(String::from).collect()
}

#[test]
fn the_crates_run_one_way() {
    let mut earlier = Vec::new();
    for folder in listed("## The crates") {
        let manifest = fs::read_to_string(root().join(folder).join("Cargo.toml")).unwrap();
        let package = manifest.split('"').nth(1).unwrap().to_string();
        for other in needed(&package, &["--all-features"]) {
            assert!(earlier.contains(&other), "{package} uses {other}");
        }
        earlier.push(package);
    }
    let members = fs::read_to_string(root().join("Cargo.toml")).unwrap();
    assert_eq!(earlier.len(), members.matches("    \"").count() - 2, "all but examples and tests");
}

#[test]
fn the_macros_need_no_executor_reader_or_command_line() {
    let parts = ["passes", "plan", "text"].map(|part| format!("fo-check-{part}"));
    assert_eq!(needed("fo-check-macros", &[]), parts);
}

/// Every crate that a program with this one dependency builds.
fn built(package: &str) -> BTreeSet<String> {
    let mut tree = Command::new(env!("CARGO"));
    tree.args(["tree", "--edges", "normal,build", "--prefix", "none", "--package", package]);
    let done = tree.current_dir(root()).output().unwrap();
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
    let tree = String::from_utf8(done.stdout).unwrap();
    tree.lines().map(|line| Vec::from_iter(line.split(' ').take(2)).join(" ")).collect()
}

#[test]
fn a_program_on_the_core_has_at_most_25_crates() {
    let crates = built("fo-check-core");
    assert!(crates.len() < 25, "with the program, these are too many: {crates:?}");
    let ours = ["base", "engine", "macros", "passes", "plan", "sparse", "text"];
    assert_eq!(needed("fo-check-core", &[]), ours.map(|part| format!("fo-check-{part}")));
}

#[test]
fn the_papers_crate_needs_no_reader_plan_or_command_line() {
    assert_eq!(needed("fo-check-sparse", &["--all-features"]), ["fo-check-base", "fo-check-text"]);
}

#[test]
fn the_macros_alone_need_no_library_for_a_format() {
    let crates = built("fo-check");
    let has = |name: &&str| crates.iter().any(|line| line.split(' ').next() == Some(name));
    let names = [
        "rayon-core",
        "parquet",
        "zip",
        "quick-xml",
        "osmpbf",
        "bzip2",
        "flate2",
        "rusqlite",
        "bytes",
        "half",
    ];
    assert_eq!(Vec::from_iter(names.into_iter().filter(has)), ["rayon-core"]);
}
