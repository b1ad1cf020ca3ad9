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

mod compiler;
#[cfg(feature = "cli")]
mod explain;
#[cfg(feature = "cli")]
mod foc;
mod format;
#[cfg(feature = "cli")]
mod init;
#[cfg(feature = "cli")]
mod interpret;

pub use compiler::{Compiler, Generated, build};
pub use fo_check_passes::Error;

/// What only `foc`, the Python package and the tests of the same version use.
#[doc(hidden)]
pub mod internal {
    pub use fo_check_passes::*;

    #[cfg(feature = "cli")]
    pub use crate::explain::Explainer;
    pub use crate::format::file as format;
    #[cfg(feature = "cli")]
    pub use crate::interpret::{Interpret, Interpreted};

    #[cfg(feature = "cli")]
    pub mod foc {
        pub use crate::foc::*;
    }
}
