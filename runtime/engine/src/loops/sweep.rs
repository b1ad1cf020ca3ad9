//! Spreads a test over the elements of a set, in batches. A batch writes only its own part of the
//! result, so the answers do not depend on the number of threads.

use std::mem::take;

use crate::exec::{Executor, Turn};
use fo_check_base::{Lists, Result, Set, ones};

use super::crew::Crew;
use super::worker::Worker;
use crate::structure::Data;

/// The fuel that a sweep may take.
#[derive(Clone, Copy)]
enum Allowance {
    /// This much for each element, so that a costly one holds up no other. A batch is given up once
    /// half of a sample is cut off, as the later rounds then cost much the same for all of it.
    Each(u64),
    /// This much for each element, pooled within a batch, so that little work is cut off.
    Pooled(u64),
}

/// Tests the elements `first + i` for each one-bit `i` of a word, perhaps granting each an
/// allowance. Gives the bits of those that pass, and of those whose allowance ran out.
pub type WordTest<'a> = &'a (dyn Fn(&mut Worker, u32, usize, Option<u64>) -> (usize, usize) + Sync);

/// The only part of a sweep that is compiled anew for each test.
#[inline(always)]
pub fn by_word(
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

/// The elements of `within` that pass a test which needs no fuel.
#[inline]
pub fn filter(
    run: &mut Executor<'_>,
    mut within: Set,
    test: impl Fn(u32) -> bool + Sync,
) -> Result<Set> {
    let crew = &Crew::new(run);
    Sweep::pooled(run, crew, &mut within, u64::MAX, None).each(|_, x| test(x))
}

/// One pass of some loops over the elements that are open.
pub struct Sweep<'a> {
    run: &'a Executor<'a>,
    crew: &'a Crew,
    /// Those that are not finished stay here.
    todo: &'a mut Set,
    allowance: Allowance,
    /// Those that the test starts from.
    lists: Option<&'a Lists>,
}

impl<'a> Sweep<'a> {
    /// The sweep for one turn of loops that start from `lists`. If they look only a short way,
    /// `local` has all the lists that they look along.
    pub fn of_turn(
        run: &'a Executor<'a>,
        crew: &'a Crew,
        turn: &'a mut Turn,
        lists: Option<&'a Lists>,
        local: Option<impl Iterator<Item = &'a Lists>>,
    ) -> Self {
        let is_small = |lists: &Lists| lists.widest() <= run.settings().tuning.small_degree;
        let allowance = match turn.round {
            0 if run.budget().is_none() && local.is_some_and(|mut all| all.all(is_small)) => {
                Allowance::Pooled(u64::MAX)
            }
            0 => Allowance::Each(turn.allowance),
            _ => Allowance::Pooled(turn.allowance),
        };
        Self { run, crew, todo: &mut turn.todo, allowance, lists }
    }

    /// A sweep in which each batch has this fuel for each of its elements.
    pub(crate) fn pooled(
        run: &'a Executor<'a>,
        crew: &'a Crew,
        todo: &'a mut Set,
        fuel: u64,
        lists: Option<&'a Lists>,
    ) -> Self {
        Self { run, crew, todo, allowance: Allowance::Pooled(fuel), lists }
    }

    pub fn data(&self) -> &'a dyn Data {
        self.run.data()
    }

    /// The elements that pass the test, or that it reports.
    #[inline]
    pub fn each(self, test: impl Fn(&mut Worker, u32) -> bool + Sync) -> Result<Set> {
        self.each_word(&by_word(test))
    }

    /// The same, for a test that is already [`by_word`].
    pub fn each_word(self, test: WordTest<'_>) -> Result<Set> {
        let Self { run, crew, todo, allowance, lists } = self;
        let mut found = run.nothing();
        let words = run.settings().tuning.batch.div_ceil(usize::BITS as usize);
        let batches = todo.words_mut().chunks_mut(words).zip(found.words_mut().chunks_mut(words));
        let batches = batches.enumerate().filter(|(_, (todo, _))| todo.iter().any(|&w| w != 0));
        let beyond =
            crew.in_batches(run, batches.collect(), &|worker, (batch, (todo, found))| {
                let (each, pool) = match allowance {
                    Allowance::Each(fuel) => (Some(fuel), 0),
                    Allowance::Pooled(fuel) => (None, fuel),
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
                        let (passed, unfinished) = if has_fuel {
                            test(worker, first(index), word, each)
                        } else {
                            (0, word)
                        };
                        (tried, cut_off) =
                            (tried + word.count_ones(), cut_off + unfinished.count_ones());
                        found[index] |= passed;
                        todo[index] |= unfinished;
                    }
                }
                let mut beyond = Vec::new();
                for element in worker.reported.drain(..) {
                    match found.get_mut((element.wrapping_sub(first(0)) / usize::BITS) as usize) {
                        Some(word) => *word |= 1 << (element % usize::BITS),
                        None => beyond.push(element),
                    }
                }
                beyond
            })?;
        beyond.into_iter().flatten().for_each(|element| _ = found.insert(element));
        Ok(found)
    }
}
