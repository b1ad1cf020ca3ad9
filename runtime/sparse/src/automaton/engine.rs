//! Cuts a structure into pieces, and runs a stage's automaton on each.
//!
//! A formula looks no further than its radius from its variable and from its cores. So a *kernel*
//! of elements gets the right answers on the piece made of its neighbourhood and that of the cores.
//!
//! - First comes the whole structure, as far as it is narrow: its *fringe*. If that is all of it, it
//!   is the only piece. If not, elements that reach the top of the fringe in one state are alike, and
//!   only one of them stays open.
//! - Then those near a core share the cores' piece (as in Lemma 7.2), and the others are
//!   grouped by the kernels of a cover: bands of layers, or Peleg's where those are too wide.
//! - Such a piece does not touch the cores' neighbourhood, so the two form a disjoint union. The
//!   automaton reads the latter once, and joins its state to each piece's at the root.
//!
//! Pieces are dealt out to the threads in turn, so a run takes the same course every time.

use std::sync::{Arc, Mutex, PoisonError};

use fo_check_base::{Lists, NONE, Result, Set, Stop, Table, memory};

use super::pass::{Pass, Verdict};
use super::piece::Piece;
use super::worker::{ELEMENT_BYTES, Failure, Report, Settings, Shared, WIDEST, Worker};
use super::{Machine, Reading};
use crate::cover::{self, Cover, layers::layers};
use crate::decompose::{Forest, degree};
use crate::graph::{Graph, spread};

/// Roughly the memory for each element of the structure: its place, its layer and its kernel, and the
/// lists that a piece is grown in.
const SHARED_BYTES: u64 = 32;

/// The same for each further thread.
const LANE_BYTES: u64 = 16;

/// Covers get one part in so many of the fuel. Their steps are slow, and they seldom finish first.
const COVER_SHARE: u64 = 2;

/// The cover that follows where bands of layers are too wide.
const PELEG: Cover = Cover::Peleg(2);

/// Calls a function with each number below the first argument, on as many threads as there are.
pub type OnThreads<'a> = &'a dyn Fn(usize, &(dyn Fn(usize) + Sync)) -> Result<()>;

/// The fringe that was made last, with its graph. Most stages of a run have one graph.
#[derive(Default)]
pub struct Fringes(Mutex<Option<(Graph, Arc<Forest>)>>);

impl Fringes {
    fn of(&self, graph: &Graph, cap: usize, work: &mut u64) -> Option<Arc<Forest>> {
        let mut last = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if last.as_ref().is_none_or(|(other, _)| !std::ptr::eq(other.lists(), graph.lists())) {
            *last = None;
            let has_room = memory::has(ELEMENT_BYTES * graph.len() as u64);
            let forest = has_room.then(|| degree::fringe(graph, cap, work))??;
            *last = Some((graph.clone(), Arc::new(forest)));
        }
        last.as_ref().map(|(_, forest)| Arc::clone(forest))
    }
}

/// Where an engine puts what it finds out.
pub struct Answers<'a> {
    /// The open elements. It takes out those that it has dealt with.
    pub todo: &'a mut Set,
    /// Those that satisfy the formula.
    pub found: &'a mut Set,
    /// Those that satisfy it exactly if some open element does, each with that element.
    pub alike: &'a mut Vec<(u32, u32)>,
}

/// How far the pass over the fringe has come.
enum Fringe {
    Waiting(Arc<Fringes>),
    Begun(Box<Pass>),
    Over,
}

/// One automaton at work on one structure. It keeps what it learns from one call to the next.
pub struct Engine<'a> {
    /// Gives the automaton, for one more thread.
    machines: Box<dyn Fn() -> Machine + 'a>,
    shared: Shared,
    fringe: Fringe,
    /// Empty until they are needed.
    workers: Vec<Worker>,
}

impl<'a> Engine<'a> {
    pub fn new(
        machines: Box<dyn Fn() -> Machine + 'a>,
        reading: Reading,
        settings: Settings,
        (fringes, stop): (Arc<Fringes>, &Stop),
    ) -> Self {
        let has_fringe =
            settings.cover.is_none() && !settings.textbook && settings.single_width > 0;
        let fringe = if has_fringe { Fringe::Waiting(fringes) } else { Fringe::Over };
        let (cover, stop) = (settings.cover.unwrap_or(Cover::Layers), stop.clone());
        let (kernels, layers, incidence, workers) = Default::default();
        let shared = Shared { reading, settings, cover, kernels, layers, incidence, stop };
        Self { machines, shared, fringe, workers }
    }

    /// Gives up its machines, but for those whose tables are far larger than a fringe needs.
    pub fn machines(&mut self) -> impl Iterator<Item = Machine> {
        let most_bytes = self.shared.settings.working_bytes.saturating_mul(4);
        let small = self.workers.drain(..).filter(move |worker| worker.meter.bytes <= most_bytes);
        small.map(|worker| worker.machine)
    }

