//! A maintained view's reading for one key: as it is remembered, or else worked out.

use fo_check_values::Value;

use super::propose::visit;
use super::{End, Halt, Halting, Search};
use crate::formula::Frame;
use crate::memo::Reading;
use crate::store::When;
use crate::tally::Tally;

/// A maintained view that is not [counted](fo_check_plan::definitions::MaintainedView::is_counted) must be so much more costly to get a tally.
const RELUCTANCE: u64 = 64;

impl<'s> Search<'s> {
    /// A reading after the batch is right only once the maintained view's dirty keys are all known.
    pub fn read(&mut self, maintained: usize, key: &[u32], when: When) -> Halting<Reading> {
        let memo = &self.memos[maintained];
        let dirty_key = if memo.dirty.is_empty() { None } else { memo.dirty.get(key) };
        if let Some(reading) = dirty_key.and_then(|readings| readings[when as usize].as_ref()) {
            return Ok(reading.clone());
        }
        let is_steady = dirty_key.is_none() && !memo.is_lost;
        if let Some(holds) = memo.known(key).filter(|_| is_steady || when == When::Before) {
            return Ok(Reading::Truth(holds));
        }
        let is_present = is_steady || when == When::After;
        let reading = match memo.tallies.get(key).filter(|_| is_present) {
            Some(tally) => self.maintained_views[maintained].read(tally),
            None => self.measure(maintained, key, when, is_present)?,
        };
        match (&mut self.memos[maintained], &reading) {
            (memo, &Reading::Truth(holds)) if is_steady => memo.learn(key, Some(holds)),
            _ if is_steady => {}
            (memo, _) => {
                memo.dirty.entry(key.into()).or_default()[when as usize] = Some(reading.clone())
            }
        }
        Ok(reading)
    }

    /// Works a reading out. If that is costly, a tally may be kept.
    pub fn measure(
        &mut self,
        number: usize,
        key: &[u32],
        when: When,
        may_keep: bool,
    ) -> Halting<Reading> {
        let (maintained, mut frame, mut tally) =
            (&self.maintained_views[number], Frame::default(), Tally::new());
        let costly = self.tuning.costly_count * if maintained.is_counted { 1 } else { RELUCTANCE };
        let may_keep = may_keep && !self.memos[number].shuns_tallies;
        let (fuel, enough) = (self.fuel, u64::from(maintained.block.count));
        frame.bind(0, maintained.keys.iter().copied().zip(key.iter().copied()));
        let end = self.deeper(|search| {
            search.assignments(
                &mut frame,
                &maintained.block,
                maintained.key_mask,
                when,
                &mut |search, frame, ()| {
                    let value = maintained
                        .term
                        .as_ref()
                        .map_or(Ok(Value::None), |term| search.value(frame, term, false, when))?;
                    tally.count(maintained.reducer, value, true).map_err(|_| Halt)?;
                    // A count that has been costly so far is finished, so that it need never be made again.
                    let goes_on = maintained.reducer.is_some()
                        || tally.count < enough
                        || may_keep && maintained.is_counted && fuel - search.fuel > costly;
                    Ok(if goes_on { End::Done } else { End::Enough })
                },
            )
        })?;
        let reading = maintained.read(&tally);
        tally.cost = fuel - self.fuel;
        if may_keep && end == End::Done && tally.cost > costly {
            self.memos[number].keep_tally(maintained, key, tally, self.store);
        }
        Ok(reading)
    }

    /// Works out a listed maintained view for its dirty keys, or with `all` for every key that is not known.
    pub fn complete(&mut self, maintained: usize, all: bool) -> Halting<()> {
        let mut learn = |search: &mut Self, key: u32| {
            search.read(maintained, &[key], When::After).map(|_| End::Done)
        };
        if all {
            return self.members(maintained, true, &mut learn).map(drop);
        }
        (0..self.memos[maintained].dirty.len()).try_for_each(|at| {
            learn(self, self.memos[maintained].dirty.get_index(at).ok_or(Halt)?.0[0]).map(drop)
        })
    }

    /// Visits, each once, all the keys for which a formula has a truth value at either time, and others.
    pub(super) fn members(
        &mut self,
        maintained: usize,
        holds: bool,
        meet: &mut dyn FnMut(&mut Self, u32) -> Halting<End>,
    ) -> Halting<End> {
        let (is_lost, sort, mut from) =
            (self.memos[maintained].is_lost, self.memos[maintained].sort, 0);
        while let Some(key) =
            self.memos[maintained].may_be.as_ref().and_then(|it| it[usize::from(holds)].next(from))
        {
            self.spend(1)?;
            if !self.store.is_in_use(sort, key) {
                self.memos[maintained]
                    .may_be
                    .iter_mut()
                    .flatten()
                    .for_each(|it| it.set(key, false));
            } else if is_lost || !self.memos[maintained].dirty.contains_key(&[key][..]) {
                visit!(meet(self, key));
            }
            from = key + 1;
        }
        for at in (0..self.memos[maintained].dirty.len()).take_while(|_| !is_lost) {
            let key = self.memos[maintained].dirty.get_index(at).ok_or(Halt)?.0[0];
            visit!(meet(self, key));
        }
        Ok(End::Done)
    }
}
