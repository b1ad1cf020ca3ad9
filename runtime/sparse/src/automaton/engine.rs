//! Cuts a structure into pieces, and runs a stage's automaton on each.
//!
//! A formula looks no further than its radius from its variable and from its cores. So a *kernel*
//! of elements gets the right answers on the piece made of its neighbourhood and that of the cores.
//!
//! - If all the elements asked about make a narrow piece, it is the only one.
//! - Otherwise those near a core share the cores' piece (as in Lemma 7.2), and the others are
//!   grouped by the kernels of a cover: bands of layers, or Peleg's where those are too wide.
//! - Such a piece does not touch the cores' neighbourhood, so the two form a disjoint union. The
//!   automaton reads the latter once, and joins its state to each piece's at the root.
//!
//! Pieces are dealt out to the threads in turn, so a run takes the same course every time.

use std::sync::{Mutex, PoisonError};

use fo_check_base::{Lists, NONE, Result, Set, Stop, Table, memory};

use super::worker::{Failure, Report, Settings, Shared, Worker};
use super::{Part, Reading};
use crate::cover::{self, Cover, layers::layers};
use crate::graph::spread;

/// Roughly the memory for each element of the structure: its place, its layer and its kernel, and the
/// lists that a piece is grown in.
const SHARED_BYTES: u64 = 32;

/// The same for each further thread.
const LANE_BYTES: u64 = 16;

/// The cover that follows where bands of layers are too wide.
const PELEG: Cover = Cover::Peleg(2);

/// Calls a function with each number below the first argument, on as many threads as there are.
pub type OnThreads<'a> = &'a dyn Fn(usize, &(dyn Fn(usize) + Sync)) -> Result<()>;

/// One automaton at work on one structure. It keeps what it learns from one call to the next.
pub struct Engine<'a> {
    /// Makes the automaton with empty tables.
    parts: Box<dyn Fn() -> Box<dyn Part> + 'a>,
    shared: Shared,
    /// Empty until they are needed.
    workers: Vec<Worker>,
}

impl<'a> Engine<'a> {
    pub fn new(
        parts: Box<dyn Fn() -> Box<dyn Part> + 'a>,
        reading: Reading,
        settings: Settings,
        stop: &Stop,
    ) -> Self {
        let cover = settings.cover.or(settings.textbook.then_some(Cover::Layers));
        let (kernels, layers, incidence, workers) = Default::default();
        let stop = stop.clone();
        let shared = Shared { reading, settings, cover, kernels, layers, incidence, stop };
        Self { parts, shared, workers }
    }

    /// What it has done since this was last asked.
    pub fn report(&mut self) -> Report {
        let each = self.workers.iter_mut().map(|worker| std::mem::take(&mut worker.report));
        each.fold(Report::default(), |all, one| Report {
            pieces: all.pieces + one.pieces,
            width: all.width.max(one.width),
            states: all.states.max(one.states),
        })
    }

    /// Answers for as many elements as `allowance` fuel for each permits. Takes them out of `todo`,
    /// and adds those that satisfy the formula to `found`.
    pub fn answer(
        &mut self,
        todo: &mut Set,
        found: &mut Set,
        allowance: u64,
        on_threads: OnThreads<'_>,
    ) -> Result<()> {
        let (total, settings) = (allowance.saturating_mul(todo.len() as u64), self.shared.settings);
        if total < self.shared.reading.graph.len() as u64 * settings.element_cost / 8
            || !self.prepare()
        {
            return Ok(());
        }
        while self.try_pieces(todo, found, allowance, on_threads)? && settings.cover.is_none() {
            self.shared.cover = match self.shared.cover {
                None => Some(Cover::Layers),
                Some(Cover::Layers) => Some(PELEG),
                _ => break,
            };
            self.shared.kernels.clear();
        }
        Ok(())
    }

