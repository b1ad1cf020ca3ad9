//! The matcher: a search for a motif, for where there are hubs or the motif has several parts.
//!
//! Nested loops bind variables in a fixed order, and so may walk a hub's list once for each of
//! its neighbours. The matcher always extends from the shortest list. If even that is long, what is
//! left of the motif hangs on hubs alone, and its solutions are remembered for that tuple of
//! hubs. A part that hangs on nothing is the case of the empty tuple, and its list is every
//! element.
//!
//! The other variables can only rule solutions out, and being no hubs they rule out few values. So
//! a few solutions are *representative*. They form a tree that grows on demand: each node holds one
//! solution, and each child holds one in which some variables also avoid one of its values.

mod conditions;
mod search;

use fo_check_base::{Fuel, Result, Set};
use fo_check_exec::{Executor, Turn};

pub use conditions::{Motif, Tables, Visitor};

use crate::nest::Crew;
use conditions::Probe;
use search::{Search, Solutions};

/// What the matcher keeps from one turn to the next.
#[derive(Default)]
pub struct Memory {
    /// Those of each thread.
    solutions: Vec<Solutions>,
    /// Every element, if the motif has several parts.
    universe: Vec<u32>,
}

/// One turn of the matcher.
pub struct Matching<'a> {
    pub run: &'a Executor<'a>,
    pub turn: &'a mut Turn,
    pub memory: &'a mut Memory,
}

impl Matching<'_> {
    /// The open elements at which the motif is found.
    #[inline]
    pub fn of(self, motif: &impl Motif) -> Result<Set> {
        self.search(motif)
    }

    /// Each thread takes its share of the elements, with their allowances pooled.
    fn search(self, probe: &dyn Probe) -> Result<Set> {
        let Self { run, turn, memory: Memory { solutions, universe } } = self;
        let (len, lanes, tables) = (run.data().len(), run.threads().count(), &probe.tables());
        if solutions.is_empty() {
            solutions.resize_with(lanes, || Solutions::new(Crew::thread_bytes(run)));
            universe.extend((0..len as u32).take(if tables.is_connected() { 0 } else { len }));
        }
        let (elements, allowance) = (turn.todo.to_vec(), turn.allowance);
        let (stretch, universe) = (elements.len().div_ceil(16 * lanes), &universe[..]);
        let own = |lane: usize| elements.chunks(stretch).skip(lane).step_by(lanes).flatten();
        let (hub, stop) = (run.settings().tuning.hub_degree, run.stop());
        let answers =
            run.threads().each(solutions.iter_mut().enumerate().collect(), &|(lane, known)| {
                let fuel = Fuel::new(stop, allowance.saturating_mul(own(lane).count() as u64));
                let mut search =
                    Search { probe, tables, hub, universe, fuel, values: [0; 64], known };
                Vec::from_iter(own(lane).map_while(|&x| search.occurs_at(x)))
            })?;
        turn.shares_work = true;
        let answers = (0..).zip(answers).flat_map(|(lane, holds)| own(lane).copied().zip(holds));
        let answers = answers.inspect(|answer| turn.todo.remove(answer.0));
        Ok(Set::of(len, answers.filter_map(|(x, holds)| holds.then_some(x))))
    }
}
