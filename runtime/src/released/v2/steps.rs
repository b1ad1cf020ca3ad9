//! The calls that put a file's steps together.

use std::sync::{Arc, OnceLock};

use fo_check_engine::{Run, Work, runnable};
use fo_check_plan::kind::Kind;
use fo_check_plan::{Field, Id, StepId};

/// An operator that is ready to run, and the steps that it reads.
pub struct Ready(pub(super) Box<dyn Work>, pub(super) Vec<StepId>);

impl Ready {
    pub(super) fn of<L: 'static>(operator: impl Run<L>) -> Self {
        let inputs = Field::steps(&operator);
        Self(runnable(operator), inputs)
    }
}

/// The shell of an operator.
pub trait Method {
    type Gives;

    fn ready(self) -> Ready;
}

/// A step that gives a `K`, while it is given its methods.
#[must_use]
pub struct Step<K> {
    id: Id<K>,
    formula: String,
    methods: Vec<Ready>,
}

impl<K: Kind> Step<K> {
    pub fn new(id: Id<K>, formula: &str) -> Self {
        Self { id, formula: formula.into(), methods: Vec::new() }
    }

    pub fn by(mut self, method: impl Method<Gives = K>) -> Self {
        self.methods.push(method.ready());
        self
    }
}

#[derive(Default)]
pub struct Builder(fo_check_engine::Runnable);

impl Builder {
    pub fn add<K: Kind>(&mut self, Step { id, formula, methods }: Step<K>) {
        self.push(id.id(), formula, methods);
    }

    fn push(&mut self, id: StepId, formula: String, methods: Vec<Ready>) {
        let (operators, inputs): (_, Vec<_>) =
            methods.into_iter().map(|Ready(work, inputs)| (work, inputs)).unzip();
        self.0.push(fo_check_plan::Step { id, formula, operators, inputs: inputs.concat() });
    }
}

pub type Runnable = Arc<fo_check_engine::Runnable>;

/// A file's plan. It is put together once, when a rule first runs.
pub struct Compiled {
    parts: &'static [fn(&mut Builder)],
    plan: OnceLock<Runnable>,
}

impl Compiled {
    /// Each function adds some steps.
    pub const fn new(parts: &'static [fn(&mut Builder)]) -> Self {
        Self { parts, plan: OnceLock::new() }
    }

    pub fn get(&self) -> Runnable {
        Arc::clone(self.plan.get_or_init(|| {
            let mut builder = Builder::default();
            self.parts.iter().for_each(|part| part(&mut builder));
            Arc::new(builder.0)
        }))
    }
}
