//! The Rust values that a structure's builder takes as tuples.

use fo_check_base::Result;

use super::Name;

/// A tuple of a relation: one [`Name`], an array of them, a Rust tuple of up to eight, or a
/// reference to any of these.
pub trait Tuple: sealed::Cells {}

impl<T: sealed::Cells> Tuple for T {}

/// The names in a tuple.
pub fn names_of(tuple: &impl Tuple) -> Vec<String> {
    let mut names = Vec::new();
    let _ = tuple.each(&mut |name| {
        names.push(name.text().into());
        Ok(())
    });
    names
}

mod sealed {
    use super::{Name, Result};

    pub type Visit<'a> = &'a mut dyn FnMut(&dyn Name) -> Result<()>;

    pub trait Cells {
        const ARITY: usize;
        fn each(&self, visit: Visit<'_>) -> Result<()>;
    }

    impl<N: Name> Cells for N {
        const ARITY: usize = 1;
        fn each(&self, visit: Visit<'_>) -> Result<()> {
            visit(self)
        }
    }

    impl Cells for () {
        const ARITY: usize = 0;
        fn each(&self, _: Visit<'_>) -> Result<()> {
            Ok(())
        }
    }

    impl<N: Name, const ARITY: usize> Cells for [N; ARITY] {
        const ARITY: usize = ARITY;
        fn each(&self, visit: Visit<'_>) -> Result<()> {
            self.iter().try_for_each(|name| visit(name))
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
                    $(visit(&self.$index)?;)+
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
