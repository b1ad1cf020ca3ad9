//! The Rust files of `generated-examples` are what `foc compile` makes of the rules beside them.

use std::fs;
use std::path::Path;

use fo_check_tests::foc::foc;

use crate::Done;

const REGENERATE: &str = "REGENERATE=1 cargo test -p fo-check-tests --test cli examples";

#[test]
fn none_is_stale() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../generated-examples/src");
    let library = fs::read_to_string(folder.join("lib.rs")).unwrap();
    let modules =
        library.lines().filter_map(|line| line.strip_prefix("pub mod ")?.strip_suffix(';'));
    let modules = Vec::from_iter(modules);
    let files = fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path());
    let rules = files.filter(|path| path.extension().is_some_and(|end| end == "fo"));
    assert_eq!(rules.count(), modules.len(), "each rules file needs a module in lib.rs");
    for name in modules {
        let mut command = foc();
        command.args(["compile", &format!("{name}.fo"), "-o", &format!("{name}.rs")]);
        if name == "textbook" {
            command.args(["--plan", "textbook"]);
        }
        if std::env::var_os("REGENERATE").is_none() {
            command.arg("--check");
        }
        let done = Done::of(command.current_dir(&folder));
        assert!(done.status == Some(0) && done.err.is_empty(), "{}run `{REGENERATE}`", done.err);
    }
}
