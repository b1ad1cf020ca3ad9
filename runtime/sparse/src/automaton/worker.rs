//! One thread's automaton: it grows a piece around each of its kernels, decomposes it, and reads it.

use std::sync::Arc;

use fo_check_base::ball::{Ball, Stamps};
use fo_check_base::{Fuel, Lists, NONE, Set, Stop, memory};

use super::pass::{Pass, Verdict};
use super::piece::Piece;
use super::{FALSE, Machine, Meter, Reading, State};
use crate::cover::Cover;
use crate::decompose::{self, Forest};

/// Masks have one bit for each slot of a bag, and one more.
pub(super) const WIDEST: usize = 30;

/// What the search for separators may spend on each element and edge of a piece.
const SEPARATOR_STEPS: u64 = 1000;

/// Roughly the memory that a run takes for each element of its piece.
pub(super) const ELEMENT_BYTES: u64 = 160;

/// How an [`Engine`](super::Engine) goes about its work. No setting changes an answer.
#[derive(Clone, Copy)]
pub struct Settings {
    /// The cover to keep to; by default the engine tries one after another.
    pub cover: Option<Cover>,
    /// Whether to follow Figure 4: always a cover, with its kernels by Lemma 7.1.
    pub textbook: bool,
    /// The most memory for the transition tables of all threads.
    pub table_bytes: usize,
    /// The memory that the tables fill on a fringe, before they drop the states that are out of use.
    pub working_bytes: usize,
    /// The fuel that one element of a piece costs, table misses aside.
    pub element_cost: u64,
    /// The fringe of the whole structure is narrower than this.
    pub single_width: usize,
    /// No wider piece is read.
    pub widest: usize,
    /// The most pieces that are read at once.
    pub threads: usize,
}

/// What an engine has done.
#[derive(Clone, Copy, Default)]
pub struct Report {
    pub pieces: usize,
    /// The greatest width of a piece, and the most states in one thread's tables.
    pub width: usize,
    pub states: usize,
    /// The transitions that were worked out.
    pub misses: usize,
}

/// What all workers read.
pub(super) struct Shared {
    pub reading: Reading,
    pub settings: Settings,
    /// The cover in use.
    pub cover: Cover,
    /// Each element's kernel in that cover, [`NONE`] near a core. Empty until it is needed.
    pub kernels: Vec<u32>,
    /// Each element's layer, while that is the cover.
    pub layers: Vec<u32>,
    pub incidence: Vec<Lists>,
    pub stop: Stop,
}

/// Why a piece gave no answers.
#[derive(PartialEq)]
pub(super) enum Failure {
    TooWide,
    TooCostly,
}

/// A kernel, and those of its elements that satisfy the formula.
pub(super) type Accepted<'k> = (&'k [u32], Result<Vec<u32>, Failure>);

/// Each worker has tables of its own, so threads share nothing that changes.
pub(super) struct Worker {
    pub machine: Machine,
    pub meter: Meter,
    /// The state that the cores' neighbourhood gives, while the machine's tables last.
    beside: Option<State>,
    /// Each element's place in the present piece, or [`NONE`]. Empty until a piece is grown.
    place: Vec<u32>,
    ball: Ball<Stamps>,
    pub report: Report,
}

impl Worker {
    pub fn new(machine: Machine, shared: &Shared) -> Self {
        let mut meter = Meter::new(Fuel::new(&shared.stop, 0), shared.settings.table_bytes);
        meter.hold(machine.size());
        let (place, ball) = (Vec::new(), Ball::new(Stamps::new(0)));
        let mut worker =
            Self { machine, meter, beside: None, place, ball, report: Report::default() };
        if worker.meter.bytes > worker.meter.cap() / 2 {
            worker.restart();
        }
        worker
    }

    /// Goes on with empty tables.
    pub fn restart(&mut self) {
        self.machine.keep(&mut [], 0);
        self.meter.hold(self.machine.size());
        self.beside = None;
    }

    /// Goes on with a pass for as long as fuel and memory last. Tells whether it has come to the end.
    ///
    /// Tables that outgrow their `room` drop the states that are out of use.
    pub fn read(&mut self, shared: &Shared, pass: &mut Pass, room: usize) -> bool {
        let mut room = room.min(self.meter.cap() / 2);
        loop {
            let (misses, limit) = (self.meter.misses, (&mut self.meter, room));
            let is_done = pass.read((&shared.reading, &shared.incidence), &mut self.machine, limit);
            self.report.states = self.report.states.max(self.meter.states);
            self.report.misses += self.meter.misses - misses;
            if is_done {
                self.report.pieces += 1;
                self.report.width = self.report.width.max(pass.piece.forest.width());
            }
            if is_done || self.meter.fuel.is_gone() {
                return is_done;
            }
            let mut beside = self.beside.unwrap_or(FALSE);
            pass.collect(&mut beside, &mut self.machine, room / 4);
            self.meter.hold(self.machine.size());
            self.beside = self.beside.and(Some(beside));
            room = room.max(2 * self.meter.bytes);
        }
    }

