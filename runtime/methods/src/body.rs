//! A method's argument that is a program: as the planner wrote it, or compiled to Rust.

#[cfg(feature = "run")]
use fo_check_base::{Error, ErrorKind};
use fo_check_plan::{Argument, Code, Field};

/// One of the plan's small languages.
pub trait Language: Clone {
    /// The function that the emitter makes of a program in it.
    type Compiled: Copy + Send + Sync;

    fn code(&self) -> Code<'_>;
}

#[derive(Clone, Default)]
pub enum Body<L: Language> {
    #[default]
    Missing,
    Planned(Box<L>),
    Compiled(L::Compiled),
}

impl<L: Language> Body<L> {
    pub fn planned(program: L) -> Self {
        Self::Planned(Box::new(program))
    }

    /// The error for a body that this build cannot run.
    #[cfg(feature = "run")]
    pub(crate) fn not_compiled(&self) -> Error {
        Error::new(ErrorKind::Mismatch, "this plan is not compiled, and there is no interpreter")
    }
}

impl<L: Language> Field for Body<L> {
    type Given<'a> = L::Compiled;

    fn from_given(given: L::Compiled) -> Self {
        Self::Compiled(given)
    }

    fn argument(&self) -> Argument<'_> {
        match self {
            Self::Planned(program) => Argument::Code(program.code()),
            _ => Argument::Absent,
        }
    }
}

/// Makes a [`Language`] of a variant of [`Code`], with the type of its compiled form.
macro_rules! language {
    ($name:ident, $compiled:ty) => {
        impl $crate::body::Language for $name {
            #[cfg(feature = "run")]
            type Compiled = $compiled;
            #[cfg(not(feature = "run"))]
            type Compiled = std::convert::Infallible;

            fn code(&self) -> fo_check_plan::Code<'_> {
                fo_check_plan::Code::$name(self)
            }
        }
    };
}

pub(crate) use language;
