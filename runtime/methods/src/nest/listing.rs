//! Collects the tuples that loops find.

use fo_check_base::memory::{self, Account};
use fo_check_base::{Error, Result, Set, Stop};
use fo_check_data::Structure;
use fo_check_exec::{Executor, Found};

use super::crew::Crew;
use super::worker::Worker;

/// Counts tuples, and keeps the first few in the data's own order.
pub struct Listing<'a> {
    data: &'a Structure,
    memory: &'a Account,
    stop: &'a Stop,
    arity: usize,
    limit: usize,
    count: u64,
    cells: Vec<u32>,
}

impl Listing<'_> {
    /// Adds a tuple that was not added before. If there is no memory for it, the run ends.
    pub fn push(&mut self, row: &[u32]) {
        self.count += 1;
        if self.cells.capacity() - self.cells.len() < row.len()
            && let Err(error) = self.grow()
        {
            return self.stop.fail(error);
        }
        self.cells.extend_from_slice(row);
        if self.cells.len() / self.arity / 2 > self.limit.max(1024)
            && let Err(error) = self.trim()
        {
            self.stop.fail(error);
        }
    }

    #[cold]
    fn grow(&mut self) -> Result<()> {
        self.stop.check()?;
        let more = self.cells.len().max(16 * self.arity);
        self.memory.add(to_sort(2 * more, self.arity), "the answers").map_err(|_| too_many())?;
        reserve(&mut self.cells, more)
    }

    /// Sorts the tuples, and drops those past the limit.
    fn trim(&mut self) -> Result<()> {
        self.stop.check()?;
        let (mut rows, mut kept) = (Vec::new(), Vec::new());
        reserve(&mut rows, self.cells.len() / self.arity)?;
        rows.extend(self.cells.chunks_exact(self.arity));
        let rank = |&element: &u32| self.data.rank(element);
        rows.sort_unstable_by(|a, b| a.iter().map(rank).cmp(b.iter().map(rank)));
        rows.truncate(self.limit);
        reserve(&mut kept, rows.len() * self.arity)?;
        rows.into_iter().for_each(|row| kept.extend_from_slice(row));
        self.cells = kept;
        Ok(())
    }
}

/// Memory that was free when it was asked about may since have gone to another thread.
fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    items.try_reserve_exact(more).map_err(|_| too_many())
}

/// The bytes that sorting so many cells takes: a slice for each row, and two copies.
fn to_sort(cells: usize, arity: usize) -> u64 {
    (cells / arity * size_of::<&[u32]>() + 2 * cells * size_of::<u32>()) as u64
}

fn too_many() -> Error {
    let advice = "--limit keeps only the first, and still counts all";
    Error::input(format!("the answers need more memory than is free; {advice}"))
}

/// Lists the answers of a query with several variables.
pub struct Lister<'a> {
    run: &'a Executor<'a>,
    crew: Crew,
    variables: Vec<String>,
    firsts: &'a Set,
}

impl<'a> Lister<'a> {
    /// The outermost loop goes over `firsts`.
    pub fn new(run: &'a mut Executor<'_>, variables: Vec<String>, firsts: &'a Set) -> Self {
        Self { crew: Crew::new(run), run, variables, firsts }
    }

    /// What `extend` adds for each of the first values.
    pub fn each(
        self,
        extend: &(dyn Fn(&mut Worker, u32, &mut Listing<'_>) + Sync),
    ) -> Result<Found> {
        let Self { run, crew, variables, firsts } = self;
        let (data, arity, limit) = (run.data(), variables.len(), run.settings().limit);
        let (memory, stop) = (run.memory(), run.stop());
        let empty = || Listing { data, memory, stop, arity, limit, count: 0, cells: Vec::new() };
        let firsts = firsts.to_vec();
        let batches = firsts.chunks(run.settings().tuning.batch.div_ceil(16)).collect();
        let parts = crew.in_batches(run, batches, &|worker, batch: &[u32]| {
            let mut listing = empty();
            worker.fuel.grant(u64::MAX);
            batch.iter().for_each(|&first| extend(worker, first, &mut listing));
            listing.trim().unwrap_or_else(|error| stop.fail(error));
            listing
        })?;
        let (mut all, cells) = (empty(), parts.iter().map(|part| part.cells.len()).sum());
        memory::afford(to_sort(cells, arity), "the answers").map_err(|_| too_many())?;
        reserve(&mut all.cells, cells)?;
        for part in parts {
            all.count += part.count;
            all.cells.extend(part.cells);
        }
        all.trim()?;
        Ok(Found::Answers { variables, count: all.count, cells: all.cells })
    }
}
