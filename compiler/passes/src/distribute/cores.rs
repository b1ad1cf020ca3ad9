//! The candidates of an element that has no guard, by Gaifman's theorem: some balls around the other
//! variables, and a core that stands for all far values. The core is small, and every shard gets it.

use super::jobs::Wanted;
use super::operations::{Action, At, Column};
use super::ranges::{Bound, RADIUS, alone, find};
use super::{Distributor, Refusable};
use crate::locality::Ranges;
use crate::logic::{Formula, Var};

/// The most picks of one class that must keep apart. Each takes a search of its own.
const PICKS: u32 = 16;

impl Distributor {
    /// Nothing if the formula is not local, or if its far values are needed one by one.
    pub(super) fn near_and_far(
        &mut self,
        bound: &Bound,
        y: Var,
        count: Option<u32>,
        body: &Formula,
    ) -> Refusable<Option<At>> {
        if y.is_row() || !body.is_local() {
            return Ok(None);
        }
        let (mut ranges, body) = (Ranges::default(), self.store.refreshed(body, &[]));
        let mut outer = Vec::from_iter(bound.iter().map(|it| it.0).filter(|&it| body.mentions(it)));
        ranges.add_variable(count, y, &body, &mut outer, &mut self.store);
        let (range, mut sets) = (&ranges[y], Vec::new());
        for (&centre, &radius) in range.near.iter() {
            let Some(centres) = find(bound, centre).filter(|_| radius <= RADIUS) else {
                return Ok(None);
            };
            sets.push(self.ball(&range.metric, centres, radius).0);
        }
        if let Some(core) = range.core {
            let Some(core) = self.core(&ranges, core)? else { return Ok(None) };
            sets.push(core);
        }
        if sets.is_empty() {
            sets.push(self.flow.tuples(Action::Constant(String::new()), &[], 1));
        }
        Ok(Some(self.flow.union(&sets)))
    }

    /// Picks one more element of each class in each round, outside the balls around all earlier picks. A
    /// class that runs out of picks lies in those balls, and is kept whole.
    fn core(&mut self, ranges: &Ranges, core: usize) -> Refusable<Option<At>> {
        let (recipe, name) = (&ranges.cores[core], Column::first(1));
        let (y, widest) =
            (recipe.variable, recipe.around.iter().map(|it| it.1).fold(recipe.gap / 2, u32::max));
        if recipe.given_up
            || recipe.complete
            || widest > RADIUS
            || recipe.gap > 0 && recipe.need > PICKS
        {
            return Ok(None);
        }
        let mut near = vec![self.flow.tuples(Action::Constant(String::new()), &[], 1)];
        for &(inner, radius) in &recipe.around {
            let Some(inner) = self.core(ranges, inner)? else { return Ok(None) };
            near.push(self.ball(&recipe.metric, &alone(y, inner), radius).0);
        }
        let marks = recipe.signature.iter().cloned().map(Wanted::Mark);
        let wanted = Vec::from_iter([Wanted::Variable(y)].into_iter().chain(marks));
        let members = self.job(
            &[y],
            &Formula::and([recipe.allowed.clone(), recipe.possible.clone()]),
            &wanted,
        )?;
        let (rounds, each) = if recipe.gap == 0 { (1, recipe.need) } else { (recipe.need, 1) };
        let (firsts, mut covered) = (
            Action::Firsts((1..wanted.len()).map(Column::At).collect(), each),
            self.flow.union(&near),
        );
        for _ in 0..rounds {
            let left = self.flow.filter(Action::Matching(name.clone(), false), &[members, covered]);
            let offers = self.flow.filter(firsts.clone(), &[left]);
            let offers = self.flow.gathered(offers);
            let picks = self.flow.filter(firsts.clone(), &[offers]);
            let ball = self.ball(&recipe.metric, &alone(y, picks), recipe.gap).0;
            covered = self.flow.union(&[covered, ball]);
        }
        let kept = self.flow.fetched(members, covered, &[(Column::At(0), Column::At(0))]);
        near.push(self.flow.keys(kept, &name));
        Ok(Some(self.flow.union(&near)))
    }
}
