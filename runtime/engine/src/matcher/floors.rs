//! What an order asks of one of its variables, whatever the value of the other.

use std::cell::Cell;

use super::atoms::{Literal, Loaded};
use crate::join::Assignment;

/// Ranks the values of one variable of a monotone literal. If one fails the literal, so do all that rank no higher.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Criterion {
    literal: u32,
    pub variable: u8,
    /// That of the other variable's standing.
    kind: Option<u8>,
}

impl Criterion {
    pub fn new(
        literals: &[Literal<'_>],
        literal: usize,
        variable: u8,
        values: &Assignment,
    ) -> Self {
        let other = (literals[literal].variables & !(1 << variable)).trailing_zeros() as u8;
        let kind = standing(&literals[literal], other, values.get(other)).map(|it| it.0);
        Self { literal: literal as u32, variable, kind }
    }

    pub fn rank(self, literals: &[Literal<'_>], value: u32) -> i64 {
        let literal = &literals[self.literal as usize];
        let own = standing(literal, self.variable, value).filter(|own| Some(own.0) == self.kind);
        let height = own.map_or(i64::MIN, |own| own.1);
        if literal.holds { height } else { !height }
    }
}

fn standing(literal: &Literal<'_>, variable: u8, value: u32) -> Option<(u8, i64)> {
    let Loaded::Ask(question, arguments) = literal.atom else { return None };
    question.subquery.standing(usize::from(arguments[0] != variable.into()), value)
}

/// A variable must rank higher than this.
#[derive(Clone)]
pub(super) struct Floor {
    pub criterion: Criterion,
    pub rank: Cell<i64>,
}

impl Floor {
    #[inline(never)]
    pub fn allows(&self, literals: &[Literal<'_>], variable: u8, value: u32) -> bool {
        variable != self.criterion.variable
            || self.criterion.rank(literals, value) > self.rank.get()
    }
}
