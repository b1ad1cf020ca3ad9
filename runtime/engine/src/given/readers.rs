//! Takes the type of a field, a position or a parameter, and gives a reader for it.

use std::any::type_name;
use std::cell::RefCell;
use std::hash::Hash;
use std::marker::PhantomData;
use std::rc::Rc;

use fo_check_base::{Error, Result};

use super::kinds::{Key, Kinds, Unfit};
use super::plain::{Answer, Holds, Item, Lend, Nothing, Plain};
use super::{Probe, Reading, choose};
use crate::structure::interner::Interner;
use crate::structure::{Name, Scalar};

pub trait Reader {
    type Field;
    type Kind;
}

type Meeting<A, K, G> = Kinds<(<A as Reader>::Kind, K), <A as Reader>::Field, G>;

/// The kinds of two readers that meet.
pub fn kinds<A: Reader, B: Reader>(_: &A, _: &B) -> Meeting<A, B::Kind, B::Field> {
    Kinds(PhantomData)
}

/// The kind of a reader, and what is wanted of it.
pub fn wanted<W, A: Reader>(_: &A) -> Meeting<A, W, ()> {
    Kinds(PhantomData)
}

/// Reads a plain type `F`, and gives answers of the type `A`.
pub struct Values<F, A>(PhantomData<(F, A)>);

impl<F: Plain, A> Reader for Values<F, A> {
    type Field = F;
    type Kind = F::Kind;
}

impl<F: Plain, A> Values<F, A> {
    pub fn space(&self) -> usize {
        F::SPACE
    }

    #[inline]
    pub fn item<'a, 't>(&self, field: &'a F) -> Item<'t>
    where
        F: Lend<'a, 't>,
    {
        field.item()
    }

    pub fn answer<'t>(&self, reading: &Reading<'t>, element: u32) -> Result<A>
    where
        A: Answer<'t>,
    {
        let item = || reading.item(F::SPACE, element);
        A::of(item()).ok_or_else(|| misfit(&item(), type_name::<A>()))
    }
}

#[cold]
fn misfit(item: &Item<'_>, name: &str) -> Error {
    let text = item.text();
    let text = fo_check_text::printable(&text);
    Error::input(format!("the element `{text}` of another argument does not fit the type `{name}`"))
}

/// Reads a type `F` that holds a key `K`, and gives answers of the type `A`.
pub struct Keys<'a, 't, F, K: ?Sized, A> {
    key: fn(&'a F) -> Option<&'t K>,
    space: usize,
    known: Rc<RefCell<Interner<&'t K>>>,
    answer: PhantomData<A>,
}

impl<F, K: ?Sized, A> Reader for Keys<'_, '_, F, K, A> {
    type Field = F;
    type Kind = Key<K>;
}

/// A key as an answer.
pub trait Own<'t, K: ?Sized> {
    fn own(key: &'t K) -> Self;
}

impl<K: Clone> Own<'_, K> for K {
    fn own(key: &K) -> K {
        key.clone()
    }
}

impl<'t, K: ?Sized> Own<'t, K> for &'t K {
    fn own(key: &'t K) -> Self {
        key
    }
}

impl<'a, 't, F, K: Hash + Eq + ?Sized, A> Keys<'a, 't, F, K, A> {
    fn new(space: usize, key: fn(&'a F) -> Option<&'t K>) -> Self {
        Self { key, space, known: Rc::default(), answer: PhantomData }
    }

    pub fn space(&self) -> usize {
        self.space
    }

    pub fn item<'i>(&self, field: &'a F) -> Item<'i> {
        let code = (self.key)(field).map(|key| self.known.borrow_mut().intern(key));
        code.map_or(Item::Scalar(Scalar::Empty), |code| Item::whole(code.into()))
    }

    pub fn answer(&self, reading: &Reading<'_>, element: u32) -> Result<A>
    where
        A: Own<'t, K>,
    {
        Ok(A::own(self.known.borrow().get(reading.number(element))))
    }
}

/// Stands for the reader of a type that has none, until the error.
pub struct Refused<F>(PhantomData<F>);

impl<F> Reader for Refused<F> {
    type Field = F;
    type Kind = Unfit;
}

impl<F> Refused<F> {
    pub fn space(&self) -> usize {
        Nothing::SPACE
    }

    pub fn item<'t>(&self, _: &F) -> Item<'t> {
        Nothing.item()
    }

    pub fn answer(&self, _: &Reading<'_>, _: u32) -> Result<F> {
        unreachable!("a program with this reader does not compile")
    }
}

/// Two readers that have read nothing yet.
pub struct Both<'r, A, B>(pub &'r A, pub &'r mut B);

impl<'t, F, G, K: ?Sized, A, B> Both<'_, Keys<'_, 't, F, K, A>, Keys<'_, 't, G, K, B>> {
    /// Keys of one type share their codes and their elements.
    pub fn fo_check_share(&mut self) {
        (self.1.space, self.1.known) = (self.0.space, Rc::clone(&self.0.known));
    }
}

pub trait Apart {
    fn fo_check_share(&mut self) {}
}

impl<A, B> Apart for Both<'_, A, B> {}

choose! {
    OfNumber<F, A> for &&&&&&Probe<F> where [F: Holds<A>] {
        fn fo_check_reader(_space: usize) -> Values<F, A> => Values(PhantomData)
    }
    OfPlain<F> for &&&&&Probe<F> where [F: Plain] {
        fn fo_check_reader['t](_space: usize) -> Values<F, F::Answer<'t>> => Values(PhantomData)
    }
    OfSomeReference<'x, K> for &&&&Probe<Option<&'x K>> where [K: Hash + Eq + ?Sized + 'x] {
        fn fo_check_reader['a, 't](space: usize) -> Keys<'a, 't, Option<&'x K>, K, &'t K> where ['x: 't] => {
            Keys::new(space, |field| *field)
        }
    }
    OfSomeKey<K> for &&&Probe<Option<K>> where [K: Hash + Eq] {
        fn fo_check_reader['a: 't, 't](space: usize) -> Keys<'a, 't, Option<K>, K, K> => {
            Keys::new(space, |field| field.as_ref())
        }
    }
    OfReference<'x, K> for &&Probe<&'x K> where [K: Hash + Eq + ?Sized + 'x] {
        fn fo_check_reader['a, 't](space: usize) -> Keys<'a, 't, &'x K, K, &'t K> where ['x: 't] => {
            Keys::new(space, |field| Some(*field))
        }
    }
    OfKey<K> for &Probe<K> where [K: Hash + Eq] {
        fn fo_check_reader['a: 't, 't](space: usize) -> Keys<'a, 't, K, K, K> => Keys::new(space, Some)
    }
    OfOther<F> for Probe<F> where [] {
        fn fo_check_reader(_space: usize) -> Refused<F> => Refused(PhantomData)
    }
}
