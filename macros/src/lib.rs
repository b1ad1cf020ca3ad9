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
    Answers, AnyRule, Batch, Builder, Cancel, Checker, Column, Cover, Error, ErrorKind, Keys, Live,
    LiveRule, Name, Options, Plan, Query, Reader, Result, Row, Status, Structure, Tuple, Verdict,
};

#[doc(hidden)]
pub use {fo_check_macros::expand as __expand, fo_check_runtime::support};

/// Panics with the counterexamples, unless a program's own data satisfies some checks and denials.
///
/// ```should_panic
/// #[derive(Debug)]
/// struct Order {
///     total: f64,
/// }
///
/// let orders = vec![Order { total: 20.0 }, Order { total: 720.5 }];
/// fo_check::fo_assert!("forall o in orders. o.total <= $most", orders = &orders, most = 500);
/// ```
///
/// | an argument is | and stands for |
/// |---|---|
/// | a collection of structs | a table, whose fields the rule names |
/// | a collection of tuples, arrays or single values | a relation |
/// | a reference to a petgraph graph, with the feature `petgraph` | a binary relation on its nodes |
/// | a closure or a function | a test, for variables that something else ranges over |
/// | any other value | a parameter |
///
/// A field is an integer, a float, a `bool`, a string, a key that is `Hash + Eq`, or an `Option` of one.
#[macro_export]
macro_rules! fo_assert {
    ($text:literal $(, $name:ident = $value:expr)* $(,)?) => {
        $crate::__expand!(($crate) full assert () ($($name ($value))*) $text)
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

/// Finds the answers of a query in a program's own data. It takes the arguments of [`fo_assert!`].
///
/// It gives a [`Result`] with a `Vec`. An answer is a reference for a row, the value for an element, and a tuple of
/// those for several variables.
///
/// ```
/// use fo_check::fo_find;
///
/// let edges: Vec<(u32, u32)> = vec![(1, 3), (3, 4), (3, 5)];
/// assert_eq!(fo_find!("exists=1 y. E(x,y)", E = &edges)?, [1]);
///
/// let odd = fo_find!("E(x,y) & Odd(x) & Odd(y)", E = &edges, Odd = |v| v % 2 == 1)?;
/// assert_eq!(odd, [(1, 3), (3, 5)]);
/// # Ok::<(), fo_check::Error>(())
/// ```
#[macro_export]
macro_rules! fo_find {
    ($text:literal $(, $name:ident = $value:expr)* $(,)?) => {
        $crate::__expand!(($crate) full find () ($($name ($value))*) $text)
    };
}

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
