//! The native half of the Python package: `fo_check._native`. Its interface is in `_native.pyi`.

#![forbid(unsafe_code)]

mod check;
mod cluster;
mod live;
mod request;
mod results;
mod tables;
mod threads;
mod work;

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use clap::Parser;
use fo_check_compiler::internal::foc::{self, Command};
use pyo3::prelude::*;

/// Runs `foc`, and gives its exit status. For `check --cluster` it gives the address and the shards instead.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> (u8, Option<(String, Option<u32>)>) {
    let status = match Command::try_parse_from(arguments) {
        Ok(Command::Check { cluster: foc::Cluster { address: Some(address), shards }, .. }) => {
            return (0, Some((address, shards)));
        }
        Ok(command) => {
            let status = py.detach(|| fo_check_cli::finish(foc::run(command)));
            (0..2).find(|&code| status == ExitCode::from(code)).unwrap_or(2)
        }
        Err(error) => error.print().map_or(2, |()| error.exit_code() as u8),
    };
    _ = std::io::stdout().flush();
    (status, None)
}

/// Prints a warning or an error as `foc` does.
#[pyfunction]
fn say(message: &str, is_error: bool) {
    if is_error { fo_check_cli::complain(message) } else { fo_check_cli::warn(message) }
}

/// The text without what could drive a terminal, or hide in one.
#[pyfunction]
fn printable(text: &str) -> String {
    fo_check_text::printable(text).into()
}

/// Shows what becomes of a panic.
#[pyfunction]
fn panic(py: Python<'_>) -> PyResult<()> {
    work::Limits::default().run(py, || panic!("asked for"))
}

#[pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use super::{
        check::check, check::rows, cluster::Batch, cluster::Cluster, command, live::Live, panic,
        printable, request::Request, say, tables::Table, work::Error,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
