//! What the executor asks of a plan and its methods, and the type of each kind's result.

use std::any::Any;
use std::sync::Arc;

use fo_check_base::{Index, Pairs, Result, Set, Table};
use fo_check_groups::{Frame, Lookup, Paths, Totals};
use fo_check_plan::kind::{self, Kind};
use fo_check_plan::{Plan, StepId, Steps, Turns};
use fo_check_sparse::core::Core;
use fo_check_sparse::graph::Graph;
use fo_check_values::{Column, Sheet, Vector};

use crate::answers::Found;
use crate::budget::Turn;
use crate::executor::Executor;

/// A kind of step, with what its methods are given and what they give.
pub trait Computed: Kind {
    type Ask: Any;
    type Value: Any;
}

/// A kind whose result is computed whole and then shared.
pub trait Whole: Computed<Ask = (), Value: Clone> {}

/// A stage is computed only for the elements that are asked about. Its methods give those of them
/// that they have found to satisfy it.
impl Computed for kind::Stage {
    type Ask = Turn;
    type Value = Set;
}

impl Computed for kind::Goal {
    type Ask = ();
    type Value = Found;
}

macro_rules! whole {
    ($($kind:ident => $value:ty,)*) => {$(
        impl Computed for kind::$kind {
            type Ask = ();
            type Value = $value;
        }

        impl Whole for kind::$kind {}
    )*};
}

whole! {
    Sentence => bool,
    Choice => Option<u32>,
    Core => Arc<Core>,
    Pairs => Pairs,
    Table => Table,
    Index => Index,
    Graph => Graph,
    Rows => Arc<Sheet>,
    Column => Arc<Column>,
    Selection => Arc<Set>,
    Values => Arc<Vector>,
    Entries => Arc<Frame>,
    Lookup => Arc<Lookup>,
    Totals => Arc<Totals>,
    Paths => Arc<Paths>,
    Regex => Searcher,
}

/// Tells which texts of a batch match a pattern.
pub type Searcher = Arc<dyn Fn(&fo_check_values::Texts<'_>) -> Vec<bool> + Send + Sync>;

/// A method of any kind.
pub trait Work: Send + Sync {
    fn turns(&self, plan: Plan) -> Turns;

    /// Takes its kind's [`Ask`](Computed::Ask), and gives its [`Value`](Computed::Value).
    fn work(&self, run: &mut Executor<'_>, ask: &mut dyn Any) -> Result<Box<dyn Any>>;
}

/// A plan whose methods can run. Steps are given by number.
pub trait Runnable: Send + Sync {
    fn size(&self) -> usize;

    fn inputs(&self, step: usize) -> &[StepId];

    fn formula(&self, step: usize) -> &str;

    fn methods(&self, step: usize) -> Vec<&dyn Work>;
}

impl<M: Work> Runnable for Steps<M> {
    fn size(&self) -> usize {
        self.0.len()
    }

    fn inputs(&self, step: usize) -> &[StepId] {
        &self.0[step].inputs
    }

    fn formula(&self, step: usize) -> &str {
        &self.0[step].formula
    }

    fn methods(&self, step: usize) -> Vec<&dyn Work> {
        self.0[step].methods.iter().map(|method| method as &dyn Work).collect()
    }
}
