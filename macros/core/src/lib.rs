//! Compiles first-order sentences to checkers that run in linear time on road maps, meshes and
//! other sparse structures, and are right on all others.
//!
//! ```
//! use fo_check_core::{Structure, fo_check, fo_query};
//!
//! let roads = Structure::builder().symmetric("E", [(7, 9), (9, 12), (12, 7), (12, 15)]).build()?;
//! let verdict = fo_check!("exists x y z. E(x,y) & E(y,z) & E(z,x)").check(&roads)?;
//! assert_eq!(verdict.to_string(), "true: x = 7, y = 9, z = 12");
//!
//! let ends = fo_query!("exists=1 y. E(x,y)").select(&roads)?;
//! assert_eq!(ends.iter().collect::<Vec<_>>(), [["15"]]);
//! # Ok::<(), fo_check_core::Error>(())
//! ```
//!
//! This is the smallest form of fo-check: the macros, structures from iterators, and the runtime for covers and
//! decompositions. The crate `fo-check` has all of this under the same names, and also files, rows, values, paths
//! and live checking. A rule that needs those is a compile error here.
//!
//! ```compile_fail
//! let _ = fo_check_core::fo_query!("exists y. E(x,y) & x < y");
//! ```

#![forbid(unsafe_code)]

mod rule;
mod structure;

pub use fo_check_base::{Cancel, Error, ErrorKind, Result};
pub use fo_check_engine::structure::{Name, Tuple};
pub use fo_check_engine::{Answers, Options, Verdict};
#[doc(hidden)]
pub use fo_check_macros::expand as __expand;
pub use fo_check_plan::Plan;
pub use fo_check_sparse::cover::Cover;
pub use rule::{Checker, Query};
pub use structure::{Builder, Structure};

/// What generated code calls.
#[doc(hidden)]
pub mod support {
    pub use fo_check_engine::support as v3;
}

/// Compiles a first-order sentence, perhaps after some `def`s, to a [`Checker`].
///
/// `fo_check!("...", plan = textbook)` compiles its Gaifman normal form instead, and runs it as
/// [`Plan::Textbook`]. The other macros take the same option.
#[macro_export]
macro_rules! fo_check {
    ($text:literal $(, plan = $plan:ident)? $(,)?) => {
        $crate::__expand!(($crate) core check ($($plan)?) () $text)
    };
}

/// Compiles a first-order formula with free variables to a [`Query`]. Each answer has the variables in order of
/// appearance, or in the order of the head in `query name(y, x): ...`.
#[macro_export]
macro_rules! fo_query {
    ($text:literal $(, plan = $plan:ident)? $(,)?) => {
        $crate::__expand!(($crate) core query ($($plan)?) () $text)
    };
}

/// Compiles a file of first-order rules to a public module, with a constant for each rule that is named after it
/// in capitals.
///
/// The path is taken from the folder of `Cargo.toml`, or failing that from the calling file's. The module is named
/// after the file, unless `as` gives it a name.
#[macro_export]
macro_rules! fo_rules {
    ($path:literal $(as $module:ident)? $(, plan = $plan:ident)? $(,)?) => {
        $crate::__expand!(($crate) core rules ($($plan)?) ($($module)?) $path);
    };
}
