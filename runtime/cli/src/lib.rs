//! The commands `check`, `query` and `live`, which `foc` shares with the programs that `foc build` makes,
//! and the [tools] that only `foc` has.
//!
//! This crate is a part of fo-check, and promises nothing by itself. Depend on `fo-check`.

#![deny(unsafe_code)]

mod allocator;
mod arguments;
mod beside;
mod commands;
mod data;
mod draw;
mod edits;
pub mod export;
mod failures;
mod files;
mod github;
mod html;
mod json;
mod junit;
mod live;
mod output;
mod report;
mod running;
mod setup;
mod standing;
mod terminal;
pub mod tools;
mod watch;

use std::process::ExitCode;

use clap::Parser;

pub use allocator::Allocator;
pub use arguments::{CheckArgs, QueryArgs, ReportArgs, RunArgs};
pub use beside::Files;
pub use commands::{check, query, show};
pub use data::DataArgs;
pub use files::{rehearse, write_whole};
pub use live::{live, started};

pub use running::{Entry, Runs};
pub use setup::{Extent, Setup};
pub use terminal::{all_warnings, complain, finish, print, print_line, warn};
pub use watch::Watch;

use fo_check_base::{Error, ErrorKind};
use fo_check_data::Rule;

/// This crate's manifest and sources, for `foc build` to unpack.
#[cfg(feature = "sources")]
pub static FILES: (&str, include_dir::Dir<'_>) =
    (include_str!("../Cargo.toml"), include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"));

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
    /// Run every rule; the exit status is 1 if a check does not hold, or a denial fails
    Check(CheckArgs),
    /// Print all answers of one query, or its rows, as CSV
    Query(QueryArgs),
    /// Check, and then read batches of edits as lines of JSON, and tell after each what changed
    Live(CheckArgs),
}

/// The whole of a built program's `main`.
pub fn main(rules: &[&dyn Rule]) -> ExitCode {
    Allocator::keep_freed_blocks();
    finish(match Program::parse() {
        Program::Check(args) => check(rules, &args, args.report.run.watch()),
        Program::Query(args) => query(rules, &args, args.report.run.watch()),
        Program::Live(args) => live(rules, &args, args.report.run.watch()),
    })
}
