//! The types that have a value in a rule: numbers, texts, `bool` and node indexes, also behind `&` and `Option`.

use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

use super::kinds::{Any, Number, Text, Truth};
use super::spaces::{NUMBERS, TEXTS, TRUTHS};
use crate::structure::{Name, Scalar};

/// What a field holds, whatever its type. A key is a whole number here.
#[derive(Clone, Debug)]
pub enum Item<'t> {
    Scalar(Scalar),
    Text(Cow<'t, str>),
}

impl Name for Item<'_> {
    fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Text(text) => Cow::Borrowed(text),
            Self::Scalar(Scalar::Empty) => "".into(),
            Self::Scalar(Scalar::Whole(it)) => it.text(),
            Self::Scalar(Scalar::Large(size, true)) => format!("-{size}").into(),
            Self::Scalar(Scalar::Large(it, false)) => it.text(),
            Self::Scalar(Scalar::Double(it)) => it.text(),
            Self::Scalar(Scalar::Single(it)) => it.text(),
            Self::Scalar(Scalar::Truth(it)) => it.text(),
        }
    }

    #[inline]
    fn scalar(&self) -> Option<Scalar> {
        if let Self::Scalar(scalar) = self { Some(*scalar) } else { None }
    }
}

impl Item<'_> {
    #[inline]
    pub fn whole(number: i64) -> Self {
        Self::Scalar(Scalar::Whole(number))
    }
}

pub trait Plain {
    type Kind;
    /// The type without `&` and `Option`, but for `&str`.
    type Answer<'t>;
    const SPACE: usize;
}

/// A field that is borrowed for `'a` has a text that lasts for `'t`. That may be longer, if it is a reference itself.
pub trait Lend<'a, 't> {
    fn item(&'a self) -> Item<'t>;
}

/// A type that an element can have as an answer.
pub trait Answer<'t>: Sized {
    /// Nothing if the element is of a type with other values.
    fn of(item: Item<'t>) -> Option<Self>;
}

/// Says that a field has numbers of the type `A`, in a way that lets Rust infer that of `vec![1, 2]` from the answers.
pub trait Holds<A> {}

pub trait Primitive {}

impl<A: Primitive> Holds<A> for A {}
impl<A: Primitive> Holds<A> for &A {}
impl<A: Primitive> Holds<A> for Option<A> {}

macro_rules! scalars {
    ($($type:ty),*: $kind:ty, $space:expr, |$scalar:ident| $answer:expr) => {$(
        impl Plain for $type {
            type Kind = $kind;
            type Answer<'t> = Self;
            const SPACE: usize = $space;
        }

        impl Primitive for $type {}

        impl<'t> Lend<'_, 't> for $type {
            #[inline]
            fn item(&self) -> Item<'t> {
                Item::Scalar(self.scalar().unwrap_or(Scalar::Empty))
            }
        }

        impl Answer<'_> for $type {
            #[inline]
            fn of(item: Item<'_>) -> Option<Self> {
                item.scalar().and_then(|$scalar| $answer)
            }
        }
    )*};
}

scalars!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize: Number, NUMBERS, |it| it.whole());
scalars!(f32, f64: Number, NUMBERS, |it| match it {
    Scalar::Double(number) => Some(number as Self),
    _ => it.whole::<i128>().map(|number| number as Self),
});
scalars!(bool: Truth, TRUTHS, |it| Some(it == Scalar::Truth(true)));

macro_rules! texts {
    ($($type:ty => $answer:ty),*) => {$(
        impl Plain for $type {
            type Kind = Text;
            type Answer<'t> = $answer;
            const SPACE: usize = TEXTS;
        }

        impl<'a: 't, 't> Lend<'a, 't> for $type {
            #[inline]
            fn item(&'a self) -> Item<'t> {
                Item::Text(self.text())
            }
        }
    )*};
}

texts!(str => &'t str, Cow<'_, str> => Cow<'t, str>, char => Self);
texts!(String => Self, Box<str> => Self, Rc<str> => Self, Arc<str> => Self);

macro_rules! from_text {
    ($($type:ty),*: |$text:ident| $answer:expr) => {$(
        impl<'t> Answer<'t> for $type {
            #[inline]
            fn of(item: Item<'t>) -> Option<Self> {
                if let Item::Text($text) = item { $answer } else { None }
            }
        }
    )*};
}

from_text!(String, Box<str>, Rc<str>, Arc<str>: |text| Some(text.into()));
from_text!(Cow<'t, str>: |text| Some(text));
from_text!(&'t str: |text| if let Cow::Borrowed(text) = text { Some(text) } else { None });
from_text!(char: |text| text.parse().ok());

impl<T: Plain + ?Sized> Plain for &T {
    type Kind = T::Kind;
    type Answer<'t> = T::Answer<'t>;
    const SPACE: usize = T::SPACE;
}

impl<'x, 't, T: Lend<'x, 't> + ?Sized> Lend<'_, 't> for &'x T {
    #[inline]
    fn item(&self) -> Item<'t> {
        T::item(*self)
    }
}

impl<T: Plain> Plain for Option<T> {
    type Kind = T::Kind;
    type Answer<'t> = T::Answer<'t>;
    const SPACE: usize = T::SPACE;
}

impl<'a, 't, T: Lend<'a, 't>> Lend<'a, 't> for Option<T> {
    #[inline]
    fn item(&'a self) -> Item<'t> {
        self.as_ref().map_or(Item::Scalar(Scalar::Empty), T::item)
    }
}

#[cfg(feature = "petgraph")]
mod nodes {
    use petgraph::graph::{IndexType, NodeIndex};

    use super::{Answer, Item, Lend, Name, Plain};

    impl<Ix: IndexType> Plain for NodeIndex<Ix> {
        type Kind = crate::given::kinds::Node;
        type Answer<'t> = Self;
        const SPACE: usize = crate::given::spaces::NODES;
    }

    impl<'t, Ix: IndexType> Lend<'_, 't> for NodeIndex<Ix> {
        fn item(&self) -> Item<'t> {
            self.index().item()
        }
    }

    impl<Ix: IndexType> Answer<'_> for NodeIndex<Ix> {
        fn of(item: Item<'_>) -> Option<Self> {
            let index = item.scalar()?.whole()?;
            Some(Self::new(index)).filter(|node| node.index() == index)
        }
    }
}

/// The items of a collection that has none.
#[derive(Clone, Copy, Debug)]
pub struct Nothing;

impl Plain for Nothing {
    type Kind = Any;
    type Answer<'t> = Self;
    const SPACE: usize = NUMBERS;
}

impl<'t> Lend<'_, 't> for Nothing {
    fn item(&self) -> Item<'t> {
        Item::Scalar(Scalar::Empty)
    }
}

impl Answer<'_> for Nothing {
    fn of(_: Item<'_>) -> Option<Self> {
        None
    }
}
