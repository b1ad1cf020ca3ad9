//! How the operators of a stage share its elements.
//!
//! They take turns, in rounds, each with a like allowance for every element that is still open.
//! Allowances grow geometrically and finished answers are kept. So the total is within a constant
//! factor of the best operator, and linear wherever one of them is.
//!
//! An operator can ask another stage that has the same answers. That stage, and all that it reads, then
//! work within a *budget*, and fail when a round would pass it.

use std::any::Any;

use fo_check_base::{Error, ErrorKind, Result, Set};
use fo_check_plan::Turns;
use smallvec::SmallVec;

use super::executor::Executor;

const GROWTH: u64 = 2;
/// Few stages have more operators.
pub(super) const FEW: usize = 6;

/// The fuel that a derived tuple counts for. It takes memory too.
pub const TUPLE: u64 = 8;

/// The error by which work gives up at its budget. It never reaches a caller.
pub(crate) fn over_budget() -> Error {
    Error::new(ErrorKind::Stopped, "the budget is used up")
}

/// How many tuples one step may derive.
#[derive(Clone, Copy)]
pub struct Quota(u64);

impl Quota {
    pub const ENDLESS: Self = Self(u64::MAX);

    pub fn is_endless(self) -> bool {
        self.0 == u64::MAX
    }

    pub fn check(self, tuples: usize) -> Result<()> {
        if tuples as u64 <= self.0 { Ok(()) } else { Err(over_budget()) }
    }
}

/// One turn of one operator.
#[derive(Default)]
pub struct Turn {
    /// The open elements. The operator takes out those that it decides.
    pub todo: Set,
    /// The round, from 0.
    pub round: u32,
    /// The fuel for each open element. An operator that is linear on any data can ignore it.
    pub allowance: u64,
    /// Set by an operator that has done work which it would do again if asked about other elements.
    pub shares_work: bool,
    /// Elements that are no longer open, as each has the answer of another that was.
    pub alike: Vec<(u32, u32)>,
    covers_all: bool,
    kept: Option<Box<dyn Any>>,
}

impl Turn {
    /// All the open elements, for an operator that decides them at once.
    pub fn take(&mut self) -> Set {
        std::mem::take(&mut self.todo)
    }

    /// The same for an operator whose answer covers all elements, asked about or not.
    pub fn take_everything(&mut self) {
        (self.todo, self.covers_all) = (Set::default(), true);
    }

    /// The answer of an operator that decides a sentence.
    pub fn verdict(&mut self, holds: bool) -> Set {
        self.take_everything();
        if holds { Set::all(1) } else { Set::none(1) }
    }

    /// The fuel for all open elements.
    pub fn fuel(&self) -> u64 {
        self.allowance.saturating_mul(self.todo.len() as u64)
    }

    /// Whether the turn has the fuel for a pass over all elements.
    pub fn is_worth_a_pass(&self, run: &Executor<'_>) -> bool {
        self.fuel() >= run.data().len() as u64
    }

    /// Whether it has the fuel for sorting or labelling all the data. Until then loops go on alone, as
    /// they need one pass at most for a few hubs.
    pub fn is_worth_an_index(&self, run: &Executor<'_>) -> bool {
        self.fuel() >= run.fuel_of_a_pass() / 16
    }

    /// Whether it has the fuel for another form of the stage, which may get by without an index.
    pub fn is_worth_another_form(&self, run: &Executor<'_>) -> bool {
        self.fuel() >= run.fuel_of_a_pass() / 64
    }

