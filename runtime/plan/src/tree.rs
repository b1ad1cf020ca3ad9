//! Every part of a plan as a tree that anyone can walk.
//!
//! The emitter writes this tree into generated files, and a [`Reader`] takes it back. From it a plan also
//! learns which steps an operator reads. So none of them has to know any operator.

use crate::body::Code;
use crate::id::StepId;
use crate::reader::Reader;

#[derive(Debug)]
pub enum Tree<'a> {
    /// Nothing, `false` or an empty list. A record leaves such a field out.
    Absent,
    Number(u64),
    Text(&'a str),
    Step(StepId),
    List(Vec<Tree<'a>>),
    /// A variant of an enum, with its fields.
    Node(&'static str, Vec<Tree<'a>>),
    Record(Vec<(&'static str, Tree<'a>)>),
    /// What becomes a Rust function.
    Code(Code<'a>),
}

impl Tree<'_> {
    /// The steps in the tree, in order, some perhaps more than once.
    #[inline]
    pub fn steps(&self) -> Vec<StepId> {
        match self {
            Self::Step(id) => vec![*id],
            Self::List(all) | Self::Node(_, all) => all.iter().flat_map(Self::steps).collect(),
            Self::Record(fields) => fields.iter().flat_map(|field| field.1.steps()).collect(),
            _ => Vec::new(),
        }
    }
}

/// A type that can be a part of a plan.
pub trait Field: Sized {
    /// Records and variants have this inline, so that a runtime that never calls it is built without it.
    fn tree(&self) -> Tree<'_>;

    /// The value whose tree comes next. Callers use [`Reader::value`].
    fn read(reader: &mut Reader<'_>) -> Option<Self>;

    /// Visits the [steps](Tree::steps) of its tree. A run asks for those again and again, so most types build no tree.
    #[inline]
    fn visit_steps(&self, visit: &mut dyn FnMut(StepId)) {
        self.tree().steps().into_iter().for_each(visit);
    }

    fn steps(&self) -> Vec<StepId> {
        let mut steps = Vec::new();
        self.visit_steps(&mut |step| steps.push(step));
        steps
    }
}

/// Declares a struct as a [`Field`].
macro_rules! record {
    (
        $(#[$doc:meta])*
        pub struct $name:ident { $($(#[$field_doc:meta])* pub $field:ident: $type:ty,)* }
    ) => {
        $(#[$doc])*
        #[derive(Clone, Default)]
        pub struct $name { $($(#[$field_doc])* pub $field: $type,)* }

        impl $crate::Field for $name {
            #[inline]
            fn tree(&self) -> $crate::Tree<'_> {
                $crate::Tree::Record(vec![$((stringify!($field), $crate::Field::tree(&self.$field))),*])
            }

            // A program reads only the operators that its rules use.
            #[inline]
            fn read(reader: &mut $crate::Reader<'_>) -> Option<Self> {
                let mut record = Self::default();
                reader.take('{')?;
                while reader.take('}').is_none() {
                    match reader.word()? {
                        $(stringify!($field) => record.$field = reader.value()?,)*
                        _ => return None,
                    }
                }
                Some(record)
            }

            #[inline]
            fn visit_steps(&self, visit: &mut dyn FnMut($crate::StepId)) {
                $($crate::Field::visit_steps(&self.$field, visit);)*
            }
        }
    };
}

/// Declares an enum as a [`Field`]. The names of a variant's fields are for people.
macro_rules! variants {
    (
        $(#[$doc:meta])*
        pub enum $name:ident {
            $($(#[$variant_doc:meta])* $variant:ident $(($($field:ident: $type:ty),*))?,)*
        }
    ) => {
        $(#[$doc])*
        #[derive(Clone)]
        pub enum $name { $($(#[$variant_doc])* $variant $(($($type),*))?,)* }

        impl $crate::Field for $name {
            #[inline]
            fn tree(&self) -> $crate::Tree<'_> {
                match self {$(
                    Self::$variant $(($($field),*))? => {
                        $crate::Tree::Node(stringify!($variant), vec![$($($crate::Field::tree($field)),*)?])
                    }
                )*}
            }

            fn read(reader: &mut $crate::Reader<'_>) -> Option<Self> {
                match reader.word()? {
                    $(stringify!($variant) => {
                        $(reader.take('(')?; $(let $field = reader.value()?;)* reader.take(')')?;)?
                        Some(Self::$variant $(($($field),*))?)
                    })*
                    _ => None,
                }
            }

            #[inline]
            #[allow(unused_variables, reason = "some enums have no fields")]
            fn visit_steps(&self, visit: &mut dyn FnMut($crate::StepId)) {
                match self {$(
                    Self::$variant $(($($field),*))? => { $($($crate::Field::visit_steps($field, visit);)*)? }
                )*}
            }
        }
    };
}

pub(crate) use {record, variants};
