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

use fo_check_base::{Fuel, Lists, NONE, Result, Set, Stop, Table, memory};

use super::letter::Speller;
use super::pass::Machine;
use super::spans::Spans;
use super::{Meter, Part, Reading, State};
use crate::cover::{self, Cover, layers::layers};
use crate::decompose::{self, Forest, degree::by_least_degree};
use crate::graph::{Graph, spread};

/// Masks have one bit for each slot of a bag, and one more.
const WIDEST: usize = 30;

/// What the search for separators may spend on each element and edge of a piece.
const SEPARATOR_STEPS: u64 = 1000;

/// Roughly the memory that a run takes for each element of its piece.
const ELEMENT_BYTES: u64 = 160;

/// The same for each element of the structure: its place, its layer and its kernel, and the lists
/// that a piece is grown in.
const SHARED_BYTES: u64 = 32;

/// The cover that follows where bands of layers are too wide.
const PELEG: Cover = Cover::Peleg(2);

/// How an [`Engine`] goes about its work. No setting changes an answer.
#[derive(Clone, Copy)]
pub struct Settings {
    /// The cover to keep to; by default the engine tries one after another.
    pub cover: Option<Cover>,
    /// Whether to follow Figure 4: always a cover, with its kernels by Lemma 7.1.
    pub textbook: bool,
    /// The most memory for transition tables.
    pub table_bytes: usize,
    /// The fuel that one element of a piece costs, table misses aside.
    pub element_cost: u64,
    /// Unfinished elements form a single piece if that is narrower than this.
    pub single_width: usize,
    /// No wider piece is read.
    pub widest: usize,
}

/// One automaton at work on one structure. It keeps what it learns from one call to the next.
pub struct Engine<'a> {
    /// Makes the automaton with empty tables.
    parts: Box<dyn Fn() -> Box<dyn Part> + 'a>,
    reading: Reading,
    settings: Settings,
    stop: Stop,
    machine: Machine,
    meter: Meter,
    /// The state that the cores' neighbourhood gives, while the machine's tables last.
    beside: Option<State>,
    /// The cover in use; none while a single piece may do.
    cover: Option<Cover>,
    /// Each element's kernel in that cover, [`NONE`] near a core. Empty until it is needed.
    kernels: Vec<u32>,
    /// Each element's layer, while that is the cover.
    layers: Vec<u32>,
    /// Each element's place in the present piece, or [`NONE`]. Empty until it is needed.
    place: Vec<u32>,
    incidence: Vec<Lists>,
    report: Report,
}

/// What an engine has done.
#[derive(Clone, Copy, Default)]
pub struct Report {
    pub pieces: usize,
    /// The greatest width of a piece, and the most states at one time.
    pub width: usize,
    pub states: usize,
}

/// Why a piece gave no answers.
#[derive(PartialEq)]
enum Failure {
    TooWide,
    TooCostly,
}

impl<'a> Engine<'a> {
    pub fn new(
        parts: Box<dyn Fn() -> Box<dyn Part> + 'a>,
        reading: Reading,
        settings: Settings,
        stop: &Stop,
    ) -> Self {
        Self {
            machine: Machine::new(parts()),
            parts,
            reading,
            settings,
            stop: stop.clone(),
            meter: Meter::new(Fuel::new(stop, 0), settings.table_bytes),
            beside: None,
            cover: settings.cover.or(settings.textbook.then_some(Cover::Layers)),
            kernels: Vec::new(),
            layers: Vec::new(),
            place: Vec::new(),
            incidence: Vec::new(),
            report: Report::default(),
        }
    }

    /// What it has done since this was last asked.
    pub fn report(&mut self) -> Report {
        std::mem::take(&mut self.report)
    }

    /// Answers for as many elements as `allowance` fuel for each permits. Takes them out of `todo`,
    /// and adds those that satisfy the formula to `found`.
    pub fn answer(&mut self, todo: &mut Set, found: &mut Set, allowance: u64) -> Result<()> {
        let total = allowance.saturating_mul(todo.len() as u64);
        if total < self.reading.graph.len() as u64 * self.settings.element_cost / 8
            || !self.prepare()
        {
            return Ok(());
        }
        while self.try_pieces(todo, found, allowance)? && self.settings.cover.is_none() {
            self.cover = match self.cover {
                None => Some(Cover::Layers),
                Some(Cover::Layers) => Some(PELEG),
                _ => break,
            };
            self.kernels.clear();
        }
        Ok(())
    }

