//! Within a crate, dependencies run one way: a module uses only those that the architecture page
//! lists before it.

use std::fs;
use std::path::{Path, PathBuf};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// The modules in the first column of the table under this heading.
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
    runs_one_way("compiler/src", "## The compiler");
}

#[test]
fn the_runtime_runs_one_way() {
    runs_one_way("runtime/src", "## The runtime");
}
