//! The workspace's `foc`, for tests that run it.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::Command;
use std::sync::OnceLock;

/// A command that runs `foc` as the sources now have it, with no colour forced on it.
pub fn foc() -> Command {
    static PROGRAM: OnceLock<PathBuf> = OnceLock::new();
    let mut command = outside_cargo(PROGRAM.get_or_init(build));
    command.env_remove("CLICOLOR_FORCE");
    command
}

/// A command without the variables that describe the running package. `ring` watches those, so a build with them
/// would compile it again, and all that depends on it.
fn outside_cargo(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(program);
    for (name, _) in std::env::vars_os() {
        let starts = |start: &&str| name.to_string_lossy().starts_with(start);
        if ["CARGO_PKG_", "CARGO_MANIFEST_", "OUT_DIR"].iter().any(starts) {
            command.env_remove(name);
        }
    }
    command
}

/// The exit status, standard output and standard error of `foc`, run among some files. On Linux it
/// gets only so much memory.
pub fn capped(
    megabytes: u32,
    files: &[(&str, &[u8])],
    arguments: &[&str],
) -> (Option<i32>, String, String) {
    let folder = tempfile::tempdir().expect("a folder can be made");
    for (name, content) in files {
        std::fs::write(folder.path().join(name), content).expect("the folder takes files");
    }
    let mut command = foc();
    if cfg!(target_os = "linux") {
        let script = format!("ulimit -v {megabytes}000; exec \"$@\"");
        command = Command::new("sh");
        command.args(["-c", &script, "sh"]).arg(foc().get_program());
    }
    let done = command.args(arguments).current_dir(&folder).output().expect("foc starts");
    let text = |bytes| String::from_utf8(bytes).expect("foc prints UTF-8");
    (done.status.code(), text(done.stdout), text(done.stderr))
}

/// Cargo builds a binary only for its own package's tests, so this package has to ask for it.
fn build() -> PathBuf {
    let mut cargo = outside_cargo(env!("CARGO"));
    // `--examples` turns on the features that dev-dependencies ask for. All of `foc`'s dependencies
    // are then the very ones that `cargo test --workspace` has just built.
    cargo.args(["build", "--workspace", "--bin", "foc", "--examples"]);
    cargo.arg("--message-format=json-render-diagnostics").current_dir(env!("CARGO_MANIFEST_DIR"));
    if !cfg!(debug_assertions) {
        cargo.arg("--release");
    }
    let test = std::env::current_exe().expect("the test has a path");
    if let Some(target) = test.ancestors().find(|folder| folder.join("CACHEDIR.TAG").exists()) {
        cargo.arg("--target-dir").arg(target);
    }
    let done = cargo.output().expect("cargo starts");
    assert!(done.status.success(), "cannot build foc:\n{}", String::from_utf8_lossy(&done.stderr));
    String::from_utf8_lossy(&done.stdout)
        .lines()
        .filter_map(|line| serde_json::from_str::<serde_json::Value>(line).ok())
        .filter(|message| message["target"]["name"] == "foc")
        .find_map(|message| message["executable"].as_str().map(PathBuf::from))
        .expect("cargo names the program that it built")
}
