//! A method's arguments as a tree that anyone can walk.
//!
//! From this tree the emitter writes the method's constructor, and the plan learns which steps the
//! method reads. So neither has to know any method.

use crate::code::Code;
use crate::id::{Id, StepId};
use crate::kind::{Choice, Kind};
use crate::view::{Cell, Constant, Mention, Mentioned, Pattern, View};

/// One value that a method was given.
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

field!(bool, |it| if *it { Argument::Flag(true) } else { Argument::Absent });
field!(u32, |it| Argument::Number((*it).into()));
field!(usize, |it| Argument::Number(*it as u64));

field!(Constant, |it| match it {
    Constant::Named(name) => Argument::Call("Constant::named", vec![name.argument()]),
    Constant::Pinned(choice) => {
        Argument::Call("Constant::chosen", vec![Argument::Step(Id::<Choice>::new(*choice).id())])
    }
});

field!(Cell, |it| match it {
    Cell::Column(column) => Argument::Call("Cell::Column", vec![column.argument()]),
    Cell::Is(constant) => Argument::Call("Cell::Is", vec![constant.argument()]),
    Cell::Filled => Argument::Named("Cell::Filled"),
    Cell::Ignored => Argument::Named("Cell::Ignored"),
});

field!(Pattern, |it| {
    let (relation, cells) = (it.relation.argument(), list(&it.cells));
    match it.names.is_empty() {
        true => Argument::Call("Pattern::new", vec![relation, cells]),
        false => Argument::Call("Pattern::named", vec![relation, list(&it.names), cells]),
    }
});

field!(View, |it| Argument::Call("View::new", vec![it.arity.argument(), list(&it.patterns)]));

field!(Mention, |it| {
    let (constructor, what) = match &it.what {
        Mentioned::Atom(atom) => ("Mention::atom", atom.argument()),
        Mentioned::Relation(name) => ("Mention::relation", name.argument()),
        Mentioned::Element(name) => ("Mention::element", name.argument()),
    };
    Argument::Call(constructor, vec![it.line.argument(), it.column.argument(), what])
});

fn list<T: Field>(items: &[T]) -> Argument<'_> {
    Argument::List(items.iter().map(T::argument).collect())
}

impl<K: Kind> Field for Id<K> {
    type Given<'a> = Self;

    fn from_given(given: Self) -> Self {
        given
    }

    fn argument(&self) -> Argument<'_> {
        Argument::Step(self.id())
    }
}

impl Field for String {
    type Given<'a> = &'a str;

    fn from_given(given: &str) -> Self {
        given.into()
    }

    fn argument(&self) -> Argument<'_> {
        Argument::Text(self)
    }
}

impl<T: Field> Field for Option<T> {
    type Given<'a> = T::Given<'a>;

    fn from_given(given: T::Given<'_>) -> Self {
        Some(T::from_given(given))
    }

    fn argument(&self) -> Argument<'_> {
        self.as_ref().map_or(Argument::Absent, T::argument)
    }
}

impl<T: Field + 'static> Field for Vec<T>
where
    for<'a> T::Given<'a>: Clone,
{
    type Given<'a> = &'a [T::Given<'a>];

    fn from_given(given: Self::Given<'_>) -> Self {
        given.iter().cloned().map(T::from_given).collect()
    }

    fn argument(&self) -> Argument<'_> {
        if self.is_empty() { Argument::Absent } else { list(self) }
    }
}

impl<A: Field, B: Field> Field for (A, B) {
    type Given<'a> = (A::Given<'a>, B::Given<'a>);

    fn from_given((a, b): Self::Given<'_>) -> Self {
        (A::from_given(a), B::from_given(b))
    }

    fn argument(&self) -> Argument<'_> {
        Argument::Tuple(vec![self.0.argument(), self.1.argument()])
    }
}
