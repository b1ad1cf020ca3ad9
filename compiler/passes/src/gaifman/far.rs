//! The classical ending of Gaifman's proof: an unguarded quantifier over a local formula.
//!
//! Let `β(y)` be local with radius at most `s`. Some `y` with `β` is further than `s` from all `k`
//! of `x̄` exactly when one of these holds:
//! - such a `y` lies within `3s` of `x̄`;
//! - for some `m <= k + 1` there are `m` elements of `β` pairwise further apart than `2s`, yet no
//!   `m` such elements lie within `s` of `x̄`. For `m = k + 1` they never do.

use fo_check_plan::Link;

use super::{Basic, Gaifman, times};
use crate::locality::separate;
use crate::logic::{Balls, Cases, Formula, Metric, Node, Var, guard};
use crate::normalise::Store;

/// The paper's distances are in the Gaifman graph of all relations.
pub(super) fn everywhere() -> Metric {
    [Link::All].into()
}

/// The balls that hold the variable of a guarded quantifier.
pub(super) fn balls(quantifier: &Formula) -> Balls {
    let Node::Exists(_, z, body) = quantifier.node() else { return Balls::default() };
    guard(body, *z, quantifier.free(), &[]).map(|guard| guard.near()).unwrap_or_default()
}

pub(super) fn around(centres: &[Var], radius: u32) -> Balls {
    Balls(centres.iter().map(|&centre| (centre, radius)).collect())
}

/// At least `count` values of `y` within a radius of some centres satisfy the body.
pub(super) fn nearby(
    count: u32,
    y: Var,
    (centres, radius): (&[Var], u32),
    body: Formula,
    store: &mut Store,
) -> Formula {
    store.at_least(count, y, &around(centres, radius).restrict(&everywhere(), y, body))
}

fn beyond(y: Var, others: &[Var], distance: u32) -> impl Iterator<Item = Formula> {
    others.iter().map(move |&other| Formula::within(&everywhere(), other, y, distance).negated())
}

impl Gaifman {
    /// The normal form of `exists y. body`, for a local body.
    pub(super) fn unguarded(
        &mut self,
        y: Var,
        body: &Formula,
        store: &mut Store,
    ) -> Option<Formula> {
        if body.free().iter().all(|&variable| variable == y) {
            return self.far_witness(body, y, &[], 0, store);
        }
        if body.connective() == Some(false) {
            let (own, mut parts): (Vec<_>, Vec<_>) =
                body.operands().iter().cloned().partition(|f| f.free() == [y]);
            parts.push(Formula::or(own));
            let parts = parts.iter().map(|part| self.quantify(1, y, part, store));
            return Some(Formula::or(parts.collect::<Option<Vec<_>>>()?));
        }
        let (far, centres, s) = self.separated(body, y, store)?;
        let near = nearby(1, y, (&centres, s), body.clone(), store);
        Some(Formula::or([near, self.far_cases(&far, y, &centres, s, store)?]))
    }

    /// What a local body says of a `y` that is further than `s` from some centres, those centres, and `s`.
    pub(super) fn separated(
        &mut self,
        body: &Formula,
        y: Var,
        store: &Store,
    ) -> Option<(Formula, Vec<Var>, u32)> {
        // This makes sure that every inner quantifier has its guard.
        self.radius(body, store)?;
        let separated = separate(body, y, &|inner| (everywhere(), balls(inner)), self.fuel)?;
        let far = self.spend(separated.far)?;
        let centres: Vec<Var> = separated.margins.keys().copied().collect();
        let mut s = separated.margins.values().copied().max().unwrap_or(0);
        let mut waiting = vec![&far];
        while let Some(part) = waiting.pop() {
            match part.connective() {
                Some(_) => waiting.extend(part.operands()),
                None if part.mentions(y) => s = s.max(self.radius(part, store)?),
                None => {}
            }
        }
        Some((far, centres, s))
    }

    /// Moves all that is not about `y` out of its quantifier, by cases.
    fn far_cases(
        &mut self,
        far: &Formula,
        y: Var,
        centres: &[Var],
        s: u32,
        store: &mut Store,
    ) -> Option<Formula> {
        self.spend(far.clone())?;
        let Some(mut cases) = Cases::of(far, &|part| !part.mentions(y) && !part.free().is_empty())
        else {
            let local = store.rebuilt(far, &[]);
            return self.far_witness(&local, y, centres, s, store);
        };
        let yes = self.far_cases(&cases.yes, y, centres, s, store)?;
        let no = self.far_cases(&cases.no, y, centres, s, store)?;
        cases.condition = store.rebuilt(&cases.condition, &[]);
        self.spend(cases.join(yes, no))
    }

    /// Some `y` that satisfies `local` is further than `s` from all the centres.
    pub(super) fn far_witness(
        &mut self,
        local: &Formula,
        y: Var,
        centres: &[Var],
        s: u32,
        store: &mut Store,
    ) -> Option<Formula> {
        if local.is(false) {
            return Some(local.clone());
        }
        let local = as_atom(local, store);
        let s = s.max(self.radius(&local, store)?);
        let outside = Formula::and(beyond(y, centres, s).chain([local.clone()]));
        let in_ring = nearby(1, y, (centres, times(3, s)?), outside, store);
        let further = self.outnumbered(&local, y, centres, s, store);
        self.spend(Formula::or([in_ring, further]))
    }

    /// More elements of `local` are pairwise beyond `2s` than are so within `s` of the centres. It is
    /// [an atom](as_atom) of radius at most `s`.
    pub(super) fn outnumbered(
        &mut self,
        local: &Formula,
        y: Var,
        centres: &[Var],
        s: u32,
        store: &mut Store,
    ) -> Formula {
        let most = if local.is(false) { 0 } else { centres.len() as u32 + 1 };
        Formula::or((1..=most).map(|m| {
            let mut crowded = Formula::truth(m < most);
            for (pick, own) in picks(m, local, y, 2 * s, store) {
                let body = Formula::and([own, crowded]);
                crowded = nearby(1, pick, (centres, s), body, store);
            }
            Formula::and([self.basic(m, local, y, s, store), crowded.negated()])
        }))
    }

    /// The basic sentence with these many elements. `local` is [an atom](as_atom) about `y`.
    pub(super) fn basic(
        &mut self,
        count: u32,
        local: &Formula,
        y: Var,
        radius: u32,
        store: &mut Store,
    ) -> Formula {
        let (mut picks, own): (Vec<_>, Vec<_>) =
            picks(count, local, y, 2 * radius, store).into_iter().unzip();
        picks.reverse();
        let sentence = store.exists(&picks, &Formula::and(own));
        let (family, local) = (self.families.insert_full(local.key()).0, local.clone());
        self.basics.entry(sentence.clone()).or_insert(Basic { count, radius, local, family });
        sentence
    }
}

/// A formula with one free variable, as a stage unless it is an atom.
pub(super) fn as_atom(local: &Formula, store: &mut Store) -> Formula {
    if local.operands().is_empty() { local.clone() } else { store.stage(local) }
}

/// New variables, last first, each of which satisfies `local` and is beyond `gap` from the earlier ones.
fn picks(count: u32, local: &Formula, y: Var, gap: u32, store: &mut Store) -> Vec<(Var, Formula)> {
    let picks = Vec::from_iter((0..count).map(|_| store.twin(y)));
    let with_own = |(index, &pick): (usize, &Var)| {
        let own = store.refreshed(local, &[(y, pick)]);
        (pick, Formula::and(beyond(pick, &picks[..index], gap).chain([own])))
    };
    picks.iter().enumerate().rev().map(with_own).collect()
}
