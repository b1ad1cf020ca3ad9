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

// `passes` names each pass in order, and is the place to start reading.
mod check;
mod compiler;
mod decode;
mod diagnostic;
#[cfg(feature = "cli")]
mod distribute;
mod emit;
mod error;
mod explain;
#[cfg(feature = "cli")]
mod foc;
mod gaifman;
#[cfg(feature = "cli")]
mod interpret;
mod limits;
mod locality;
mod logic;
mod macros;
mod normalise;
mod passes;
mod plan;
mod planned;
mod planner;
mod reshape;
mod rewrites;
mod source;
mod syntax;

pub use compiler::{Compiler, Generated, build};
pub use error::Error;

/// What only `foc`, the macros, the Python package and the tests of the same version use.
#[doc(hidden)]
pub mod internal {
    pub use crate::check::Expect;
    pub use crate::emit::{constant_name, file as format};
    pub use crate::explain::Explainer;
    pub use crate::gaifman::Layout;
    #[cfg(feature = "cli")]
    pub use crate::interpret::Interpreted;
    pub use crate::macros::expand;
    pub use crate::passes::normal_form;
    pub use crate::planned::Planned;
    pub use crate::source::Source;

    #[cfg(feature = "cli")]
    pub mod distribute {
        pub use crate::distribute::*;
        pub use crate::passes::distributed;
    }

    #[cfg(feature = "cli")]
    pub mod foc {
        pub use crate::foc::*;
    }

    pub mod plan {
        pub use crate::plan::*;
    }

    pub mod rewrites {
        pub use crate::rewrites::{Switches, all};
    }

    pub mod syntax {
        pub use crate::syntax::*;
    }
}
