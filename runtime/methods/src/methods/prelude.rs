//! What most methods need.

pub(super) use fo_check_plan::shape::{Planning, Shape, Tie};
pub(super) use fo_check_plan::{Constant, Id, Plan, Rewrite, Trace, Turns, View, kind, record};

pub(super) use crate::body::{Body, language};
pub(super) use crate::folds::Survey;
pub(super) use crate::inputs::Reads;
pub(super) use crate::method::Method;
pub(super) use crate::terms::{Condition, Key, Level, Shown, Term};
#[cfg(feature = "run")]
pub(super) use running::*;

/// Some steps, with commas between them.
pub(super) fn listed<K: kind::Kind>(steps: &[Id<K>]) -> String {
    Vec::from_iter(steps.iter().map(Id::to_string)).join(", ")
}

#[cfg(feature = "run")]
mod running {
    pub use std::sync::Arc;

    pub use fo_check_base::{Edges, Index, Lists, Pairs, Result, Set, Table};
    use fo_check_data::Scanner;
    pub use fo_check_exec::{Executor, Found, Turn};
    pub use fo_check_groups::{Frame, Lookup};
    use fo_check_plan::{Field, Id, kind};
    pub use fo_check_sparse::graph::Graph;

    pub use crate::batch::Evaluator;
    pub use crate::inputs::Inputs;
    pub use crate::nest::filter;

    /// A scanner that knows the elements which a witness has chosen for this view or constant, and
    /// the derived relations in it.
    pub fn scanner<'a>(run: &'a mut Executor<'_>, view: &impl Field) -> Result<Scanner<'a>> {
        let (mut pins, mut derived) = (Vec::new(), Vec::new());
        for step in view.argument().steps() {
            let (number, index) = (step.number, Id::<kind::Index>::new(step.number));
            if step == index.id() {
                derived.push((number, run.get(index)?));
            } else {
                pins.extend(run.get(Id::<kind::Choice>::new(number))?.map(|it| (number, it)));
            }
        }
        Ok(Scanner { data: run.data(), memory: run.memory(), pins, derived })
    }
}
