//! The kinds of Rust's types, and which of them may meet in a rule. Any other meeting is a compile error.

use std::marker::PhantomData;

/// Integers and floats.
pub enum Number {}
/// Strings and characters.
pub enum Text {}
pub enum Truth {}
/// The index of a node of petgraph.
pub enum Node {}
/// Any other type that is `Hash + Eq`.
pub struct Key<K: ?Sized>(PhantomData<K>);
/// A type that is none of these.
pub enum Unfit {}
/// That of the tuples which a function does not have.
pub enum Any {}

/// What a rule can ask of one field.
pub mod want {
    pub enum Field {}
    /// That it can be ordered, and has a text.
    pub enum Value {}
    pub enum Number {}
    pub enum Text {}
    /// That it can be `"true"` or `"false"`.
    pub enum Word {}
    pub enum Function {}
}

/// A pair of kinds `K`, and the two types that have them.
pub struct Kinds<K, F, G>(pub(super) PhantomData<(K, F, G)>);

/// Holds of the pairs that may meet.
pub trait Meets {}

macro_rules! meets {
    ($($kind:ty: $others:tt)*) => { $(meets!(@ $kind: $others);)* };
    (@ $kind:ty: [$($other:ty),*]) => { $(impl Meets for ($kind, $other) {})* };
}

meets! {
    Number: [Number, Any, want::Field, want::Value, want::Number]
    Text: [Text, Any, want::Field, want::Value, want::Text, want::Word]
    Truth: [Truth, Any, want::Field, want::Value, want::Number, want::Word]
    Node: [Node, Any, want::Field, want::Value, want::Number]
}

impl<K: ?Sized> Meets for (Key<K>, Key<K>) {}
impl<K: ?Sized> Meets for (Key<K>, Any) {}
impl<K: ?Sized> Meets for (Key<K>, want::Field) {}
impl<K> Meets for (Any, K) {}
