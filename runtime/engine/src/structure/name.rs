//! The Rust values that name elements, fill cells and set parameters.

use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

/// What can name an element, fill a cell or set a parameter: a string, a character, a number, a `bool`, or with the
/// feature `petgraph` a node's index. `7` and `"7"` are one element, and `None` is an empty cell.
pub trait Name {
    /// The name as text.
    fn text(&self) -> Cow<'_, str>;

    /// The same with its type, unless it is a text.
    #[doc(hidden)]
    fn scalar(&self) -> Option<Scalar> {
        None
    }
}

/// A value that is no text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scalar {
    Empty,
    Whole(i64),
    /// A whole number that is larger: its size, and whether it is negative.
    Large(u128, bool),
    Double(f64),
    Single(f32),
    Truth(bool),
}

impl Scalar {
    /// NaN is none, but an empty cell.
    pub fn is_number(self) -> bool {
        !self.is_empty() && !matches!(self, Self::Truth(_))
    }

    pub fn is_empty(self) -> bool {
        match self {
            Self::Double(number) => number.is_nan(),
            Self::Single(number) => number.is_nan(),
            _ => self == Self::Empty,
        }
    }

    /// The number, if it is whole and fits.
    pub fn whole<T: TryFrom<i128> + TryFrom<u128>>(self) -> Option<T> {
        match self {
            Self::Whole(number) => i128::from(number).try_into().ok(),
            Self::Large(size, true) => 0i128.checked_sub_unsigned(size)?.try_into().ok(),
            Self::Large(size, false) => size.try_into().ok(),
            _ => None,
        }
    }

    /// The whole number that a text spells in the one usual way.
    pub fn read_whole(text: &str) -> Option<Self> {
        let digits = text.strip_prefix('-').unwrap_or(text);
        let is_usual = text == "0" || digits.starts_with(|c| matches!(c, '1'..='9'));
        let large = Self::Large(digits.parse().ok().filter(|_| is_usual)?, digits != text);
        Some(large.whole().map_or(large, Self::Whole))
    }
}

impl<N: Name + ?Sized> Name for &N {
    fn text(&self) -> Cow<'_, str> {
        (**self).text()
    }

    #[inline]
    fn scalar(&self) -> Option<Scalar> {
        (**self).scalar()
    }
}

impl<N: Name> Name for Option<N> {
    fn text(&self) -> Cow<'_, str> {
        self.as_ref().map(N::text).unwrap_or_default()
    }

    #[inline]
    fn scalar(&self) -> Option<Scalar> {
        self.as_ref().map_or(Some(Scalar::Empty), N::scalar)
    }
}

macro_rules! names {
    ($($kind:ty),*: |$it:ident| $text:expr, $scalar:expr) => {$(
        impl Name for $kind {
            #[inline]
            fn text(&self) -> Cow<'_, str> {
                let $it = self;
                $text
            }

            #[inline]
            #[allow(unused_variables, reason = "a text has no scalar")]
            fn scalar(&self) -> Option<Scalar> {
                let $it = self;
                $scalar
            }
        }
    )*};
}

names!(str, String, Box<str>, Rc<str>, Arc<str>, Cow<'_, str>: |it| Cow::Borrowed(it), None);
names!(char: |it| it.to_string().into(), None);
names!(bool: |it| it.to_string().into(), Some(Scalar::Truth(*it)));
names!(u8, u16, u32, u64, usize: |it| it.to_string().into(), Some(unsigned(*it as u128)));
names!(i8, i16, i32, i64, isize: |it| it.to_string().into(), Some(signed(*it as i128)));
names!(u128: |it| it.to_string().into(), Some(unsigned(*it)));
names!(i128: |it| it.to_string().into(), Some(signed(*it)));
names!(f64: |it| float(format!("{it:?}")), Some(Scalar::Double(*it)));
names!(f32: |it| float(format!("{it:?}")), Some(Scalar::Single(*it)));

#[inline]
fn unsigned(number: u128) -> Scalar {
    number.try_into().map_or(Scalar::Large(number, false), Scalar::Whole)
}

#[inline]
fn signed(number: i128) -> Scalar {
    number.try_into().map_or(Scalar::Large(number.unsigned_abs(), number < 0), Scalar::Whole)
}

/// A float as a typed column writes it, given how Rust does. Only their exponents and NaN differ.
fn float(text: String) -> Cow<'static, str> {
    match text.split_once('e') {
        _ if text == "NaN" => "".into(),
        Some((digits, power)) => format!("{digits}e{:+03}", power.parse().unwrap_or(0)).into(),
        None => text.into(),
    }
}

#[cfg(feature = "petgraph")]
impl<Ix: petgraph::graph::IndexType> Name for petgraph::graph::NodeIndex<Ix> {
    fn text(&self) -> Cow<'_, str> {
        self.index().to_string().into()
    }

    #[inline]
    fn scalar(&self) -> Option<Scalar> {
        self.index().scalar()
    }
}