    /// What it has done since this was last asked.
    pub fn report(&mut self) -> Report {
        let each = self.workers.iter_mut().map(|worker| std::mem::take(&mut worker.report));
        each.fold(Report::default(), |all, one| Report {
            pieces: all.pieces + one.pieces,
            width: all.width.max(one.width),
            states: all.states.max(one.states),
            misses: all.misses + one.misses,
        })
    }

    /// Answers for as many elements as `allowance` fuel for each permits.
    pub fn answer(
        &mut self,
        answers: &mut Answers<'_>,
        allowance: u64,
        on_threads: OnThreads<'_>,
    ) -> Result<()> {
        let (settings, len) = (self.shared.settings, self.shared.reading.graph.len() as u64);
        let fuel = |answers: &Answers<'_>| allowance.saturating_mul(answers.todo.len() as u64);
        let is_worth = |answers: &Answers<'_>, share: u64| {
            !answers.todo.is_empty() && fuel(answers) >= len * settings.element_cost / share
        };
        if !matches!(self.fringe, Fringe::Over) && is_worth(answers, 2) && self.prepare() {
            self.read_fringe(fuel(answers), answers);
            self.shared.stop.check()?;
        }
        if !matches!(self.fringe, Fringe::Over)
            || !is_worth(answers, 8 / COVER_SHARE)
            || !self.prepare()
        {
            return Ok(());
        }
        while self.try_pieces(answers, allowance / COVER_SHARE, on_threads)?
            && settings.cover.is_none()
            && self.shared.cover == Cover::Layers
        {
            (self.shared.cover, self.shared.kernels) = (PELEG, Vec::new());
        }
        Ok(())
    }

    /// Goes on with the pass over the fringe.
    fn read_fringe(&mut self, fuel: u64, Answers { todo, found, alike }: &mut Answers<'_>) {
        let (shared, worker) = (&self.shared, &mut self.workers[0]);
        worker.meter.fuel.grant(fuel);
        if let Fringe::Waiting(fringes) = &self.fringe {
            let (Shared { reading, settings, .. }, mut work) = (shared, 0);
            let cap = (settings.single_width - 1).min(settings.widest).min(WIDEST);
            let Some(forest) = fringes.of(&reading.graph, cap, &mut work) else {
                self.fringe = Fringe::Over;
                return;
            };
            worker.meter.fuel.spend(work as usize);
            let asked = (0..forest.bags()).filter(|&node| todo.has(forest.order[node as usize]));
            let asked = Set::of(forest.order.len(), asked);
            if asked.is_empty() {
                self.fringe = Fringe::Over;
                return;
            }
            let placed = (forest.order.clone(), Vec::new());
            let piece = Piece::new(reading, forest, placed, &mut worker.meter.fuel);
            if worker.meter.fuel.is_gone() {
                return;
            }
            let pass = Pass::new(piece, asked, worker.machine.parts.start(), &worker.machine);
            self.fringe = Fringe::Begun(Box::new(pass));
        }
        let Fringe::Begun(pass) = &mut self.fringe else { return };
        let mut is_done = worker.read(shared, pass, shared.settings.working_bytes);
        // The rest is likely to cost less than the next round of the other operators.
        if !is_done && pass.is_past_half() && !worker.meter.is_full() {
            worker.meter.fuel.grant(fuel.saturating_mul(2));
            is_done = worker.read(shared, pass, shared.settings.working_bytes);
        }
        if is_done {
            // A class's own element may have been decided meanwhile, so its first open one leads it.
            let mut leaders = rustc_hash::FxHashMap::default();
            pass.verdicts(&mut |piece, node, verdict| {
                let element = piece.elements[node as usize];
                match verdict {
                    _ if !todo.has(element) => return,
                    Verdict::Known(false) => {}
                    Verdict::Known(true) => _ = found.insert(element),
                    Verdict::Like(class) => match *leaders.entry(class).or_insert(element) {
                        leader if leader == element => return,
                        leader => alike.push((element, leader)),
                    },
                }
                todo.remove(element);
            });
        } else if !worker.meter.is_full() {
            return;
        }
        self.fringe = Fringe::Over;
    }

    /// One attempt on each piece of the present cover. Tells whether width was all that failed.
    fn try_pieces(
        &mut self,
        Answers { todo, found, .. }: &mut Answers<'_>,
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
                    worker.restart();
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
            self.workers.push(Worker::new((self.machines)(), &self.shared));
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
            self.workers.push(Worker::new((self.machines)(), &self.shared));
        }
        true
    }

    /// Gives each element to one piece of the cover in whose kernel it is.
    fn cut(&mut self) -> Result<Vec<u32>> {
        let Shared { reading, settings, cover, layers: of_each, stop, .. } = &mut self.shared;
        let (graph, radius) = (&reading.graph, reading.radius);
        *of_each = if *cover == Cover::Layers { layers(graph) } else { Vec::new() };
        let mut kernels = match *cover {
            // Width costs exponentially and overlap only linearly, so these kernels are thin.
            Cover::Layers if !settings.textbook => {
                of_each.iter().map(|layer| layer / (1 + radius / 3)).collect()
            }
            cover if memory::has(cover::ELEMENT_BYTES * graph.len() as u64) => {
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
