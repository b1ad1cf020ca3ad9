//! The manual tells the truth: its commands print what it shows, and its rules and Rust compile.
//!
//! A fenced block with a name after its language is saved as that file. A `sh` block is run, and
//! must print the `text` block that follows it, but for any times in JSON.

mod common_checks;
mod snippets;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use fo_check_compiler::Compiler;
use fo_check_tests::foc::foc;

struct Block {
    language: String,
    file: Option<String>,
    text: String,
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn blocks(page: &str) -> Vec<Block> {
    let page = fs::read_to_string(root().join(page)).unwrap().replace("\r\n", "\n");
    let block = |fenced: &str| {
        let (info, text) = fenced.split_once('\n').unwrap();
        let mut words = info.split(' ').map(String::from);
        Block { language: words.next().unwrap(), file: words.next(), text: text.into() }
    };
    page.split("\n```").skip(1).step_by(2).map(block).collect()
}

/// The line's words, split at spaces except between single quotes.
fn words(line: &str) -> Vec<&str> {
    let part = |(index, part)| match index % 2 {
        0 => Vec::from_iter(str::split_whitespace(part)),
        _ => vec![part],
    };
    line.split('\'').enumerate().flat_map(part).collect()
}

/// What the command prints. It must give no warning, and fail just if a check is false.
fn output(line: &str, folder: &Path) -> String {
    let (line, input) =
        line.split_once(" < ").map_or((line, None), |(line, file)| (line, Some(file)));
    if let Some((line, file)) = line.split_once(" > ") {
        fs::write(folder.join(file), output(line, folder)).unwrap();
        return String::new();
    }
    let words = words(line);
    let (mut command, arguments) = match &words[..] {
        ["foc", rest @ ..] | ["cargo", "run", "--release", "--bin", "foc", "--", rest @ ..] => {
            (foc(), rest)
        }
        ["./checker", rest @ ..] => (Command::new(folder.join("checker")), rest),
        _ => panic!("this test cannot run `{line}`"),
    };
    command.env("FOC_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("foc-cache"));
    if let Some(file) = input {
        command.stdin(fs::File::open(folder.join(file)).unwrap());
    }
    let done = command.args(arguments).env("NO_COLOR", "1").current_dir(folder).output().unwrap();
    let [out, err] = [done.stdout, done.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    let status = i32::from(out.contains(": false"));
    assert_eq!((done.status.code(), &*err), (Some(status), ""), "{line}");
    out
}

fn is_testing(command: &str) -> bool {
    command == "tests/run" || command.contains("cargo test")
}

/// Follows the page as a reader would, and gives the number of `sh` blocks that were run.
fn follow(page: &str, folder: &Path) -> usize {
    let (blocks, mut ran) = (blocks(page), 0);
    let times = regex::Regex::new(r#"seconds":[-.e0-9]+"#).unwrap();
    for (index, block) in blocks.iter().enumerate() {
        if let Some(file) = &block.file {
            fs::write(folder.join(file), format!("{}\n", block.text)).unwrap();
        } else if block.language == "sh" && !is_testing(&block.text) {
            let printed: String = block.text.lines().map(|line| output(line, folder)).collect();
            let shown = blocks.get(index + 1).filter(|next| next.language == "text");
            let [printed, shown] = [printed.trim_end(), shown.map_or("", |next| &next.text)]
                .map(|it| times.replace_all(it, ""));
            assert_eq!(printed, shown, "{}", block.text);
            ran += 1;
        }
    }
    ran
}

#[test]
fn the_readme_starts_with_a_check_that_holds_and_then_the_tests() {
    assert_eq!(follow("README.md", &root()), 2);
    let [_, rules, first, shown, second, ..] = &blocks("README.md")[..] else {
        panic!("too few blocks")
    };
    assert!(Compiler::new().compile(&rules.text).unwrap().warnings().is_empty());
    assert!(first.text.starts_with("cargo run ") && !shown.text.contains("false"));
    assert_eq!(second.text, "tests/run");
}

#[test]
fn the_tutorial_leads_to_a_compiled_checker() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(follow("docs/tutorial.md", folder.path()), 5);
    let picture = || fs::read_to_string(folder.path().join("why.dot")).unwrap();
    assert!(picture().contains("t = Elmstow"), "{}", picture());

    // A built program draws just what `foc` does.
    fs::write(folder.path().join("Road.csv"), "Id,From,To,Km\n1,Ashby,Fenwick,1\n").unwrap();
    let [interpreted, built] = ["foc check rules.fo", "./checker check"].map(|program| {
        fs::remove_file(folder.path().join("why.dot")).unwrap();
        (output(&format!("{program} Road.csv Town.csv --draw why.dot"), folder.path()), picture())
    });
    assert!(built.0.contains("To = \"Fenwick\"") && built.1.contains("t = Brill"), "{built:?}");
    assert_eq!(built, interpreted);
}

#[test]
fn the_reference_pages_show_real_output() {
    let examples = root().join("generated-examples");
    assert_eq!(follow("docs/command-line.md", &examples), 2);
    assert_eq!(follow("docs/reports.md", tempfile::tempdir().unwrap().path()), 2);
    assert_eq!(follow("docs/json.md", tempfile::tempdir().unwrap().path()), 1);
    assert_eq!(follow("generated-examples/README.md", &examples), 1);
}

#[test]
fn the_rules_of_the_language_and_the_guarantees_compile_without_warnings() {
    for blocks in ["docs/language.md", "docs/values.md", "docs/guarantees.md"].map(blocks) {
        assert!(!blocks.is_empty());
        for block in blocks {
            let generated = Compiler::new().compile(&block.text).unwrap();
            assert!(generated.warnings().is_empty(), "{:?}", generated.warnings());
        }
    }
}

/// Each block of Rust on the page is in this code, give or take white space.
fn is_quoted_from(page: &str, code: &str) {
    let squeezed = |code: &str| code.split_whitespace().collect::<String>();
    let shown = Vec::from_iter(blocks(page).into_iter().filter(|b| b.language == "rust"));
    assert!(!shown.is_empty(), "{page}");
    for block in shown {
        assert!(squeezed(code).contains(&squeezed(&block.text)), "{page}:\n{}", block.text);
    }
}

#[test]
fn the_architecture_page_shows_the_real_plan_and_code() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(follow("docs/architecture.md", folder.path()), 2);
    is_quoted_from("docs/architecture.md", &output("foc compile rules.fo", folder.path()));
}

#[test]
fn the_live_page_shows_a_real_session_and_its_delta_queries() {
    assert_eq!(follow("docs/live.md", tempfile::tempdir().unwrap().path()), 2);
}

#[test]
fn the_development_page_shows_a_real_atom_and_operator() {
    let files = [
        "plan/src/predicates/matches.rs",
        "plan/src/predicates/mod.rs",
        "plan/src/operators/shapes.rs",
        "plan/src/operators/mod.rs",
        "engine/src/operators/shapes.rs",
    ];
    let read = |file| fs::read_to_string(root().join("runtime").join(file)).unwrap();
    is_quoted_from("docs/development.md", &files.map(read).concat());
}

#[test]
fn the_rust_shown_is_the_rust_tested() {
    for page in ["README.md", "docs/rust.md", "docs/own-data.md", "docs/live.md"] {
        is_quoted_from(page, include_str!("snippets.rs"));
    }
}
