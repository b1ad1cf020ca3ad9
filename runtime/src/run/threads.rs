//! Spreads a test over the elements of a set, in batches that threads take in any order. A batch
//! writes only its own part of the result, so the answers do not depend on the number of threads.

use std::mem::take;
use std::sync::PoisonError;

use rayon::prelude::*;

use super::Run;
use crate::error::Result;
use crate::lists::Lists;
use crate::loops::{Memo, Worker};
use crate::set::{Set, ones};

/// The steps that a sweep may take.
#[derive(Clone, Copy)]
pub(super) enum Allowance {
    /// This many for each element, so that a costly one holds up no other. A batch is given up once
    /// half of a sample is cut off, as the later rounds then cost much the same for all of it.
    Each(u64),
    /// This many for each element, pooled within a batch, so that little work is cut off.
    Pooled(u64),
}

pub(super) const UNLIMITED: Allowance = Allowance::Pooled(u64::MAX);

/// Tests the elements `first + i` for each one-bit `i` of a word, perhaps granting each an
/// allowance. Gives the bits of those that pass, and of those whose allowance ran out.
pub(super) type WordTest<'a> =
    &'a (dyn Fn(&mut Worker, u32, usize, Option<u64>) -> (usize, usize) + Sync);

/// The only part of a sweep that is compiled anew for each test.
#[inline(always)]
pub(super) fn by_word(
    test: impl Fn(&mut Worker, u32) -> bool + Sync,
) -> impl Fn(&mut Worker, u32, usize, Option<u64>) -> (usize, usize) + Sync {
    move |worker, first, word, allowance| {
        let (mut found, mut unfinished) = (0, 0);
        for bit in ones(word as u64) {
            if let Some(allowance) = allowance {
                worker.fuel.grant(allowance);
            }
            found |= usize::from(test(worker, first + bit)) << bit;
            unfinished |= usize::from(worker.fuel.is_gone()) << bit;
        }
        (found & !unfinished, unfinished)
    }
}

/// The elements of a batch that are tried in any case.
const SAMPLE: u32 = 128;

/// Larger degrees count as the largest below this.
const DEGREES: usize = 8;

/// A word's elements by the length of their lists. Loops that see one length after another run the
/// same course each time, which the processor learns to predict.
fn by_degree(first: u32, word: usize, lists: Option<&Lists>) -> [usize; DEGREES] {
    let mut words = [0; DEGREES];
    match lists.filter(|_| word.count_ones() > usize::BITS / 4) {
        Some(lists) => {
            for (len, bit) in lists.lengths_from(first).zip(0..usize::BITS) {
                words[(len as usize).min(DEGREES - 1)] |= 1 << bit;
            }
        }
        None => words[0] = word,
    }
    words.map(|of_degree| of_degree & word)
}

impl Run<'_> {
    /// The elements of `todo` that pass the test. Leaves in `todo` those that were not finished.
    /// `lists` are those that the test starts from.
    pub(super) fn sweep(
        &self,
        todo: &mut Set,
        allowance: Allowance,
        lists: Option<&Lists>,
        test: WordTest<'_>,
    ) -> Result<Set> {
        let mut found = self.nothing();
        let words = self.options.tuning.batch.div_ceil(usize::BITS as usize);
        let batches = todo.words_mut().chunks_mut(words).zip(found.words_mut().chunks_mut(words));
        let batches = batches.enumerate().filter(|(_, (todo, _))| todo.iter().any(|&w| w != 0));
        self.in_batches(batches.collect(), &|worker, (batch, (todo, found))| {
            let (each, pool) = match allowance {
                Allowance::Each(steps) => (Some(steps), 0),
                Allowance::Pooled(steps) => (None, steps),
            };
            let elements = todo.iter().map(|word| u64::from(word.count_ones())).sum();
            worker.fuel.grant(pool.saturating_mul(elements));
            let first = |index: usize| (batch * words + index) as u32 * usize::BITS;
            let kinds = todo.iter_mut().enumerate();
            let kinds: Vec<_> =
                kinds.map(|(index, word)| by_degree(first(index), take(word), lists)).collect();
            let (mut tried, mut cut_off) = (0, 0);
            for degree in 0..DEGREES {
                for (index, word) in
                    kinds.iter().map(|kinds| kinds[degree]).enumerate().filter(|w| w.1 != 0)
                {
                    let is_worth_it = tried < SAMPLE || cut_off < tried / 2;
                    let has_fuel =
                        if each.is_some() { is_worth_it } else { !worker.fuel.is_gone() };
                    let (passed, unfinished) =
                        if has_fuel { test(worker, first(index), word, each) } else { (0, word) };
                    (tried, cut_off) =
                        (tried + word.count_ones(), cut_off + unfinished.count_ones());
                    found[index] |= passed;
                    todo[index] |= unfinished;
                }
            }
        })?;
        Ok(found)
    }

    /// The number of threads at work.
    pub(super) fn threads(&self) -> usize {
        if self.options.threads > 0 { self.options.threads } else { rayon::current_num_threads() }
    }

    /// The memory in which one thread may remember results.
    pub(super) fn thread_bytes(&self) -> usize {
        self.options.table_bytes / 4 / self.threads()
    }

    /// Comes before each nest of loops, as each numbers its searches from the start.
    pub(super) fn forget_searches(&self) {
        let mut idle = self.workers.lock().unwrap_or_else(PoisonError::into_inner);
        idle.iter_mut().for_each(|worker| worker.memo.clear());
    }

    /// Does each batch on some thread, and gives the results in order.
    pub(super) fn in_batches<B: Send, T: Send>(
        &self,
        batches: Vec<B>,
        work: &(dyn Fn(&mut Worker, B) -> T + Sync),
    ) -> Result<Vec<T>> {
        let (stop, workers) = (&self.stop, &self.workers);
        let (worth, cap) = (self.options.tuning.costly_search, self.thread_bytes());
        let idle = || workers.lock().unwrap_or_else(PoisonError::into_inner);
        let one = |batch: B| {
            let spare = idle().pop();
            let mut worker = spare.unwrap_or_else(|| Worker::new(stop, Memo::new(worth, cap)));
            worker.reset();
            let result = work(&mut worker, batch);
            idle().push(worker);
            stop.check().map(|()| result)
        };
        if self.options.threads == 1 || batches.len() < 2 {
            return batches.into_iter().map(one).collect();
        }
        let all = || batches.into_par_iter().with_max_len(1).map(one).collect();
        match &self.pool {
            Some(pool) => pool.install(all),
            None => all(),
        }
    }
}
