//! A block of literals for the matcher, as files of the second format give it: by code that names each variable's
//! conditions to a visitor.

use fo_check_base::{Edges, Result, Set};
use fo_check_engine::matcher::{self, Literal, Loaded};

/// Variables are numbered, the stage's own being 0.
pub trait Motif: Sync {
    fn variables(&self) -> usize;

    /// Tells the visitor each condition on the variable, for as long as it returns true.
    fn conditions<'a>(&'a self, variable: usize, visitor: &mut impl Visitor<'a>) -> bool;
}

/// Is told the conditions on one variable.
pub trait Visitor<'a> {
    fn differs_from(&mut self, other: usize) -> bool;

    fn is_in(&mut self, set: &'a Set) -> bool;

    fn is_not_in(&mut self, set: &'a Set) -> bool;

    /// The relation leads from the other variable to this one.
    fn follows(&mut self, other: usize, edges: &'a Edges<'a>) -> bool;

    fn does_not_follow(&mut self, other: usize, edges: &'a Edges<'a>) -> bool;
}

/// One turn of the matcher.
pub struct Matching<'a>(pub(super) matcher::Matching<'a>);

impl Matching<'_> {
    /// The open elements at which the motif is found.
    pub fn of(self, motif: &impl Motif) -> Result<Set> {
        let mut found = Literals { own: 0, all: Vec::new() };
        for variable in 0..motif.variables() {
            found.own = variable as u8;
            motif.conditions(variable, &mut found);
        }
        self.0.search(motif.variables(), &found.all)
    }
}

struct Literals<'a> {
    own: u8,
    all: Vec<Literal<'a>>,
}

impl<'a> Literals<'a> {
    /// A condition on two variables is told for both, and kept for the later one.
    fn add(&mut self, other: usize, atom: Loaded<'a>, holds: bool) -> bool {
        self.all.extend((other <= self.own.into()).then(|| Literal::new(atom, holds)));
        true
    }
}

impl<'a> Visitor<'a> for Literals<'a> {
    fn differs_from(&mut self, other: usize) -> bool {
        self.add(other, Loaded::Equal(other as u8, self.own), false)
    }

    fn is_in(&mut self, set: &'a Set) -> bool {
        self.add(0, Loaded::In(set, self.own), true)
    }

    fn is_not_in(&mut self, set: &'a Set) -> bool {
        self.add(0, Loaded::In(set, self.own), false)
    }

    fn follows(&mut self, other: usize, edges: &'a Edges<'a>) -> bool {
        self.add(other, Loaded::Pair(*edges, other as u8, self.own), true)
    }

    fn does_not_follow(&mut self, other: usize, edges: &'a Edges<'a>) -> bool {
        self.add(other, Loaded::Pair(*edges, other as u8, self.own), false)
    }
}
