//! Collects the tuples that loops find.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};

use crate::exec::{Executor, Found, over_budget};
use crate::structure::Data;
use fo_check_base::memory::{self, Account};
use fo_check_base::{Error, Result, Set, Stop};
use fo_check_plan::kind::{self, Kind};
use rustc_hash::FxHashMap;

use super::crew::Crew;
use super::worker::Worker;

/// Where the order of elements has to be searched for, so many cells wait for one search at the end.
const WAITING: usize = 1 << 23;

/// What the listings of one query share.
pub struct Collector<'a> {
    data: &'a dyn Data,
    memory: &'a Account,
    stop: &'a Stop,
    /// For each variable, whether its values are rows.
    is_row: Vec<bool>,
    limit: usize,
    /// Whether the tuples are answers, and not a relation that other steps read in any order.
    is_ordered: bool,
    /// The cells for which room has been made.
    held: AtomicUsize,
}

/// Counts tuples, and keeps the first few in the data's own order.
pub struct Listing<'a> {
    shared: &'a Collector<'a>,
    arity: usize,
    count: u64,
    cells: Vec<u32>,
}

impl<'a> Collector<'a> {
    pub fn new(run: &'a Executor<'_>, is_row: Vec<bool>) -> Self {
        let (data, memory, stop, limit) =
            (run.data(), run.memory(), run.stop(), run.settings().limit);
        let is_ordered = run.step().kind != kind::Entries::NAME;
        let limit = if is_ordered { limit } else { usize::MAX };
        Self { data, memory, stop, is_row, limit, is_ordered, held: AtomicUsize::new(0) }
    }

    /// The tuples that `fill` adds.
    pub fn part(&self, fill: impl FnOnce(&mut Listing<'_>)) -> Listing<'_> {
        let mut listing =
            Listing { shared: self, arity: self.is_row.len(), count: 0, cells: Vec::new() };
        fill(&mut listing);
        listing.thin();
        listing
    }

    /// The answers that the parts make together.
    pub fn finish(&self, variables: Vec<String>, parts: Vec<Listing<'_>>) -> Result<Found> {
        let (mut all, cells) = (self.part(|_| {}), parts.iter().map(|part| part.cells.len()).sum());
        memory::afford(to_sort(cells, all.arity), "the answers").map_err(|_| too_many())?;
        reserve(&mut all.cells, cells)?;
        for part in parts {
            all.count += part.count;
            all.cells.extend(part.cells);
        }
        if self.waits() {
            all.search()?;
        } else if self.is_ordered {
            all.trim(all.arity, |element| self.data.rank(element))?;
        }
        Ok(Found::Answers { variables, count: all.count, cells: all.cells })
    }

    fn waits(&self) -> bool {
        self.is_ordered
            && self.data.is_partly_read()
            && self.is_row.contains(&false)
            && self.limit > 0
            && self.held.load(Ordering::Relaxed) < WAITING
    }
}

impl Listing<'_> {
    /// Adds a tuple that was not added before. If there is no memory for it, the run ends.
    pub fn push(&mut self, row: &[u32]) {
        self.count += 1;
        if self.cells.capacity() - self.cells.len() < row.len()
            && let Err(error) = self.grow()
        {
            return self.shared.stop.fail(error);
        }
        self.cells.extend_from_slice(row);
        if self.cells.len() / 2 > self.shared.limit.max(1024).saturating_mul(self.arity) {
            self.thin();
        }
    }

    #[cold]
    fn grow(&mut self) -> Result<()> {
        self.shared.stop.check()?;
        let more = self.cells.len().max(16 * self.arity);
        self.shared.held.fetch_add(more, Ordering::Relaxed);
        self.shared
            .memory
            .add(to_sort(2 * more, self.arity), "the answers")
            .map_err(|_| too_many())?;
        reserve(&mut self.cells, more)
    }

    /// Drops the tuples that are past the limit, unless they must wait.
    fn thin(&mut self) {
        let Collector { data, stop, .. } = self.shared;
        if self.shared.is_ordered && !self.shared.waits() {
            self.trim(self.arity, |element| data.rank(element))
                .unwrap_or_else(|error| stop.fail(error));
        }
    }

    /// Orders the tuples by searching for few names: first for those of the first variable that can
    /// be shown, and then for all that are beside them.
    fn search(&mut self) -> Result<()> {
        let Collector { data, ref is_row, limit, .. } = *self.shared;
        for width in [1, self.arity] {
            let cells = self
                .cells
                .chunks_exact(self.arity)
                .flat_map(|tuple| tuple[..width].iter().zip(is_row));
            let elements = Set::of(data.len(), cells.filter(|cell| !cell.1).map(|cell| *cell.0));
            let order = data.first_named(&elements, if width == 1 { limit } else { usize::MAX });
            let ranks: FxHashMap<u32, u32> = order.into_iter().zip(0..).collect();
            self.trim(width, |element| ranks.get(&element).copied().unwrap_or(u32::MAX))?;
        }
        Ok(())
    }

    /// Sorts the tuples by their first `width` cells, and drops those that are sure to be past the limit.
    fn trim(&mut self, width: usize, rank: impl Fn(u32) -> u32) -> Result<()> {
        let Collector { stop, ref is_row, limit, .. } = *self.shared;
        stop.check()?;
        // Ranks can take a search through all the files, which a mere count does without.
        self.cells.truncate(if limit == 0 { 0 } else { usize::MAX });
        let (mut rows, mut kept) = (Vec::new(), Vec::new());
        reserve(&mut rows, self.cells.len() / self.arity)?;
        rows.extend(self.cells.chunks_exact(self.arity));
        let key = |(&cell, &is_row): (&u32, &bool)| if is_row { cell } else { rank(cell) };
        let order = |a: &[u32], b: &[u32]| {
            a[..width].iter().zip(is_row).map(key).cmp(b[..width].iter().zip(is_row).map(key))
        };
        rows.sort_unstable_by(|a, b| order(a, b));
        let last = limit.checked_sub(1).and_then(|last| rows.get(last));
        rows.truncate(
            last.map_or(limit, |last| rows.partition_point(|row| order(row, last).is_le())),
        );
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

    pub fn data(&self) -> &'a dyn Data {
        self.run.data()
    }

    /// What `extend` adds for each of the first values.
    pub fn each(
        self,
        extend: &(dyn Fn(&mut Worker, u32, &mut Listing<'_>) + Sync),
    ) -> Result<Found> {
        let Self { run, crew, variables, firsts } = self;
        let collector = Collector::new(run, vec![false; variables.len()]);
        let firsts = firsts.to_vec();
        let batches = firsts.chunks(run.settings().tuning.batch.div_ceil(16)).collect();
        let (budget, quota, spent) = (run.budget(), run.quota(), AtomicU64::new(0));
        let parts = crew.in_batches(run, batches, &|worker, batch: &[u32]| {
            let fuel =
                budget.map_or(u64::MAX, |all| all.saturating_sub(spent.load(Ordering::Relaxed)));
            worker.fuel.grant(fuel);
            let part = collector
                .part(|listing| batch.iter().for_each(|&first| extend(worker, first, listing)));
            spent.fetch_add(fuel - worker.fuel.left().min(fuel), Ordering::Relaxed);
            quota.check(collector.held.load(Ordering::Relaxed) / part.arity / 2)?;
            if worker.fuel.is_gone() { Err(over_budget()) } else { Ok(part) }
        })?;
        collector.finish(variables, parts.into_iter().collect::<Result<_>>()?)
    }
}
