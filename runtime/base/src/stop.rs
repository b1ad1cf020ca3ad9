//! What ends a run early: the clock, the caller, or a failure on some thread.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::error::{Error, ErrorKind, Result};

/// Stops runs from another thread. Clones share one flag.
///
/// ```
/// use fo_check::{Cancel, ErrorKind, Options, Reader, fo_check};
///
/// let cancel = Cancel::new();
/// let options = Options::new().cancel(&cancel);
/// std::thread::spawn(move || cancel.cancel()).join().unwrap();
///
/// let stopped = fo_check!("exists x. P(x)").check_with(&Reader::new().read("P(a).")?, &options);
/// assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Stopped);
/// # Ok::<(), fo_check::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A handle that is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops every run that was given this handle, now or later.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lets later runs go ahead again.
    #[doc(hidden)]
    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// What ends a run early.
#[derive(Clone)]
pub struct Stop {
    deadline: Option<(Instant, Duration)>,
    cancel: Option<Cancel>,
    shared: Arc<Shared>,
}

#[derive(Default)]
struct Shared {
    failure: OnceLock<Error>,
    fuel: AtomicU64,
}

impl Stop {
    /// Starts the clock.
    pub fn new(timeout: Option<Duration>, cancel: Option<Cancel>) -> Self {
        let deadline = timeout.and_then(|t| Some((Instant::now().checked_add(t)?, t)));
        Self { deadline, cancel, shared: Arc::default() }
    }

    /// Ends the run, from a place that has no way to return an error.
    pub fn fail(&self, error: Error) {
        self.shared.failure.get_or_init(|| error);
    }

    /// Adds to the [fuel](crate::Fuel) that the run has taken.
    pub fn count(&self, fuel: u64) {
        self.shared.fuel.fetch_add(fuel, Ordering::Relaxed);
    }

    pub fn counted(&self) -> u64 {
        self.shared.fuel.load(Ordering::Relaxed)
    }

    /// Once this fails it always does, so work that was cut short can never pass for finished.
    #[inline]
    pub fn check(&self) -> Result<()> {
        let may_stop =
            self.deadline.is_some() || self.cancel.is_some() || self.shared.failure.get().is_some();
        if may_stop { self.cause() } else { Ok(()) }
    }

    fn cause(&self) -> Result<()> {
        let stopped = |message: String| Err(Error::new(ErrorKind::Stopped, message));
        match self.deadline {
            Some((end, timeout)) if Instant::now() >= end => {
                // Printing a float would add 20 KB to each program.
                let seconds = format!("{}.{:09}", timeout.as_secs(), timeout.subsec_nanos());
                let seconds = seconds.trim_end_matches('0').trim_end_matches('.');
                stopped(format!("no answer within the timeout of {seconds} s"))
            }
            _ if self.cancel.as_ref().is_some_and(Cancel::is_cancelled) => {
                stopped("the run was cancelled".into())
            }
            _ => self.shared.failure.get().cloned().map_or(Ok(()), Err),
        }
    }
}
