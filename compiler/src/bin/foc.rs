//! `foc`: checks first-order rules on data, and compiles them to Rust.

use std::process::ExitCode;

use clap::Parser;
use fo_check_compiler::internal::foc::{Command, run};
use fo_check_runtime::cli::{Allocator, finish};

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

fn main() -> ExitCode {
    Allocator::keep_freed_blocks();
    finish(run(Command::parse()))
}
