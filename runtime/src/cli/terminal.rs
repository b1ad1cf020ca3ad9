//! Standard output and standard error: results on one, and errors, warnings and progress on the
//! other. Colour follows the terminal and `NO_COLOR`.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use anstyle::AnsiColor;
use indicatif::ProgressBar;

use super::failure;
use crate::Result;

/// Standard output. Once its reader has gone, output is dropped and the command ends as it would have.
#[derive(Default)]
pub struct Output {
    closed: bool,
}

impl Output {
    pub fn new() -> Self {
        Self::default()
    }

    /// Prints a line, which may hold colours.
    pub fn line(&mut self, line: &str) -> Result<()> {
        Self::written(writeln!(anstream::stdout(), "{line}"))
    }

    /// Runs a command that only prints, and so has nothing left to do once the reader has gone.
    pub fn print(print: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<ExitCode> {
        let mut out = Self::new();
        match print(&mut out) {
            Err(error) if !out.closed => Err(error),
            _ => Ok(ExitCode::SUCCESS),
        }
    }

    pub(super) fn written(result: io::Result<()>) -> Result<()> {
        match result {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(failure(format!("cannot write the output: {error}")))
            }
            _ => Ok(()),
        }
    }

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

fn say(colour: AnsiColor, level: &str, message: &str) {
    let style = colour.on_default().bold();
    // With standard error gone there is nowhere left to complain.
    let _ = writeln!(anstream::stderr(), "{style}{level}{style:#}: {message}");
}

/// Prints a warning.
pub fn warn(message: &str) {
    say(AnsiColor::Yellow, "warning", message);
}

/// Prints an error.
pub fn complain(message: &str) {
    say(AnsiColor::Red, "error", message);
}

/// The command's exit status, after printing its error if it has one.
pub fn finish(result: Result<ExitCode>) -> ExitCode {
    result.unwrap_or_else(|error| {
        complain(&error.to_string());
        ExitCode::from(2)
    })
}

/// A thread that shows what takes long, and ends the process when time is up, wherever it is.
pub struct Watch {
    activity: Arc<Mutex<Activity>>,
    _alive: mpsc::Sender<()>,
}

#[derive(Default)]
struct Activity {
    doing: Option<(String, Instant)>,
    spinner: Option<ProgressBar>,
}

const TICK: Duration = Duration::from_millis(100);

/// Work shorter than this shows no progress.
const PATIENCE: Duration = Duration::from_millis(700);

impl Watch {
    pub fn start(timeout: Option<Duration>) -> Self {
        let (alive, ended) = mpsc::channel::<()>();
        let (activity, start) = (Arc::<Mutex<Activity>>::default(), Instant::now());
        let (shared, shows) = (Arc::clone(&activity), io::stderr().is_terminal());
        let pause = move || timeout.map_or(TICK, |t| t.saturating_sub(start.elapsed()).min(TICK));
        if shows || timeout.is_some() {
            std::thread::spawn(move || {
                while ended.recv_timeout(pause()) == Err(RecvTimeoutError::Timeout) {
                    let mut activity = lock(&shared);
                    match timeout {
                        Some(timeout) if start.elapsed() >= timeout => activity.give_up(timeout),
                        _ if shows => activity.show(),
                        _ => {}
                    }
                }
            });
        }
        Self { activity, _alive: alive }
    }

    /// Names the work that starts now.
    pub fn doing(&self, what: String) {
        lock(&self.activity).doing = Some((what, Instant::now()));
    }

    /// Clears the progress line, so that something else can be printed.
    pub fn pause(&self) {
        lock(&self.activity).clear();
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.pause();
    }
}

fn lock(activity: &Mutex<Activity>) -> MutexGuard<'_, Activity> {
    activity.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Activity {
    fn show(&mut self) {
        if let Some((what, since)) =
            self.doing.as_ref().filter(|doing| doing.1.elapsed() > PATIENCE)
        {
            let spinner = self.spinner.get_or_insert_with(ProgressBar::new_spinner);
            spinner.set_message(format!("{what}, {} s", since.elapsed().as_secs()));
            spinner.tick();
        }
    }

    fn clear(&mut self) -> Option<String> {
        self.spinner.take().inspect(ProgressBar::finish_and_clear);
        self.doing.take().map(|doing| doing.0)
    }

    fn give_up(&mut self, timeout: Duration) -> ! {
        let during = self.clear().map(|what| format!(", while {what}")).unwrap_or_default();
        let message =
            format!("no answer within the timeout of {} s{during}", timeout.as_secs_f64());
        complain(&message);
        std::process::exit(2)
    }
}
