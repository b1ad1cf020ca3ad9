//! The adapter for generated files of the first format.
//!
//! Such a file has no plan as data. It has a function for each step, which calls a method of
//! [`Run`], and passes the functions of the steps that it reads. Here each of those calls goes to
//! the operator that a plan would name. Nothing here may change: users keep these files.

mod general;
mod steps;
mod views;

use std::sync::Arc;

use fo_check_base::{Result, Set};
use fo_check_data::Structure;
use fo_check_engine::{Executor, Known, Options};
use fo_check_sparse::core::Core;
use rustc_hash::FxHashMap;

pub use general::{AnyMember, Automaton, Mark};
pub use steps::{Recipe, Scattered};

/// A stage's code.
type Stage<'f> = &'f dyn Fn(&mut Run<'_>, Set) -> Result<Set>;

/// Code that chooses an element with some property, if there is one.
type Choice<'f> = &'f dyn Fn(&mut Run<'_>) -> Result<Option<u32>>;

/// One run of a file's rules. Each kind of step has its own numbering.
pub struct Run<'s> {
    executor: Executor<'s>,
    views: views::Views,
    stages: FxHashMap<u32, Known>,
    cores: FxHashMap<u32, Arc<Core>>,
    choices: FxHashMap<u32, Option<u32>>,
    sentences: FxHashMap<u32, bool>,
    /// Whether the stage that has just ended gave its answer for all elements.
    covered_all: bool,
}

impl<'s> Run<'s> {
    /// Starts the clock and the threads.
    pub fn new(data: &'s Structure, options: &Options) -> Result<Self> {
        let (views, stages, cores, choices, sentences) = Default::default();
        let executor = Executor::new(data, options)?;
        Ok(Self { executor, views, stages, cores, choices, sentences, covered_all: false })
    }

    /// Every element.
    pub fn everything(&self) -> Set {
        self.executor.everything()
    }

    /// No element.
    pub fn nothing(&self) -> Set {
        self.executor.nothing()
    }

    /// The elements of `within` that satisfy stage `id`. `compute` sees only new ones.
    pub fn stage(&mut self, id: u32, within: Set, compute: Stage<'_>) -> Result<Set> {
        let len = self.executor.data().len();
        let mut known = match self.stages.remove(&id) {
            Some(known) => known,
            None => self.executor.charge_for_set(len).map(|()| Known::default())?,
        };
        if let Some((todo, _)) = known.claim(&within, len) {
            self.executor.stop().check()?;
            known.learn(compute(self, todo)?);
            if std::mem::take(&mut self.covered_all) {
                known.claim_all(len);
            }
        }
        Ok(within.and(&self.stages.entry(id).or_insert(known).found()))
    }

    /// The element that `compute` chooses, asked for only once.
    pub fn choice(&mut self, id: u32, compute: Choice<'_>) -> Result<Option<u32>> {
        self.once(|run| &mut run.choices, id, compute)
    }

    /// Whether a sentence holds, asked only once.
    pub fn sentence(
        &mut self,
        id: u32,
        compute: &dyn Fn(&mut Run<'_>) -> Result<bool>,
    ) -> Result<bool> {
        self.once(|run| &mut run.sentences, id, compute)
    }

    /// The core that `compute` makes, asked for only once.
    pub fn core(
        &mut self,
        id: u32,
        compute: &dyn Fn(&mut Run<'_>) -> Result<Core>,
    ) -> Result<Arc<Core>> {
        self.once(|run| &mut run.cores, id, &|run| compute(run).map(Arc::new))
    }

    fn once<T: Clone>(
        &mut self,
        known: fn(&mut Self) -> &mut FxHashMap<u32, T>,
        id: u32,
        compute: &dyn Fn(&mut Run<'_>) -> Result<T>,
    ) -> Result<T> {
        if let Some(value) = known(self).get(&id) {
            return Ok(value.clone());
        }
        compute(self).inspect(|value| _ = known(self).insert(id, value.clone()))
    }
}
