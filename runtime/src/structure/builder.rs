//! Structures from a program's own iterators.

use std::borrow::Cow;

use super::{Draft, Structure};
use crate::error::{Error, Result};
use crate::text::printable;

/// Collects tuples into a [`Structure`]; see [`Structure::builder`].
///
/// The first mistake, such as one relation with two arities, is reported by [`Builder::build`].
#[must_use]
pub struct Builder(pub(crate) Result<Draft>);

impl Default for Builder {
    fn default() -> Self {
        Self(Ok(Draft::default()))
    }
}

impl Builder {
    /// Adds elements that need not occur in any tuple.
    pub fn elements(self, names: impl IntoIterator<Item = impl Name>) -> Self {
        self.change(|draft| names.into_iter().try_for_each(|n| draft.element(&n.text()).map(drop)))
    }

    /// Adds tuples to a relation, which exists from now on even if there are none.
    pub fn relation<T: Tuple>(self, name: &str, tuples: impl IntoIterator<Item = T>) -> Self {
        self.change(|draft| {
            let (table, mut row) = (draft.table(name, Some(T::ARITY))?, Vec::new());
            for tuple in tuples {
                row.clear();
                tuple.each(&mut |name| draft.element(name).map(|element| row.push(element)))?;
                draft.push(table, &row);
            }
            Ok(())
        })
    }

    /// Adds pairs to a binary relation in both directions.
    pub fn symmetric<N: Name>(self, name: &str, pairs: impl IntoIterator<Item = (N, N)>) -> Self {
        self.change(|draft| {
            let table = draft.table(name, Some(2))?;
            for (a, b) in pairs {
                let (a, b) = (draft.element(&a.text())?, draft.element(&b.text())?);
                draft.push(table, &[a, b]);
                draft.push(table, &[b, a]);
            }
            Ok(())
        })
    }

    /// Adds rows to a relation with named columns, whose number need not be known in advance.
    /// `None` is an empty cell.
    pub fn table<N: Name>(
        self,
        name: &str,
        columns: impl IntoIterator<Item = impl AsRef<str>>,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = Option<N>>>,
    ) -> Self {
        self.change(|draft| {
            let columns: Vec<String> = columns.into_iter().map(|c| c.as_ref().into()).collect();
            let (arity, mut row) = (columns.len(), Vec::new());
            let table = draft.table(name, Some(arity))?;
            draft.columns(table, columns)?;
            for (index, cells) in rows.into_iter().enumerate() {
                row.clear();
                for cell in cells {
                    row.push(cell.map_or(Ok(super::EMPTY), |n| draft.element(&n.text()))?);
                }
                if row.len() != arity {
                    return Err(Error::input(format!(
                        "row {} of `{}` has {} cells, but there are {arity} columns",
                        index + 1,
                        printable(name),
                        row.len()
                    )));
                }
                draft.push(table, &row);
            }
            Ok(())
        })
    }

    /// Indexes the tuples, or reports the first mistake.
    pub fn build(self) -> Result<Structure> {
        self.0?.finish()
    }

    pub(crate) fn change(self, change: impl FnOnce(&mut Draft) -> Result<()>) -> Self {
        Self(self.0.and_then(|mut draft| change(&mut draft).map(|()| draft)))
    }
}

/// What can name an element: a string, a character or an integer. `7` and `"7"` are one element.
pub trait Name {
    /// The name as text.
    fn text(&self) -> Cow<'_, str>;
}

impl Name for str {
    fn text(&self) -> Cow<'_, str> {
        Cow::Borrowed(self)
    }
}

impl Name for String {
    fn text(&self) -> Cow<'_, str> {
        Cow::Borrowed(self)
    }
}

impl<N: Name + ?Sized> Name for &N {
    fn text(&self) -> Cow<'_, str> {
        (**self).text()
    }
}

macro_rules! displayed_names {
    ($($kind:ty)*) => {$(
        impl Name for $kind {
            fn text(&self) -> Cow<'_, str> {
                Cow::Owned(self.to_string())
            }
        }
    )*};
}

displayed_names!(char u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

/// A tuple of a relation: one [`Name`], an array of them, or a Rust tuple of up to eight.
pub trait Tuple: sealed::Cells {}

impl<T: sealed::Cells> Tuple for T {}

mod sealed {
    use super::{Name, Result};

    pub type Visit<'a> = &'a mut dyn FnMut(&str) -> Result<()>;

    pub trait Cells {
        const ARITY: usize;
        fn each(&self, visit: Visit<'_>) -> Result<()>;
    }

    impl<N: Name> Cells for N {
        const ARITY: usize = 1;
        fn each(&self, visit: Visit<'_>) -> Result<()> {
            visit(&self.text())
        }
    }

    impl<N: Name, const ARITY: usize> Cells for [N; ARITY] {
        const ARITY: usize = ARITY;
        fn each(&self, visit: Visit<'_>) -> Result<()> {
            self.iter().try_for_each(|name| visit(&name.text()))
        }
    }

    macro_rules! tuples {
        ($(($($kind:ident $index:tt)+))*) => {$(
            impl<$($kind: Name),+> Cells for ($($kind,)+) {
                const ARITY: usize = [$($index),+].len();
                fn each(&self, visit: Visit<'_>) -> Result<()> {
                    $(visit(&self.$index.text())?;)+
                    Ok(())
                }
            }
        )*};
    }

    tuples! {
        (A 0) (A 0 B 1) (A 0 B 1 C 2) (A 0 B 1 C 2 D 3) (A 0 B 1 C 2 D 3 E 4)
        (A 0 B 1 C 2 D 3 E 4 F 5) (A 0 B 1 C 2 D 3 E 4 F 5 G 6) (A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7)
    }
}
