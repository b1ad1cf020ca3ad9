//! The classical ending of Gaifman's proof: an unguarded quantifier over a local formula.
//!
//! Let `β(y)` be local with radius at most `s`. Some `y` with `β` is further than `s` from all `k`
//! of `x̄` exactly when one of these holds:
//! - such a `y` lies within `3s` of `x̄`;
//! - for some `m <= k + 1` there are `m` elements of `β` pairwise further apart than `2s`, yet no
//!   `m` such elements lie within `s` of `x̄`. For `m = k + 1` they never do.

use fo_check_plan::Link;

use super::{Basic, Gaifman};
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

fn around(centres: &[Var], radius: u32) -> Balls {
    Balls(centres.iter().map(|&centre| (centre, radius)).collect())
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
        let near = Self::somewhere(y, &around(&centres, s), body.clone(), store);
        Some(Formula::or([near, self.far_cases(&far, y, &centres, s, store)?]))
    }

    /// Some `y` in the balls satisfies the body.
    fn somewhere(y: Var, balls: &Balls, body: Formula, store: &mut Store) -> Formula {
        store.exists(&[y], &balls.restrict(&everywhere(), y, body))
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
    fn far_witness(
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
        let local = if local.operands().is_empty() { local.clone() } else { store.stage(local) };
        let s = s.max(self.radius(&local, store)?);
        let (gap, ring) =
            (s.checked_mul(2)?, s.checked_mul(3).filter(|&r| r <= crate::limits::NUMBER)?);
        let outside = Formula::and(beyond(y, centres, s).chain([local.clone()]));
        let mut ways = vec![Self::somewhere(y, &around(centres, ring), outside, store)];
        let family = self.families.insert_full(local.key()).0;
        for m in 1..=centres.len() + 1 {
            let picks: Vec<Var> = (0..m).map(|_| store.twin(y)).collect();
            let (mut scattered, mut crowded) = (Vec::new(), Formula::truth(m <= centres.len()));
            for (index, &pick) in picks.iter().enumerate().rev() {
                let own = Formula::and(
                    beyond(pick, &picks[..index], gap)
                        .chain([store.refreshed(&local, &[(y, pick)])]),
                );
                crowded = Self::somewhere(
                    pick,
                    &around(centres, s),
                    Formula::and([own.clone(), crowded]),
                    store,
                );
                scattered.push(own);
            }
            let sentence = store.exists(&picks, &Formula::and(scattered));
            self.basics.entry(sentence.clone()).or_insert(Basic {
                count: m as u32,
                radius: s,
                local: local.clone(),
                family,
            });
            ways.push(Formula::and([sentence, crowded.negated()]));
        }
        self.spend(Formula::or(ways))
    }
}