    /// One attempt on each piece of the present cover. Tells whether width was all that failed.
    fn try_pieces(&mut self, todo: &mut Set, found: &mut Set, allowance: u64) -> Result<bool> {
        if self.kernels.is_empty() {
            self.kernels = self.cut()?;
        }
        let (kernels, mut asked) = (std::mem::take(&mut self.kernels), todo.to_vec());
        asked.sort_by_key(|&element| kernels[element as usize]);
        let narrower_than = self.cover.is_none().then_some(self.settings.single_width);
        let mut failures = Vec::new();
        self.meter.fuel.grant(0);
        for kernel in asked.chunk_by(|&a, &b| kernels[a as usize] == kernels[b as usize]) {
            let share = allowance.saturating_mul(kernel.len() as u64);
            self.meter.fuel.grant(self.meter.fuel.left().saturating_add(share));
            match self.run(kernel, kernels[kernel[0] as usize] == NONE, narrower_than) {
                Ok((accepted, _)) => {
                    kernel.iter().for_each(|&element| todo.remove(element));
                    accepted.into_iter().for_each(|element| _ = found.insert(element));
                }
                Err(failure) => failures.push(failure),
            }
            self.stop.check()?;
        }
        self.kernels = kernels;
        Ok(!failures.is_empty() && !failures.contains(&Failure::TooCostly))
    }

    /// Makes the arrays that all pieces share. Tells whether there is memory for them.
    fn prepare(&mut self) -> bool {
        if self.place.is_empty() {
            let len = self.reading.graph.len();
            let cells = |table: &Table| table.rows.iter().map(<[u32]>::len).sum::<usize>();
            let words: usize = self.reading.tables.iter().map(|table| len + cells(table)).sum();
            if !memory::has(SHARED_BYTES * len as u64 + 4 * words as u64) {
                return false;
            }
            self.place = vec![NONE; len];
            let rows_of = |table: &Table| {
                let rows = || table.rows.iter().zip(0..);
                let cells = || rows().flat_map(|(row, index)| row.iter().map(move |&v| (v, index)));
                Lists::group(len, cells)
            };
            self.incidence = self.reading.tables.iter().map(rows_of).collect();
        }
        true
    }

    /// Gives each element to one piece of the cover in whose kernel it is.
    fn cut(&mut self) -> Result<Vec<u32>> {
        let (graph, radius) = (&self.reading.graph, self.reading.radius);
        self.layers = if self.cover == Some(Cover::Layers) { layers(graph) } else { Vec::new() };
        let mut kernels = match self.cover {
            // Width costs exponentially and overlap only linearly, so these kernels are thin.
            Some(Cover::Layers) if !self.settings.textbook => {
                self.layers.iter().map(|layer| layer / (1 + radius / 3)).collect()
            }
            Some(cover) if memory::has(cover::ELEMENT_BYTES * graph.len() as u64) => {
                let (mut kernels, mut count) = (vec![NONE; graph.len()], 0);
                cover::pieces(graph, cover, radius, &mut |piece| {
                    for element in piece.kernel {
                        kernels[element as usize] = kernels[element as usize].min(count);
                    }
                    count += 1;
                    self.stop.check()
                })?;
                kernels
            }
            _ => return Ok(vec![NONE; graph.len()]),
        };
        let cores = Set::of(graph.len(), self.reading.cores.iter().copied());
        let touching = spread(graph, cores, radius.saturating_mul(2).saturating_add(1));
        touching.iter().for_each(|element| kernels[element as usize] = NONE);
        Ok(kernels)
    }

