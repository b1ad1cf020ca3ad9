//! Takes an argument that the rule uses as a table or a relation, and gives its rows.

use std::marker::PhantomData;
use std::ops::Deref;

#[cfg(feature = "petgraph")]
use petgraph::visit::{EdgeRef, GraphProp, IntoEdgeReferences, IntoNodeIdentifiers};

use super::plain::Nothing;
use super::{Probe, choose};

/// The items of a collection: those of a slice, or else some that were listed.
pub struct Rows<'r, 'a, T> {
    slice: &'a [T],
    listed: &'r [&'a T],
    pub(super) layout: Layout,
}

/// How the rows of a graph differ from others.
#[derive(Clone, Copy, Default)]
pub(super) struct Layout {
    /// So many of the first only name its nodes.
    pub nodes: usize,
    pub is_undirected: bool,
}

#[allow(clippy::len_without_is_empty, reason = "nothing asks whether there are none")]
impl<'r, 'a, T> Rows<'r, 'a, T> {
    pub fn len(&self) -> usize {
        self.slice.len() + self.listed.len()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &'a T> + Clone + use<'r, 'a, T> {
        let Self { slice, listed, .. } = *self;
        (0..self.len()).map(move |row| slice.get(row).unwrap_or_else(|| listed[row]))
    }

    /// So many in each billion of them.
    pub fn share(&self, parts: u32) -> u64 {
        fo_check_plan::Allowance::Share(parts).of(self.len() as u64)
    }

    pub fn get(&self, row: u32) -> &'a T {
        self.slice.get(row as usize).unwrap_or_else(|| self.listed[row as usize])
    }

    /// Gives a closure that picks a part of a row its types, and a probe for that part.
    pub fn part<F: 'a, G: Fn(&'a T) -> &'a F>(&self, pick: G) -> (G, Probe<F>) {
        (pick, Probe(PhantomData))
    }

    pub fn probe(&self) -> Probe<T> {
        Probe(PhantomData)
    }
}

/// The items of a collection that outlasts the call.
pub struct Borrowed<'a, T>(&'a [T], Vec<&'a T>);

impl<'a, T> Borrowed<'a, T> {
    pub fn rows(&self) -> Rows<'_, 'a, T> {
        Rows { slice: self.0, listed: &self.1, layout: Layout::default() }
    }

    pub fn answer(&self, row: u32) -> &'a T {
        self.rows().get(row)
    }
}

/// The items that an iterator has given away.
pub struct Owned<T>(Vec<T>, Layout);

impl<T> Owned<T> {
    fn of(items: impl IntoIterator<Item = T>) -> Self {
        Self(items.into_iter().collect(), Layout::default())
    }

    pub fn rows(&self) -> Rows<'_, '_, T> {
        Rows { slice: &self.0, listed: &[], layout: self.1 }
    }

    pub fn answer(&self, row: u32) -> T
    where
        T: Clone,
    {
        self.0[row as usize].clone()
    }
}

#[diagnostic::on_unimplemented(
    message = "the rule uses this as a table or a relation, but `{Self}` is no collection",
    label = "expected a slice, a `Vec`, another collection, an iterator, or a reference to a graph",
    note = "a parameter has a `$` in the rule",
    note = "a petgraph graph needs the feature `petgraph`",
    note = "a function is sure to be taken as a test if it is written as a closure: `|x| f(x)`"
)]
pub trait Collection {}

#[diagnostic::on_unimplemented(
    message = "the rule reads rows of this, but `{Self}` is a graph",
    label = "a graph is a relation, as in `E(x,y)`",
    note = "give its edges as tuples, to read their weights"
)]
#[cfg(feature = "petgraph")]
pub trait Table {}

#[cfg(feature = "petgraph")]
pub trait Graph: IntoEdgeReferences + IntoNodeIdentifiers + GraphProp {}

#[cfg(feature = "petgraph")]
impl<G: IntoEdgeReferences + IntoNodeIdentifiers + GraphProp> Graph for G {}

/// What the test that is made up for a collection takes.
pub trait Anything {}

impl<T> Anything for T {}

choose! {
    // `&Rc<Vec<T>>` and `&&[T]` stand for what they point to.
    Pointer<'a, D> for &Probe<&'a D> where [D: Deref + ?Sized + 'a, &'a D::Target: IntoIterator] {
        fn fo_check_peeled(pointer: &'a D) -> &'a D::Target => pointer
    }
    Itself<A> for Probe<A> where [] {
        fn fo_check_peeled(argument: A) -> A => argument
    }

    // A variable may hold a collection or a function. The other of the two is made up.
    #[cfg(feature = "petgraph")]
    IsGraph<A> for &&Probe<A> where [A: Graph] {
        fn fo_check_split[F](graph: A, no_test: F) -> (A, F, bool) => (graph, no_test, false)
    }
    IsCollection<A> for &Probe<A> where [A: IntoIterator] {
        fn fo_check_split[F](items: A, no_test: F) -> (A, F, bool) => (items, no_test, false)
    }
    IsFunction<A> for Probe<A> where [] {
        fn fo_check_split[F](test: A, _no_test: F) -> ([Nothing; 0], A, bool) => ([], test, true)
    }

    #[cfg(feature = "petgraph")]
    Edges<G> for &&&&Probe<G> where [G: Graph] {
        fn fo_check_relation(graph: G) -> Owned<(G::NodeId, G::NodeId)> => {
            let mut pairs = Vec::from_iter(graph.node_identifiers().map(|node| (node, node)));
            let layout = Layout { nodes: pairs.len(), is_undirected: !graph.is_directed() };
            pairs.extend(graph.edge_references().map(|edge| (edge.source(), edge.target())));
            Owned(pairs, layout)
        }
    }
    Slice<'a, A, T> for &&&Probe<A> where [T: 'a, A: IntoIterator<IntoIter = std::slice::Iter<'a, T>>] {
        fn fo_check_relation(items: A) -> Borrowed<'a, T> => Borrowed(items.into_iter().as_slice(), Vec::new())
    }
    References<'a, A, T> for &&Probe<A> where [T: 'a, A: IntoIterator<Item = &'a T>] {
        fn fo_check_relation(items: A) -> Borrowed<'a, T> => Borrowed(&[], items.into_iter().collect())
    }
    Items<A> for &Probe<A> where [A: IntoIterator] {
        fn fo_check_relation(items: A) -> Owned<A::Item> => Owned::of(items)
    }
    Other<A> for Probe<A> where [] {
        fn fo_check_relation(_other: A) -> Owned<Nothing> where [A: Collection] => Owned::of([])
    }

    #[cfg(feature = "petgraph")]
    NoRows<G> for &Probe<G> where [G: Graph] {
        fn fo_check_table(_graph: G) -> [Nothing; 0] where [G: Table] => []
    }
    HasRows<A> for Probe<A> where [] {
        fn fo_check_table(argument: A) -> A => argument
    }
}
