//! How a shell takes its fields.

use fo_check_plan::automaton::{Alphabet, Mark};
use fo_check_plan::batch::{Candidates, Key};
use fo_check_plan::{Constant, Formula, Function, Id, Order, Pattern, Reducer, Term, View};

/// A type that a shell's field can have.
pub trait Field {
    /// What a file writes for it.
    type Given<'a>;

    fn of(given: Self::Given<'_>) -> Self;
}

/// Makes fields of types that a file writes as themselves.
macro_rules! as_given {
    ($($type:ty),*) => {$(
        impl super::shell::Field for $type {
            type Given<'a> = Self;

            fn of(given: Self) -> Self {
                given
            }
        }
    )*};
}

as_given!(
    bool, u32, usize, Alphabet, Candidates, Constant, Formula, Function, Key, Mark, Order, Pattern,
    Reducer, Term, View
);

impl<K> Field for Id<K> {
    type Given<'a> = Self;

    fn of(given: Self) -> Self {
        given
    }
}

impl Field for String {
    type Given<'a> = &'a str;

    fn of(given: &str) -> Self {
        given.into()
    }
}

impl<T: Field> Field for Box<T> {
    type Given<'a> = T::Given<'a>;

    fn of(given: T::Given<'_>) -> Self {
        Self::new(T::of(given))
    }
}

impl<T: Field> Field for Option<T> {
    type Given<'a> = T::Given<'a>;

    fn of(given: T::Given<'_>) -> Self {
        Some(T::of(given))
    }
}

impl<T: Field + 'static> Field for Vec<T>
where
    for<'a> T::Given<'a>: Clone,
{
    type Given<'a> = &'a [T::Given<'a>];

    fn of(given: Self::Given<'_>) -> Self {
        given.iter().cloned().map(T::of).collect()
    }
}

impl<A: Field, B: Field> Field for (A, B) {
    type Given<'a> = (A::Given<'a>, B::Given<'a>);

    fn of((a, b): Self::Given<'_>) -> Self {
        (A::of(a), B::of(b))
    }
}

/// Declares a struct that is built as in `Degree::new().count(2)`. All is inlined, so that only a crate with an
/// old file compiles it.
macro_rules! shell {
    ($name:ident { $($field:ident: $type:ty),* }) => {
        #[derive(Clone, Default)]
        pub struct $name { $($field: $type),* }

        impl $name {
            #[inline]
            pub fn new() -> Self {
                Self::default()
            }

            $(
                #[inline]
                #[must_use]
                pub fn $field(mut self, given: <$type as super::shell::Field>::Given<'_>) -> Self {
                    self.$field = super::shell::Field::of(given);
                    self
                }
            )*
        }
    };
}

/// Declares a type whose functions, as in `Term::cell(0, column(3))`, each give a `$made`.
macro_rules! constructors {
    ($name:ident -> $made:ty { $($function:ident($($field:ident: $type:ty),*) => $value:expr;)* }) => {
        impl $name {$(
            #[inline]
            pub fn $function($($field: <$type as super::shell::Field>::Given<'_>),*) -> $made {
                $(let $field: $type = super::shell::Field::of($field);)*
                $value
            }
        )*}
    };
}

pub(super) use {as_given, constructors, shell};