    /// One attempt on each piece of the present cover. Tells whether width was all that failed.
    fn try_pieces(
        &mut self,
        todo: &mut Set,
        found: &mut Set,
        allowance: u64,
        on_threads: OnThreads<'_>,
    ) -> Result<bool> {
        if self.shared.kernels.is_empty() {
            self.shared.kernels = self.cut()?;
        }
        let (mut asked, kernel_of) = (todo.to_vec(), |&it: &u32| self.shared.kernels[it as usize]);
        fo_check_base::sort::by_key(&mut asked, |it| kernel_of(&it));
        let kernels = Vec::from_iter(asked.chunk_by(|a, b| kernel_of(a) == kernel_of(b)));
        self.open_lanes(kernels.len());

        let (count, shared) = (self.workers.len(), &self.shared);
        let mut hands =
            Vec::from_iter(self.workers.iter_mut().enumerate().map(|(number, worker)| {
                worker.meter.fuel.grant(0);
                let waiting = kernels.iter().copied().skip(number).step_by(count).rev();
                (worker, Vec::from_iter(waiting), Vec::new())
            }));
        while hands.iter().any(|(_, waiting, _)| !waiting.is_empty()) {
            for (worker, ..) in &mut hands {
                if worker.meter.is_full() {
                    worker.restart((self.parts)());
                }
            }
            let locked = Vec::from_iter(hands.iter_mut().map(Mutex::new));
            on_threads(count, &|number| {
                let mut hand = locked[number].lock().unwrap_or_else(PoisonError::into_inner);
                let (worker, waiting, verdicts) = &mut **hand;
                worker.answer(shared, waiting, allowance, verdicts);
            })?;
            shared.stop.check()?;
        }
        let mut failures = Vec::new();
        for (kernel, verdict) in hands.into_iter().flat_map(|(.., verdicts)| verdicts) {
            match verdict {
                Ok(accepted) => {
                    kernel.iter().for_each(|&element| todo.remove(element));
                    accepted.into_iter().for_each(|element| _ = found.insert(element));
                }
                Err(failure) => failures.push(failure),
            }
        }
        Ok(!failures.is_empty() && !failures.contains(&Failure::TooCostly))
    }

    /// Makes a worker for each thread that has a piece, as far as memory goes.
    fn open_lanes(&mut self, pieces: usize) {
        let (Shared { reading, settings, .. }, before) = (&self.shared, self.workers.len());
        while self.workers.len() < settings.threads.min(pieces)
            && memory::has(LANE_BYTES * reading.graph.len() as u64)
        {
            self.workers.push(Worker::new((self.parts)(), &self.shared));
        }
        if self.workers.len() > before {
            let share = settings.table_bytes / self.workers.len();
            self.workers.iter_mut().for_each(|worker| worker.meter.limit(share));
        }
    }

    /// Makes the arrays that all pieces share. Tells whether there is memory for them.
    fn prepare(&mut self) -> bool {
        if self.workers.is_empty() {
            let Reading { graph, tables, .. } = &self.shared.reading;
            let len = graph.len();
            let cells = |table: &Table| table.rows.iter().map(<[u32]>::len).sum::<usize>();
            let words: usize = tables.iter().map(|table| len + cells(table)).sum();
            if !memory::has(SHARED_BYTES * len as u64 + 4 * words as u64) {
                return false;
            }
            let rows_of = |table: &Table| {
                let rows = || table.rows.iter().zip(0..);
                let cells = || rows().flat_map(|(row, index)| row.iter().map(move |&v| (v, index)));
                Lists::group(len, cells)
            };
            self.shared.incidence = tables.iter().map(rows_of).collect();
            self.workers.push(Worker::new((self.parts)(), &self.shared));
        }
        true
    }

    /// Gives each element to one piece of the cover in whose kernel it is.
    fn cut(&mut self) -> Result<Vec<u32>> {
        let Shared { reading, settings, cover, layers: of_each, stop, .. } = &mut self.shared;
        let (graph, radius) = (&reading.graph, reading.radius);
        *of_each = if *cover == Some(Cover::Layers) { layers(graph) } else { Vec::new() };
        let mut kernels = match *cover {
            // Width costs exponentially and overlap only linearly, so these kernels are thin.
            Some(Cover::Layers) if !settings.textbook => {
                of_each.iter().map(|layer| layer / (1 + radius / 3)).collect()
            }
            Some(cover) if memory::has(cover::ELEMENT_BYTES * graph.len() as u64) => {
                let (mut kernels, mut count) = (vec![NONE; graph.len()], 0);
                cover::pieces(graph, cover, radius, &mut |piece| {
                    for element in piece.kernel {
                        kernels[element as usize] = kernels[element as usize].min(count);
                    }
                    count += 1;
                    stop.check()
                })?;
                kernels
            }
            _ => return Ok(vec![NONE; graph.len()]),
        };
        let cores = Set::of(graph.len(), reading.cores.iter().copied());
        let touching = spread(graph, cores, radius.saturating_mul(2).saturating_add(1));
        touching.iter().for_each(|element| kernels[element as usize] = NONE);
        Ok(kernels)
    }
}
