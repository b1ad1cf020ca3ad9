//! The parts for truth, negation and conjunction.

use super::table::{FIRST, Numbering};
use super::{FALSE, Letter, Meter, Part, State, TRUE, accepts, forget, join};

/// The formula `true`.
pub struct Always;

impl Part for Always {
    fn start(&self) -> State {
        TRUE
    }

    fn forget(&mut self, _: State, _: u64, _: &Letter<'_>, _: &mut Meter) -> State {
        TRUE
    }

    fn join(&mut self, _: State, _: State, _: &mut Meter) -> State {
        TRUE
    }

    fn accepts(&mut self, _: State) -> bool {
        true
    }

    fn free(&self) -> u64 {
        0
    }
}

/// Negation. It has its operand's states, with the two decided ones swapped.
pub struct Not<A>(pub A);

fn negated(state: State) -> State {
    if state <= TRUE { state ^ 1 } else { state }
}

impl<A: Part> Part for Not<A> {
    fn start(&self) -> State {
        negated(self.0.start())
    }

    fn forget(&mut self, state: State, here: u64, letter: &Letter<'_>, meter: &mut Meter) -> State {
        negated(self.0.forget(state, here, letter, meter))
    }

    fn join(&mut self, a: State, b: State, meter: &mut Meter) -> State {
        negated(self.0.join(a, b, meter))
    }

    fn accepts(&mut self, state: State) -> bool {
        !self.0.accepts(state)
    }

    fn free(&self) -> u64 {
        self.0.free()
    }
}

/// Conjunction. A state is a pair of its operands' states.
pub struct Both<A, B> {
    left: A,
    right: B,
    pairs: Numbering,
}

impl<A: Part, B: Part> Both<A, B> {
    /// The conjunction of two formulas that are not constant.
    pub fn new(left: A, right: B) -> Self {
        Self { pairs: Numbering::starting_with(&[left.start(), right.start()]), left, right }
    }
}

fn split(pairs: &Numbering, state: State) -> (State, State) {
    let pair = pairs.get(state);
    (pair[0], pair[1])
}

fn paired(pairs: &mut Numbering, left: State, right: State, meter: &mut Meter) -> State {
    match (left, right) {
        (FALSE, _) | (_, FALSE) => FALSE,
        (TRUE, TRUE) => TRUE,
        _ => pairs.number(&[left, right], meter),
    }
}

impl<A: Part, B: Part> Part for Both<A, B> {
    fn start(&self) -> State {
        FIRST
    }

    fn forget(&mut self, state: State, here: u64, letter: &Letter<'_>, meter: &mut Meter) -> State {
        let (left, right) = split(&self.pairs, state);
        let left = forget(&mut self.left, left, here, letter, meter);
        if left == FALSE {
            return FALSE;
        }
        let right = forget(&mut self.right, right, here, letter, meter);
        paired(&mut self.pairs, left, right, meter)
    }

    fn join(&mut self, a: State, b: State, meter: &mut Meter) -> State {
        let (a, b) = (split(&self.pairs, a), split(&self.pairs, b));
        let left = join(&mut self.left, a.0, b.0, meter);
        if left == FALSE {
            return FALSE;
        }
        let right = join(&mut self.right, a.1, b.1, meter);
        paired(&mut self.pairs, left, right, meter)
    }

    fn accepts(&mut self, state: State) -> bool {
        let (left, right) = split(&self.pairs, state);
        accepts(&mut self.left, left) && accepts(&mut self.right, right)
    }

    fn free(&self) -> u64 {
        self.left.free() | self.right.free()
    }
}
