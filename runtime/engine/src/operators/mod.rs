//! The half that runs of each operator for first-order rules. `fo_check_plan::operators` declares them.

pub mod automaton;
pub mod choices;
mod cliques;
mod compose;
pub mod goals;
mod loops;
mod relations;
mod sets;
pub mod shapes;
mod turns;
pub mod views;

use fo_check_plan::{AnyOperator, operators as declared};

pub use automaton::AutomatonCode;
pub use goals::ListingCode;
pub use loops::LoopsCode;

use crate::exec::{CoreLayer, Work};

/// Makes the list of a layer's operators into a constant for each, and the function `link`.
#[macro_export]
macro_rules! implement {
    ($layer:ty: $($operator:ident)*) => {
        /// What a generated file lists.
        #[allow(non_upper_case_globals, reason = "each has its operator's name")]
        pub mod implementations {
            use super::*;

            $(pub const $operator: $crate::Implementation = $crate::Implementation::of::<$layer, declared::$operator>();)*
        }

        /// The operator, ready to run, if it is one of this layer.
        #[inline]
        pub fn link(operator: &AnyOperator) -> Option<Box<dyn Work>> {
            None$(.or_else(|| Some($crate::runnable::<$layer>(operator.as_a::<declared::$operator>()?.clone()))))*
        }
    };
}

macro_rules! in_the_core {
    ($($operator:ident)*) => { implement!(CoreLayer: $($operator)*); };
}

fo_check_plan::core_operators!(in_the_core);

mod prelude {
    pub use std::sync::Arc;

    pub use fo_check_base::{
        Edges, Error, ErrorKind, Frame, Index, Lists, Pairs, Result, Set, Table,
    };
    pub use fo_check_plan::kind::{self, Kind};
    pub use fo_check_plan::operators::*;
    pub use fo_check_plan::{Body, Plan};
    pub use fo_check_sparse::graph::Graph;

    pub use crate::exec::{Executor, Found, Run, Turn};
    pub use crate::loops::{Inputs, filter};
    pub use crate::scan::Scanner;

    pub fn not_compiled() -> Error {
        Error::new(ErrorKind::Mismatch, "this plan is not compiled, and there is no interpreter")
    }
}
