//! Finds the assignments that satisfy some literals, in the data before or after a batch.
//!
//! Each literal is tested as soon as its registers are bound. Otherwise the one that has the fewest values
//! to offer [proposes](propose) them. So the order of the variables follows the data, and a hub's list is
//! read only where nothing shorter leads on.

mod gauges;
mod graphs;
mod instances;
mod literals;
mod propose;

use fo_check_base::{Stop, ones};
use fo_check_exec::Tuning;
use fo_check_plan::upkeep::Mask;

use crate::formula::{Frame, Gauge, Literal, Test};
use crate::memo::Memo;
use crate::store::{Store, When};
pub(crate) use graphs::Scratch;

/// Searches inside one another. More would overflow a thread's stack.
const DEPTH: u32 = 200;

/// The clock is read once in so many steps.
const PATIENCE: u64 = 1 << 14;

/// A search has run out of fuel, time or stack, or has met a value that is an error. A fresh check will tell which.
pub(crate) struct Halt;

pub(crate) type Halting<T> = Result<T, Halt>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum End {
    /// All assignments were visited.
    Done,
    /// The visitor wanted no more.
    Enough,
    /// Some register had no list, or only too long a one.
    Stuck,
}

pub(crate) struct Search<'s> {
    pub store: &'s Store,
    pub gauges: &'s [Gauge],
    pub memos: &'s mut [Memo],
    pub tuning: &'s Tuning,
    pub stop: &'s Stop,
    pub scratch: &'s mut Scratch,
    pub fuel: u64,
    depth: u32,
    ticks: u64,
}

/// What is searched for.
#[derive(Clone, Copy)]
pub(crate) struct Goal<'g> {
    pub literals: &'g [Literal],
    pub when: When,
    /// The visitor is called once all of these are bound, or any of the others.
    pub all: Mask,
    pub any: Mask,
    /// The longest list that may be taken.
    pub longest: u64,
}

/// The registers that are bound, and the literals that are not tested yet.
#[derive(Clone, Copy)]
pub(crate) struct Progress {
    pub bound: Mask,
    pub open: u64,
}

pub(crate) type Visit<'v, 's, T = Progress> =
    &'v mut dyn FnMut(&mut Search<'s>, &mut Frame, T) -> Halting<End>;

impl<'g> Goal<'g> {
    pub fn new(literals: &'g [Literal], when: When, all: Mask) -> Self {
        Self { literals, when, all, any: 0, longest: u64::MAX - 1 }
    }

    /// Where a search starts.
    pub fn start(&self, bound: Mask) -> Progress {
        Progress { bound, open: u64::MAX.checked_shr(64 - self.literals.len() as u32).unwrap_or(0) }
    }
}

impl<'s> Search<'s> {
    pub fn new(
        store: &'s Store,
        gauges: &'s [Gauge],
        memos: &'s mut [Memo],
        scratch: &'s mut Scratch,
        (tuning, stop): (&'s Tuning, &'s Stop),
    ) -> Self {
        Self { store, gauges, memos, tuning, stop, scratch, fuel: 0, depth: 0, ticks: 0 }
    }

    #[inline]
    pub fn spend(&mut self, steps: u64) -> Halting<()> {
        let left = self.fuel.checked_sub(steps);
        (self.fuel, self.ticks) = (left.unwrap_or(0), self.ticks + steps);
        if self.ticks > PATIENCE {
            self.stop.check().map_err(|_| Halt)?;
            self.ticks = 0;
        }
        left.map(drop).ok_or(Halt)
    }

    /// Gives some work no more than so much of the fuel. Nothing comes of it if it halts before the rest is gone.
    pub fn within<T>(
        &mut self,
        fuel: u64,
        work: impl FnOnce(&mut Self) -> Halting<T>,
    ) -> Halting<Option<T>> {
        let rest = self.fuel.saturating_sub(fuel);
        self.fuel -= rest;
        let done = work(self);
        self.fuel += rest;
        if self.fuel == 0 { done.map(Some) } else { Ok(done.ok()) }
    }

    /// Visits each assignment that reaches the goal and passes the tests that are due, some more than once.
    pub fn solve(
        &mut self,
        frame: &mut Frame,
        goal: &Goal<'_>,
        mut at: Progress,
        visit: Visit<'_, 's>,
    ) -> Halting<End> {
        self.spend(1)?;
        for place in ones(at.open) {
            let literal = &goal.literals[place as usize];
            if literal.free & !at.bound == 0 {
                if !literal.is_hint && !self.passes(frame, literal, goal.when)? {
                    return Ok(End::Done);
                }
                at.open &= !(1 << place);
            }
        }
        if goal.all & !at.bound == 0 || goal.any & at.bound != 0 {
            return visit(self, frame, at);
        }
        self.deeper(|search| search.extend(frame, goal, at, visit))
    }

    fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Halting<T>) -> Halting<T> {
        self.depth += 1;
        let done = if self.depth > DEPTH { Err(Halt) } else { work(self) };
        self.depth -= 1;
        done
    }

    /// Binds more registers, and goes on.
    fn extend(
        &mut self,
        frame: &mut Frame,
        goal: &Goal<'_>,
        at: Progress,
        visit: Visit<'_, 's>,
    ) -> Halting<End> {
        let (mut least, mut best, mut blocks) = (u64::MAX, 0, 0);
        for place in ones(at.open) {
            let cost = self.cost(frame, goal, at, place)?;
            if cost < least {
                (least, best) = (cost, place);
            }
            if least <= 2 {
                break;
            }
            blocks |=
                u64::from(matches!(*goal.literals[place as usize].test, Test::Block(_))) << place;
        }
        // How many values a block has to offer is found out by trying, with longer and longer lists.
        let mut longest = self.tuning.short_list.min(goal.longest);
        while least > longest && blocks != 0 {
            for literal in ones(blocks).map(|place| &goal.literals[place as usize]) {
                let (when, mut later) = (goal.when.flipped(literal.flips), End::Done);
                let end = self.offer(
                    frame,
                    (literal, literal.holds, when),
                    at.bound,
                    longest,
                    &mut |search, frame, bound| {
                        later = search.solve(frame, goal, Progress { bound, ..at }, visit)?;
                        Ok(if later == End::Done { End::Done } else { End::Enough })
                    },
                )?;
                if end != End::Stuck {
                    return Ok(later);
                }
            }
            if longest >= goal.longest.min(2 * self.store.size() as u64) {
                break;
            }
            longest = (32 * longest + 1).min(goal.longest);
        }
        if least > goal.longest {
            return Ok(End::Stuck);
        }
        let open =
            at.open & !(u64::from(propose::is_exact(&goal.literals[best as usize].test)) << best);
        self.propose(frame, goal, at, best, &mut |search, frame, bound| {
            search.solve(frame, goal, Progress { bound, open }, visit)
        })
    }
}
