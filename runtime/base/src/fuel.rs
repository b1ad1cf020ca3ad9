//! Counting work. Budgets are fuel, not seconds, so a run takes the same course every time. A unit
//! of fuel is about one turn of an inner loop. The clock and the cancellation flag are read once for
//! each slice of fuel.

use crate::error::Error;
use crate::stop::Stop;

const SLICE: u64 = 1 << 18;

/// An allowance of work. Whatever is computed after it runs out is meaningless.
pub struct Fuel {
    /// What is left until the next look at `reserve` and `stop`; negative once the allowance is gone.
    slice: i64,
    reserve: u64,
    /// What has been spent and not yet counted, plus `slice`.
    spent: i64,
    stop: Stop,
}

impl Drop for Fuel {
    fn drop(&mut self) {
        self.settle();
    }
}

impl Fuel {
    pub fn new(stop: &Stop, allowance: u64) -> Self {
        let mut fuel = Self { slice: 0, reserve: 0, spent: 0, stop: stop.clone() };
        fuel.grant(allowance);
        fuel
    }

    /// Starts afresh with this allowance.
    #[inline(always)]
    pub fn grant(&mut self, allowance: u64) {
        let slice = allowance.min(SLICE);
        self.spent += slice as i64 - self.slice;
        (self.slice, self.reserve) = (slice as i64, allowance - slice);
    }

    /// Takes some fuel, and tells whether the allowance covers it.
    #[inline(always)]
    pub fn spend(&mut self, units: usize) -> bool {
        self.slice -= units as i64;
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

    /// Adds what has been spent to the run's count.
    pub fn settle(&mut self) {
        self.stop.count((std::mem::replace(&mut self.spent, self.slice) - self.slice) as u64);
    }

    /// Ends the allowance and the run.
    pub fn fail(&mut self, error: Error) {
        self.stop.fail(error);
        self.exhaust();
    }

    pub fn exhaust(&mut self) {
        self.spent -= 1 + self.slice;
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
