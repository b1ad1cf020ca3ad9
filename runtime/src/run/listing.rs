//! Collects the answers of a query. With several variables, the first one's values are a stage, and
//! loops extend each of them to all its tuples.

use super::Run;
use crate::answers::Answers;
use crate::error::Result;
use crate::loops::Worker;
use crate::set::Set;
use crate::structure::Structure;

/// Counts tuples, and keeps the first few in the data's own order.
pub struct Listing<'s> {
    data: &'s Structure,
    arity: usize,
    limit: usize,
    count: u64,
    cells: Vec<u32>,
}

impl Listing<'_> {
    /// Adds a tuple that was not added before.
    pub fn push(&mut self, row: &[u32]) {
        self.count += 1;
        self.cells.extend_from_slice(row);
        if self.cells.len() / self.arity / 2 > self.limit.max(1024) {
            self.trim();
        }
    }

    fn trim(&mut self) {
        let mut rows: Vec<&[u32]> = self.cells.chunks_exact(self.arity).collect();
        let rank = |&element: &u32| self.data.rank(element);
        rows.sort_unstable_by(|a, b| a.iter().map(rank).cmp(b.iter().map(rank)));
        rows.truncate(self.limit);
        self.cells = rows.concat();
    }
}

impl Worker {
    /// The different elements that `find` adds to a list.
    pub fn distinct(&mut self, find: impl FnOnce(&mut Self, &mut Vec<u32>) -> bool) -> Vec<u32> {
        let mut found = Vec::new();
        find(self, &mut found);
        found.sort_unstable();
        found.dedup();
        if self.fuel.spend(found.len()) { found } else { Vec::new() }
    }
}

impl<'s> Run<'s> {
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
        let empty = || Listing { data, arity, limit, count: 0, cells: Vec::new() };
        let firsts: Vec<u32> = firsts.iter().collect();
        let batches = firsts.chunks(self.options.tuning.batch.div_ceil(16)).collect();
        let parts = self.in_batches(batches, &|worker, batch: &[u32]| {
            let mut listing = empty();
            worker.fuel.grant(u64::MAX);
            batch.iter().for_each(|&first| extend(worker, first, &mut listing));
            listing.trim();
            listing
        })?;
        let mut all = empty();
        for part in parts {
            all.count += part.count;
            all.cells.extend(part.cells);
        }
        all.trim();
        Ok(Answers::new(data, variables, all.count, all.cells))
    }
}
