//! The tree automaton, as parts that the compiler nests into one type for each formula.
//!
//! It runs bottom-up over an elimination forest with two transitions: *forget* a bag's first
//! element, and *join* two subtrees under one bag. A variable takes its value at the moment that
//! element is forgotten. A state is what remains of the formula, in terms of the bag's slots.
//!
//! The alphabet depends on the width, so no full table can exist in advance. Each part numbers
//! its states as they occur, and fills its transition tables on demand.

mod antichain;
mod block;
mod boolean;
mod distance;
mod engine;
mod letter;
mod literals;
mod machine;
mod masks;
mod pass;
mod piece;
mod row;
mod spans;
mod table;
mod transitions;
mod worker;

pub use block::Block;
pub use boolean::{Always, Both, Not};
pub use distance::{Distance, Region};
pub use engine::{Answers, Engine, Fringes, OnThreads};
pub use letter::{Letter, Reads};
pub use machine::Machine;
pub use masks::Literal;
pub use row::Row;
pub use table::{Meter, Size};
pub use worker::{Report, Settings};

use std::sync::Arc;

use fo_check_base::{Fuel, Pairs, Set, Table};

use crate::graph::Graph;
use table::FIRST;

/// A state of one part. All parts share the first two.
pub type State = u32;

/// The formula is false, whatever the rest of the structure holds.
const FALSE: State = 0;

/// The formula is true, whatever the rest of the structure holds.
const TRUE: State = 1;

/// The automaton of one subformula. Variables are the bits of a `u64`; the stage's own is bit 0.
///
/// The methods that take states are called through the functions of the same names, so never with
/// a decided state.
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

    /// Whether `b` is certain to accept wherever `a` does. They are states at one bag, with the
    /// same variables placed.
    fn implies(&self, a: State, b: State, fuel: &mut Fuel) -> bool;

    /// Bits that a state passes on to all that it implies. The low ones tell most.
    fn sketch(&self, state: State) -> u64;

    /// A hash that states share if they can be merged; nothing if this one can be merged with none.
    fn kin(&self, _state: State, _holds: bool) -> Option<u32> {
        None
    }

    /// One state that gives the formula the value `holds` exactly where `a` or `b` does, if there
    /// is one.
    fn merge(&mut self, _a: State, _b: State, _holds: bool, _meter: &mut Meter) -> Option<State> {
        None
    }

    /// A mask of slots on which an unplaced variable is certain to give the formula this value.
    fn sure(&self, _state: State, _value: bool, _variable: u64) -> u32 {
        0
    }

    /// Adds regions in which unplaced variables must lie, or must not, for the formula to have the
    /// value `holds`.
    fn regions<'a>(&'a self, _state: State, _holds: bool, _found: &mut Vec<Region<'a>>) {}

    /// What its tables hold, with those of the parts inside it.
    fn size(&self) -> Size;

    /// Empties the tables but for these states, which get new numbers. Some may be decided. A part
    /// inside it that has no more than `spared` bytes stays as it is.
    fn keep(&mut self, states: &mut [State], spared: usize);

    /// The free variables.
    fn free(&self) -> u64;

    /// What it reads of a letter.
    fn reads(&self) -> Reads;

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

    fn implies(&self, a: State, b: State, fuel: &mut Fuel) -> bool {
        (**self).implies(a, b, fuel)
    }

    fn sketch(&self, state: State) -> u64 {
        (**self).sketch(state)
    }

    fn kin(&self, state: State, holds: bool) -> Option<u32> {
        (**self).kin(state, holds)
    }

    fn merge(&mut self, a: State, b: State, holds: bool, meter: &mut Meter) -> Option<State> {
        (**self).merge(a, b, holds, meter)
    }

    fn sure(&self, state: State, value: bool, variable: u64) -> u32 {
        (**self).sure(state, value, variable)
    }

    fn regions<'a>(&'a self, state: State, holds: bool, found: &mut Vec<Region<'a>>) {
        (**self).regions(state, holds, found);
    }

    fn size(&self) -> Size {
        (**self).size()
    }

    fn keep(&mut self, states: &mut [State], spared: usize) {
        (**self).keep(states, spared);
    }

    fn free(&self) -> u64 {
        (**self).free()
    }

    fn reads(&self) -> Reads {
        (**self).reads()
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
    match (a.min(b), a.max(b)) {
        (decided @ ..=TRUE, _) => decided,
        (FIRST, other) => other,
        (a, b) => part.join(a, b, meter),
    }
}

#[inline]
fn accepts(part: &mut (impl Part + ?Sized), state: State) -> bool {
    if state <= TRUE { state == TRUE } else { part.accepts(state) }
}

#[inline]
fn implies(part: &(impl Part + ?Sized), a: State, b: State, fuel: &mut Fuel) -> bool {
    a == b || a == FALSE || b == TRUE || a > TRUE && b > TRUE && part.implies(a, b, fuel)
}

#[inline]
fn sketch(part: &(impl Part + ?Sized), state: State) -> u64 {
    if state <= TRUE { u64::from(state).wrapping_neg() } else { part.sketch(state) }
}

#[inline]
fn sure(part: &(impl Part + ?Sized), state: State, value: bool, variable: u64) -> u32 {
    match state {
        ..=TRUE => u32::from(state == State::from(value)).wrapping_neg(),
        _ if part.free() & variable == 0 => 0,
        _ => part.sure(state, value, variable),
    }
}

#[inline]
fn kin(part: &(impl Part + ?Sized), state: State, holds: bool) -> Option<u32> {
    if state <= TRUE { None } else { part.kin(state, holds) }
}

#[inline]
fn merge(
    part: &mut (impl Part + ?Sized),
    (a, b): (State, State),
    holds: bool,
    meter: &mut Meter,
) -> Option<State> {
    if a == b { Some(a) } else { (a.min(b) > TRUE).then(|| part.merge(a, b, holds, meter))? }
}

/// A hash of two numbers.
#[inline]
fn mixed(first: u32, second: u32) -> u32 {
    (first.rotate_left(13) ^ second).wrapping_mul(0x9e37_79b1)
}

/// Has `keep` renumber the states in one column of a matrix of this width.
fn keep_column(words: &mut [u32], column: usize, width: usize, keep: &mut dyn FnMut(&mut [State])) {
    let mut states = Vec::from_iter(words.iter().skip(column).step_by(width).copied());
    keep(&mut states);
    words.iter_mut().skip(column).step_by(width).zip(states).for_each(|(word, new)| *word = new);
}

fn keep(part: &mut dyn Part, states: &mut [State], spared: usize) {
    if part.size().bytes > spared {
        part.keep(states, spared);
    }
}

/// One sketch of two: their low halves, bit by bit in turn.
fn woven(first: u64, second: u64) -> u64 {
    let spread = |bits: u64| {
        [16, 8, 4, 2, 1].into_iter().fold(bits & 0xffff_ffff, |bits, shift| {
            (bits | bits << shift) & (u64::MAX / ((1 << shift) + 1))
        })
    };
    spread(first) | spread(second) << 1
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
