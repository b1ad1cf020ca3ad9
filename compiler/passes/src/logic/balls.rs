//! Unions of balls around variables: the places that a variable can be in.

use std::collections::BTreeMap;

use super::Var;

/// A union of balls: each centre with its radius.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Balls(pub BTreeMap<Var, u32>);

impl std::ops::Deref for Balls {
    type Target = BTreeMap<Var, u32>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl Balls {
    pub fn widen(&mut self, centre: Var, radius: u32) {
        let known = self.0.entry(centre).or_insert(radius);
        *known = radius.max(*known);
    }

    /// Adds the other balls, each grown by `more`.
    pub fn add(&mut self, other: &Self, more: u32) {
        other.iter().for_each(|(&centre, &radius)| self.widen(centre, radius.saturating_add(more)));
    }
}
