//! The Rust values that a structure's builder takes as names and as tuples.

use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

use fo_check_base::Result;

/// What can name an element: a string, a character or an integer. `7` and `"7"` are one element.
pub trait Name {
    /// The name as text.
    fn text(&self) -> Cow<'_, str>;
}

impl<N: Name + ?Sized> Name for &N {
    fn text(&self) -> Cow<'_, str> {
        (**self).text()
    }
}

macro_rules! names {
    ($text:expr; $($kind:ty),*) => {$(
        impl Name for $kind {
            fn text(&self) -> Cow<'_, str> {
                $text(self)
            }
        }
    )*};
}

names!(Cow::<str>::Borrowed; str, String, Box<str>, Rc<str>, Arc<str>, Cow<'_, str>);
names!(displayed; char, u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);

fn displayed(name: &impl ToString) -> Cow<'static, str> {
    Cow::Owned(name.to_string())
}

/// A tuple of a relation: one [`Name`], an array of them, a Rust tuple of up to eight, or a
/// reference to any of these.
pub trait Tuple: sealed::Cells {}

impl<T: sealed::Cells> Tuple for T {}

/// The names in a tuple.
pub fn names_of(tuple: &impl Tuple) -> Vec<String> {
    let mut names = Vec::new();
    let _ = tuple.each(&mut |name| {
        names.push(name.into());
        Ok(())
    });
    names
}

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

    impl<N: Name, const ARITY: usize> Cells for &[N; ARITY] {
        const ARITY: usize = ARITY;
        fn each(&self, visit: Visit<'_>) -> Result<()> {
            (**self).each(visit)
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

            impl<$($kind: Name),+> Cells for &($($kind,)+) {
                const ARITY: usize = [$($index),+].len();
                fn each(&self, visit: Visit<'_>) -> Result<()> {
                    (**self).each(visit)
                }
            }
        )*};
    }

    tuples! {
        (A 0) (A 0 B 1) (A 0 B 1 C 2) (A 0 B 1 C 2 D 3) (A 0 B 1 C 2 D 3 E 4)
        (A 0 B 1 C 2 D 3 E 4 F 5) (A 0 B 1 C 2 D 3 E 4 F 5 G 6) (A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7)
    }
}
