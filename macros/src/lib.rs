//! Compiles first-order sentences to checkers that run in linear time on road maps, meshes and
//! other sparse structures, and are right on all others.
//!
//! ```
//! use fo_check::{Structure, fo_check, fo_query};
//!
//! let roads = Structure::builder().symmetric("E", [(7, 9), (9, 12), (12, 7), (12, 15)]).build()?;
//! let verdict = fo_check!("exists x1 x2 x3. E(x1,x2) & E(x2,x3) & E(x3,x1)").check(&roads)?;
//! assert_eq!(verdict.to_string(), "true: x1 = 7, x2 = 9, x3 = 12");
//!
//! let ends = fo_query!("exists=1 y. E(x,y)").select(&roads)?;
//! assert_eq!(ends.iter().collect::<Vec<_>>(), [["15"]]);
//! # Ok::<(), fo_check::Error>(())
//! ```
//!
//! [`Structure::open`] reads files. Facts, CSV and the plain-text graph formats are on by default.
//! The features `mesh`, `sqlite`, `gzip`, `xz` and `zstd` add the others, `formats` adds them all,
//! and `petgraph` adds adapters for that crate's graphs.
//!
//! A mistake in a rule is a compile error with an excerpt and a caret. A likely slip is a warning,
//! which stable Rust can only report as a deprecation.

pub use fo_check_runtime::{
    Answers, AnyRule, Batch, Builder, Cancel, Checker, Column, Cover, Error, ErrorKind, Live,
    LiveRule, Name, Options, Plan, Query, Reader, Result, Row, Status, Structure, Tuple, Verdict,
};

#[doc(hidden)]
pub use {fo_check_macros::expand as __expand, fo_check_runtime::support};

/// Compiles a sentence, perhaps after some `def`s, to a [`Checker`].
///
/// ```
/// use fo_check::{Checker, Structure, fo_check};
///
/// const SERVED: Checker = fo_check!("forall x. Town(x) -> exists y. Depot(y) & dist(x,y) <= 3");
///
/// let map = Structure::builder()
///     .relation("Road", [("Oslo", "Hamar")])
///     .relation("Town", ["Hamar", "Bergen"])
///     .relation("Depot", ["Oslo"])
///     .build()?;
/// assert_eq!(SERVED.check(&map)?.to_string(), "false: x = Bergen");
/// # Ok::<(), fo_check::Error>(())
/// ```
///
/// `fo_check!("...", plan = textbook)` compiles the sentence's Gaifman normal form instead, and
/// runs it as [`Plan::Textbook`]. The other macros take the same option.
#[macro_export]
macro_rules! fo_check {
    ($text:literal $(, plan = $plan:ident)? $(,)?) => {
        $crate::__expand!(($crate) full check ($($plan)?) () $text)
    };
}

/// Compiles a formula with free variables to a [`Query`]. Each answer has the variables in order of
/// appearance, or in the order of the head in `query name(y, x): ...`.
///
/// ```
/// use fo_check::{Structure, fo_query};
///
/// let map = Structure::builder().relation("Road", [(1, 2), (2, 1), (2, 3)]).build()?;
/// let one_way = fo_query!("Road(x,y) & !Road(y,x)").select(&map)?;
/// assert_eq!(one_way.iter().collect::<Vec<_>>(), [["2", "3"]]);
/// # Ok::<(), fo_check::Error>(())
/// ```
#[macro_export]
macro_rules! fo_query {
    ($text:literal $(, plan = $plan:ident)? $(,)?) => {
        $crate::__expand!(($crate) full query ($($plan)?) () $text)
    };
}

/// Compiles a rules file to a public module with a [`Checker`] or [`Query`] constant for each rule,
/// named after it in capitals. Cargo builds again when the file changes.
///
/// The path is taken from the folder of `Cargo.toml`, or failing that from the calling file's. The
/// module is named after the file, unless `as` gives it a name.
///
/// ```ignore
/// fo_check::fo_rules!("rules.fo");
/// fo_check::fo_rules!("checks/road-network.fo" as roads);
///
/// let verdict = rules::SERVED.check(&map)?;
/// ```
#[macro_export]
macro_rules! fo_rules {
    ($path:literal $(as $module:ident)? $(, plan = $plan:ident)? $(,)?) => {
        $crate::__expand!(($crate) full rules ($($plan)?) ($($module)?) $path);
    };
}
