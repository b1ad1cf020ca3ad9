//! Computes steps on demand.
//!
//! An operator asks for the steps that it reads when it needs them, and of a stage only for the
//! elements that it needs. Every answer is kept, so no element is examined twice and none in vain.

use std::any::Any;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::structure::Data;
use fo_check_base::memory::Account;
use fo_check_base::{Frame, Index, Pairs, Result, Set, Stop, Table};
use fo_check_plan::kind::{Goal, Kind, Sentence, Stage};
use fo_check_plan::{Id, StepId, Trace};
use fo_check_sparse::graph::Graph;
use smallvec::SmallVec;

use super::answers::{Found, Outcome};
use super::budget::{FEW, Turn, over_budget};
use super::cache::{Cache, Known};
use super::options::{Listener, Options, Settings};
use super::threads::Threads;
use super::work::{Runnable, Whole};

const ONE_KIND: &str = "a step's id and its operators are of one kind";

/// One run of a plan on a structure.
pub struct Executor<'s> {
    data: &'s dyn Data,
    options: Options,
    stop: Stop,
    memory: Account,
    threads: Threads,
    plan: Option<Arc<Runnable>>,
    cache: Cache,
    /// What operators keep from one step to another, one value of each type.
    shared: Vec<Arc<dyn Any + Send + Sync>>,
    /// Nothing unless they are [wanted](Self::keep_traces).
    traces: Option<Vec<Option<Trace>>>,
    /// The record of the innermost step that is running, and the time that its inputs took.
    running: (Trace, Duration),
    step: StepId,
    pub(crate) struggles: usize,
    /// The fuel that one round of a stage may have, inside an alternative of another stage.
    pub(crate) budget: Option<u64>,
    warner: Warner,
}

/// Takes the warnings that come up while a rule runs, from any thread.
#[derive(Clone, Default)]
pub struct Warner {
    kept: Arc<Mutex<Vec<String>>>,
    listener: Option<fn(&str)>,
    /// The caller's, who gets each warning in the outcome too.
    early: Option<Listener>,
}

impl Warner {
    pub fn warn(&self, warning: String) {
        self.early.iter().for_each(|early| early.tell(&warning));
        match self.listener {
            Some(listener) => listener(&warning),
            None => self.kept.lock().unwrap_or_else(PoisonError::into_inner).push(warning),
        }
    }
}

impl<'s> Executor<'s> {
    /// Starts the clock and the threads.
    pub fn new(data: &'s dyn Data, options: &Options) -> Result<Self> {
        Self::with(data, options.clone())
    }

    pub(crate) fn with(data: &'s dyn Data, options: Options) -> Result<Self> {
        let stop = Stop::new(options.0.timeout, options.0.cancel.clone());
        stop.check()?;
        // So little data makes one batch. Even asking how many threads there are would start them.
        let is_tiny = options.0.threads == 0 && 16 * data.size() <= options.0.tuning.batch;
        Ok(Self {
            data,
            threads: Threads::start(if is_tiny { 1 } else { options.0.threads }, &stop)?,
            stop,
            memory: Account::default(),
            plan: None,
            cache: Cache::default(),
            shared: Vec::new(),
            traces: None,
            running: Default::default(),
            step: StepId::default(),
            struggles: 0,
            budget: None,
            warner: Warner { early: options.0.listener.clone(), ..Warner::default() },
            options,
        })
    }

    /// Announces a goal, so that what it shares with earlier ones is kept for it. A goal of another
    /// plan than the last starts afresh.
    pub fn expect<K>(&mut self, plan: &Arc<Runnable>, goal: Id<K>) {
        if !self.plan.as_ref().is_some_and(|present| Arc::ptr_eq(present, plan)) {
            (self.plan, self.cache) = (Some(Arc::clone(plan)), Cache::new(plan));
            self.traces.iter_mut().for_each(|traces| *traces = vec![None; plan.0.len()]);
        }
        self.cache.want(plan, goal.number() as usize);
    }

    /// Records what each step does, and how long it takes, for [`Executor::trace`].
    pub fn keep_traces(&mut self) {
        self.traces = Some(vec![None; self.plan.as_ref().map_or(0, |plan| plan.0.len())]);
    }

    /// Keeps what is found out about a stage of the present plan, for [`Executor::known`].
    pub fn keep(&mut self, stage: Id<Stage>) {
        self.cache.keep(stage.number() as usize);
    }

    /// What has been found out about a stage.
    pub fn known(&mut self, stage: Id<Stage>) -> Option<&Known> {
        self.cache.result(stage.number() as usize).as_ref()?.downcast_ref()
    }

