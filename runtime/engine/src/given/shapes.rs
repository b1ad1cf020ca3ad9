//! Takes a row of a relation, and gives its positions.

use std::marker::PhantomData;

use super::plain::Nothing;
use super::{Probe, choose};

#[diagnostic::on_unimplemented(
    message = "this has arity {N} in the rule, but its items are `{Self}`",
    label = "expected tuples or arrays of length {N}",
    note = "write `_` for a position that does not matter",
    note = "the fields of a struct go by name, as in `orders(client: c)` or `exists o in orders. o.total > 5`"
)]
pub trait Tuple<const N: usize> {}

pub trait At<const I: usize> {
    type Out;
    fn at(&self) -> &Self::Out;
}

/// A tuple or an array whose positions all have one type.
pub trait Even {
    type Out;
    const ARITY: usize;
    fn nth(&self, at: usize) -> &Self::Out;
}

/// A tuple of several positions.
pub trait Wide {}

#[diagnostic::on_unimplemented(
    message = "this has arity 1 in the rule, but its items are `{Self}`",
    label = "expected single values",
    note = "write `_` for a position that does not matter",
    note = "a tuple is one element only if another argument has it at a position or in a field"
)]
pub trait Single {}

#[diagnostic::on_unimplemented(
    message = "no atom of the rule gives this an arity, and its items `{Self}` have several types",
    label = "expected single values, or tuples of one type",
    note = "leave it out, or name it in an atom, as in `def link(a,b) := R(a,b);`"
)]
pub trait Uniform {}

macro_rules! tuples {
    ($($arity:literal: $all:tt)*) => {$(
        tuples!(@whole $arity $all);
    )*};
    (@whole $arity:literal ($($kind:ident $index:tt)*)) => {
        #[diagnostic::do_not_recommend]
        impl<$($kind),*> Tuple<$arity> for ($($kind,)*) {}

        impl<$($kind),*> Wide for ($($kind,)*) {}

        impl<T> Even for ($(tuples!(@same $kind T),)*) {
            type Out = T;
            const ARITY: usize = $arity;
            fn nth(&self, at: usize) -> &T {
                [$(&self.$index),*][at]
            }
        }

        tuples!(@each ($($kind)*) $($kind $index)*);
    };
    (@same $kind:ident $type:ty) => { $type };
    (@each $all:tt $($kind:ident $index:tt)*) => { $(tuples!(@one $all $kind $index);)* };
    (@one ($($all:ident)*) $kind:ident $index:tt) => {
        impl<$($all),*> At<$index> for ($($all,)*) {
            type Out = $kind;
            fn at(&self) -> &$kind {
                &self.$index
            }
        }
    };
}

tuples! {
    2: (A 0 B 1)
    3: (A 0 B 1 C 2)
    4: (A 0 B 1 C 2 D 3)
    5: (A 0 B 1 C 2 D 3 E 4)
    6: (A 0 B 1 C 2 D 3 E 4 F 5)
    7: (A 0 B 1 C 2 D 3 E 4 F 5 G 6)
    8: (A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7)
}

#[diagnostic::do_not_recommend]
impl Tuple<0> for () {}

#[diagnostic::do_not_recommend]
impl<T, const N: usize> Tuple<N> for [T; N] {}

impl<T, const N: usize, const I: usize> At<I> for [T; N] {
    type Out = T;
    fn at(&self) -> &T {
        &self[I]
    }
}

impl<T, const N: usize> Even for [T; N] {
    type Out = T;
    const ARITY: usize = N;
    fn nth(&self, at: usize) -> &T {
        &self[at]
    }
}

#[diagnostic::do_not_recommend]
impl<T: Tuple<N>, const N: usize> Tuple<N> for &T {}

impl<T: Wide> Wide for &T {}

impl<T: At<I>, const I: usize> At<I> for &T {
    type Out = T::Out;
    fn at(&self) -> &T::Out {
        T::at(self)
    }
}

impl<T: Even> Even for &T {
    type Out = T::Out;
    const ARITY: usize = T::ARITY;
    fn nth(&self, at: usize) -> &T::Out {
        T::nth(self, at)
    }
}

#[diagnostic::do_not_recommend]
impl<const N: usize> Tuple<N> for Nothing {}

impl<const I: usize> At<I> for Nothing {
    type Out = Self;
    fn at(&self) -> &Self {
        self
    }
}

/// Rows that should have this arity.
pub struct Arity<T, const N: usize>(PhantomData<T>);

impl<T> Probe<T> {
    pub fn arity<const N: usize>(&self) -> Arity<T, N> {
        Arity(PhantomData)
    }
}

/// Reads the positions of a tuple.
#[derive(Clone, Copy)]
pub struct Positions;

impl Positions {
    pub fn at<T: At<I>, const I: usize>(self, row: &T) -> &T::Out {
        row.at()
    }

    pub fn arity<T: Even>(self, _: &Probe<T>) -> usize {
        T::ARITY
    }

    pub fn nth<T: Even>(self, row: &T, at: usize) -> &T::Out {
        row.nth(at)
    }
}

/// Reads a row as its only position.
#[derive(Clone, Copy)]
pub struct Alone;

impl Alone {
    pub fn arity<T>(self, _: &Probe<T>) -> usize {
        1
    }

    pub fn nth<T>(self, row: &T, _: usize) -> &T {
        row
    }
}

/// Stands in after an error, so that no other follows from it.
#[derive(Clone, Copy)]
pub struct Misfit;

impl Misfit {
    pub fn at<T, const I: usize>(self, _: &T) -> &Nothing {
        &Nothing
    }
}

impl<T: Tuple<N>, const N: usize> Arity<T, N> {
    pub fn fo_check_shape(&self) -> Positions {
        Positions
    }
}

pub trait OtherArity<T, const N: usize> {
    fn fo_check_shape(&self) -> Misfit
    where
        T: Tuple<N>,
    {
        Misfit
    }
}

impl<T, const N: usize> OtherArity<T, N> for Arity<T, N> {}

choose! {
    IsWide<T> for &Probe<T> where [T: Wide] {
        fn fo_check_single() -> () where [T: Single] => ()
    }
    IsSingle<T> for Probe<T> where [] {
        fn fo_check_single() -> () => ()
    }

    IsEven<T> for &&Probe<T> where [T: Even] {
        fn fo_check_even() -> Positions => Positions
    }
    IsUneven<T> for &Probe<T> where [T: Wide] {
        fn fo_check_even() -> Alone where [T: Uniform] => Alone
    }
    IsAlone<T> for Probe<T> where [] {
        fn fo_check_even() -> Alone => Alone
    }
}
