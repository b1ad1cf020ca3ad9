//! Runs work on a thread of its own, while the caller's thread watches for Ctrl-C, the clock and the memory.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use fo_check_base::{Cancel, Result, Stop, memory};
use fo_check_cli::Allocator;
use pyo3::exceptions::PyException;
use pyo3::prelude::*;

use crate::threads::Thread;

pyo3::create_exception!(
    fo_check,
    Error,
    PyException,
    "A mistake in the rules or the data, or a run that could not finish."
);

pub fn error(message: impl ToString) -> PyErr {
    Error::new_err(message.to_string())
}

/// It only counts. An allocation that fails would end the interpreter.
#[global_allocator]
static ALLOCATOR: cap::Cap<Allocator> = cap::Cap::new(Allocator, usize::MAX);

/// For each budget in force: its number, the most that may be allocated, and whether more was asked for.
static BUDGETS: Mutex<Vec<(u64, u64, bool)>> = Mutex::new(Vec::new());

const TICK: Duration = Duration::from_millis(10);

/// So long is waited for cancelled work. After that it ends by itself, at its next look at the handle.
const GRACE: Duration = Duration::from_millis(500);

fn budgets() -> MutexGuard<'static, Vec<(u64, u64, bool)>> {
    BUDGETS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn allows(bytes: u64) -> bool {
    let (total, mut allows) = (bytes.saturating_add(ALLOCATOR.allocated() as u64), true);
    for budget in budgets().iter_mut().filter(|budget| total > budget.1) {
        (budget.2, allows) = (true, false);
    }
    allows
}

/// A budget, for as long as it is in force.
struct Budget {
    number: u64,
    bytes: u64,
}

impl Budget {
    fn new(bytes: u64, held: u64) -> Self {
        memory::consult(allows);
        let mut all = budgets();
        let number = all.last().map_or(0, |last| last.0 + 1);
        all.push((
            number,
            bytes.saturating_add((ALLOCATOR.allocated() as u64).saturating_sub(held)),
            false,
        ));
        Self { number, bytes }
    }

    /// Whether it is passed now, or with `ever` whether something was refused too.
    fn is_passed(&self, ever: bool) -> bool {
        let passed = |it: &(u64, u64, bool)| ever && it.2 || ALLOCATOR.allocated() as u64 > it.1;
        budgets().iter().any(|it| it.0 == self.number && passed(it))
    }

    fn error(&self) -> PyErr {
        let (amount, unit) =
            if self.bytes < 1 << 20 { (self.bytes, "bytes") } else { (self.bytes >> 20, "MiB") };
        error(format!("the work needs more memory than the budget of {amount} {unit}"))
    }
}

impl Drop for Budget {
    fn drop(&mut self) {
        budgets().retain(|it| it.0 != self.number);
    }
}

/// The bytes that this library has allocated, on all threads.
pub fn allocated() -> u64 {
    ALLOCATOR.allocated() as u64
}

/// Fails if a budget is passed now. This catches what comes and goes between two looks of the caller.
pub fn within_budget() -> Result<()> {
    if allows(0) { Ok(()) } else { Err(memory::exhausted()) }
}

#[derive(Clone, Default)]
pub struct Limits {
    pub cancel: Cancel,
    pub timeout: Option<Duration>,
    pub memory: Option<u64>,
    /// What earlier work still holds of the budget.
    pub held: u64,
    /// Whether the work must end before the caller goes on, as it changes something.
    pub must_end: bool,
}

impl Limits {
    pub fn of(request: &crate::request::Parsed, memory: Option<u64>) -> Self {
        Self { timeout: request.flags.report.run.timeout, memory, ..Self::default() }
    }

    /// Runs the work without the interpreter's lock. A panic becomes an exception.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let (budget, clock) =
            (self.memory.map(|it| Budget::new(it, self.held)), Stop::new(self.timeout, None));
        let (sender, receiver) = mpsc::channel();
        let thread =
            Thread::start(Box::new(move || _ = sender.send(catch_unwind(AssertUnwindSafe(work)))));
        let thread = thread.map_err(|it| error(format!("cannot start a thread: {it}")))?;
        let (receiver, mut stopped) = (Mutex::new(receiver), None::<(PyErr, Instant)>);
        let result = loop {
            match py.detach(|| {
                receiver.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(TICK)
            }) {
                Ok(result) => break result,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(error("the work's thread was lost"));
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
            if let Some((cause, _)) = stopped.take_if(|it| !self.must_end && it.1.elapsed() > GRACE)
            {
                return Err(cause);
            } else if stopped.is_none() {
                let passed = || budget.as_ref().filter(|it| it.is_passed(false)).map(Budget::error);
                let cause = py
                    .check_signals()
                    .err()
                    .or_else(|| clock.check().err().map(error))
                    .or_else(passed);
                stopped =
                    cause.inspect(|_| self.cancel.cancel()).map(|cause| (cause, Instant::now()));
            }
        };
        thread.release();
        match (result, stopped) {
            // A change that was made after all must not be reported as refused.
            (Ok(Ok(value)), Some((cause, _)))
                if self.must_end && cause.is_instance_of::<Error>(py) =>
            {
                Ok(value)
            }
            (_, Some((cause, _))) => Err(cause),
            (Ok(Ok(value)), None) => Ok(value),
            (Ok(Err(failure)), None) => {
                let passed = budget
                    .filter(|it| it.is_passed(true) && failure.to_string().contains("memory"));
                Err(passed.map_or_else(|| error(failure), |it| it.error()))
            }
            (Err(panic), None) => {
                let message = panic
                    .downcast_ref::<String>()
                    .map(String::as_str)
                    .or(panic.downcast_ref::<&str>().copied());
                Err(error(format!(
                    "fo-check has a fault, which deserves a report: {}",
                    message.unwrap_or("a panic")
                )))
            }
        }
    }
}
