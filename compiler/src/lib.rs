//! Compiles first-order rules to Rust checkers.
//!
//! The `fo-check` macros and the `foc` command are thin callers of this crate. A build script needs
//! one call, with this crate's default features off:
//!
//! ```no_run
//! // build.rs
//! fo_check_compiler::build("rules.fo")?;
//! # Ok::<(), fo_check_compiler::Error>(())
//! ```
//!
//! The crate then depends on `fo-check-runtime`, and includes the result with
//! `include!(concat!(env!("OUT_DIR"), "/rules.rs"));`.

#![forbid(unsafe_code)]

mod check;
mod compiler;
mod diagnostic;
mod emit;
mod explain;
mod files;
mod gaifman;
mod interpret;
mod limits;
mod locality;
mod logic;
mod macros;
mod normalise;
mod plan;
mod planner;
mod syntax;

pub use compiler::{Compiler, Error, Generated, build};

use check::Expect;
use diagnostic::{Checked, Diagnostic, Source};
use plan::{Form, Program};

/// The whole compiler, from text to plan. [`emit`] prints the plan, and [`interpret`] runs it.
fn passes(
    source: &Source,
    expect: Expect,
    form: Form,
    warnings: &mut Vec<Diagnostic>,
) -> Checked<Program> {
    let items = syntax::parse(&source.text)?;
    let rules = check::check(items, expect, warnings)?;
    // For each rule in turn: normalise, find ranges, and make loops and automata.
    planner::plan(&rules, source, form, warnings)
}

/// What only `foc`, the macros and the tests of the same version use.
#[doc(hidden)]
pub mod internal {
    pub use crate::check::Expect;
    pub use crate::compiler::{Planned, normal_form};
    pub use crate::diagnostic::Source;
    pub use crate::emit::{constant_name, file as format};
    pub use crate::explain::Explainer;
    pub use crate::files::{read_rules, write_whole};
    pub use crate::macros::expand;

    pub mod plan {
        pub use crate::plan::*;
    }

    pub mod syntax {
        pub use crate::syntax::*;
    }
}
