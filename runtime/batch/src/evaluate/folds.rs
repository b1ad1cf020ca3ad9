//! Counts, sums and extremes over candidates, and the listing of all of them.

use std::cell::Cell;
use std::ops::ControlFlow;

use fo_check_base::Frame;
use fo_check_base::Result;
use fo_check_groups::Reduce;
use fo_check_values::{Value, Vector};
use rustc_hash::FxHashMap;

use super::Evaluator;
use super::candidates::Wanted;
use fo_check_plan::Reducer;
use fo_check_plan::batch::{Branch, Candidates, Fold, Level};

/// The different assignments to one or two variables, and which of them each assignment is.
fn different(frame: &Frame, variables: &[u32]) -> Option<(Frame, Vec<u32>)> {
    let (&[first, second] | &[first @ second]) = variables else { return None };
    let (mut known, mut places) = (FxHashMap::default(), Vec::new());
    let place = |(at, (&a, &b)): (u32, (&u32, &u32))| {
        *known.entry((a, b)).or_insert_with(|| {
            places.push(at);
            places.len() as u32 - 1
        })
    };
    let which =
        (0..).zip(frame.column(first).iter().zip(frame.column(second))).map(place).collect();
    Some((frame.pick(&places), which))
}

impl Evaluator<'_> {
    /// The number of candidates that pass, or any number from `enough` on if there are so many.
    pub(super) fn count(
        &self,
        fold: &Fold,
        frame: &Frame,
        enough: Option<u32>,
    ) -> Result<Vec<u64>> {
        let Some((few, which)) = different(frame, &fold.depends_on) else {
            return self.count_each(fold, frame, enough);
        };
        let counts = self.count_each(fold, &few, enough)?;
        Ok(which.into_iter().map(|at| counts[at as usize]).collect())
    }

    fn count_each(&self, fold: &Fold, frame: &Frame, enough: Option<u32>) -> Result<Vec<u64>> {
        let (counts, limit) = (vec![Cell::new(0); frame.len], enough.map_or(u64::MAX, u64::from));
        for branch in &fold.branches {
            let (places, frame) = self.passing(branch.when.as_ref(), frame.clone())?;
            let count = |at: u32| &counts[places[at as usize] as usize];
            if let (Candidates::Found(probe), None) = (&branch.candidates, &branch.test) {
                let mut probe = self.probe(probe, &frame)?;
                for (at, count) in (0..frame.len).map(|at| (at, count(at as u32))) {
                    probe.spans(at, |span| {
                        count.set(count.get() + span.len() as u64);
                        if count.get() < limit {
                            ControlFlow::Continue(())
                        } else {
                            ControlFlow::Break(())
                        }
                    });
                }
                continue;
            }
            let wants = |at| count(at).get() < limit;
            let wanted =
                enough.map_or(Wanted::All, |enough| Wanted::Until(enough as usize + 1, &wants));
            self.extend((&fold.formula, branch), &frame, wanted, &mut |owners, _| {
                owners.iter().for_each(|&at| count(at).set(count(at).get() + 1));
                Ok(())
            })?;
        }
        Ok(counts.into_iter().map(Cell::into_inner).collect())
    }

    pub(super) fn fold(&self, fold: &Fold, frame: &Frame) -> Result<Vector> {
        let reduce = match fold.reducer {
            Reducer::Count => {
                return Ok(Vector::whole(
                    self.count(fold, frame, None)?.into_iter().map(|it| it as i64).collect(),
                ));
            }
            Reducer::Sum => Reduce::Sum,
            Reducer::Min => Reduce::Least,
            Reducer::Max => Reduce::Greatest,
        };
        let few = different(frame, &fold.depends_on);
        let frame = few.as_ref().map_or(frame, |few| &few.0);
        let mut results = vec![reduce.start(); frame.len];
        for branch in &fold.branches {
            self.reduce((&fold.formula, branch), frame, reduce, &mut results)?;
        }
        for result in results.iter_mut().filter(|it| !fold.is_part && matches!(it, Value::Spoilt)) {
            *result = Value::None;
        }
        let results = Vector::of(results);
        Ok(if let Some((_, which)) = few { results.pick(which.into_iter()) } else { results })
    }

    fn reduce(
        &self,
        (formula, branch): (&str, &Branch),
        frame: &Frame,
        reduce: Reduce,
        results: &mut [Value],
    ) -> Result<()> {
        let (places, frame) = self.passing(branch.when.as_ref(), frame.clone())?;
        if let (Candidates::Found(probe), Some(totals)) = (&branch.candidates, branch.totals) {
            let (mut probe, totals, mut done) =
                (self.probe(probe, &frame)?, self.get(totals), Ok(()));
            for (at, &place) in places.iter().enumerate() {
                probe.spans(at, |span| {
                    if let Err(error) = totals.add(reduce, &mut results[place as usize], span) {
                        done = Err(error);
                    }
                    ControlFlow::Continue(())
                });
            }
            return done;
        }
        let Some(term) = &branch.term else { return Ok(()) };
        self.extend((formula, branch), &frame, Wanted::All, &mut |owners, extended| {
            let values = self.values(term, &extended)?;
            let add = |(at, &owner): (usize, &u32)| {
                reduce.add(&mut results[places[owner as usize] as usize], values.get(at))
            };
            owners.iter().enumerate().try_for_each(add)
        })
    }

    /// Hands on all that some levels make of a batch.
    pub fn list(
        &self,
        levels: &[Level],
        frame: Frame,
        receive: &mut dyn FnMut(Frame) -> Result<()>,
    ) -> Result<()> {
        let Some((level, deeper)) = levels.split_first() else { return receive(frame) };
        level.branches.iter().try_for_each(|branch| {
            let frame = self.passing(branch.when.as_ref(), frame.clone())?.1;
            let next = &mut |_: &[u32], extended| self.list(deeper, extended, receive);
            self.extend((&level.formula, branch), &frame, Wanted::Answers, next)
        })
    }
}
