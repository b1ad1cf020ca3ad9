//! The list of all methods.

mod prelude;

use fo_check_plan::Rewrite;
use fo_check_plan::shape::{Planning, Shape};

use crate::method::{AnyMethod, Method};

macro_rules! methods {
    ($($file:ident::$method:ident,)*) => {
        $(mod $file;)*

        /// Every method, for generated code.
        pub mod all {
            pub use super::scattered::Apart;
            $(pub use super::$file::$method;)*
        }

        /// The switches of the methods that recognise a shape.
        pub fn rewrites() -> impl Iterator<Item = Rewrite> {
            [$(all::$method::REWRITE),*].into_iter().flatten()
        }

        /// The first method that is switched on and can take a stage of this shape.
        pub fn recognise(
            shape: &Shape<'_>,
            planning: &mut dyn Planning,
            is_on: &dyn Fn(Rewrite) -> bool,
        ) -> Option<AnyMethod> {
            None$(.or_else(|| {
                all::$method::REWRITE.filter(|&rewrite| is_on(rewrite))?;
                all::$method::recognise(shape, planning).map(AnyMethod::new)
            }))*
        }
    };
}

methods! {
    // Views and graphs.
    pairs_of::PairsOf,
    table_of::TableOf,
    index_of::IndexOf,
    gaifman::Gaifman,
    // Derived relations.
    derive::Derive,
    compose::Compose,
    alike::Alike,
    alike_nearby::AlikeNearby,
    // Stages without a quantifier.
    marked::Marked,
    only::Only,
    provided::Provided,
    unless::Unless,
    all_of::AllOf,
    any_of::AnyOf,
    // Stages of a shape that is linear on any data. The first that recognises a stage gets it.
    degree::Degree,
    neighbours::Neighbours,
    around::Around,
    // All other stages, which these share by turns.
    settled::Settled,
    orbits::Orbits,
    cliques::Cliques,
    needing::Needing,
    instead::Instead,
    matcher::Matcher,
    loops::Loops,
    automaton::Automaton,
    // Sentences.
    holds::Holds,
    exists::Exists,
    certain::Certain,
    negation::Negation,
    conjunction::Conjunction,
    disjunction::Disjunction,
    // Choices and cores.
    nth::Nth,
    scattered::Scattered,
    pick::Pick,
    // Tables, and what is worked out for each row or element.
    rows_of::RowsOf,
    column_of::ColumnOf,
    elements_of::ElementsOf,
    measure::Measure,
    filter::Filter,
    sift::Sift,
    decide::Decide,
    nth_row::NthRow,
    regular::Regular,
    // Tuples of rows and elements.
    each_row::EachRow,
    each_element::EachElement,
    each_tuple::EachTuple,
    extend::Extend,
    merge::Merge,
    // Lookups, by what ties a row to the others of its group, and totals over them.
    grouped::Grouped,
    sorted::Sorted,
    swept::Swept,
    layered::Layered,
    gridded::Gridded,
    sums::Sums,
    extremes::Extremes,
    // Paths.
    paths_of::PathsOf,
    reachable::Reachable,
    // Goals.
    check::Check,
    select::Select,
    tuples::Tuples,
    list::List,
}
