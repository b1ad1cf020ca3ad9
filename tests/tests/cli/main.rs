//! `foc` as a user meets it: arguments and files in; output, messages and an exit status out.

mod check;
mod compile;
mod dirt;
mod draw;
mod everyday;
mod examples;
mod files;
mod gate;
mod init;
mod live;
mod mistakes;
mod names;
mod nested;
mod never;
mod parameters;
mod plans;
mod postgres;
mod query;
mod reports;
mod rows;
mod terminal;
mod tools;
mod values;

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Command, Stdio};

use fo_check_tests::foc::foc;
use serde_json::Value;
use tempfile::TempDir;

const RULES: &str = "\
check served: forall x. Town(x) -> exists y. Depot(y) & dist(x,y) <= 1;
check stocked: exists y. Depot(y);
query dead_end(x): Road(_,x) & !Road(x,_);
";

const MAP: &str =
    "Road(ash,bay). Road(bay,cove). Road(bay,dun). Town(bay). Town(cove). Depot(ash).\n";

/// A temporary folder to run in, which starts with `rules.fo` and `map.lp`.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap()).with("rules.fo", RULES).with("map.lp", MAP)
    }

    fn with(self, name: &str, content: &str) -> Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    /// Adds the graph that `foc generate` makes of these arguments.
    fn with_graph(self, name: &str, family: &str) -> Self {
        let graph = self.foc(&format!("generate {family}")).exits(0).out;
        self.with(name, &graph)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The arguments are split at spaces, except between single quotes.
    fn command(&self, line: &str) -> Command {
        let mut command = foc();
        for (index, part) in line.split('\'').enumerate() {
            if index % 2 == 1 {
                command.arg(part)
            } else {
                command.args(part.split_whitespace())
            };
        }
        command.current_dir(self.0.path()).env_remove("NO_COLOR").stdin(Stdio::null());
        command
    }

    fn foc(&self, line: &str) -> Done {
        Done::of(&mut self.command(line))
    }

    /// Runs with a file as standard input.
    fn fed(&self, line: &str, input: &str) -> Done {
        Done::of(self.command(line).stdin(File::open(self.path(input)).unwrap()))
    }
}

#[derive(Debug)]
struct Done {
    status: Option<i32>,
    out: String,
    err: String,
}

impl Done {
    fn of(command: &mut Command) -> Self {
        let (done, text) = (command.output().unwrap(), |bytes| String::from_utf8(bytes).unwrap());
        Self { status: done.status.code(), out: text(done.stdout), err: text(done.stderr) }
    }

    #[track_caller]
    fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{self:#?}");
        self
    }

    /// Exactly this output, and no message.
    #[track_caller]
    fn prints(self, status: i32, out: &str) {
        assert_eq!((self.status, &*self.out, &*self.err), (Some(status), out, ""));
    }

    #[track_caller]
    fn says(self, message: &str) -> Self {
        assert!(self.err.contains(message), "no {message:?} in {self:#?}");
        self
    }

    /// An error with this message, and no output.
    #[track_caller]
    fn refuses(self, message: &str) -> Self {
        assert!(self.out.is_empty() && self.err.starts_with("error: "), "{self:#?}");
        self.exits(2).says(message)
    }

    /// The `rules` of each line of JSON, without the times, which must be there.
    #[track_caller]
    fn json(&self) -> Vec<Value> {
        let rules = |line| {
            let mut report: Value = serde_json::from_str(line).unwrap();
            assert!(report["load_seconds"].is_f64(), "{line}");
            for rule in report["rules"].as_array_mut().unwrap() {
                assert!(rule.as_object_mut().unwrap().remove("seconds").unwrap().is_f64());
            }
            report["rules"].take()
        };
        self.out.lines().map(rules).collect()
    }
}
