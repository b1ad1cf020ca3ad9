//! Help, completions, colour and pipes.

use crate::{Done, Folder};

const COMMANDS: &str =
    "check query init compile build explain gaifman inspect cover decompose generate completions";

#[test]
fn every_command_has_help_with_an_example() {
    let folder = Folder::new();
    let overview = folder.foc("--help").exits(0).out;
    assert!(overview.contains("Exit status"), "{overview}");
    for command in COMMANDS.split(' ') {
        assert!(overview.contains(&format!("\n  {command} ")), "{overview}");
        let help = folder.foc(&format!("{command} --help")).exits(0).out;
        let (_, example) = help.split_once("\nExample").expect(&help);
        assert!(example.contains(&format!("foc {command} ")), "{help}");
    }
    assert!(folder.foc("--version").exits(0).out.starts_with("foc "));
    folder.foc("").exits(2).says("Usage: foc");
}

#[test]
fn completions_know_the_commands_and_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = Folder::new().foc(&format!("completions {shell}")).exits(0).out;
        for word in COMMANDS.split(' ').chain(["draw", "undirected"]) {
            assert!(script.contains(word), "no {word} for {shell}");
        }
    }
}

#[test]
fn no_color_turns_colour_off() {
    let folder = Folder::new();
    let run = |variables: &[&str]| {
        let mut command = folder.command("check -e 'exists x. x != x' map.lp");
        let done = Done::of(command.envs(variables.iter().map(|name| (name, "1")))).exits(1);
        [done.out, done.err].map(|text| text.contains('\u{1b}'))
    };
    assert_eq!(run(&[]), [false, false]);
    assert_eq!(run(&["CLICOLOR_FORCE"]), [true, true]);
    assert_eq!(run(&["CLICOLOR_FORCE", "NO_COLOR"]), [false, false]);
}

#[test]
fn a_closed_pipe_ends_quietly_with_the_usual_status() {
    let folder = Folder::new();
    for (line, status) in [
        ("check rules.fo map.lp", 1),
        ("check rules.fo map.lp --json", 1),
        ("query rules.fo map.lp", 0),
        ("init map.lp", 0),
        ("compile rules.fo", 0),
        ("explain rules.fo map.lp", 0),
        ("gaifman rules.fo", 0),
        ("inspect map.lp", 0),
        ("cover map.lp --radius 1", 0),
        ("decompose map.lp", 0),
        ("generate grid 1000000", 0),
        ("completions bash", 0),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        Done::of(folder.command(line).stdout(writer)).prints(status, "");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let folder = Folder::new();
    for line in ["check rules.fo map.lp", "query rules.fo map.lp", "generate grid 9"] {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        Done::of(folder.command(line).stdout(full)).refuses("cannot write the output");
    }
}
