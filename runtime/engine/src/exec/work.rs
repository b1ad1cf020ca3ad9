//! What the executor asks of an operator, and the type of each kind's result.
//!
//! Both traits name the layer that implements them. So a later layer can bring operators and kinds of result,
//! though it declares neither.

use std::any::Any;
use std::marker::PhantomData;
use std::sync::Arc;

use fo_check_base::{Frame, Index, Pairs, Result, Table};
use fo_check_plan::kind::{self, Kind};
use fo_check_plan::{Operator, Plan, Program, Turns};
use fo_check_sparse::core::Core;
use fo_check_sparse::graph::Graph;

use super::budget::Turn;
use super::executor::Executor;
use crate::structure::Data;

pub enum CoreLayer {}

/// The half of an operator that runs.
pub trait Run<Layer = CoreLayer>: Operator {
    /// A stage, a sentence and a selection give a [`Set`](fo_check_base::Set): those of the turn's elements that they
    /// have found to satisfy them. An operator for several kinds gives a `Box<dyn Any>`.
    type Value: Any;

    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Self::Value>;
}

/// A kind whose result is computed whole and then shared.
pub trait Whole<Layer = CoreLayer>: Kind {
    type Value: Any + Clone;
}

/// Says what some kinds of one layer give.
#[macro_export]
macro_rules! whole {
    ($layer:ty: $($kind:ty => $value:ty,)*) => {$(
        impl $crate::Whole<$layer> for $kind {
            type Value = $value;
        }
    )*};
}

whole! {
    CoreLayer:
    kind::Choice => Option<u32>,
    kind::Core => Arc<Core>,
    kind::Pairs => Pairs,
    kind::Table => Table,
    kind::Index => Index,
    kind::Graph => Graph,
    kind::Entries => Arc<Frame>,
    kind::Subquery => Arc<dyn Subquery>,
}

/// A formula that another engine works out for loops.
pub trait Subquery: Send + Sync {
    /// Whether it holds of these values, and the fuel that this took.
    fn holds(&self, data: &dyn Data, arguments: &[u32]) -> Result<(bool, usize)>;

    /// Whether it has two arguments, and holds just if they have a [standing](Self::standing) of one kind that is
    /// high enough: raising that of one argument never makes it fail.
    fn is_monotone(&self) -> bool {
        false
    }

    /// The kind and the height of an element as one argument of a monotone formula, if it can ever hold of that.
    fn standing(&self, _argument: usize, _element: u32) -> Option<(u8, i64)> {
        None
    }
}

/// An operator of any type, ready to run.
pub trait Work: Send + Sync {
    fn turns(&self, plan: Plan) -> Turns;

    fn work(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Box<dyn Any>>;
}

/// A plan whose operators can run.
pub type Runnable = Program<Box<dyn Work>>;

pub fn runnable<L: 'static>(operator: impl Run<L>) -> Box<dyn Work> {
    Box::new(Running(operator, PhantomData))
}

struct Running<O, L>(O, PhantomData<fn() -> L>);

impl<L, O: Run<L>> Work for Running<O, L> {
    fn turns(&self, plan: Plan) -> Turns {
        self.0.turns(plan)
    }

    fn work(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Box<dyn Any>> {
        let value: Box<dyn Any> = Box::new(self.0.run(run, turn)?);
        Ok(value.downcast::<Box<dyn Any>>().map_or_else(|value| value, |boxed| *boxed))
    }
}
