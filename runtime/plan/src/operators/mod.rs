//! The list of all operators. Each is declared here, and implemented by the layer that runs it.

mod choices;
mod goals;
mod groups;
mod joins;
mod prelude;
mod relations;
mod sets;
mod shapes;
mod survey;
mod tables;
mod turns;
mod views;

pub use {
    choices::*, goals::*, groups::*, joins::*, relations::*, sets::*, shapes::*, tables::*,
    turns::*, views::*,
};

use crate::kind;
use crate::operator::{AnyOperator, Gives, Layer, Listed, Operator};
use crate::rewrite::Rewrite;
use crate::shape::{Planning, Shape};

macro_rules! operators {
    ($($layer:ident as $each:ident { $($operator:ident -> $($kind:ident)|+,)* })*) => {
        $(
            $(
                impl Listed for $operator {
                    const NAME: &'static str = stringify!($operator);
                    const LAYER: Layer = Layer::$layer;
                }

                $(impl Gives<kind::$kind> for $operator {})+
            )*

            /// Calls a macro with the name of each operator of one layer.
            #[macro_export]
            macro_rules! $each {
                ($callback:ident) => { $callback!($($operator)*); };
            }
        )*

        /// The switches of the operators that recognise a shape.
        pub fn rewrites() -> impl Iterator<Item = Rewrite> {
            [$($($operator::REWRITE),*),*].into_iter().flatten()
        }

        /// The first operator that is switched on and can take a stage of this shape.
        #[inline]
        pub fn recognise(
            shape: &Shape<'_>,
            planning: &mut dyn Planning,
            is_on: &dyn Fn(Rewrite) -> bool,
        ) -> Option<AnyOperator> {
            None$($(.or_else(|| {
                $operator::REWRITE.filter(|&rewrite| is_on(rewrite))?;
                Some(Box::new($operator::recognise(shape, planning)?) as AnyOperator)
            }))*)*
        }
    };
}

operators! {
    Core as core_operators {
        Scan -> Sentence | Stage | Pairs | Table | Index | Entries,
        Gaifman -> Graph,
        Adjacent -> Pairs,
        Only -> Stage,
        Merge -> Entries,
        Derive -> Index,
        Compose -> Index,
        Alike -> Index,
        AlikeNearby -> Index,
        Connective -> Sentence | Stage,
        Provided -> Stage,
        Exists -> Sentence,
        Certain -> Sentence,
        Same -> Sentence,
        // The first of these two that recognises a stage gets it.
        Neighbours -> Stage,
        Around -> Stage,
        Settled -> Stage,
        Needing -> Stage,
        Alternative -> Stage,
        Orbits -> Stage,
        Cliques -> Stage,
        Matcher -> Stage,
        Loops -> Stage,
        Automaton -> Stage,
        Nth -> Choice,
        Scattered -> Choice,
        Pick -> Core,
        Check -> Goal,
        Tuples -> Goal | Entries,
    }
    Values as value_operators {
        RowsOf -> Rows,
        Positions -> Rows,
        ColumnOf -> Column,
        ElementsOf -> Values,
        Measure -> Values,
        Constants -> Values,
        Filter -> Sentence | Stage | Selection,
        Subquery -> Subquery,
        Prepare -> Predicate,
        Each -> Entries,
        Extend -> Entries,
        Group -> JoinIndex,
        Summarise -> Totals,
        PathsOf -> Paths,
        Reachable -> Stage,
        CheckRows -> Goal,
        List -> Goal,
        Cite -> Goal,
    }
}
