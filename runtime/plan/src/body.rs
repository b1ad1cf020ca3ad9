//! The parts of a plan that gain from being Rust. The emitter compiles them, and the interpreter walks them.

use std::any::Any;

use crate::automaton::Automatic;
use crate::loops::{Levels, Nest};
use crate::reader::Reader;
use crate::term::Arithmetic;
use crate::tree::{Field, Tree};

/// A function of a generated file. The layer that calls it knows its type.
pub type Native = &'static (dyn Any + Send + Sync);

#[derive(Clone, Default)]
pub enum Body<P> {
    #[default]
    Missing,
    Planned(Box<P>),
    Compiled(Native),
}

impl<P> Body<P> {
    pub fn planned(program: P) -> Self {
        Self::Planned(Box::new(program))
    }

    /// The function, if it is compiled.
    pub fn compiled<F: Any + Copy>(&self) -> Option<F> {
        let Self::Compiled(native) = self else { return None };
        native.downcast_ref().copied()
    }
}

/// A body as the planner wrote it.
#[derive(Clone, Copy)]
pub enum Code<'a> {
    Nest(&'a Nest),
    Levels(&'a Levels),
    Automatic(&'a Automatic),
    Arithmetic(&'a Arithmetic),
}

/// Equal texts mean equal bodies, as the planner shares steps by their trees.
impl std::fmt::Debug for Code<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self::Nest(nest) => write!(f, "{nest:p}"),
            Self::Levels(levels) => write!(f, "{levels:p}"),
            Self::Automatic(formula) => write!(f, "{formula:p}"),
            Self::Arithmetic(term) => term.fmt(f),
        }
    }
}

macro_rules! bodies {
    ($($program:ident)*) => {$(
        impl Field for Body<$program> {
            fn tree(&self) -> Tree<'_> {
                let Self::Planned(program) = self else { return Tree::Absent };
                Tree::Code(Code::$program(program))
            }

            fn read(reader: &mut Reader<'_>) -> Option<Self> {
                let place = usize::read(reader)?;
                reader.code.get(place).map(|&native| Self::Compiled(native))
            }
        }
    )*};
}

bodies!(Nest Levels Automatic Arithmetic);
