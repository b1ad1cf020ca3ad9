//! The kinds of step, by what they give. The layer that computes it has the type of each kind's result.

use crate::id::Id;

/// What a step gives.
pub trait Kind: Copy + Send + Sync + 'static {
    /// The word for such a step in `explain`, and the function that names one in generated code.
    const NAME: &'static str;
}

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident, $name:ident;)*) => {
        $(
            $(#[$doc])*
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
            pub enum $kind {}

            impl Kind for $kind {
                const NAME: &'static str = stringify!($name);
            }
        )*

        /// The names of all kinds.
        pub const NAMES: &[&str] = &[$(stringify!($name)),*];

        /// The functions by which generated code names steps.
        pub mod names {
            $(
                #[doc = concat!("The ", stringify!($name), " step with this number.")]
                pub const fn $name(number: u32) -> super::Id<super::$kind> {
                    super::Id::new(number)
                }
            )*
        }
    };
}

kinds! {
    /// A set of elements: those that satisfy a formula with one free variable.
    Stage, stage;
    /// A truth value: a set of the one assignment to no variables, or of none.
    Sentence, sentence;
    /// An element, or none.
    Choice, choice;
    /// The few values that stand for all far values of a variable.
    Core, core;
    /// A binary relation, by either column.
    Pairs, pairs;
    /// A relation of arity 3 or more.
    Table, table;
    /// Such a relation's last column, by all the others.
    Index, index;
    /// A Gaifman graph.
    Graph, graph;
    /// The rows of a table.
    Rows, rows;
    /// One column of a table.
    Column, column;
    /// A set of rows: those that satisfy a formula with one free variable.
    Selection, selection;
    /// A term's value for each row or element, or its one value.
    Values, values;
    /// Tuples of rows and elements.
    Entries, entries;
    /// Entries, sorted into groups.
    JoinIndex, join_index;
    /// The sums or the extremes of a term, over the positions of a join index.
    Totals, totals;
    /// The paths along a relation.
    Paths, paths;
    /// A test of two values, ready to run.
    Predicate, predicate;
    /// A formula that loops can test, though another engine works it out.
    Subquery, subquery;
    /// What a rule gives its caller: a verdict, or answers.
    Goal, goal;
}
