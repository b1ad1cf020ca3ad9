//! Progress on standard error, and `--timeout`.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

use crate::complain;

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
