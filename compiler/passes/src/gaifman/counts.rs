//! An unguarded count, without a quantifier for each of its values.
//!
//! Let `φ(x̄,y)` say `β(y)` wherever `y` is further than `s` from `x̄`. To count its values up to `c`, call an
//! element of `β` *dense* if `c` of them lie within `2s` of it, and else *sparse*.
//! - A dense element beyond `3s` brings `c` values with it. Either it lies within `9s`, and they within
//!   `11s`, or the dense elements [outnumber](Gaifman::outnumbered) those near `x̄`.
//! - Fewer than `c` sparse elements lie within `s` of each centre. So the sparse values are their *total*,
//!   less a small number that is counted locally. All other values are counted within `11s`.
//!
//! A total is a sentence, and those of one formula imply each other, so they make few cases. At the very
//! end, each becomes a combination of basic sentences.

use super::compact::Far;
use super::far::{as_atom, everywhere};
use super::{Basic, Gaifman, times};
use crate::limits;
use crate::logic::{Formula, Var};
use crate::normalise::Store;

/// A total's radii grow fivefold with each element, and its ways as the partitions of a number.
const LARGEST_TOTAL: u32 = 13;

impl Gaifman {
    /// The normal form of a count of two or more, with one centre or more.
    pub(super) fn far_count(&mut self, far: &Far<'_>, store: &mut Store) -> Option<Formula> {
        let &Far { count, y, body, centres, ref local, s } = far;
        let (reach, room) = (times(11, s)?, (count - 1).checked_mul(centres.len() as u32)?);
        let crowd = crowd(count, local, y, 2 * s, store);
        let [dense, sparse] = [true, false]
            .map(|it| as_atom(&Formula::and([local.clone(), crowd.clone().with_sign(it)]), store));
        let gained = Formula::and([body.clone(), sparse.negated()]);
        let lost = Formula::and([sparse.clone(), body.negated()]);

        let mut ways = vec![far.near(count, reach, gained.clone(), store)];
        ways.push(self.outnumbered(&dense, y, centres, 3 * s, store));
        for wanted in 1..=count {
            let mut enough = vec![self.total(room.checked_add(wanted)?, &sparse, y, store)?];
            for most in 0..room {
                let no_more = far.near(most + 1, s, lost.clone(), store).negated();
                let total = self.total(most + wanted, &sparse, y, store)?;
                enough.push(self.spend(Formula::and([no_more, total]))?);
            }
            let others = far.near(count - wanted, reach, gained.clone(), store);
            ways.push(Formula::and([others, Formula::or(enough)]));
        }
        Some(Formula::or(ways))
    }

    /// At least `count` elements satisfy `local`.
    pub(super) fn total(
        &mut self,
        count: u32,
        local: &Formula,
        y: Var,
        store: &mut Store,
    ) -> Option<Formula> {
        if count == 1 || local.is(false) {
            return self.far_witness(local, y, &[], 0, store);
        }
        let local = as_atom(local, store);
        let sentence = store.stage(&Formula::exists(count, y, local.clone()));
        let family = self.families.insert_full(local.key()).0;
        self.totals.insert(sentence.clone(), Basic { count, radius: 0, local, family });
        (count <= LARGEST_TOTAL).then_some(sentence)
    }

    /// The Boolean combination, with basic sentences in place of its totals.
    pub(super) fn without_totals(&mut self, form: &Formula, store: &mut Store) -> Option<Formula> {
        for leaf in form.leaves() {
            let total = self.totals.get(leaf).filter(|_| !self.scattered.contains_key(leaf));
            if let Some(total) = total.cloned() {
                let ways = self.clusters(&total, store)?;
                self.scattered.insert(leaf.clone(), ways);
            }
        }
        Some(form.map_leaves(&mut |leaf| self.scattered.get(leaf).unwrap_or(leaf).clone()))
    }

    /// Some elements, as clusters that are far apart.
    ///
    /// Start with each as a cluster, and while two centres are not far enough apart, merge their clusters.
    /// At the end, for each size, the clusters of at least that size make a basic sentence true. Conversely,
    /// those sentences give disjoint clusters if the largest are chosen first, since one that is chosen meets
    /// at most one of a scattered set.
    fn clusters(&mut self, total: &Basic, store: &mut Store) -> Option<Formula> {
        let y = total.local.free().first().copied().unwrap_or_else(|| store.variable("y"));
        let (own, mut spread, mut ways) = (self.radius(&total.local, store)?, 0u32, Vec::new());
        for clusters in (1..=total.count).rev() {
            let radius =
                spread.checked_add(own.max(spread)).filter(|&it| it <= limits::NUMBER / 2)?;
            for sizes in partitions(total.count, clusters, total.count) {
                let last_of_each =
                    sizes.iter().zip(1..).filter(|&(size, at)| sizes.get(at) != Some(size));
                let sentences = last_of_each.map(|(&size, count)| {
                    let centre = [total.local.clone(), crowd(size, &total.local, y, spread, store)];
                    let centre = as_atom(&Formula::and(centre), store);
                    self.basic(count as u32, &centre, y, radius, store)
                });
                ways.push(Formula::and(Vec::from_iter(sentences)));
            }
            spread = spread.checked_add(2 * radius)?;
        }
        self.spend(Formula::or(ways))
    }
}

/// Given that `y` satisfies `local`, at least `count` elements within `radius` of it do.
fn crowd(count: u32, local: &Formula, y: Var, radius: u32, store: &mut Store) -> Formula {
    if count == 1 || radius == 0 {
        return Formula::truth(count == 1);
    }
    let other = store.twin(y);
    let near = Formula::within(&everywhere(), y, other, radius);
    let body = Formula::and([near, store.refreshed(local, &[(y, other)])]);
    store.at_least(count, other, &body)
}

/// The ways to write `total` as a sum of so many parts of at most `largest`, each way in falling order.
fn partitions(total: u32, parts: u32, largest: u32) -> Vec<Vec<u32>> {
    if parts == 0 {
        return Vec::from_iter((total == 0).then(Vec::new));
    }
    let with = |first: u32| {
        let rest = partitions(total - first, parts - 1, first).into_iter();
        rest.map(move |rest| [&[first], &rest[..]].concat())
    };
    (1..=largest.min(total)).flat_map(with).collect()
}
