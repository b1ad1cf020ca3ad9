//! The tree automaton, as parts that the compiler nests into one type for each formula.
//!
//! It runs bottom-up over an elimination forest with two transitions: *forget* a bag's first
//! element, and *join* two subtrees under one bag. A variable takes its value at the moment that
//! element is forgotten. A state is what remains of the formula, in terms of the bag's slots.
//!
//! The alphabet depends on the width, so no full table can exist in advance. Each part numbers
//! its states as they occur, and blocks fill their transition tables on demand.

mod block;
mod boolean;
mod distance;
mod engine;
mod letter;
mod matches;
mod pass;
mod row;
mod spans;
mod table;

pub use block::Block;
pub use boolean::{Always, Both, Not};
pub use distance::Distance;
pub(crate) use engine::{Engine, Report};
pub use letter::Letter;
pub use matches::Literal;
pub use row::Row;
pub use table::Meter;

use crate::graph::Graph;
use crate::loops::{Core, Table};
use crate::set::Set;
use crate::structure::Pairs;
use crate::view::Link;

/// A state of one part. All parts share the first two.
pub type State = u32;

/// The formula is false, whatever the rest of the structure holds.
const FALSE: State = 0;

/// The formula is true, whatever the rest of the structure holds.
const TRUE: State = 1;

/// The automaton of one subformula. Variables are the bits of a `u64`; the stage's own is bit 0.
///
/// The transitions are called through the functions `forget` and `join`, so never with a decided
/// state.
pub trait Part {
    /// The state of an empty subtree.
    fn start(&self) -> State;

    /// Forgets slot 0, with the free variables in `here` placed on it, and moves the other slots
    /// to their places in the parent's bag.
    fn forget(&mut self, state: State, here: u64, letter: &Letter<'_>, meter: &mut Meter) -> State;

    /// Joins two disjoint subtrees under one bag. No free variable is placed in both.
    fn join(&mut self, a: State, b: State, meter: &mut Meter) -> State;

    /// Whether the formula holds, once the whole structure is read.
    fn accepts(&mut self, state: State) -> bool;

    /// The free variables.
    fn free(&self) -> u64;

    /// The number of bound variables and the literals, if this is a block of nothing else.
    fn pattern(&self) -> Option<(usize, &[Literal])> {
        None
    }
}

impl Part for Box<dyn Part> {
    fn start(&self) -> State {
        (**self).start()
    }

    fn forget(&mut self, state: State, here: u64, letter: &Letter<'_>, meter: &mut Meter) -> State {
        (**self).forget(state, here, letter, meter)
    }

    fn join(&mut self, a: State, b: State, meter: &mut Meter) -> State {
        (**self).join(a, b, meter)
    }

    fn accepts(&mut self, state: State) -> bool {
        (**self).accepts(state)
    }

    fn free(&self) -> u64 {
        (**self).free()
    }

    fn pattern(&self) -> Option<(usize, &[Literal])> {
        (**self).pattern()
    }
}

/// Hides a part's type, which keeps the types of very deep formulas within rustc's limits.
pub fn boxed(part: impl Part + 'static) -> Box<dyn Part> {
    Box::new(part)
}

#[inline]
fn forget(
    part: &mut (impl Part + ?Sized),
    state: State,
    here: u64,
    letter: &Letter<'_>,
    meter: &mut Meter,
) -> State {
    if state <= TRUE { state } else { part.forget(state, here, letter, meter) }
}

#[inline]
fn join(part: &mut (impl Part + ?Sized), a: State, b: State, meter: &mut Meter) -> State {
    if a.min(b) <= TRUE { a.min(b) } else { part.join(a, b, meter) }
}

#[inline]
fn accepts(part: &mut (impl Part + ?Sized), state: State) -> bool {
    if state <= TRUE { state == TRUE } else { part.accepts(state) }
}

/// A property of single elements that the automaton reads.
#[derive(Clone, Copy)]
pub enum Mark<'a> {
    /// The element is in this set.
    In(&'a Set),
    /// The element is within this distance of one that is asked about, or of a core. It keeps an
    /// unguarded variable away from the edge of a piece, where neighbours are missing.
    Within(u32),
}

/// A stage's automaton and the data that it reads. Its parts refer to these lists by position.
pub struct Automaton<'a> {
    pub parts: &'a dyn Fn() -> Box<dyn Part>,
    pub marks: &'a [Mark<'a>],
    pub edges: &'a [&'a Pairs],
    pub tables: &'a [&'a Table],
    /// The graphs in which distances are measured, each with the longest that matters.
    pub distances: &'a [(&'a Graph, u32)],
    /// What makes up the formula's Gaifman graph.
    pub links: &'a [Link],
    /// The formula looks no further than `radius` from its variable and from these cores.
    pub cores: &'a [&'a Core],
    pub radius: u32,
}
