//! Puts steps together into a plan. The planner and generated code make the same calls.

#[cfg(feature = "run")]
use std::sync::{Arc, OnceLock};

use fo_check_plan::kind::Kind;
use fo_check_plan::{Id, StepId, Steps};

use crate::method::{AnyMethod, Method};

/// The steps of all the rules of one text.
pub type Program = Steps<AnyMethod>;

/// A step that gives a `K`, while it is given its methods.
#[must_use]
pub struct Step<K> {
    id: Id<K>,
    formula: String,
    methods: Vec<AnyMethod>,
}

impl<K: Kind> Step<K> {
    pub fn new(id: Id<K>, formula: &str) -> Self {
        Self { id, formula: formula.into(), methods: Vec::new() }
    }

    /// Adds a method, whose turn comes after the others'.
    pub fn by(self, method: impl Method<Gives = K>) -> Self {
        self.by_any(AnyMethod::new(method))
    }

    /// The same for a method that is known to give a `K`.
    pub fn by_any(mut self, method: AnyMethod) -> Self {
        self.methods.push(method);
        self
    }
}

/// A plan in the making.
#[derive(Default)]
pub struct Builder(Program);

impl Builder {
    /// The id that the next step must have.
    pub fn next_id<K>(&self) -> Id<K> {
        Id::new(self.0.0.len() as u32)
    }

    /// Adds the next step. Those that it reads come before it.
    pub fn add<K: Kind>(&mut self, step: Step<K>) {
        self.push(step.id.id(), step.formula, step.methods);
    }

    fn push(&mut self, id: StepId, formula: String, methods: Vec<AnyMethod>) {
        let mut inputs = Vec::from_iter(methods.iter().flat_map(AnyMethod::inputs));
        let mut seen = std::collections::HashSet::new();
        inputs.retain(|input| seen.insert(input.number));
        let is_earlier = |input: &StepId| input.number < id.number && self.0[*input].id == *input;
        let in_order = id.number as usize == self.0.0.len() && inputs.iter().all(is_earlier);
        assert!(in_order, "{id} is out of order, or reads a step that the plan lacks");
        self.0.0.push(fo_check_plan::Step { id, formula, methods, inputs });
    }

    pub fn finish(self) -> Program {
        self.0
    }
}

/// A plan as the executor takes it.
#[cfg(feature = "run")]
pub type Runnable = Arc<dyn fo_check_exec::Runnable>;

/// The plan of a generated file. It is put together once, when a rule first runs.
#[cfg(feature = "run")]
pub struct Compiled {
    parts: &'static [fn(&mut Builder)],
    plan: OnceLock<Runnable>,
}

#[cfg(feature = "run")]
impl Compiled {
    /// Each function adds some steps.
    pub const fn new(parts: &'static [fn(&mut Builder)]) -> Self {
        Self { parts, plan: OnceLock::new() }
    }

    pub fn get(&self) -> Runnable {
        Arc::clone(self.plan.get_or_init(|| {
            let mut builder = Builder::default();
            self.parts.iter().for_each(|part| part(&mut builder));
            Arc::new(builder.finish())
        }))
    }
}
