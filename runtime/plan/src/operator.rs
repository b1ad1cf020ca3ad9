//! What the plan knows about an operator: its fields, its words, and when it has a turn.

use std::any::Any;

use crate::rewrite::Rewrite;
use crate::schedule::{Plan, Turns};
use crate::shape::{Planning, Shape};
use crate::trace::Trace;
use crate::tree::{Field, Tree};

/// One way to compute a step. Its fields are all that the plan has decided about it, and the steps named in
/// them are the only ones that it may ask for.
pub trait Operator: Listed + Field + Clone + Any + Send + Sync {
    /// For an operator that recognises its stages by their shape, the switch that turns that off.
    const REWRITE: Option<Rewrite> = None;

    /// The operator for a stage of this shape, if it can take it.
    fn recognise(_shape: &Shape<'_>, _planning: &mut dyn Planning) -> Option<Self> {
        None
    }

    /// What it does, in a line of `explain`.
    fn explain(&self) -> String;

    /// How its time grows with the data, without the steps that it reads.
    fn bound(&self) -> &'static str {
        "linear"
    }

    /// Whether it gives a list that can be quadratic in the size of what it reads.
    fn may_outgrow(&self) -> bool {
        false
    }

    /// What it did, if that is worth telling, given how many elements it decided.
    fn report(&self, _decided: usize, _trace: &Trace) -> Option<String> {
        None
    }

    /// When it works, if its stage has other operators too.
    fn turns(&self, _plan: Plan) -> Turns {
        Turns::Always
    }
}

/// An operator's place in the list of all.
pub trait Listed {
    const NAME: &'static str;
    const LAYER: Layer;
}

/// The operator can compute a step of the kind `K`.
pub trait Gives<K>: Operator {}

/// The part of the runtime that runs an operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layer {
    Core,
    Values,
}

/// An operator of any type.
pub type AnyOperator = Box<dyn Erased>;

/// [`Operator`], without the types that differ from one to another.
pub trait Erased: Any + Send + Sync {
    fn name(&self) -> &'static str;
    fn layer(&self) -> Layer;
    fn tree(&self) -> Tree<'_>;
    fn words(&self) -> (String, &'static str);
    fn outgrows(&self) -> bool;
    fn report_on(&self, decided: usize, trace: &Trace) -> Option<String>;
    fn turns_under(&self, plan: Plan) -> Turns;
}

impl<O: Operator> Erased for O {
    fn name(&self) -> &'static str {
        O::NAME
    }

    fn layer(&self) -> Layer {
        O::LAYER
    }

    fn tree(&self) -> Tree<'_> {
        Field::tree(self)
    }

    fn words(&self) -> (String, &'static str) {
        (self.explain(), self.bound())
    }

    fn outgrows(&self) -> bool {
        self.may_outgrow()
    }

    fn report_on(&self, decided: usize, trace: &Trace) -> Option<String> {
        self.report(decided, trace)
    }

    fn turns_under(&self, plan: Plan) -> Turns {
        self.turns(plan)
    }
}

impl dyn Erased {
    /// The operator, if it is an `O`.
    pub fn as_a<O: Operator>(&self) -> Option<&O> {
        (self as &dyn Any).downcast_ref()
    }

    pub fn as_a_mut<O: Operator>(&mut self) -> Option<&mut O> {
        (self as &mut dyn Any).downcast_mut()
    }
}
