//! Evaluates terms and formulas on a batch of assignments at a time.
//!
//! Each operation is one tight loop over the batch, so the cost of interpreting it is spread thin.

mod candidates;
mod conditions;
mod folds;
mod indexes;
mod memo;
mod meter;
mod order;
mod paths;
mod strings;
mod terms;

use std::any::Any;
use std::sync::Arc;

use fo_check_base::Frame;
use fo_check_base::{ErrorKind, Result, Set};
use fo_check_engine::{CoreLayer, Executor, Quota, Whole};
use fo_check_plan::kind::{self, Kind};
use fo_check_plan::parameters::Parameters;
use fo_check_plan::{Field, Formula, Id, StepId, Term};
use fo_check_values::{Value, Vector};

use crate::given::tables_of;
use crate::layer::Values;
use crate::tables::Tables;
use memo::Memo;
use meter::Meter;
pub use meter::fuel_of;
pub use paths::Paths;

/// The results of all the steps that an operator names, and what else its terms need.
pub struct Evaluator<'s> {
    data: &'s dyn Tables,
    loaded: Arc<Loaded>,
}

/// All of that but the data, so that it can outlast a step.
pub struct Loaded {
    /// Each with its step's number, in the order of those.
    results: Vec<(u32, Held)>,
    /// The number of assignments in a batch.
    batch: usize,
    parameters: Parameters,
    meter: Meter,
    memo: Memo,
}

macro_rules! held {
    ($($kind:ident: $layer:ty),*) => {
        /// The result of a step.
        #[derive(Clone)]
        enum Held {
            $($kind(<kind::$kind as Whole<$layer>>::Value),)*
            Members(Arc<Set>),
        }

        impl Held {
            fn load(run: &mut Executor<'_>, step: StepId) -> Result<Self> {
                match step.kind {
                    $(kind::$kind::NAME => run.get(Id::<kind::$kind>::new(step.number)).map(Self::$kind),)*
                    _ => run.members(step).map(Self::Members),
                }
            }

            fn any(&self) -> &dyn Any {
                match self {
                    $(Self::$kind(value) => value,)*
                    Self::Members(members) => members,
                }
            }
        }
    };
}

held! {
    Column: Values, Entries: CoreLayer, JoinIndex: Values, Rows: Values, Values: Values, Totals: Values,
    Paths: Values, Predicate: Values, Choice: CoreLayer, Pairs: CoreLayer, Table: CoreLayer, Graph: CoreLayer
}

impl Held {
    /// While a table is sifted piece by piece, what the other tables settle is worked out only for the first.
    fn of(run: &mut Executor<'_>, step: StepId) -> Result<Self> {
        let Some(place) = tables_of(run.data()).lasting(step) else { return Self::load(run, step) };
        let held = place.get_or_init(|| Box::new(Self::load(run, step))).downcast_ref();
        Result::clone(held.expect("only this fills the place"))
    }
}

impl<'s> Evaluator<'s> {
    /// Computes all the steps that an operator's fields name.
    pub fn new(run: &mut Executor<'s>, operator: &impl Field) -> Result<Self> {
        Self::within(run.quota(), run, operator)
    }

    /// The same for one that other steps go on to use, and that so keeps to no budget.
    pub fn lasting(run: &mut Executor<'s>, operator: &impl Field) -> Result<Self> {
        Self::within(Quota::ENDLESS, run, operator)
    }

    fn within(quota: Quota, run: &mut Executor<'s>, operator: &impl Field) -> Result<Self> {
        let (mut results, mut done) = (Vec::<(u32, Held)>::with_capacity(8), Ok(()));
        operator.visit_steps(&mut |step| {
            if let (Ok(()), Err(place)) =
                (&done, results.binary_search_by_key(&step.number, |it| it.0))
            {
                done = Held::of(run, step).map(|held| results.insert(place, (step.number, held)));
            }
        });
        done?;
        let parameters = run.settings().parameters.clone();
        let (batch, meter, memo) =
            (run.settings().tuning.batch, Meter::new(run, quota), Memo::new(run));
        let loaded = Arc::new(Loaded { results, batch, parameters, meter, memo });
        Ok(Self { data: tables_of(run.data()), loaded })
    }

    pub fn of(loaded: &Arc<Loaded>, data: &'s dyn Tables) -> Self {
        Self { data, loaded: Arc::clone(loaded) }
    }

    pub fn into_loaded(self) -> Arc<Loaded> {
        self.loaded
    }

    pub fn get<L, K: Whole<L>>(&self, id: Id<K>) -> &K::Value {
        self.result(id.number())
    }

    fn constant(&self, text: &str) -> Result<Value> {
        Value::of_constant(text, &self.loaded.parameters)
    }

    fn members<K>(&self, stage: Id<K>) -> &Set {
        self.result::<Arc<Set>>(stage.number())
    }

    fn result<T: Any>(&self, step: u32) -> &T {
        let place = self.loaded.results.binary_search_by_key(&step, |it| it.0).ok();
        let result = place.and_then(|place| self.loaded.results[place].1.any().downcast_ref());
        result.expect("an operator names each step that it reads, by its kind")
    }

    /// What `work` makes of each batch of `len` assignments, on all threads.
    pub fn in_batches<T: Send>(
        &self,
        run: &Executor<'_>,
        len: usize,
        work: &(dyn Fn(std::ops::Range<usize>) -> Result<T> + Sync),
    ) -> Result<Vec<T>> {
        let batches =
            (0..len).step_by(self.loaded.batch).map(|from| from..len.min(from + self.loaded.batch));
        let placed = |error: fo_check_base::Error| match error.kind() {
            ErrorKind::Input => error.at(format_args!("in `{}`", run.formula())),
            _ => error,
        };
        if (1..=self.loaded.batch).contains(&len) {
            let only = work(0..len);
            return run.stop().check().and_then(|()| only.map_err(placed)).map(|only| vec![only]);
        }
        run.threads()
            .each(batches.collect(), work)?
            .into_iter()
            .collect::<Result<_>>()
            .map_err(placed)
    }

    /// A term's value under each of many assignments.
    pub fn all_values(&self, run: &Executor<'_>, term: &Term, all: &Frame) -> Result<Vector> {
        Vector::joined(self.in_batches(run, all.len, &|part| self.values(term, &all.part(part)))?)
    }

    /// The values that satisfy a condition on one variable, among `len` that `value` gives.
    pub fn select(
        &self,
        run: &Executor<'_>,
        test: &Formula,
        (len, value): (usize, impl Fn(usize) -> u32 + Sync),
    ) -> Result<impl Iterator<Item = u32>> {
        let passing = |part: std::ops::Range<usize>| {
            let frame = Frame::of(part.map(&value).collect());
            Ok(self.passing(Some(test), frame)?.1.columns.remove(0))
        };
        Ok(self.in_batches(run, len, &passing)?.into_iter().flatten())
    }
}
