//! Joins one relation with another, list by list.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::prelude::*;
use crate::compose::Joiner;

impl Run for Compose {
    type Value = Index;

    fn run(&self, run: &mut Executor<'_>, _: &mut Turn) -> Result<Index> {
        let (first, then) = (run.get(self.first)?, run.get(self.then)?);
        let (quota, memory, stop) = (run.quota(), run.memory(), run.stop());
        let (len, made) = (run.data().len(), AtomicUsize::new(0));
        let size = first.len().div_ceil(4 * run.threads().count()).max(1);
        let starts = Vec::from_iter((0..first.len()).step_by(size));
        let parts = run.threads().each(starts, &|start| {
            let (mut joiner, mut lists, mut work) = (Joiner::new(&then, len), Lists::new(), 0);
            for place in start..first.len().min(start + size) {
                work += joiner.join(self, first.entry(place));
                lists.push(joiner.found.iter().copied());
                if work >= STRIDE || place == start {
                    let joined = made.fetch_add(work, Ordering::Relaxed) + work;
                    stop.count(work as u64);
                    // Only one of several joined pairs is kept.
                    quota.check(joined / 4)?;
                    if joined >= u32::MAX as usize / 2 {
                        return Err(fo_check_base::memory::exhausted());
                    }
                    memory.add(8 * std::mem::take(&mut work) as u64, WHAT)?;
                    stop.check()?;
                }
            }
            stop.count(work as u64);
            Ok(lists)
        })?;
        let mut lists = Lists::new();
        parts.into_iter().try_for_each(|part: Result<Lists>| part.map(|it| lists.append(&it)))?;
        Ok(first.with_lists(lists))
    }
}

/// The limits are looked at after so many joined pairs.
const STRIDE: usize = 1 << 16;

const WHAT: &str = "the relations that the rules derive";
