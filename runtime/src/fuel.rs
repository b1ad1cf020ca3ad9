//! Counting work. Budgets are steps, not seconds, so a run takes the same course every time.
//! The clock and the cancellation flag are read once for each slice of steps.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::error::{Error, ErrorKind, Result};
use crate::options::{Cancel, Options};

const SLICE: u64 = 1 << 18;

/// What ends a run early.
#[derive(Clone)]
pub(crate) struct Stop {
    deadline: Option<(Instant, Duration)>,
    cancel: Option<Cancel>,
    failure: Arc<OnceLock<Error>>,
}

impl Stop {
    pub fn new(options: &Options) -> Self {
        let deadline = options.timeout.and_then(|t| Some((Instant::now().checked_add(t)?, t)));
        Self { deadline, cancel: options.cancel.clone(), failure: Arc::default() }
    }

    /// Ends the run, from a place that has no way to return an error.
    pub fn fail(&self, error: Error) {
        self.failure.get_or_init(|| error);
    }

    /// Once this fails it always does, so work that was cut short can never pass for finished.
    pub fn check(&self) -> Result<()> {
        let stopped = |message: String| Err(Error::new(ErrorKind::Stopped, message));
        match self.deadline {
            Some((end, timeout)) if Instant::now() >= end => {
                stopped(format!("no answer within the timeout of {} s", timeout.as_secs_f64()))
            }
            _ if self.cancel.as_ref().is_some_and(Cancel::is_cancelled) => {
                stopped("the run was cancelled".into())
            }
            _ => self.failure.get().cloned().map_or(Ok(()), Err),
        }
    }
}

/// An allowance of steps. Whatever is computed after it runs out is meaningless.
pub(crate) struct Fuel {
    /// Steps until the next look at `reserve` and `stop`; negative once the allowance is gone.
    slice: i64,
    reserve: u64,
    stop: Stop,
}

impl Fuel {
    pub fn new(stop: &Stop, allowance: u64) -> Self {
        let mut fuel = Self { slice: 0, reserve: 0, stop: stop.clone() };
        fuel.grant(allowance);
        fuel
    }

    /// Starts afresh with this allowance.
    #[inline(always)]
    pub fn grant(&mut self, allowance: u64) {
        let slice = allowance.min(SLICE);
        (self.slice, self.reserve) = (slice as i64, allowance - slice);
    }

    /// Takes some steps, and tells whether the allowance covers them.
    #[inline(always)]
    pub fn spend(&mut self, steps: usize) -> bool {
        self.slice -= steps as i64;
        self.slice >= 0 || self.next_slice()
    }

    #[cold]
    fn next_slice(&mut self) -> bool {
        match self.reserve.checked_sub(self.slice.unsigned_abs()) {
            Some(left) if self.stop.check().is_ok() => self.grant(left),
            _ => self.exhaust(),
        }
        !self.is_gone()
    }

    /// Ends the allowance and the run.
    pub fn fail(&mut self, error: Error) {
        self.stop.fail(error);
        self.exhaust();
    }

    pub fn exhaust(&mut self) {
        (self.slice, self.reserve) = (-1, 0);
    }

    #[inline(always)]
    pub fn is_gone(&self) -> bool {
        self.slice < 0
    }

    #[inline(always)]
    pub fn left(&self) -> u64 {
        self.reserve + self.slice.max(0) as u64
    }
}
