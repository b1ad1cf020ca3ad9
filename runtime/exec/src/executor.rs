//! Computes steps on demand.
//!
//! A method asks for the steps that it reads when it needs them, and of a stage only for the
//! elements that it needs. Every answer is kept, so no element is examined twice and none in vain.

use std::any::Any;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use fo_check_base::memory::Account;
use fo_check_base::{Result, Set, Stop};
use fo_check_data::Structure;
use fo_check_plan::kind::{Goal, Stage};
use fo_check_plan::{Id, StepId, Trace};

use crate::answers::Outcome;
use crate::budget::over_budget;
use crate::cache::{Cache, Known};
use crate::options::{Options, Settings};
use crate::threads::Threads;
use crate::work::{Computed, Runnable, Whole};

/// One run of a plan on a structure.
pub struct Executor<'s> {
    data: &'s Structure,
    options: Options,
    stop: Stop,
    memory: Account,
    threads: Threads,
    plan: Option<Arc<dyn Runnable>>,
    cache: Cache,
    /// What methods keep from one step to another, one value of each type.
    shared: Vec<Arc<dyn Any + Send + Sync>>,
    traces: Vec<Option<Trace>>,
    /// The record of the innermost step that is running, and the time that its inputs took.
    running: (Trace, Duration),
    /// That step's number.
    step: usize,
    pub(crate) struggles: usize,
    /// The fuel that one round of a stage may have, inside a rival form of another stage.
    pub(crate) budget: Option<u64>,
    warner: Warner,
}

/// Takes the warnings that come up while a rule runs, from any thread.
#[derive(Clone, Default)]
pub struct Warner {
    kept: Arc<Mutex<Vec<String>>>,
    listener: Option<fn(&str)>,
}

impl Warner {
    pub fn warn(&self, warning: String) {
        match self.listener {
            Some(listener) => listener(&warning),
            None => self.kept.lock().unwrap_or_else(PoisonError::into_inner).push(warning),
        }
    }
}

impl<'s> Executor<'s> {
    /// Starts the clock and the threads.
    pub fn new(data: &'s Structure, options: &Options) -> Result<Self> {
        let stop = Stop::new(options.0.timeout, options.0.cancel.clone());
        stop.check()?;
        Ok(Self {
            data,
            options: options.clone(),
            threads: Threads::start(options.0.threads, &stop)?,
            stop,
            memory: Account::default(),
            plan: None,
            cache: Cache::default(),
            shared: Vec::new(),
            traces: Vec::new(),
            running: Default::default(),
            step: 0,
            struggles: 0,
            budget: None,
            warner: Warner::default(),
        })
    }

    /// Announces a goal, so that what it shares with earlier ones is kept for it. A goal of another
    /// plan than the last starts afresh.
    pub fn expect<K>(&mut self, plan: &Arc<dyn Runnable>, goal: Id<K>) {
        if !self.plan.as_ref().is_some_and(|present| Arc::ptr_eq(present, plan)) {
            (self.plan, self.cache) = (Some(Arc::clone(plan)), Cache::new(&**plan));
            self.traces = vec![None; plan.size()];
        }
        self.cache.want(&**plan, goal.number() as usize);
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
    pub fn answer(&mut self, plan: &Arc<dyn Runnable>, goal: Id<Goal>) -> Result<Outcome<'s>> {
        self.expect(plan, goal);
        let outcome = self.compute(goal)?.named(self.data);
        let mut kept = self.warner.kept.lock().unwrap_or_else(PoisonError::into_inner);
        Ok(outcome.warned(std::mem::take(&mut kept)))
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
        self.plan.as_ref().map_or("", |plan| plan.formula(self.step))
    }

    /// The result of a step.
    pub fn get<K: Whole>(&mut self, id: Id<K>) -> Result<K::Value> {
        let step = id.number() as usize;
        if let Some(known) = self.cache.result(step).as_ref().and_then(|r| r.downcast_ref()) {
            return Ok(K::Value::clone(known));
        }
        let value = self.compute(id)?;
        *self.cache.result(step) = Some(Box::new(value.clone()));
        Ok(value)
    }

    /// The elements of `within` that satisfy a stage.
    pub fn among(&mut self, stage: Id<Stage>, within: Set) -> Result<Set> {
        let found = self.known_among(stage, &within)?;
        Ok(within.and(&found))
    }

