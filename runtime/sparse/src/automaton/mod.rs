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
mod worker;

pub use block::Block;
pub use boolean::{Always, Both, Not};
pub use distance::Distance;
pub use engine::{Engine, OnThreads};
pub use letter::Letter;
pub use matches::Literal;
pub use row::Row;
pub use table::Meter;
pub use worker::{Report, Settings};

use std::sync::Arc;

use fo_check_base::{Pairs, Set, Table};

use crate::graph::Graph;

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
pub trait Part: Send {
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

    /// The number of bound variables and the literals, if this is a block of nothing else. Files
    /// in the first generated format have their matcher planned from this.
    fn motif(&self) -> Option<(usize, &[Literal])> {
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

    fn motif(&self) -> Option<(usize, &[Literal])> {
        (**self).motif()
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
#[derive(Clone)]
pub enum Mark {
    /// The element is in this set.
    In(Arc<Set>),
    /// The element is within this distance of one that is asked about, or of a core. It keeps an
    /// unguarded variable away from the edge of a piece, where neighbours are missing.
    Within(u32),
}

/// The data that a stage's automaton reads. Its parts refer to these lists by position.
pub struct Reading {
    pub marks: Vec<Mark>,
    pub edges: Vec<Pairs>,
    pub tables: Vec<Table>,
    /// The graphs in which distances are measured, each with the longest that matters.
    pub distances: Vec<(Graph, u32)>,
    /// The formula's Gaifman graph.
    pub graph: Graph,
    /// The formula looks no further than `radius` from its variable and from these elements, which
    /// are those of its cores.
    pub cores: Vec<u32>,
    pub radius: u32,
}
