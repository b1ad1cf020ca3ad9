//! The half that runs of each operator for rows and values. `fo_check_plan::operators` declares them.

mod first_few;
mod goals;
mod groups;
mod settled;
mod subquery;
mod tables;

use fo_check_engine::{Runnable, Work};
use fo_check_plan::{AnyOperator, Program, Step, operators as declared};

use crate::layer::Values;

macro_rules! of_values {
    ($($operator:ident)*) => { fo_check_engine::implement!(Values: $($operator)*); };
}

fo_check_plan::value_operators!(of_values);

fn ready(operator: &AnyOperator) -> Box<dyn Work> {
    link(operator)
        .or_else(|| fo_check_engine::operators::link(operator))
        .expect("each operator is in one layer")
}

/// A plan as the executor takes it.
pub fn link_all(program: &Program) -> Runnable {
    let step = |Step { id, formula, operators, inputs }: &'_ Step| Step {
        id: *id,
        formula: formula.clone(),
        operators: Vec::from_iter(operators.iter().map(ready)),
        inputs: inputs.clone(),
    };
    Program(program.0.iter().map(step).collect())
}

mod prelude {
    pub use std::sync::Arc;

    pub use fo_check_base::{Frame, Result, Set};
    pub use fo_check_engine::{Executor, Found, Run, Turn};
    pub use fo_check_plan::kind::{self, Kind};
    pub use fo_check_plan::operators::*;

    pub(crate) use crate::evaluate::Evaluator;
    pub(crate) use crate::given::tables_of;
    pub use crate::layer::Values;
}
