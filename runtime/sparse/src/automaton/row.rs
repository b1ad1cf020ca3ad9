//! The part for an atom of arity 3 or more.
//!
//! A tuple is a clique of the Gaifman graph, so it lies in the bag of the first of its elements to
//! be forgotten, and the letter there lists it. From then on the state is the tuples that still
//! fit, with a slot for each position whose variable is not yet placed.

use fo_check_base::Fuel;

use super::table::{FIRST, Numbering};
use super::{FALSE, Letter, Meter, Part, Reads, Size, State, TRUE};

/// In place of a slot: this position's variable is placed, and agreed.
const DONE: u32 = u32::MAX;

/// An atom over different variables. The start state has none of them placed.
pub struct Row {
    table: usize,
    variables: Vec<u8>,
    rows: Numbering,
}

impl Row {
    /// The variables form a tuple of the automaton's `table`-th table.
    pub fn new(table: usize, variables: &[u8]) -> Self {
        Self { table, variables: variables.into(), rows: Numbering::starting_with(&[], 0) }
    }
}

impl Part for Row {
    fn start(&self) -> State {
        FIRST
    }

    fn forget(&mut self, state: State, here: u64, letter: &Letter<'_>, meter: &mut Meter) -> State {
        let rows = match state {
            FIRST if here & self.free() == 0 => return FIRST,
            FIRST => letter.rows(self.table),
            _ => self.rows.get(state),
        };
        meter.fuel.spend(rows.len());
        let fits = |row: &&[u32]| {
            let agrees = |(&slot, &v): (&u32, &u8)| (slot == 0) == (here >> v & 1 == 1);
            row.iter().zip(&self.variables).all(agrees)
        };
        let moved = |&slot: &u32| if slot == 0 || slot == DONE { DONE } else { letter.moved(slot) };
        let mut left: Vec<Vec<u32>> = (rows.chunks_exact(self.variables.len()).filter(fits))
            .map(|row| row.iter().map(moved).collect())
            .collect();
        left.sort_unstable();
        left.dedup();
        match left.first() {
            None => FALSE,
            Some(row) if row.iter().all(|&slot| slot == DONE) => TRUE,
            Some(_) => self.rows.number(&left.concat(), meter),
        }
    }

    /// Elements of disjoint subtrees share no tuple.
    fn join(&mut self, _: State, _: State, _: &mut Meter) -> State {
        FALSE
    }

    fn accepts(&mut self, _: State) -> bool {
        false
    }

    fn implies(&self, a: State, b: State, fuel: &mut Fuel) -> bool {
        let rows = |state| self.rows.get(state).chunks_exact(self.variables.len());
        let mut others = rows(b);
        fuel.spend(others.len());
        // Both are in order.
        rows(a).all(|row| others.any(|other| other == row))
    }

    fn sketch(&self, _: State) -> u64 {
        0
    }

    fn size(&self) -> Size {
        self.rows.size()
    }

    fn keep(&mut self, states: &mut [State], _: usize) {
        self.rows.keep(states, &mut |_| {});
    }

    fn reads(&self) -> Reads {
        Reads { tables: true, ..Reads::default() }
    }

    fn free(&self) -> u64 {
        self.variables.iter().fold(0, |all, &variable| all | 1 << variable)
    }
}
