//! Counts, sums, extremes and medians over candidates, and the listing of all of them.

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::ControlFlow;

use fo_check_base::Frame;
use fo_check_base::Result;
use fo_check_groups::Reduce;
use fo_check_values::{Value, Vector, functions};

use super::Evaluator;
use super::candidates::Wanted;
use fo_check_plan::batch::{Branch, Candidates, Fold, Level, Way};
use fo_check_plan::{Reducer, Term};

/// The place that an assignment had, before some were left out.
fn place(places: &Option<Vec<u32>>, at: usize) -> usize {
    places.as_ref().map_or(at, |places| places[at] as usize)
}

impl Evaluator<'_> {
    /// The assignments that a branch is for, with their places unless it is for all.
    fn entering<'f>(
        &self,
        branch: &Branch,
        frame: &'f Frame,
    ) -> Result<(Option<Vec<u32>>, Cow<'f, Frame>)> {
        let Some(when) = &branch.when else { return Ok((None, Cow::Borrowed(frame))) };
        let places = super::conditions::places(&self.holds(when, frame)?, true);
        if places.len() == frame.len {
            return Ok((None, Cow::Borrowed(frame)));
        }
        let frame = frame.pick(&places);
        Ok((Some(places), Cow::Owned(frame)))
    }

    /// The sums of a fold that only looks up spans, if they are all scaled numbers.
    fn scaled_sums(&self, fold: &Fold, frame: &Frame) -> Result<Option<Vector>> {
        let [
            Branch {
                when: None, candidates: Candidates::Found(probe), totals: Some(totals), ..
            },
        ] = &fold.branches[..]
        else {
            return Ok(None);
        };
        let totals = self.get(*totals);
        let probe = totals.has_scaled_sums().then(|| self.probe(probe, frame)).transpose()?;
        Ok(probe.and_then(|mut probe| totals.scaled_sums(frame.len, &mut probe)))
    }

    /// The number of candidates that pass, or any number from `enough` on if there are so many.
    pub(super) fn count(
        &self,
        fold: &Fold,
        frame: &Frame,
        enough: Option<u32>,
    ) -> Result<Vec<u64>> {
        if !self.may_recur(fold) {
            return self.count_each(fold, frame, enough);
        }
        let as_value = |count: u64| Value::Number((count as i64).into());
        let counts = self.once_each(fold, frame, &|few| {
            Ok(self.count_each(fold, few, enough)?.into_iter().map(as_value).collect())
        })?;
        Ok(counts.iter().map(|it| it.size().map_or(0, |it| it.floor_at(0).0 as u64)).collect())
    }

    fn count_each(&self, fold: &Fold, frame: &Frame, enough: Option<u32>) -> Result<Vec<u64>> {
        let (counts, limit) = (vec![Cell::new(0); frame.len], enough.map_or(u64::MAX, u64::from));
        for branch in &fold.branches {
            let (places, frame) = self.entering(branch, frame)?;
            let count = |at: u32| &counts[place(&places, at as usize)];
            if let (Candidates::Found(probe), None) = (&branch.candidates, &branch.test) {
                let (mut probe, mut spans) = (self.probe(probe, &frame)?, 0);
                if let Some(own) = probe.counts() {
                    (0..)
                        .zip(own)
                        .for_each(|(at, own)| count(at).set(count(at).get() + u64::from(own)));
                    self.loaded.meter.count(frame.len);
                    continue;
                }
                for (at, count) in (0..frame.len).map(|at| (at, count(at as u32))) {
                    probe.spans(at, |span| {
                        count.set(count.get() + span.len() as u64);
                        spans += 1;
                        if count.get() < limit {
                            ControlFlow::Continue(())
                        } else {
                            ControlFlow::Break(())
                        }
                    });
                }
                self.loaded.meter.count(spans);
                continue;
            }
            if let (Candidates::Upto(len), None) = (&branch.candidates, &branch.test) {
                let lens = self.values(len, &frame)?;
                for (at, count) in (0..frame.len).map(|at| (at, count(at as u32))) {
                    count.set(count.get() + lens.get(at).whole().unwrap_or(0) as u64);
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
            // A group's median is the only value that its totals give.
            Reducer::Min | Reducer::Median => Reduce::Least,
            Reducer::Max => Reduce::Greatest,
        };
        if let Some(sums) = self.scaled_sums(fold, frame)? {
            return Ok(sums);
        }
        let work = |frame: &Frame| {
            if fold.reducer == Reducer::Median && fold.branches.iter().any(|it| it.term.is_some()) {
                return (0..frame.len as u32)
                    .map(|at| self.median(fold, &frame.pick(&[at])))
                    .collect();
            }
            let mut results = vec![reduce.start(); frame.len];
            for branch in &fold.branches {
                self.reduce((&fold.formula, branch), frame, reduce, &mut results)?;
            }
            let spoilt =
                results.iter_mut().filter(|it| !fold.is_part && matches!(it, Value::Spoilt));
            spoilt.for_each(|result| *result = Value::None);
            Ok(results)
        };
        if !self.may_recur(fold) { work(frame) } else { self.once_each(fold, frame, &work) }
            .map(Vector::of)
    }

    /// For one assignment, so that only its own values wait in memory.
    fn median(&self, fold: &Fold, frame: &Frame) -> Result<Value> {
        let mut parts = Vec::new();
        self.gather(fold, frame, &mut parts)?;
        functions::median(Vector::joined(parts)?)
    }

    /// A median cannot be made of others. So its parts, which bind its further variables, hand on all their values.
    fn gather(&self, fold: &Fold, frame: &Frame, parts: &mut Vec<Vector>) -> Result<()> {
        for branch in &fold.branches {
            let frame = self.entering(branch, frame)?.1;
            self.extend((&fold.formula, branch), &frame, Wanted::All, &mut |_, extended| {
                match &branch.term {
                    Some(Term::Fold(inner)) if inner.is_part => {
                        self.gather(inner, &extended, parts)
                    }
                    Some(term) => self.values(term, &extended).map(|values| parts.push(values)),
                    None => Ok(()),
                }
            })?;
        }
        Ok(())
    }

    fn reduce(
        &self,
        (formula, branch): (&str, &Branch),
        frame: &Frame,
        reduce: Reduce,
        results: &mut [Value],
    ) -> Result<()> {
        let (places, frame) = self.entering(branch, frame)?;
        if let (Candidates::Found(probe), Some(totals)) = (&branch.candidates, branch.totals) {
            let (mut probe, totals, mut done) =
                (self.probe(probe, &frame)?, self.get(totals), Ok(()));
            for at in 0..frame.len {
                probe.spans(at, |span| {
                    if let Err(error) = totals.add(reduce, &mut results[place(&places, at)], span) {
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
                reduce.add(&mut results[place(&places, owner as usize)], values.get(at))
            };
            owners.iter().enumerate().try_for_each(add)
        })
    }

    /// Hands on all that some ways make of a batch, with the variables to keep. `are_answers` if they are
    /// wanted for their own sake, so that no number of them is too much.
    pub fn list(
        &self,
        ways: &[Way],
        frame: Frame,
        are_answers: bool,
        receive: &mut dyn FnMut(Frame, &[u32]) -> Result<()>,
    ) -> Result<()> {
        std::iter::repeat_n(frame, ways.len()).zip(ways).try_for_each(|(frame, way)| {
            self.levels(&way.levels, frame, are_answers, &mut |all| receive(all, &way.head))
        })
    }

    fn levels(
        &self,
        levels: &[Level],
        frame: Frame,
        are_answers: bool,
        receive: &mut dyn FnMut(Frame) -> Result<()>,
    ) -> Result<()> {
        let Some((level, deeper)) = levels.split_first() else { return receive(frame) };
        let is_last = are_answers && deeper.is_empty();
        self.level(level, &frame, is_last, &mut |extended| {
            self.levels(deeper, extended, are_answers, receive)
        })
    }

    /// Hands on all that one level makes of a batch.
    pub fn level(
        &self,
        level: &Level,
        frame: &Frame,
        are_answers: bool,
        receive: &mut dyn FnMut(Frame) -> Result<()>,
    ) -> Result<()> {
        let wanted = if are_answers { Wanted::Answers } else { Wanted::All };
        level.branches.iter().try_for_each(|branch| {
            let frame = self.entering(branch, frame)?.1;
            self.extend((&level.formula, branch), &frame, wanted, &mut |_, extended| {
                receive(extended)
            })
        })
    }
}
