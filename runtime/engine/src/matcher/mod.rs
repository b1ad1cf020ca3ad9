//! The matcher: the [join](crate::join) for one block of literals, where there are hubs or the block has several parts.
//!
//! Nested loops bind variables in a fixed order, and so may walk a hub's list once for each of
//! its neighbours. The matcher always extends from the shortest list. If even that is long, what is
//! left of the block hangs on hubs alone, and its solutions are remembered for that tuple of
//! hubs. A part that hangs on nothing is the case of the empty tuple, and its list is every
//! element.
//!
//! The other variables can only rule solutions out, and being no hubs they rule out few values. So
//! a few solutions are *representative*. They form a tree that grows on demand: each node holds one
//! solution, and each child holds one in which some variables also avoid one of its values.
//!
//! An order such as `z > x` can rule out many values. If a solution fails it, its child is the best solution by
//! that order. So what is remembered about a hub has the extremes that the comparisons read.

mod atoms;
mod filters;
mod floors;
mod representatives;

use fo_check_base::{Error, Fuel, Result, Set};
use fo_check_plan::operators::Matcher;

use atoms::{Goal, Search};
pub use atoms::{Literal, Loaded};
use filters::Filter;
use representatives::Solutions;

use crate::exec::{Executor, Turn};
use crate::join::Assignment;
use crate::loops::Crew;

/// What the matcher keeps from one turn to the next: the solutions of each thread.
#[derive(Default)]
pub struct Memory(Vec<Solutions>);

/// One turn of the matcher.
pub struct Matching<'a> {
    pub run: &'a Executor<'a>,
    pub turn: &'a mut Turn,
    pub memory: &'a mut Memory,
}

impl Matching<'_> {
    /// The open elements that, as variable 0, extend to a solution. Each thread takes its share of them, with their
    /// allowances pooled.
    pub fn search(self, variables: usize, literals: &[Literal<'_>]) -> Result<Set> {
        match literals.len() {
            0..=64 => self.search_with::<1>(variables, literals),
            65..=256 => self.search_with::<4>(variables, literals),
            257..=Matcher::LITERALS => {
                self.search_with::<{ Matcher::LITERALS / 64 }>(variables, literals)
            }
            _ => Err(Error::input(
                "a block has too many atoms for the matcher; compile its rule again",
            )),
        }
    }

    fn search_with<const WORDS: usize>(
        self,
        variables: usize,
        literals: &[Literal<'_>],
    ) -> Result<Set> {
        let Self { run, turn, memory: Memory(solutions) } = self;
        let (len, workers) = (run.data().len(), run.threads().count());
        solutions.resize_with(workers, || Solutions::new(Crew::thread_bytes(run)));
        let (elements, allowance) = (turn.todo.to_vec(), turn.allowance);
        let stretch = elements.len().div_ceil(16 * workers);
        let own = |worker: usize| elements.chunks(stretch).skip(worker).step_by(workers).flatten();
        let (hub, stop) = (run.settings().tuning.hub_degree, run.stop());
        let all = u64::MAX >> (64 - variables);
        let filters = &Vec::from_iter((0..variables).map(|it| Filter::new(it, literals, len)));
        let goal = || Goal::<WORDS> {
            literals,
            filters,
            hub,
            elements: len as u32,
            given: 1,
            wanted: all - 1,
            bans: &[],
            floors: &[],
        };
        let answers = run.threads().each(
            solutions.iter_mut().enumerate().collect(),
            &|(worker, known)| {
                let fuel = Fuel::new(stop, allowance.saturating_mul(own(worker).count() as u64));
                let goal = goal();
                let (mut search, mut values, start) =
                    (Search { fuel, known }, Assignment::default(), goal.start());
                let occurs_at = |&x: &u32| {
                    search.known.make_room();
                    values.set(0, x);
                    goal.find(&mut search, &mut values, start).ok()
                };
                Vec::from_iter(own(worker).map_while(occurs_at))
            },
        )?;
        turn.shares_work = true;
        let answers =
            (0..).zip(answers).flat_map(|(worker, holds)| own(worker).copied().zip(holds));
        let answers = answers.inspect(|answer| turn.todo.remove(answer.0));
        Ok(Set::of(len, answers.filter_map(|(x, holds)| holds.then_some(x))))
    }
}
