//! `foc`: checks first-order rules on data, and compiles them to Rust.

use std::process::ExitCode;

use clap::Parser;
use fo_check_compiler::internal::foc::{Command, run};

fn main() -> ExitCode {
    fo_check_runtime::cli::finish(run(Command::parse()))
}
