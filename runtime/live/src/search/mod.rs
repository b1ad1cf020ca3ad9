//! Finds the assignments that satisfy some literals, in the data before or after a batch.
//!
//! This is the engine's [join](fo_check_engine::join), over storage in which each tuple has its times.

mod graphs;
mod instances;
mod literals;
mod maintained;
mod propose;

use fo_check_base::Stop;
use fo_check_engine::Tuning;
use fo_check_engine::join::{self, Join, Mask, Places};
pub(crate) use fo_check_engine::join::{End, Progress};

use crate::formula::{Frame, Literal, MaintainedView, Test};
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

pub(crate) struct Search<'s> {
    pub store: &'s Store,
    pub maintained_views: &'s [MaintainedView],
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

pub(crate) type Visit<'v, 's, T = Progress> = join::Visit<'v, Search<'s>, T, Halt>;

impl<'g> Goal<'g> {
    pub fn new(literals: &'g [Literal], when: When, all: Mask) -> Self {
        Self { literals, when, all, any: 0, longest: u64::MAX - 1 }
    }

    /// Where a search starts.
    pub fn start(&self, bound: Mask) -> Progress {
        Progress {
            bound,
            open: Places([u64::MAX.checked_shr(64 - self.literals.len() as u32).unwrap_or(0)]),
        }
    }
}

impl<'s> Search<'s> {
    pub fn new(
        store: &'s Store,
        maintained_views: &'s [MaintainedView],
        memos: &'s mut [Memo],
        scratch: &'s mut Scratch,
        (tuning, stop): (&'s Tuning, &'s Stop),
    ) -> Self {
        Self { store, maintained_views, memos, tuning, stop, scratch, fuel: 0, depth: 0, ticks: 0 }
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
        at: Progress,
        visit: Visit<'_, 's>,
    ) -> Halting<End> {
        goal.solve(self, frame, at, visit)
    }

    #[inline]
    fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Halting<T>) -> Halting<T> {
        self.depth += 1;
        let done = if self.depth > DEPTH { Err(Halt) } else { work(self) };
        self.depth -= 1;
        done
    }

    /// How many values a block has to offer is found out by trying, with longer and longer lists.
    fn through_blocks(
        &mut self,
        frame: &mut Frame,
        (goal, at): (&Goal<'_>, Progress),
        least: u64,
        visit: Visit<'_, 's>,
    ) -> Halting<Option<End>> {
        let blocks = || {
            let open = at.open.iter().map(|place| &goal.literals[place as usize]);
            open.filter(|literal| matches!(*literal.test, Test::Block(_)))
        };
        let mut longest = self.tuning.short_list.min(goal.longest);
        while least > longest && blocks().next().is_some() {
            for literal in blocks() {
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
                    return Ok(Some(later));
                }
            }
            if longest >= goal.longest.min(2 * self.store.size() as u64) {
                break;
            }
            longest = (32 * longest + 1).min(goal.longest);
        }
        Ok((least > goal.longest).then_some(End::Stuck))
    }
}

impl<'s> Join<Search<'s>> for Goal<'_> {
    type Halt = Halt;

    #[inline]
    fn variables(&self, atom: u32) -> Mask {
        self.literals[atom as usize].free
    }

    #[inline]
    fn estimate(
        &self,
        search: &mut Search<'s>,
        frame: &Frame,
        at: Progress,
        atom: u32,
    ) -> Halting<u64> {
        search.cost(frame, self, at, atom)
    }

    #[inline]
    fn propose(
        &self,
        search: &mut Search<'s>,
        frame: &mut Frame,
        at: Progress,
        atom: u32,
        next: &mut impl FnMut(&mut Search<'s>, &mut Frame, Mask) -> Halting<End>,
    ) -> Halting<End> {
        search.deeper(|search| search.propose(frame, self, at, atom, next))
    }

    #[inline]
    fn test(&self, search: &mut Search<'s>, frame: &mut Frame, atom: u32) -> Halting<bool> {
        let literal = &self.literals[atom as usize];
        Ok(literal.is_hint || search.passes(frame, literal, self.when)?)
    }

    #[inline]
    fn is_exact(&self, atom: u32) -> bool {
        !matches!(*self.literals[atom as usize].test, Test::Call(..) | Test::Compare(_))
    }

    #[inline]
    fn is_reached(&self, bound: Mask) -> bool {
        self.all & !bound == 0 || self.any & bound != 0
    }

    #[inline]
    fn pay(&self, search: &mut Search<'s>) -> Halting<()> {
        search.spend(1)
    }

    #[inline]
    fn detour(
        &self,
        search: &mut Search<'s>,
        frame: &mut Frame,
        at: Progress,
        least: u64,
        visit: Visit<'_, 's>,
    ) -> Halting<Option<End>> {
        if least <= search.tuning.short_list.min(self.longest) {
            return Ok(None);
        }
        search.deeper(|search| search.through_blocks(frame, (self, at), least, visit))
    }
}
