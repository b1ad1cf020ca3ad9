//! The `check` and `query` commands, shared by `foc` and the programs that `foc build` makes.

mod arguments;
mod commands;
mod data;
mod draw;
mod files;
mod report;
mod running;
mod terminal;
mod watch;

use std::process::ExitCode;

use clap::Parser;

pub use arguments::{CheckArgs, QueryArgs, ReportArgs, RunArgs};
pub use commands::{check, query};
pub use data::DataArgs;
pub use files::{rehearse, write_whole};
pub use terminal::{complain, finish, print, print_line, warn};
pub use watch::Watch;

use crate::error::{Error, ErrorKind};
use crate::rule::Rule;

/// A mistake in how a command was called.
pub fn usage(message: impl Into<String>) -> Error {
    Error::input(message)
}

/// A failure of the system around us.
pub fn failure(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::System, message)
}

/// Checks data against the rules that were compiled into this program
#[derive(Parser)]
enum Program {
    /// Run every rule; the exit status is 1 if a check does not hold
    Check(CheckArgs),
    /// Print all answers of one query, as CSV
    Query(QueryArgs),
}

/// The whole of a built program's `main`.
pub fn main(rules: &[&dyn Rule]) -> ExitCode {
    finish(match Program::parse() {
        Program::Check(args) => check(rules, &args, args.report.run.watch()),
        Program::Query(args) => query(rules, &args, args.report.run.watch()),
    })
}