    /// Computes a goal.
    pub fn answer(&mut self, plan: &Arc<Runnable>, goal: Id<Goal>) -> Result<Outcome<'s>> {
        let outcome = self.found(plan, goal)?.named(self.data);
        let mut kept = self.warner.kept.lock().unwrap_or_else(PoisonError::into_inner);
        Ok(outcome.warned(std::mem::take(&mut kept)))
    }

    /// The same in numbered elements and rows.
    pub fn found(&mut self, plan: &Arc<Runnable>, goal: Id<Goal>) -> Result<Found> {
        self.expect(plan, goal);
        self.goal(goal)
    }

    /// The same for a goal of the present plan.
    pub fn goal(&mut self, goal: Id<Goal>) -> Result<Found> {
        self.compute(goal.id()).map(typed)
    }

    /// The same for a run that has only this goal, and need not free any result before its end.
    pub(crate) fn found_keeping_all(
        mut self,
        plan: &Arc<Runnable>,
        goal: Id<Goal>,
    ) -> Result<Found> {
        (self.plan, self.cache) = (Some(Arc::clone(plan)), Cache::new(plan));
        self.goal(goal)
    }

    /// Hands each warning to `listener` as it comes up, and not to the outcome.
    pub fn listen(&mut self, listener: fn(&str)) {
        self.warner.listener = Some(listener);
    }

    pub fn warner(&self) -> &Warner {
        &self.warner
    }

    /// What the step that is running computes.
    pub fn formula(&self) -> &str {
        self.plan.as_ref().map_or("", |plan| &plan[self.step].formula)
    }

    /// The step that is running.
    pub fn step(&self) -> StepId {
        self.step
    }

    /// The number of things that a set's step can be asked about. A sentence and a selection are asked as a whole.
    pub fn domain(&self, step: StepId) -> usize {
        if step.kind == Stage::NAME { self.data.len() } else { 1 }
    }

    /// The result of a step.
    pub fn get<L, K: Whole<L>>(&mut self, id: Id<K>) -> Result<K::Value> {
        let step = id.number() as usize;
        if let Some(known) = self.cache.result(step).as_ref().and_then(|r| r.downcast_ref()) {
            return Ok(K::Value::clone(known));
        }
        let result = self.compute(id.id())?;
        Ok(self
            .cache
            .result(step)
            .insert(result)
            .downcast_ref::<K::Value>()
            .expect(ONE_KIND)
            .clone())
    }

    /// The elements of `within` that satisfy a stage.
    pub fn among(&mut self, stage: Id<Stage>, within: Set) -> Result<Set> {
        let found = self.known_among(stage, &within)?;
        Ok(within.and(&found))
    }

    /// The same for a step of any kind of set, and perhaps others that satisfy it. This saves a copy.
    pub fn known_among(&mut self, step: impl Into<StepId>, within: &Set) -> Result<Arc<Set>> {
        self.decide(step.into(), Some(within))
    }

    /// The elements that satisfy a stage, or the rows of a selection.
    pub fn members(&mut self, step: impl Into<StepId>) -> Result<Arc<Set>> {
        self.decide(step.into(), None)
    }

    pub fn holds(&mut self, sentence: Id<Sentence>) -> Result<bool> {
        Ok(self.members(sentence)?.has(0))
    }

    fn compute(&mut self, step: StepId) -> Result<Box<dyn Any>> {
        let plan = self.plan();
        let value =
            self.timed(step, &mut |run| plan[step].operators[0].work(run, &mut Turn::default()))?;
        self.cache.done(&plan, step.number as usize);
        if let Some(tuples) = tuples_in(&*value) {
            self.stop.count(tuples as u64);
        }
        Ok(value)
    }

    /// Decides a set for some elements or for all, and gives all that are known to be in it.
    fn decide(&mut self, step: StepId, within: Option<&Set>) -> Result<Arc<Set>> {
        let (number, len) = (step.number as usize, self.domain(step));
        // While the step runs it is out of the cache, so a failure leaves no half-truth there.
        let mut known: Known = match self.cache.result(number).take() {
            Some(known) => typed(known),
            None => self.charge_for_set(len).map(|()| Known::default())?,
        };
        let todo = match within {
            _ if known.is_complete(len) => None,
            Some(within) => known.claim(within, len),
            None => Some(known.claim_rest(len)),
        };
        let is_decided = todo.map_or(Ok(true), |todo| self.share_out(step, todo, &mut known))?;
        let found = known.found();
        *self.cache.result(number) = Some(Box::new(known));
        if is_decided { Ok(found) } else { Err(over_budget()) }
    }

    /// Tells whether the budget was enough.
    fn share_out(&mut self, step: StepId, todo: (Set, usize), known: &mut Known) -> Result<bool> {
        let (plan, len, count) = (self.plan(), self.domain(step), todo.1);
        let (operators, mut todo) = (&plan[step].operators, Some(todo));
        self.stop.count(count as u64);
        let turns = SmallVec::<[_; FEW]>::from_iter(
            operators.iter().map(|operator| operator.turns(self.settings().plan)),
        );
        let decided = self.timed(step, &mut |run| {
            run.take_turns(todo.take().unwrap_or_default(), &turns, &mut |run, whose, turn| {
                operators[whose].work(run, turn).map(typed)
            })
        })?;
        if let Some(traces) = &mut self.traces {
            let trace = traces[step.number as usize].get_or_insert_default();
            trace.asked += if step.kind == Stage::NAME { count - decided.open.len() } else { 0 };
            trace.decided.resize(turns.len(), 0);
            trace.decided.iter_mut().zip(decided.counts).for_each(|(sum, count)| *sum += count);
        }
        known.learn(decided.found);
        if decided.covers_all {
            known.claim_all(len);
        }
        if !decided.open.is_empty() {
            known.release(&decided.open, len);
        }
        if known.is_complete(len) {
            self.cache.done(&plan, step.number as usize);
        }
        Ok(decided.open.is_empty())
    }

    fn timed<T>(
        &mut self,
        step: StepId,
        work: &mut dyn FnMut(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.stop.check()?;
        let outer_step = std::mem::replace(&mut self.step, step);
        let traced = self.traces.as_mut().map(|traces| {
            let own = (traces[step.number as usize].take().unwrap_or_default(), Duration::ZERO);
            (Instant::now(), std::mem::replace(&mut self.running, own))
        });
        let result = work(self);
        self.step = outer_step;
        if let (Some((start, outer)), Some(traces)) = (traced, &mut self.traces) {
            let elapsed = start.elapsed();
            let (mut trace, inner) =
                std::mem::replace(&mut self.running, (outer.0, outer.1 + elapsed));
            trace.time += elapsed.saturating_sub(inner);
            traces[step.number as usize] = Some(trace);
        }
        result
    }

    pub fn plan(&self) -> Arc<Runnable> {
        Arc::clone(self.plan.as_ref().expect("steps are asked for only on the way to a goal"))
    }

    /// Fails unless there is memory for one more set of this size: its two parts, and one in the making.
    pub fn charge_for_set(&self, len: usize) -> Result<()> {
        self.memory.add(3 * len as u64 / 8, "the values of the rules' parts")
    }

    /// The one `T` of this run, such as scratch space that is worth keeping.
    pub fn shared<T: Default + Send + Sync + 'static>(&mut self) -> Arc<T> {
        let known = self.shared.iter().find_map(|value| Arc::clone(value).downcast().ok());
        known.unwrap_or_else(|| {
            let new = Arc::<T>::default();
            self.shared.push(new.clone());
            new
        })
    }

    /// The record of the step that is running.
    pub fn tracing(&mut self) -> &mut Trace {
        &mut self.running.0
    }

    /// What a step has done, if it ran.
    pub fn trace(&self, step: StepId) -> Option<&Trace> {
        self.traces.as_ref()?.get(step.number as usize)?.as_ref()
    }

    /// The work of the run so far, which does not depend on the machine.
    pub fn fuel(&self) -> u64 {
        self.stop.counted()
    }

    /// The number of results in memory.
    pub fn held(&self) -> usize {
        self.cache.held()
    }

    /// Every element.
    pub fn everything(&self) -> Set {
        Set::all(self.data.len())
    }

    /// No element.
    pub fn nothing(&self) -> Set {
        Set::none(self.data.len())
    }

    /// The elements and tuples of the data: the cost of one pass over it.
    pub fn size(&self) -> u64 {
        self.data.size() as u64
    }

    pub fn data(&self) -> &'s dyn Data {
        self.data
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    pub fn settings(&self) -> &Settings {
        &self.options.0
    }

    pub fn stop(&self) -> &Stop {
        &self.stop
    }

    /// What the run's results have taken.
    pub fn memory(&self) -> &Account {
        &self.memory
    }

    pub fn threads(&self) -> &Threads {
        &self.threads
    }
}

/// The size of a result of the core's. It stands for the passes that made it.
fn tuples_in(value: &dyn Any) -> Option<usize> {
    None.or_else(|| value.downcast_ref().map(|it: &Pairs| it.forward.total()))
        .or_else(|| value.downcast_ref().map(|it: &Table| it.rows.len()))
        .or_else(|| value.downcast_ref().map(Index::size))
        .or_else(|| value.downcast_ref().map(|it: &Graph| it.lists().total()))
        .or_else(|| value.downcast_ref().map(|it: &Arc<Frame>| it.len))
}

fn typed<T: Any>(value: Box<dyn Any>) -> T {
    *value.downcast().expect(ONE_KIND)
}