    /// The same, and perhaps others that satisfy it. This saves a copy.
    pub fn known_among(&mut self, stage: Id<Stage>, within: &Set) -> Result<Arc<Set>> {
        self.decide(stage, Some(within))
    }

    /// The elements that satisfy a stage.
    pub fn members(&mut self, stage: Id<Stage>) -> Result<Arc<Set>> {
        self.decide(stage, None)
    }

    fn compute<K: Computed<Ask = ()>>(&mut self, id: Id<K>) -> Result<K::Value> {
        let (plan, step) = (self.plan(), id.number() as usize);
        let value = self.timed(step, &mut |run| plan.methods(step)[0].work(run, &mut ()))?;
        self.cache.done(&*plan, step);
        Ok(typed(value))
    }

    /// Decides a stage for some elements or for all, and gives all that are known to satisfy it.
    fn decide(&mut self, stage: Id<Stage>, within: Option<&Set>) -> Result<Arc<Set>> {
        let (step, len) = (stage.number() as usize, self.data.len());
        // While the stage runs it is out of the cache, so a failure leaves no half-truth there.
        let mut known: Known = match self.cache.result(step).take() {
            Some(known) => typed(known),
            None => self.charge_for_stage().map(|()| Known::default())?,
        };
        let todo = match within {
            _ if known.is_complete(len) => None,
            Some(within) => known.claim(within, len),
            None => known.claim(&self.everything(), len),
        };
        let is_decided = todo.map_or(Ok(true), |todo| self.share_out(step, todo, &mut known))?;
        let found = Arc::clone(known.found());
        *self.cache.result(step) = Some(Box::new(known));
        if is_decided { Ok(found) } else { Err(over_budget()) }
    }

    /// Tells whether the budget was enough.
    fn share_out(&mut self, step: usize, todo: (Set, usize), known: &mut Known) -> Result<bool> {
        let (plan, len, count) = (self.plan(), self.data.len(), todo.1);
        let (methods, mut todo) = (plan.methods(step), Some(todo));
        let turns = Vec::from_iter(methods.iter().map(|method| method.turns(self.settings().plan)));
        let decided = self.timed(step, &mut |run| {
            run.take_turns(todo.take().unwrap_or_default(), &turns, &mut |run, method, turn| {
                methods[method].work(run, turn).map(typed)
            })
        })?;
        let trace = self.traces[step].get_or_insert_default();
        trace.asked += count - decided.open.len();
        trace.decided.resize(turns.len(), 0);
        trace.decided.iter_mut().zip(decided.counts).for_each(|(sum, count)| *sum += count);
        known.learn(decided.found);
        if decided.covers_all {
            known.claim_all(len);
        }
        if !decided.open.is_empty() {
            known.release(&decided.open, len);
        }
        if known.is_complete(len) {
            self.cache.done(&*plan, step);
        }
        Ok(decided.open.is_empty())
    }

    fn timed<T>(&mut self, step: usize, work: &mut dyn FnMut(&mut Self) -> Result<T>) -> Result<T> {
        self.stop.check()?;
        let own = (self.traces[step].take().unwrap_or_default(), Duration::ZERO);
        let (start, outer) = (Instant::now(), std::mem::replace(&mut self.running, own));
        let outer_step = std::mem::replace(&mut self.step, step);
        let result = work(self);
        self.step = outer_step;
        let elapsed = start.elapsed();
        let (mut trace, inner) = std::mem::replace(&mut self.running, (outer.0, outer.1 + elapsed));
        trace.time += elapsed.saturating_sub(inner);
        self.traces[step] = Some(trace);
        result
    }

    fn plan(&self) -> Arc<dyn Runnable> {
        Arc::clone(self.plan.as_ref().expect("steps are asked for only on the way to a goal"))
    }

    /// Fails unless there is memory for one more stage: its two sets, and one in the making.
    pub fn charge_for_stage(&self) -> Result<()> {
        self.memory.add(3 * self.data.len() as u64 / 8, "the values of the rules' parts")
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
        self.traces.get(step.number as usize)?.as_ref()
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
        let tuples = self.data.relations().iter().map(|relation| relation.tuples.len());
        (self.data.len() + tuples.sum::<usize>()) as u64
    }

    pub fn data(&self) -> &'s Structure {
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

fn typed<T: Any>(value: Box<dyn Any>) -> T {
    *value.downcast().expect("a step's id and its methods are of one kind")
}
