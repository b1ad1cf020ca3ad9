//! Counts the fuel of one step, keeps it to its budget, and warns before it takes quadratic time.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use fo_check_base::{Result, Stop};
use fo_check_engine::{Executor, Quota, Runnable, Warner};
use fo_check_plan::StepId;
use fo_check_plan::advice::{JOIN, PARAMETERS, SEARCH};
use fo_check_text::printable;

/// A warning needs so many tries for each assignment of a batch, or else so many for each tuple of the data.
const LARGE_GROUP: u64 = 200;
const PASSES: u64 = 32;

/// A try takes as long as so much of the fuel of loops.
const TRY: u64 = 13;

thread_local! {
    /// The fuel that this thread has taken in batches.
    static TAKEN: Cell<u64> = const { Cell::new(0) };
}

/// What `work` gives, and the fuel that it took.
pub fn fuel_of<T>(work: impl FnOnce() -> T) -> (T, u64) {
    let before = TAKEN.get();
    (work(), TAKEN.get() - before)
}

/// What a step tries again and again.
#[derive(Clone, Copy)]
pub(super) enum Cause<'a> {
    /// The candidates of a quantifier, from groups of up to this size.
    Group(&'a str, usize),
    /// The same, with no key to make groups.
    Everything(&'a str, usize),
    Balls,
    Searches,
    /// The steps of paths, for one value of their parameters.
    Steps(&'a str),
}

pub(super) struct Meter {
    stop: Stop,
    quota: Quota,
    warner: Warner,
    /// Where its formula is.
    step: (Arc<Runnable>, StepId),
    /// Fewer tries than this are over in well under a second.
    patience: u64,
    size: u64,
    tried: AtomicU64,
    has_warned: AtomicBool,
}

impl Meter {
    pub fn new(run: &Executor<'_>, quota: Quota) -> Self {
        Self {
            stop: run.stop().clone(),
            quota,
            warner: run.warner().clone(),
            step: (run.plan(), run.step()),
            patience: run.settings().tuning.patience / TRY,
            size: run.size(),
            tried: AtomicU64::new(0),
            // Within a budget there is another way, and whoever set the budget warns.
            has_warned: AtomicBool::new(!quota.is_endless()),
        }
    }

    /// Counts a pass over so many assignments.
    pub fn count(&self, fuel: usize) {
        TAKEN.set(TAKEN.get() + fuel as u64);
        self.stop.count(fuel as u64);
    }

    /// Counts tries that give no answer by themselves. Each assignment of the batch has had `each`.
    pub fn spend(&self, tries: usize, each: u64, cause: Cause<'_>) -> Result<()> {
        self.count(tries);
        let tried = self.tried.fetch_add(tries as u64, Ordering::Relaxed) + tries as u64;
        let passes = if each >= LARGE_GROUP { 4 } else { PASSES };
        if tried > self.patience + passes * self.size
            && !self.has_warned.swap(true, Ordering::Relaxed)
        {
            self.warner.warn(self.warning(cause));
        }
        self.stop.check().and_then(|()| self.quota.check(tried as usize))
    }

    fn warning(&self, cause: Cause<'_>) -> String {
        let own = printable(&self.step.0[self.step.1].formula);
        match cause {
            Cause::Group(formula, widest) => format!(
                "`{formula}` tries its candidates one by one, in groups of up to {widest}, so its time \
                 is quadratic in their size and may be long; one more equality would make the groups \
                 smaller, and so would a condition that leaves the most popular keys out"
            ),
            Cause::Everything(formula, len) => format!(
                "`{formula}` tries up to {len} candidates for each value of the variables around it, so its time \
                 is quadratic and may be long; {JOIN}"
            ),
            Cause::Balls => format!(
                "`{own}` searches through popular elements again and again, so its time may be quadratic; a \
                 shorter distance would help, or `dist[…]` over a definition that leaves those elements out"
            ),
            Cause::Searches => format!(
                "`{own}` needs a search for each start of a path, so its time may be quadratic; {SEARCH}"
            ),
            Cause::Steps(formula) => format!(
                "{formula} are searched once for each value of their parameters, so the time may be quadratic; \
                 {PARAMETERS}"
            ),
        }
    }
}
