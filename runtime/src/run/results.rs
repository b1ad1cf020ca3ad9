//! Collects a verdict's witness, or a query's answers. With several variables, the first one's
//! values are a stage, and loops extend each of them to all its tuples.

use super::{Choice, Run};
use crate::answers::{Answers, Verdict};
use crate::error::{Error, Result};
use crate::fuel::Stop;
use crate::loops::Worker;
use crate::set::Set;
use crate::structure::Structure;
use crate::structure::memory::{self, Account};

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

impl<'s> Run<'s> {
    /// The verdict, with a witness found one variable at a time: each choice is pinned, and the
    /// next is made by a formula in which the pins are constants.
    pub fn verdict(&mut self, holds: bool, witness: &[(&str, u32, Choice<'_>)]) -> Result<Verdict> {
        let mut named = Vec::new();
        for &(variable, pin, choice) in witness {
            let Some(element) = choice(self)? else { return Ok(Verdict::new(holds, Vec::new())) };
            self.pins.insert(pin, element);
            named.push((variable.into(), self.data.name(element).into_owned()));
        }
        Ok(Verdict::new(holds, named))
    }

    /// The answers of a query with one variable.
    pub fn select(&self, variable: &str, found: &Set) -> Answers<'s> {
        let (limit, mut kept, mut bar) = (self.options.limit, Vec::new(), u32::MAX);
        let trim = |kept: &mut Vec<u32>| {
            kept.sort_unstable_by_key(|&element| self.data.rank(element));
            kept.truncate(limit);
            kept.last().map_or(0, |&last| self.data.rank(last))
        };
        found.iter().for_each(|element| {
            if self.data.rank(element) < bar {
                kept.push(element);
                if kept.len() / 2 > limit {
                    bar = trim(&mut kept);
                }
            }
        });
        trim(&mut kept);
        Answers::new(self.data, &[variable], found.len() as u64, kept)
    }

    /// The answers of a query with several variables: what `extend` adds for each of `firsts`.
    pub fn list(
        &self,
        variables: &[&str],
        firsts: &Set,
        extend: &(dyn Fn(&mut Worker, u32, &mut Listing<'_>) + Sync),
    ) -> Result<Answers<'s>> {
        let (data, arity, limit) = (self.data, variables.len(), self.options.limit);
        let (memory, stop) = (&self.memory, &self.stop);
        let empty = || Listing { data, memory, stop, arity, limit, count: 0, cells: Vec::new() };
        self.forget_searches();
        let firsts = firsts.to_vec();
        let batches = firsts.chunks(self.options.tuning.batch.div_ceil(16)).collect();
        let parts = self.in_batches(batches, &|worker, batch: &[u32]| {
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
        Ok(Answers::new(data, variables, all.count, all.cells))
    }
}