    /// Gives `work` what the operator kept in its earlier turns, or else what `start` makes.
    pub fn with_kept<'s, K: Any, T>(
        &mut self,
        run: &mut Executor<'s>,
        start: impl FnOnce(&mut Executor<'s>) -> Result<K>,
        work: impl FnOnce(&mut Executor<'s>, &mut Self, &mut K) -> Result<T>,
    ) -> Result<T> {
        let kept = self.kept.take().and_then(|kept| kept.downcast().ok());
        let mut kept = kept.map_or_else(|| start(run).map(Box::new), Ok)?;
        let result = work(run, self, &mut kept);
        self.kept = Some(kept);
        result
    }
}

/// What the operators of a stage have come to.
pub struct Decided {
    pub found: Set,
    /// Whether that covers all elements.
    pub covers_all: bool,
    /// How many elements each operator decided.
    pub counts: SmallVec<[usize; FEW]>,
    /// Those that were left when the budget was reached.
    pub open: Set,
}

/// Gives the operator at this position a turn.
type Play<'a, 's> = &'a mut dyn FnMut(&mut Executor<'s>, usize, &mut Turn) -> Result<Set>;

impl<'s> Executor<'s> {
    /// What the automaton takes to read all the data once.
    pub fn fuel_of_a_pass(&self) -> u64 {
        self.settings().tuning.element_cost * self.size()
    }

    /// Decides `count` elements by some operators, each of which has these `turns`.
    pub fn take_turns(
        &mut self,
        (todo, count): (Set, usize),
        turns: &[Turns],
        play: Play<'_, 's>,
    ) -> Result<Decided> {
        let allowance = self.settings().tuning.first_allowance;
        let mut turn = Turn { todo, allowance, ..Turn::default() };
        let mut kept = SmallVec::<[_; FEW]>::from_iter(turns.iter().map(|_| None));
        let (mut found, mut counts) = (None::<Set>, SmallVec::from_elem(0, turns.len()));
        let (mut open, mut is_heavy) = (count, false);
        let mut has_warned = self.budget.is_some();
        while open > 0 {
            let fuel = turn.allowance.saturating_mul(open as u64);
            if turn.round > 0 && self.budget.is_some_and(|budget| fuel > budget) {
                break;
            }
            has_warned = has_warned || self.warn_if_slow(&turn);
            for operator in 0..turns.len() {
                if open == 0 || !turns[operator].include(turn.round) {
                    continue;
                }
                is_heavy |=
                    turn.round > 0 && turn.allowance > (8 * self.data().len() / open) as u64;
                turn.kept = kept[operator].take();
                let these = play(self, operator, &mut turn)?;
                kept[operator] = turn.kept.take();
                match &mut found {
                    Some(found) => found.add(&these),
                    None => found = Some(these),
                }
                let before = std::mem::replace(&mut open, turn.todo.len());
                counts[operator] += before - open;
            }
            if turn.round > 0 {
                turn.allowance = turn.allowance.max(1).saturating_mul(GROWTH);
            }
            turn.round += 1;
        }
        self.struggles += usize::from(is_heavy && turn.shares_work);
        let mut found = found.unwrap_or_else(|| self.nothing());
        for &(element, leader) in turn.alike.iter().rev() {
            if open > 0 && turn.todo.has(leader) {
                turn.todo.insert(element);
            } else if found.has(leader) {
                found.insert(element);
            }
        }
        Ok(Decided { found, covers_all: turn.covers_all, counts, open: turn.todo })
    }

    /// What `work` gives, unless some round in it needs more than this fuel.
    pub fn within_budget<T>(
        &mut self,
        fuel: u64,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let outer = self.budget;
        self.budget = Some(fuel.min(outer.unwrap_or(u64::MAX)));
        let result = work(self);
        self.budget = outer;
        match result {
            Err(error) if error == over_budget() => Ok(None),
            result => result.map(Some),
        }
    }

    pub fn budget(&self) -> Option<u64> {
        self.budget
    }

    pub fn quota(&self) -> Quota {
        Quota(self.budget.map_or(u64::MAX, |fuel| fuel / TUPLE))
    }

    /// How often a stage has spent many passes' worth of work on what all elements share. Who sees
    /// this rise had better ask about all the remaining elements at once.
    pub fn struggles(&self) -> usize {
        self.struggles
    }
}
