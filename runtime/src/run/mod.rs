//! One evaluation of some rules on one structure.
//!
//! A *stage* is a formula with one free variable. Its code takes the elements that are asked about
//! and gives those of them that satisfy it. A [`Run`] remembers every answer, so that no element is
//! examined twice and none without need.

mod budget;
mod core;
mod exact;
mod results;
mod scattered;
mod stages;
mod threads;
mod views;

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

pub use self::core::Recipe;
pub use results::Listing;
pub use scattered::{Apart, Scattered};

use crate::error::{Error, ErrorKind, Result};
use crate::fuel::Stop;
use crate::loops::{Core, Worker};
use crate::options::Options;
use crate::set::Set;
use crate::structure::Structure;
use crate::structure::memory::Account;

/// A stage's code.
pub type Stage<'f> = &'f dyn Fn(&mut Run<'_>, Set) -> Result<Set>;

/// Code that chooses an element with some property, if there is one.
pub type Choice<'f> = &'f dyn Fn(&mut Run<'_>) -> Result<Option<u32>>;

/// The state of one evaluation. Stages, sentences, cores, choices and pins are known by number, so
/// all the rules given to one run must come from one text.
pub struct Run<'s> {
    pub(crate) data: &'s Structure,
    options: Options,
    stop: Stop,
    /// What views, stages and answers have taken.
    memory: Account,
    pool: Option<rayon::ThreadPool>,
    workers: Mutex<Vec<Worker>>,
    views: views::Built,
    /// For each stage, the elements asked about so far, and those that satisfy it.
    stages: FxHashMap<u32, (Set, Set)>,
    cores: FxHashMap<u32, Arc<Core>>,
    choices: FxHashMap<u32, Option<u32>>,
    sentences: FxHashMap<u32, bool>,
    pins: FxHashMap<u32, u32>,
    balls: scattered::Balls,
    /// The innermost stage that is running, and the time that its own stages took.
    current: (u32, Duration),
    /// How often a stage has spent many passes' worth of work on what all elements share.
    struggles: usize,
    trace: FxHashMap<u32, Trace>,
}

/// What one stage did.
#[derive(Clone, Copy, Debug, Default)]
pub struct Trace {
    pub asked: usize,
    pub by_loops: usize,
    pub by_automaton: usize,
    pub pieces: usize,
    pub width: usize,
    pub states: usize,
    /// Without the stages that it uses.
    pub time: Duration,
}

impl<'s> Run<'s> {
    /// Starts the clock and the threads.
    pub fn new(data: &'s Structure, options: &Options) -> Result<Self> {
        let stop = Stop::new(options);
        stop.check()?;
        let pool = (options.threads > 1).then(|| {
            rayon::ThreadPoolBuilder::new().num_threads(options.threads).build().map_err(|error| {
                let message = format!("cannot start {} threads: {error}", options.threads);
                Error::new(ErrorKind::System, message)
            })
        });
        Ok(Self {
            data,
            options: options.clone(),
            stop,
            memory: Account::default(),
            pool: pool.transpose()?,
            workers: Mutex::default(),
            views: views::Built::default(),
            stages: FxHashMap::default(),
            cores: FxHashMap::default(),
            choices: FxHashMap::default(),
            sentences: FxHashMap::default(),
            balls: scattered::Balls::default(),
            pins: FxHashMap::default(),
            current: (0, Duration::ZERO),
            struggles: 0,
            trace: FxHashMap::default(),
        })
    }

    /// Every element.
    pub fn everything(&self) -> Set {
        Set::all(self.data.len())
    }

    /// No element.
    pub fn nothing(&self) -> Set {
        Set::none(self.data.len())
    }

    /// The elements of `within` that satisfy stage `id`. `compute` sees only new ones.
    pub fn stage(&mut self, id: u32, within: Set, compute: Stage<'_>) -> Result<Set> {
        let todo = match self.stages.get(&id) {
            Some((asked, _)) => within.clone().without(asked),
            None => within.clone(),
        };
        if !todo.is_empty() {
            let found = self.timed(id, |run| compute(run, todo.clone()))?;
            self.trace.entry(id).or_default().asked += todo.len();
            self.learn(id, &todo, &found)?;
        }
        Ok(match self.stages.get(&id) {
            Some((_, found)) => within.and(found),
            None => within,
        })
    }

    fn learn(&mut self, id: u32, asked: &Set, found: &Set) -> Result<()> {
        if !self.stages.contains_key(&id) {
            // Its own two sets, and that of a view which it may have read.
            self.memory.add(3 * self.data.len() as u64 / 8, "the values of the rules' parts")?;
        }
        let nothing = || (Set::none(self.data.len()), Set::none(self.data.len()));
        let known = self.stages.entry(id).or_insert_with(nothing);
        known.0.add(asked);
        known.1.add(found);
        Ok(())
    }

    fn timed<T>(&mut self, id: u32, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.stop.check()?;
        let (start, outer) =
            (Instant::now(), std::mem::replace(&mut self.current, (id, Duration::ZERO)));
        let result = work(self);
        let elapsed = start.elapsed();
        self.trace.entry(id).or_default().time += elapsed.saturating_sub(self.current.1);
        self.current = (outer.0, outer.1 + elapsed);
        result
    }

    /// The record of the stage that is running.
    fn traced(&mut self) -> &mut Trace {
        self.trace.entry(self.current.0).or_default()
    }

    /// What stage `id` has done, if it ran.
    pub fn trace(&self, id: u32) -> Option<Trace> {
        self.trace.get(&id).copied()
    }

    /// The element that `compute` chooses, asked for only once.
    pub fn choice(&mut self, id: u32, compute: Choice<'_>) -> Result<Option<u32>> {
        if !self.choices.contains_key(&id) {
            let chosen = compute(self)?;
            self.choices.insert(id, chosen);
        }
        Ok(self.choices[&id])
    }

    /// Whether a sentence holds, asked only once.
    pub fn sentence(
        &mut self,
        id: u32,
        compute: &dyn Fn(&mut Run<'_>) -> Result<bool>,
    ) -> Result<bool> {
        if !self.sentences.contains_key(&id) {
            let holds = compute(self)?;
            self.sentences.insert(id, holds);
        }
        Ok(self.sentences[&id])
    }
}
