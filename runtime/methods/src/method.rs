//! The one trait behind which every method stands.

use std::any::Any;

#[cfg(feature = "run")]
use fo_check_base::Result;
#[cfg(feature = "run")]
use fo_check_exec::{Computed, Executor, Work};
use fo_check_plan::shape::{Planning, Shape};
use fo_check_plan::{Argument, Plan, Record, Rewrite, StepId, Trace, Turns};

/// One way to compute a step. Its fields, declared with `record!`, are all that the plan has
/// decided about it. The steps named in them are the only ones that it may ask for.
pub trait Method: Record + Any + Send + Sync + Sized {
    /// The kind of step that it computes.
    #[cfg(feature = "run")]
    type Gives: Computed;
    /// The kind of step that it computes.
    #[cfg(not(feature = "run"))]
    type Gives: fo_check_plan::kind::Kind;

    /// For a method that recognises its stages by their shape, the switch that turns that off.
    const REWRITE: Option<Rewrite> = None;

    /// The method for a stage of this shape, if it can take it.
    fn recognise(_shape: &Shape<'_>, _planning: &mut dyn Planning) -> Option<Self> {
        None
    }

    /// What it does, in a line of `explain`.
    fn explain(&self) -> String;

    /// How its time grows with the data, without the steps that it reads.
    fn bound(&self) -> &'static str {
        "linear"
    }

    /// What it did, if that is worth telling, given how many elements it decided.
    fn report(&self, _decided: usize, _trace: &Trace) -> Option<String> {
        None
    }

    /// When it works, if its stage has other methods too.
    fn turns(&self, _plan: Plan) -> Turns {
        Turns::Always
    }

    /// Computes the step. For a stage, `ask` is a [`Turn`](fo_check_exec::Turn).
    #[cfg(feature = "run")]
    fn run(
        &self,
        run: &mut Executor<'_>,
        ask: &mut <Self::Gives as Computed>::Ask,
    ) -> Result<<Self::Gives as Computed>::Value>;
}

/// [`Method`], without the types that differ from one to another.
trait Erased: Record + Any + Send + Sync {
    fn explain(&self) -> String;

    fn bound(&self) -> &'static str;

    fn report(&self, decided: usize, trace: &Trace) -> Option<String>;

    fn turns(&self, plan: Plan) -> Turns;

    #[cfg(feature = "run")]
    fn work(&self, run: &mut Executor<'_>, ask: &mut dyn Any) -> Result<Box<dyn Any>>;
}

impl<M: Method> Erased for M {
    fn explain(&self) -> String {
        Method::explain(self)
    }

    fn bound(&self) -> &'static str {
        Method::bound(self)
    }

    fn report(&self, decided: usize, trace: &Trace) -> Option<String> {
        Method::report(self, decided, trace)
    }

    fn turns(&self, plan: Plan) -> Turns {
        Method::turns(self, plan)
    }

    #[cfg(feature = "run")]
    fn work(&self, run: &mut Executor<'_>, ask: &mut dyn Any) -> Result<Box<dyn Any>> {
        let ask = ask.downcast_mut().expect("a step's id and its methods are of one kind");
        Ok(Box::new(self.run(run, ask)?))
    }
}

/// A method of any type.
pub struct AnyMethod(Box<dyn Erased>);

impl AnyMethod {
    pub fn new(method: impl Method) -> Self {
        Self(Box::new(method))
    }

    /// The method, if it is an `M`.
    pub fn downcast_mut<M: Method>(&mut self) -> Option<&mut M> {
        (&mut *self.0 as &mut dyn Any).downcast_mut()
    }

    /// Its type's name.
    pub fn name(&self) -> &'static str {
        self.0.name()
    }

    /// All that it was given, by name.
    pub fn fields(&self) -> Vec<(&'static str, Argument<'_>)> {
        self.0.fields()
    }

    /// The steps that it may ask for, some perhaps more than once.
    pub fn inputs(&self) -> Vec<StepId> {
        self.fields().iter().flat_map(|field| field.1.steps()).collect()
    }

    pub fn explain(&self) -> String {
        self.0.explain()
    }

    pub fn bound(&self) -> &'static str {
        self.0.bound()
    }

    pub fn report(&self, decided: usize, trace: &Trace) -> Option<String> {
        self.0.report(decided, trace)
    }

    pub fn turns(&self, plan: Plan) -> Turns {
        self.0.turns(plan)
    }
}

#[cfg(feature = "run")]
impl Work for AnyMethod {
    fn turns(&self, plan: Plan) -> Turns {
        self.0.turns(plan)
    }

    fn work(&self, run: &mut Executor<'_>, ask: &mut dyn Any) -> Result<Box<dyn Any>> {
        self.0.work(run, ask)
    }
}
