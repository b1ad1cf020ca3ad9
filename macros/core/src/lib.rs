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
pub use fo_check_engine::structure::{Keys, Name, Tuple};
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
    pub use fo_check_engine::{given, support as v3};
}

/// Panics with the counterexamples, unless a program's own data satisfies some first-order checks and denials.
///
/// ```should_panic
/// let roads = [("Ashby", "Brill"), ("Brill", "Ashby"), ("Brill", "Cove")];
/// fo_check_core::fo_assert!("forall x y. Road(x,y) -> Road(y,x)", Road = &roads);
/// ```
///
/// | an argument is | and stands for |
/// |---|---|
/// | a collection of tuples, arrays or single values, over types that are `Hash + Eq + Clone` | a relation |
/// | a collection of structs | a relation whose positions go by name, as in `orders(client: c)` |
/// | a reference to a petgraph graph, with the feature `petgraph` | a binary relation on its nodes |
/// | a closure or a function | a test, for variables that something else ranges over |
/// | any other value | a parameter |
#[macro_export]
macro_rules! fo_assert {
    ($text:literal $(, $name:ident = $value:expr)* $(,)?) => {
        $crate::__expand!(($crate) core assert () ($($name ($value))*) $text)
    };
}

/// [`fo_assert!`], but only where debug assertions are on. Elsewhere its arguments are not evaluated.
#[macro_export]
macro_rules! fo_debug_assert {
    ($($all:tt)*) => {
        if ::core::cfg!(debug_assertions) {
            $crate::fo_assert!($($all)*);
        }
    };
}

/// Finds the answers of a first-order query in a program's own data. It takes the arguments of [`fo_assert!`].
///
/// It gives a [`Result`] with a `Vec` of values, or of tuples for several variables.
///
/// ```
/// let edges: Vec<(u32, u32)> = vec![(1, 3), (3, 4), (3, 5)];
/// assert_eq!(fo_check_core::fo_find!("exists=1 y. E(x,y)", E = &edges)?, [1]);
/// # Ok::<(), fo_check_core::Error>(())
/// ```
#[macro_export]
macro_rules! fo_find {
    ($text:literal $(, $name:ident = $value:expr)* $(,)?) => {
        $crate::__expand!(($crate) core find () ($($name ($value))*) $text)
    };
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
