//! A program's own data, as the expansions of `fo_assert!` and `fo_find!` hand it over. Only they call this.
//!
//! | module | job |
//! |---|---|
//! | `arguments` | an argument as rows |
//! | `shapes` | a row as a tuple |
//! | `plain`, `readers` | a field as an [`Item`], and an element as an answer |
//! | `kinds` | which types may meet in a rule |
//! | `spaces` | items as codes, and codes as elements |
//! | `reading`, `data` | the structure that these make |
//! | `running` | tests, answers and counterexamples |
//!
//! Most functions are inline, so that a program that calls neither macro does not build them.
//!
//! A macro knows no types, so method calls choose by them. Several traits have a method of one name, each for the
//! receiver behind another number of `&`. Rust takes the first whose bounds hold, from the most `&` to the fewest.

mod arguments;
mod data;
mod kinds;
mod plain;
mod readers;
mod reading;
mod running;
mod shapes;
mod spaces;

use std::marker::PhantomData;

pub use arguments::Anything;
pub use data::{Given, Part};
pub use kinds::{Kinds, Meets, want};
pub use plain::Item;
pub use readers::{Both, kinds, wanted};
pub use reading::Reading;
pub use running::Shown;
pub use spaces::OWN_SPACES;

pub use crate::file::Stored;

/// The traits whose methods choose by a type.
pub mod choices {
    pub use std::iter::Iterator as _;

    pub use super::arguments::choices::*;
    pub use super::readers::Apart as _;
    pub use super::readers::choices::*;
    pub use super::running::Opaque as _;
    pub use super::shapes::OtherArity as _;
    pub use super::shapes::choices::*;
}

/// A type, for a method call to choose by.
pub struct Probe<T: ?Sized>(PhantomData<T>);

pub fn probe<T>(_: &T) -> Probe<T> {
    Probe(PhantomData)
}

/// Declares some of the [`choices`], each as a trait with one implementation.
macro_rules! choose {
    ($(
        $(#[$attribute:meta])*
        $name:ident<$($generic:tt),*> for $receiver:ty where [$($bound:tt)*] {
            fn $method:ident $([$($own:tt)*])? ($($argument:tt: $type:ty),*) -> $result:ty
            $(where [$($needed:tt)*])? => $body:expr
        }
    )*) => {
        $(
            $(#[$attribute])*
            pub trait $name<$($generic),*> where $($bound)* {
                fn $method<$($($own)*)?>(&self, $($argument: $type),*) -> $result $(where $($needed)*)? {
                    $body
                }
            }

            $(#[$attribute])*
            impl<$($generic),*> $name<$($generic),*> for $receiver where $($bound)* {}
        )*

        pub mod choices {
            $($(#[$attribute])* pub use super::$name as _;)*
        }
    };
}

use choose;
