//! Standard output and standard error: results on one, and errors and warnings on the other. Colour
//! follows the terminal and `NO_COLOR`.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::{Mutex, MutexGuard, PoisonError};

use anstyle::AnsiColor;
use fo_check_base::Result;

use crate::output::{Buffer, buffered};

/// Standard output, which notes when its reader has gone.
struct Output {
    closed: bool,
}

impl Output {
    fn noting<T>(&mut self, result: io::Result<T>) -> io::Result<T> {
        result.inspect_err(|error| self.closed |= error.kind() == io::ErrorKind::BrokenPipe)
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.noting(io::stdout().write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.noting(io::stdout().flush())
    }
}

/// Lets `work` print. It is no error if the reader goes away: the command ends as it would have.
pub fn print(work: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut out = Output { closed: false };
    work(&mut out).or_else(|error| if out.closed { Ok(()) } else { Err(error) })
}

pub(crate) fn print_buffered(work: impl FnOnce(&mut Buffer) -> io::Result<()>) -> Result<()> {
    print(|out| buffered(out, work))
}

pub fn print_line(line: impl Display) -> Result<()> {
    print_buffered(|out| writeln!(out, "{line}"))
}

/// The style for results, which is plain unless standard output takes colour.
pub(crate) fn coloured(colour: AnsiColor) -> anstyle::Style {
    let takes_colour = anstream::stdout().current_choice() == anstream::ColorChoice::AlwaysAnsi;
    if takes_colour { colour.on_default() } else { anstyle::Style::new() }
}

fn say(colour: AnsiColor, level: &str, message: &str) {
    let style = colour.on_default().bold();
    // With standard error gone there is nowhere left to complain.
    let _ = writeln!(anstream::stderr(), "{style}{level}{style:#}: {message}");
}

/// The command's warnings so far, and how many of them a report has listed.
fn warnings() -> MutexGuard<'static, (Vec<String>, usize)> {
    static WARNINGS: Mutex<(Vec<String>, usize)> = Mutex::new((Vec::new(), 0));
    WARNINGS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Prints a warning, and keeps it for the report.
pub fn warn(message: &str) {
    remark(message);
    warnings().0.push(message.into());
}

/// Prints a warning that is about neither the rules nor the data.
pub(crate) fn remark(message: &str) {
    say(AnsiColor::Yellow, "warning", message);
}

/// The warnings since this was last asked.
pub(crate) fn new_warnings() -> Vec<String> {
    let (all, listed) = &mut *warnings();
    all[std::mem::replace(listed, all.len())..].into()
}

pub fn all_warnings() -> Vec<String> {
    warnings().0.clone()
}

/// Prints an error.
pub fn complain(message: &str) {
    say(AnsiColor::Red, "error", message);
}

/// The command's exit status, after printing its error if it has one.
pub fn finish(result: Result<ExitCode>) -> ExitCode {
    *warnings() = Default::default();
    result.unwrap_or_else(|error| {
        complain(&error.to_string());
        ExitCode::from(2)
    })
}
