//! A maintained view as it runs: its parts, with the store's own numbers in place of names.

use std::sync::Arc;

pub(crate) use fo_check_engine::join::{Assignment as Frame, Mask, ZERO, has};
use fo_check_plan::{Order, Reducer, predicates};

use crate::store::{Pairs, Sort, Store, Table, Tuples};
use crate::term::Term;

pub(crate) enum Test {
    /// A view of arity 2 at most. [`ZERO`] stands for the columns that it lacks.
    Pair(usize, [u8; 2]),
    Stored(Stored),
    Element(u8),
    Is(u8, u32),
    Same([u8; 2]),
    Earlier(usize, [u8; 2]),
    Near(Near),
    Call(usize, Vec<u8>),
    Compare(Comparison),
    Predicate(Box<dyn predicates::Test>, [Term; 2]),
    Block(Block),
    Path(Path),
}

/// A row of a relation, or else a tuple of a wide view.
pub(crate) struct Stored {
    /// The number of the relation if there is a register for the row, and otherwise that of the view.
    pub source: usize,
    pub row: Option<u8>,
    /// Each register with its position. An optional column that is missing has none.
    pub cells: Vec<(u8, Option<usize>)>,
    /// Each index of the table that can be used, with the registers of its key.
    pub indexes: Vec<(usize, Mask, Vec<u8>)>,
}

pub(crate) struct Near {
    pub graph: usize,
    pub ends: [u8; 2],
    pub radius: u32,
}

pub(crate) struct Comparison {
    pub sides: [Term; 2],
    pub order: Order,
    pub by_text: bool,
    pub limits: Vec<Limit>,
}

/// The values of `register` may be looked up in a sorted index, once the registers `needs` are bound.
pub(crate) struct Limit {
    pub sorted: usize,
    pub register: u8,
    pub order: Order,
    pub given: Term,
    pub needs: Mask,
}

#[derive(Clone)]
pub(crate) struct Block {
    pub count: u32,
    pub variables: Mask,
    pub literals: Vec<Literal>,
}

#[derive(Clone)]
pub(crate) struct Path {
    pub ends: [u8; 2],
    pub step: Block,
    pub from_to: [u8; 2],
    /// The other registers that a step reads.
    pub parameters: Mask,
    pub is_directed: bool,
    /// Whether a path of no steps will do.
    pub is_reflexive: bool,
}

#[derive(Clone)]
pub(crate) struct Literal {
    pub test: Arc<Test>,
    pub holds: bool,
    pub free: Mask,
    /// On a delta query, whether it is about the other time than the one at which the changed part holds.
    pub flips: bool,
    /// If so, it only gives values to other registers, and is not worth a test of its own.
    pub is_hint: bool,
}

/// Where a delta query starts.
pub(crate) enum Start {
    /// The tuples, rows or elements of this test that have come or gone.
    Changes(Arc<Test>),
    /// The elements whose balls have changed, as values of a register.
    Balls { graph: usize, radius: u32, end: u8 },
    /// The dirty keys of another maintained view, as values of some registers.
    Dirty(usize, Vec<u8>),
}

pub(crate) struct DeltaQuery {
    pub start: Start,
    pub literals: Vec<Literal>,
    /// The literal, as a bit, which says that the maintained view's whole block fails at one time. A tally may change though it does not.
    pub whole: u64,
    /// Whether the maintained view's block holds at the other time than the changed part.
    pub flips: bool,
    /// The registers that are worth binding, to make sure that a key is affected.
    pub proof: Mask,
}

pub(crate) struct MaintainedView {
    pub keys: Vec<u8>,
    pub key_mask: Mask,
    /// The sort of each register that holds a key.
    pub sorts: Vec<Sort>,
    pub block: Block,
    pub reducer: Option<Reducer>,
    pub term: Option<Term>,
    pub deltas: Vec<DeltaQuery>,
    pub is_counted: bool,
    pub is_listed: bool,
}

impl Block {
    /// All the registers that its literals read.
    pub fn registers(&self) -> Mask {
        self.literals.iter().fold(self.variables, |all, it| all | it.free)
    }
}

impl Stored {
    #[inline]
    pub fn table<'s>(&self, store: &'s Store) -> &'s Table {
        match self.row {
            Some(_) => &store.relations[self.source].table,
            None => match &store.views[self.source].tuples {
                Tuples::Wide(table) => table,
                Tuples::Pairs(_) => unreachable!("a view's arity settles its form"),
            },
        }
    }

    /// Each register with its value in one slot.
    #[inline]
    pub fn values<'a>(
        &'a self,
        table: &'a Table,
        slot: u32,
    ) -> impl Iterator<Item = (u8, u32)> + 'a {
        let row = table.row(slot);
        let cells = self
            .cells
            .iter()
            .map(move |&(register, at)| (register, at.map_or(crate::store::BLANK, |at| row[at])));
        self.row.map(|it| (it, slot)).into_iter().chain(cells)
    }
}

impl Store {
    #[inline]
    pub fn pairs(&self, view: usize) -> &Pairs {
        match &self.views[view].tuples {
            Tuples::Pairs(pairs) => pairs,
            Tuples::Wide(_) => unreachable!("a view's arity settles its form"),
        }
    }
}