    /// Takes kernels from the end of `waiting` until the tables are full. Each adds `allowance` fuel for
    /// each of its elements, and leaves what it does not need to the next.
    pub fn answer<'k>(
        &mut self,
        shared: &Shared,
        waiting: &mut Vec<&'k [u32]>,
        allowance: u64,
        verdicts: &mut Vec<Accepted<'k>>,
    ) {
        if self.place.is_empty() {
            let len = shared.reading.graph.len();
            (self.place, self.ball) = (vec![NONE; len], Ball::new(Stamps::new(len)));
        }
        while let Some(kernel) = waiting.pop() {
            let share = allowance.saturating_mul(kernel.len() as u64);
            self.meter.fuel.grant(self.meter.fuel.left().saturating_add(share));
            let with_cores = shared.kernels[kernel[0] as usize] == NONE;
            let read = self.run(shared, kernel, with_cores);
            verdicts.push((kernel, read.map(|(accepted, _)| accepted)));
            if self.meter.is_full() || shared.stop.check().is_err() {
                break;
            }
        }
    }

    /// The kernel's elements that satisfy the formula, and the piece's own state.
    fn run(
        &mut self,
        shared: &Shared,
        kernel: &[u32],
        with_cores: bool,
    ) -> Result<(Vec<u32>, State), Failure> {
        let beside = match self.beside {
            _ if with_cores || shared.reading.cores.is_empty() => self.machine.parts.start(),
            Some(state) => state,
            None => {
                let (_, state) = self.run(shared, &[], true)?;
                *self.beside.insert(state)
            }
        };
        let (elements, depths) = self.grow(&shared.reading, kernel, with_cores);
        let forest = self.decompose(shared, &elements);
        elements.iter().for_each(|&element| self.place[element as usize] = NONE);
        let forest = forest?;

        let by_node = |of: &[u32]| forest.order.iter().map(|&i| of[i as usize]).collect::<Vec<_>>();
        let (len, placed) = (elements.len(), (by_node(&elements), by_node(&depths)));
        let asked = (0..).zip(&forest.order).filter(|it| (*it.1 as usize) < kernel.len());
        let asked = Set::of(len, asked.map(|it| it.0));
        let piece = Piece::new(&shared.reading, Arc::new(forest), placed, &mut self.meter.fuel);
        let (mut pass, mut accepted) = (Pass::new(piece, asked, beside, &self.machine), Vec::new());
        if !self.read(shared, &mut pass, usize::MAX) {
            return Err(Failure::TooCostly);
        }
        pass.verdicts(&mut |piece, node, verdict| {
            accepted
                .extend((verdict == Verdict::Known(true)).then(|| piece.elements[node as usize]));
        });
        Ok((accepted, pass.state(&self.machine)))
    }

    /// The piece's elements, the kernel first, with their depths. Fills `place`.
    fn grow(
        &mut self,
        reading: &Reading,
        kernel: &[u32],
        with_cores: bool,
    ) -> (Vec<u32>, Vec<u32>) {
        let cores = reading.cores.iter().filter(|_| with_cores);
        self.ball.start(kernel.iter().chain(cores).copied());
        let elements = self
            .ball
            .fill(reading.graph.lists(), reading.radius, |work| self.meter.fuel.spend(work))
            .to_vec();
        elements.iter().zip(0..).for_each(|(&element, place)| self.place[element as usize] = place);
        let depths = elements.iter().map(|&element| self.ball.distance(element)).collect();
        (elements, depths)
    }

    /// Starts only if the allowance would also cover a run with no table misses.
    fn decompose(&mut self, shared: &Shared, elements: &[u32]) -> Result<Forest, Failure> {
        let fuel = &mut self.meter.fuel;
        if fuel.is_gone() || fuel.left() < elements.len() as u64 * shared.settings.element_cost {
            return Err(Failure::TooCostly);
        }
        let widest = shared.settings.widest.min(WIDEST);
        let piece = memory::has(ELEMENT_BYTES * elements.len() as u64)
            .then(|| shared.reading.graph.induced(elements, &self.place, widest));
        let Some(piece) = piece.flatten() else {
            fuel.spend(4 * widest * elements.len());
            return Err(Failure::TooWide);
        };
        let mut work = piece.size() as u64;
        let layer = |&element: &u32| shared.layers.get(element as usize);
        let first = elements.iter().filter_map(layer).min();
        let innermost = (0..).zip(elements).filter(|(_, e)| first.is_some() && layer(e) == first);
        let innermost: Vec<u32> = innermost.map(|(place, _)| place).collect();
        let allowance = (fuel.left() / 2).min(SEPARATOR_STEPS * piece.size() as u64);
        let forest = decompose::within_band(&piece, &innermost, widest, allowance, &mut work);
        let affordable = fuel.spend(2 * work as usize);
        forest
            .ok_or(Failure::TooWide)
            .and_then(|f| affordable.then_some(f).ok_or(Failure::TooCostly))
    }
}
