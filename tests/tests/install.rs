//! `foc build`, and the files that `foc` writes. `.ci/install` tries the ways of installing.

use std::fs;
use std::path::Path;
use std::process::Command;

use fo_check_tests::foc::foc;
use tempfile::TempDir;

const RULES: &str = "check triangle: exists x y z. E(x,y) & E(y,z) & E(z,x);
                     check no_end: forall x. exists y. E(x,y);
                     query one_way(x,y): E(x,y) & !E(y,x) & x != \"nowhere\";";

fn project() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("rules.fo"), RULES).unwrap();
    fs::write(folder.path().join("map.txt"), "a b\nb c\nc a\nc =d\n").unwrap();
    fs::write(folder.path().join("other.lp"), "P(1).").unwrap();
    folder
}

/// The exit status, standard output and standard error.
fn run(command: &mut Command, folder: &TempDir) -> (Option<i32>, String, String) {
    let done = command.current_dir(folder).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (done.status.code(), text(done.stdout), text(done.stderr))
}

fn files(folder: &TempDir) -> Vec<String> {
    let name = |entry: std::io::Result<fs::DirEntry>| entry.unwrap().file_name().into_string();
    let mut names = Vec::from_iter(fs::read_dir(folder).unwrap().flat_map(name));
    names.sort();
    names
}

#[test]
fn without_cargo_build_says_what_is_missing_and_check_still_works() {
    let (folder, cache) = (project(), tempfile::tempdir().unwrap());
    let bare = |arguments: &[&str]| {
        let mut foc = foc();
        foc.env_remove("CARGO").env("PATH", cache.path()).env("FOC_CACHE", cache.path());
        run(foc.args(arguments), &folder)
    };
    let (status, _, message) = bare(&["build", "rules.fo", "-o", "checker"]);
    assert_eq!(status, Some(2));
    assert!(message.contains("needs cargo") && message.contains("`foc check`"), "{message}");
    assert_eq!(files(&folder), ["map.txt", "other.lp", "rules.fo"]);
    assert_eq!(bare(&["check", "rules.fo", "map.txt", "--rule", "triangle"]).0, Some(0));
}

#[test]
fn a_cache_that_cannot_be_made_is_named() {
    let mut foc = foc();
    foc.args(["build", "rules.fo", "-o", "checker"]).env("FOC_CACHE", "map.txt");
    let (status, _, message) = run(&mut foc, &project());
    assert_eq!(status, Some(2));
    assert!(message.contains("map.txt") && message.contains("set FOC_CACHE"), "{message}");
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_midway_leaves_the_old_file_and_no_other() {
    let folder = project();
    fs::write(folder.path().join("old.rs"), "// old").unwrap();
    for output in ["old.rs", "new.rs"] {
        // Files may hold one block, and a longer write is an error instead of a signal.
        let mut shell = Command::new("sh");
        shell.args(["-c", "trap '' XFSZ; ulimit -f 1; exec \"$@\"", "sh"]).arg(foc().get_program());
        let (status, _, message) = run(shell.args(["compile", "rules.fo", "-o", output]), &folder);
        assert_eq!(status, Some(2));
        assert!(message.contains(&format!("cannot write {output}")), "{message}");
    }
    assert_eq!(fs::read_to_string(folder.path().join("old.rs")).unwrap(), "// old");
    assert_eq!(files(&folder), ["map.txt", "old.rs", "other.lp", "rules.fo"]);
}

#[test]
fn a_built_program_has_the_flags_and_the_output_of_foc() {
    let folder = project();
    let cache = Path::new(env!("CARGO_TARGET_TMPDIR")).join("foc-cache");
    let build = ["build", "rules.fo", "-o", "checker"];
    let (status, _, message) = run(foc().args(build).env("FOC_CACHE", cache), &folder);
    assert_eq!(status, Some(0), "{message}");

    let both = |line: &str| {
        let (command, flags) = line.split_once(' ').unwrap();
        let mut built = Command::new(folder.path().join("checker"));
        built.env_remove("CLICOLOR_FORCE").arg(command).args(flags.split(' '));
        let interpreted = run(foc().args([command, "rules.fo"]).args(flags.split(' ')), &folder);
        [run(&mut built, &folder), interpreted]
    };
    for (line, status) in [
        ("check map.txt", 1),
        ("check map.txt --undirected --format edges", 0),
        ("check map.txt --rule triangle --rule one_way --limit 1", 0),
        ("check map.txt --plan automaton --cover peleg:2 --threads 2 --timeout 600", 1),
        ("query map.txt --rule one_way", 0),
        ("query map.txt --rule one_way --raw --plan loops", 0),
        ("check map.txt --rule square", 2),
        ("check other.lp", 2),
        ("check missing.txt", 2),
    ] {
        let [built, interpreted] = both(line);
        assert_eq!((built.0, interpreted.0), (Some(status), Some(status)), "{line}: {}", built.2);
        assert_eq!(built.1, interpreted.1, "{line}");
        assert_eq!(built.2.is_empty(), interpreted.2.is_empty(), "{line}");
    }

    let [built, interpreted] = both("check map.txt --json").map(|(_, output, _)| {
        let mut report: serde_json::Value = serde_json::from_str(&output).unwrap();
        for rule in report["rules"].as_array_mut().unwrap() {
            assert!(rule["seconds"].take().is_number());
        }
        report["rules"].take()
    });
    assert_eq!(built, interpreted);

    for line in ["check -h", "query -h", "live -h"] {
        let [mut built, interpreted] = both(line).map(|(_, help, _)| {
            let flags = help.lines().filter(|line| line.trim_start().starts_with("--"));
            Vec::from_iter(flags.flat_map(|line| line.split_whitespace().next()).map(String::from))
        });
        assert!(built.contains(&"--plan".into()), "{built:?}");
        // Only `foc` has the compiler, which a cluster needs.
        if line == "check -h" {
            let after = 1 + built.iter().position(|flag| flag == "--github").unwrap();
            built.splice(after..after, ["--cluster".into(), "--shards".into()]);
        }
        assert_eq!(built, interpreted);
    }
}
