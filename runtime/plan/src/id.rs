//! How steps refer to each other. All the steps of a plan share one numbering.

use std::fmt;
use std::marker::PhantomData;

use crate::kind::Kind;

/// A step that gives a `K`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id<K> {
    number: u32,
    kind: PhantomData<K>,
}

/// A step of any kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StepId {
    pub number: u32,
    /// The [name](Kind::NAME) of its kind.
    pub kind: &'static str,
}

impl<K> Id<K> {
    pub const fn new(number: u32) -> Self {
        Self { number, kind: PhantomData }
    }

    pub const fn number(self) -> u32 {
        self.number
    }
}

impl<K: Kind> Id<K> {
    /// The same step, without its type.
    pub const fn id(self) -> StepId {
        StepId { number: self.number, kind: K::NAME }
    }
}

/// No step: what an operator's field holds until it is set.
impl<K> Default for Id<K> {
    fn default() -> Self {
        Self::new(u32::MAX)
    }
}

impl Default for StepId {
    fn default() -> Self {
        Self { number: u32::MAX, kind: "" }
    }
}

impl StepId {
    /// The same step with its type, if it gives a `K`.
    pub fn of<K: Kind>(self) -> Option<Id<K>> {
        (self.kind == K::NAME).then_some(Id::new(self.number))
    }
}

impl<K: Kind> From<Id<K>> for StepId {
    fn from(id: Id<K>) -> Self {
        id.id()
    }
}

impl fmt::Display for StepId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}_{}", self.kind, self.number)
    }
}

impl<K: Kind> fmt::Display for Id<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.id().fmt(f)
    }
}

impl<K: Kind> fmt::Debug for Id<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