    /// The kernel's elements that satisfy the formula, and the piece's own state.
    fn run(
        &mut self,
        kernel: &[u32],
        with_cores: bool,
        narrower_than: Option<usize>,
    ) -> std::result::Result<(Vec<u32>, State), Failure> {
        if self.meter.is_full() {
            (self.machine, self.beside) = (Machine::new((self.parts)()), None);
            (self.meter.bytes, self.meter.states) = (0, 0);
        }
        let beside = match self.beside {
            _ if with_cores || self.reading.cores.is_empty() => self.machine.start(),
            Some(state) => state,
            None => {
                let (_, state) = self.run(&[], true, None)?;
                *self.beside.insert(state)
            }
        };
        let (elements, depths) = self.grow(kernel, with_cores);
        let forest = self.decompose(&elements, narrower_than);
        elements.iter().for_each(|&element| self.place[element as usize] = NONE);
        let forest = forest?;

        let by_node = |of: &[u32]| forest.order.iter().map(|&i| of[i as usize]).collect::<Vec<_>>();
        let (elements, depths) = (by_node(&elements), by_node(&depths));
        let spans =
            |(graph, longest): &(Graph, u32)| Spans::new(&forest, &elements, graph, *longest);
        let piece = Speller {
            reading: &self.reading,
            forest: &forest,
            elements: &elements,
            depths: &depths,
            incidence: &self.incidence,
            distances: &self.reading.distances.iter().map(spans).collect::<Vec<_>>(),
        };
        let asked = |node: u32| (forest.order[node as usize] as usize) < kernel.len();
        let read = self.machine.read(&piece, &asked, beside, &mut self.meter);
        self.report.states = self.report.states.max(self.meter.states);
        let (accepted, state) = read.ok_or(Failure::TooCostly)?;
        self.report.pieces += 1;
        self.report.width = self.report.width.max(forest.width());
        Ok((accepted.into_iter().map(|node| elements[node as usize]).collect(), state))
    }

    /// The piece's elements, the kernel first, with their depths. Fills `place`.
    fn grow(&mut self, kernel: &[u32], with_cores: bool) -> (Vec<u32>, Vec<u32>) {
        let (mut elements, mut depths, mut next) = (Vec::new(), Vec::new(), 0);
        let mut reach = |elements: &mut Vec<u32>, element: u32| {
            if self.place[element as usize] == NONE {
                self.place[element as usize] = elements.len() as u32;
                elements.push(element);
            }
        };
        let cores = self.reading.cores.iter().filter(|_| with_cores);
        kernel.iter().chain(cores).for_each(|&element| reach(&mut elements, element));
        depths.resize(elements.len(), 0);
        while next < elements.len() && depths[next] < self.reading.radius {
            let around = self.reading.graph.of(elements[next]);
            if !self.meter.fuel.spend(around.len()) {
                break;
            }
            around.iter().for_each(|&element| reach(&mut elements, element));
            depths.resize(elements.len(), depths[next] + 1);
            next += 1;
        }
        (elements, depths)
    }

    /// Starts only if the allowance would also cover a run with no table misses.
    fn decompose(
        &mut self,
        elements: &[u32],
        narrower_than: Option<usize>,
    ) -> std::result::Result<Forest, Failure> {
        let fuel = &mut self.meter.fuel;
        if fuel.is_gone() || fuel.left() < elements.len() as u64 * self.settings.element_cost {
            return Err(Failure::TooCostly);
        }
        let widest = self.settings.widest.min(WIDEST);
        let piece = memory::has(ELEMENT_BYTES * elements.len() as u64)
            .then(|| self.reading.graph.induced(elements, &self.place, widest));
        let Some(piece) = piece.flatten() else {
            fuel.spend(4 * widest * elements.len());
            return Err(Failure::TooWide);
        };
        let mut work = piece.size() as u64;
        let forest = match narrower_than {
            Some(0) => None,
            Some(bound) => by_least_degree(&piece, widest.min(bound - 1), &mut work),
            None => {
                let layer = |&element: &u32| self.layers.get(element as usize);
                let first = elements.iter().filter_map(layer).min();
                let innermost =
                    (0..).zip(elements).filter(|(_, e)| first.is_some() && layer(e) == first);
                let innermost: Vec<u32> = innermost.map(|(place, _)| place).collect();
                let allowance = (fuel.left() / 2).min(SEPARATOR_STEPS * piece.size() as u64);
                decompose::within_band(&piece, &innermost, widest, allowance, &mut work)
            }
        };
        let affordable = fuel.spend(2 * work as usize);
        forest
            .ok_or(Failure::TooWide)
            .and_then(|f| affordable.then_some(f).ok_or(Failure::TooCostly))
    }
}
