//! A method's arguments as a tree that anyone can walk.
//!
//! From this tree the emitter writes the method's constructor, and the plan learns which steps the
//! method reads. So neither has to know any method.

use crate::code::Code;
use crate::id::StepId;

/// One value that a method was given.
#[derive(Debug)]
pub enum Argument<'a> {
    /// The default, which need not be written.
    Absent,
    Flag(bool),
    Number(u64),
    Text(&'a str),
    Step(StepId),
    List(Vec<Argument<'a>>),
    Tuple(Vec<Argument<'a>>),
    /// A constant, by its path.
    Named(&'static str),
    /// A constructor, by its path, with what it is given.
    Call(&'static str, Vec<Argument<'a>>),
    /// A type made by `new`, and then a call for each field.
    Record(&'static str, Vec<(&'static str, Argument<'a>)>),
    /// What becomes a function of its own.
    Code(Code<'a>),
}

impl Argument<'_> {
    /// The steps in the tree, in order, some perhaps more than once.
    pub fn steps(&self) -> Vec<StepId> {
        match self {
            Self::Step(id) => vec![*id],
            Self::List(all) | Self::Tuple(all) | Self::Call(_, all) => {
                all.iter().flat_map(Self::steps).collect()
            }
            Self::Record(_, fields) => fields.iter().flat_map(|field| field.1.steps()).collect(),
            _ => Vec::new(),
        }
    }
}

/// A type that a method's field can have.
pub trait Field {
    /// What generated code writes for it.
    type Given<'a>;

    fn from_given(given: Self::Given<'_>) -> Self;

    fn argument(&self) -> Argument<'_>;

    /// The same where a default cannot be left out.
    fn in_full(&self) -> Argument<'_> {
        self.argument()
    }
}

/// A struct declared with [`record!`](crate::record).
pub trait Record {
    /// Its type's name.
    fn name(&self) -> &'static str;

    fn fields(&self) -> Vec<(&'static str, Argument<'_>)>;
}

/// Declares a struct that generated code can build by name, as in `Degree::new().count(2)`. A field
/// that is added later leaves older generated files working, with its default.
#[macro_export]
macro_rules! record {
    (
        $(#[$doc:meta])*
        pub struct $name:ident { $($(#[$field_doc:meta])* pub $field:ident: $type:ty,)* }
    ) => {
        $(#[$doc])*
        #[derive(Clone, Default)]
        pub struct $name { $($(#[$field_doc])* pub $field: $type,)* }

        impl $name {
            /// With every field at its default.
            pub fn new() -> Self {
                Self::default()
            }

            $(
                $(#[$field_doc])*
                #[must_use]
                pub fn $field(mut self, given: <$type as $crate::Field>::Given<'_>) -> Self {
                    self.$field = $crate::Field::from_given(given);
                    self
                }
            )*
        }

        impl $crate::Record for $name {
            fn name(&self) -> &'static str {
                stringify!($name)
            }

            fn fields(&self) -> Vec<(&'static str, $crate::Argument<'_>)> {
                vec![$((stringify!($field), $crate::Field::argument(&self.$field))),*]
            }
        }

        $crate::field!($name, |it| {
            $crate::Argument::Record(stringify!($name), $crate::Record::fields(it))
        });
    };
}

/// Declares an enum whose variants generated code builds by functions, as in `Term::cell(0, column(3))`.
#[macro_export]
macro_rules! tree {
    (
        $(#[$doc:meta])*
        pub enum $name:ident {
            $($(#[$variant_doc:meta])* $variant:ident = $function:ident($($field:ident: $type:ty),*),)*
        }
    ) => {
        $(#[$doc])*
        #[derive(Clone)]
        pub enum $name { $($(#[$variant_doc])* $variant($($type),*),)* }

        impl $name {$(
            $(#[$variant_doc])*
            pub fn $function($($field: <$type as $crate::Field>::Given<'_>),*) -> Self {
                Self::$variant($($crate::Field::from_given($field)),*)
            }
        )*}

        $crate::field!($name, |it| match it {$(
            $name::$variant($($field),*) => $crate::Argument::Call(
                concat!(stringify!($name), "::", stringify!($function)),
                vec![$($crate::Field::in_full($field)),*],
            ),
        )*});
    };
}

/// Declares an enum of plain names, of which the first is the default.
#[macro_export]
macro_rules! choices {
    ($(#[$doc:meta])* pub enum $name:ident { $($(#[$variant_doc:meta])* $variant:ident,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name { $($(#[$variant_doc])* $variant,)* }

        impl Default for $name {
            fn default() -> Self {
                [$(Self::$variant),*][0]
            }
        }

        $crate::field!($name, |it| $crate::Argument::Named(match it {
            $($name::$variant => concat!(stringify!($name), "::", stringify!($variant)),)*
        }));
    };
}

/// Makes a [`Field`] of a type that generated code writes as itself.
#[macro_export]
macro_rules! field {
    ($type:ty, |$it:ident| $argument:expr) => {
        impl $crate::Field for $type {
            type Given<'a> = Self;

            fn from_given(given: Self) -> Self {
                given
            }

            fn argument(&self) -> $crate::Argument<'_> {
                let $it = self;
                $argument
            }
        }
    };
}
