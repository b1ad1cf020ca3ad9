//! A quantifier's normal form as a list of cases that exclude each other.
//!
//! Such a list is negated case by case, and the quantifier around it goes into each case. So its size adds
//! up where that of [plain cases](super::cases) multiplies. The price is longer radii: the values in a wide
//! ball are counted by the body itself.

use super::far::{as_atom, nearby};
use super::{Gaifman, is_guarded};
use crate::logic::{Formula, Var};
use crate::normalise::Store;

/// `exists>=count y. body` for a local body, with what the body says of a `y` that is far from `centres`.
pub(super) struct Far<'a> {
    pub count: u32,
    pub y: Var,
    pub body: &'a Formula,
    pub centres: &'a [Var],
    /// [An atom](as_atom) about `y`.
    pub local: Formula,
    /// How far is far. It is no less than the radius of `local`.
    pub s: u32,
}

impl Far<'_> {
    /// At least `count` values within `radius` of the centres satisfy `formula`.
    pub fn near(&self, count: u32, radius: u32, formula: Formula, store: &mut Store) -> Formula {
        nearby(count, self.y, (self.centres, radius), formula, store)
    }
}

impl Gaifman {
    /// The normal form of a quantifier over a normal form, or without `sign` that of its negation.
    pub(super) fn compactly(
        &mut self,
        (count, y): (u32, Var),
        body: &Formula,
        sign: bool,
        store: &mut Store,
    ) -> Option<Formula> {
        let mut cases = Vec::new();
        for (condition, local) in self.by_diagram(body, &|it| it.free().is_empty(), store)? {
            let form = if local.is(false) || is_guarded(&local, y) {
                store.at_least(count, y, &local).with_sign(sign)
            } else {
                self.by_far_cases((count, y), &local, sign, store)?
            };
            cases.push(self.spend(Formula::and([condition, form]))?);
        }
        Some(Formula::or(cases))
    }

    fn by_far_cases(
        &mut self,
        (count, y): (u32, Var),
        body: &Formula,
        sign: bool,
        store: &mut Store,
    ) -> Option<Formula> {
        let ((far, centres, s), mut cases) = (self.separated(body, y, store)?, Vec::new());
        for (condition, local) in self.by_diagram(&far, &|it| !it.mentions(y), store)? {
            let local = as_atom(&local, store);
            let s = s.max(self.radius(&local, store)?);
            let far = Far { count, y, body, centres: &centres, local, s };
            let form = if far.local.is(false) {
                far.near(count, s, body.clone(), store)
            } else if centres.is_empty() {
                self.total(count, &far.local, y, store)?
            } else if count == 1 {
                let near = far.near(1, super::times(3, s)?, body.clone(), store);
                Formula::or([near, self.outnumbered(&far.local, y, &centres, s, store)])
            } else {
                self.far_count(&far, store)?
            };
            cases.push(self.spend(Formula::and([condition, form.with_sign(sign)]))?);
        }
        Some(Formula::or(cases))
    }
}
