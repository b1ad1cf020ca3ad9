//! The results of steps, kept while some step may still ask for them.
//!
//! Each step counts its *readers*: the steps that a wanted goal depends on, and that list it as an
//! input. A step stops reading once its own result is complete, or is no longer wanted. A result
//! that was freed is simply computed again, should anything ask for it after all.

use std::any::Any;
use std::sync::Arc;

use fo_check_base::Set;
use smallvec::SmallVec;

use super::work::Runnable;

/// What is known of a set.
#[derive(Clone, Default)]
pub struct Known {
    /// The elements asked about so far, until they are all.
    asked: Set,
    count: usize,
    found: Option<Arc<Set>>,
}

impl Known {
    /// Whether all of so many elements were asked about.
    pub fn is_complete(&self, elements: usize) -> bool {
        self.count == elements
    }

    /// The elements of `within` that are asked about for the first time, and their number. The
    /// caller must go on to [`learn`](Known::learn) which of them satisfy the stage.
    pub fn claim(&mut self, within: &Set, elements: usize) -> Option<(Set, usize)> {
        if self.is_complete(elements) {
            return None;
        }
        let todo = within.clone().without(&self.asked);
        let count = todo.len();
        if self.count + count == elements {
            self.claim_all(elements);
        } else if count > 0 {
            self.count += count;
            self.asked.add(&todo);
        }
        (count > 0).then_some((todo, count))
    }

    /// The same for all that are left.
    pub(crate) fn claim_rest(&mut self, elements: usize) -> (Set, usize) {
        let rest = (Set::all(elements).without(&self.asked), elements - self.count);
        self.claim_all(elements);
        rest
    }

    /// The same, for a caller that decides all elements anyway.
    pub fn claim_all(&mut self, elements: usize) {
        (self.asked, self.count) = (Set::default(), elements);
    }

    /// Takes back the claim on elements that were not decided after all.
    pub fn release(&mut self, open: &Set, elements: usize) {
        if self.is_complete(elements) {
            self.asked = Set::all(elements);
        }
        self.asked.take_out(open);
        self.count = self.asked.len();
    }

    /// Adds elements that satisfy the stage.
    pub fn learn(&mut self, found: Set) {
        match &mut self.found {
            Some(known) => Arc::make_mut(known).add(&found),
            None => self.found = Some(Arc::new(found)),
        }
    }

    /// The elements that are known to satisfy the stage.
    pub fn found(&self) -> Arc<Set> {
        self.found.clone().unwrap_or_default()
    }

    /// Whether one of so many elements satisfies the stage, if it was asked about.
    pub fn verdict(&self, element: u32, elements: usize) -> Option<bool> {
        (self.is_complete(elements) || self.asked.has(element))
            .then(|| self.found.as_ref().is_some_and(|it| it.has(element)))
    }
}

#[derive(Default)]
struct Entry {
    result: Option<Box<dyn Any>>,
    readers: usize,
    /// Whether it is counted among the readers of its inputs.
    is_reading: bool,
}

#[derive(Default)]
pub(crate) struct Cache(Vec<Entry>);

/// The steps that a walk has yet to visit.
type Waiting = SmallVec<[usize; 16]>;

impl Cache {
    /// No results yet.
    pub fn new(plan: &Runnable) -> Self {
        Self((0..plan.0.len()).map(|_| Entry::default()).collect())
    }

    /// Keeps what this step may read, until it is [done](Cache::done).
    pub fn want(&mut self, plan: &Runnable, goal: usize) {
        let mut waiting = Waiting::from_slice(&[goal]);
        while let Some(step) = waiting.pop() {
            let entry = &mut self.0[step];
            if entry.is_reading || entry.result.as_ref().is_some_and(|held| !held.is::<Known>()) {
                continue;
            }
            entry.is_reading = true;
            for input in &plan.0[step].inputs {
                self.0[input.number as usize].readers += 1;
                waiting.push(input.number as usize);
            }
        }
    }

    /// The step will ask for nothing more. Frees all that only it could have asked for.
    pub fn done(&mut self, plan: &Runnable, step: usize) {
        let mut waiting = Waiting::from_slice(&[step]);
        while let Some(step) = waiting.pop() {
            if !std::mem::take(&mut self.0[step].is_reading) {
                continue;
            }
            for input in &plan.0[step].inputs {
                let entry = &mut self.0[input.number as usize];
                entry.readers -= 1;
                if entry.readers == 0 {
                    entry.result = None;
                    waiting.push(input.number as usize);
                }
            }
        }
    }

    /// Never frees this step's result.
    pub fn keep(&mut self, step: usize) {
        self.0[step].readers += 1;
    }

    pub fn result(&mut self, step: usize) -> &mut Option<Box<dyn Any>> {
        &mut self.0[step].result
    }

    /// The number of results in memory.
    pub fn held(&self) -> usize {
        self.0.iter().filter(|entry| entry.result.is_some()).count()
    }
}
