//! Extends a batch of assignments by a branch's candidates, and tests those.
//!
//! Where a few are enough, each assignment gets some candidates, and those that need more get four
//! times as many in the next round. So an early witness ends a search early, a batch at a time.

use std::ops::ControlFlow;

use fo_check_base::Frame;
use fo_check_base::Result;
use fo_check_groups::{self as groups, search};
use fo_check_values::NULL;

use super::Evaluator;
use super::meter::Cause;
use fo_check_plan::batch::{Branch, Candidates, Limit, Probe};
use fo_check_plan::{Id, kind};

/// Groups of so many are not worth taking in rounds.
const TINY: usize = 4;

/// Adds an assignment's candidates, but for the first `skip` and any after the first `most`.
type Propose<'a> = Box<dyn FnMut(usize, usize, usize, &mut Vec<u32>) -> Result<()> + 'a>;

/// Takes extended assignments, each with the place of the one that it extends.
pub(super) type Receive<'a> = &'a mut dyn FnMut(&[u32], Frame) -> Result<()>;

/// How many candidates are wanted.
#[derive(Clone, Copy)]
pub(super) enum Wanted<'a> {
    /// All, and each that passes is an answer.
    Answers,
    All,
    /// At first so many, and then more for as long as an assignment asks for them.
    Until(usize, &'a dyn Fn(u32) -> bool),
}

impl Evaluator<'_> {
    pub(super) fn probe(&self, probe: &Probe, frame: &Frame) -> Result<groups::Probe<'_>> {
        self.loaded.meter.count(frame.len);
        let mut limits = Vec::new();
        for Limit { second, negated, order, key, finite } in &probe.limits {
            let (axis, operand) = (usize::from(*second), self.operand(key, frame)?);
            limits.push(groups::Limit {
                axis,
                orders: order.orders(),
                holds: !negated,
                finite: *finite,
                operand,
            });
        }
        let keys = probe.keys.iter().map(|key| self.operand(key, frame)).collect::<Result<_>>()?;
        let near =
            probe.near.iter().map(|term| self.values(term, frame)).collect::<Result<Vec<_>>>()?;
        Ok(groups::Probe::new(
            self.get(probe.join_index),
            frame.len,
            keys,
            limits,
            near.try_into().ok(),
        ))
    }

    /// Gives entries of a join index, and otherwise the values themselves.
    fn proposer<'a>(&'a self, candidates: &'a Candidates, frame: &'a Frame) -> Result<Propose<'a>> {
        let searched = |search: Box<dyn Fn(usize, usize) -> Result<Vec<u32>> + 'a>| -> Propose<'a> {
            Box::new(move |at, skip, most, found| {
                search(at, most).map(|all| found.extend(all.into_iter().skip(skip)))
            })
        };
        let along = |paths: Id<kind::Paths>, parameters: &'a [u32], from: u32, backward| {
            searched(Box::new(move |at, most| {
                let values = &mut Vec::new();
                let paths = (&**self.get(paths), frame.read(at, parameters, values));
                self.along(paths, (frame.column(from)[at], backward), most)
            }))
        };
        Ok(match *candidates {
            Candidates::Found(ref probe) => {
                let (order, mut probe) =
                    (&self.get(probe.join_index).order, self.probe(probe, frame)?);
                Box::new(move |at, skip, most, found| {
                    let mut seen = 0;
                    probe.spans(at, |span| {
                        let entries = &order[span.start as usize..span.end as usize];
                        let [from, to] = [skip, most]
                            .map(|end: usize| end.saturating_sub(seen).min(entries.len()));
                        found.extend(entries[from..to].iter().copied());
                        seen += entries.len();
                        if seen < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
                    });
                    Ok(())
                })
            }
            Candidates::One(ref place) => {
                let places = self.values(place, frame)?;
                Box::new(move |at, skip, _, found| {
                    let place = places
                        .fixed()
                        .map(|it| it.numbers[at])
                        .filter(|&it| it != NULL && skip == 0);
                    found.extend(place.map(|it| it as u32));
                    Ok(())
                })
            }
            Candidates::Upto(ref len) => {
                let lens = self.values(len, frame)?;
                Box::new(move |at, skip, most, found| {
                    let len = lens.get(at).whole().unwrap_or(0) as usize;
                    found.extend(skip.min(len) as u32..most.min(len) as u32);
                    Ok(())
                })
            }
            Candidates::Ball(graph, centre, radius) => searched(Box::new(move |at, most| {
                let (graph, centre) = (self.get(graph).lists(), frame.column(centre)[at]);
                Ok(search::Searches::default().reached(graph, &[centre], radius, most))
            })),
            Candidates::Reached(paths, ref parameters, from, backward) => {
                along(paths, parameters, from, Some(backward))
            }
            Candidates::Connected(paths, ref parameters, from) => {
                along(paths, parameters, from, None)
            }
        })
    }

    /// All candidates, each with the place of its assignment, if they are whole groups and those are all tiny.
    fn all_at_once(
        &self,
        candidates: &Candidates,
        frame: &Frame,
    ) -> Result<Option<(Vec<u32>, Vec<u32>)>> {
        let Candidates::Found(probe) = candidates else { return Ok(None) };
        let join_index = self.get(probe.join_index);
        let (order, widest) = (&join_index.order, join_index.widest());
        if widest > TINY || !probe.limits.is_empty() || !probe.near.is_empty() {
            return Ok(None);
        }
        Ok(self.probe(probe, frame)?.whole_groups().map(|groups| {
            // Each group writes as many as the largest has, so that nothing branches on its size.
            let (mut owners, mut found, mut len) =
                (vec![0; widest * (frame.len + 1)], vec![0; widest * (frame.len + 1)], 0);
            for (at, group) in (0..).zip(groups) {
                for place in 0..widest {
                    (owners[len + place], found[len + place]) = (at, group.start + place as u32);
                }
                len += group.len();
            }
            owners.truncate(len);
            (owners, found[..len].iter().map(|&position| order[position as usize]).collect())
        }))
    }

    /// Hands on the candidates that pass the branch's test. Its `when` is left to the caller.
    pub(super) fn extend(
        &self,
        (formula, branch): (&str, &Branch),
        frame: &Frame,
        wanted: Wanted<'_>,
        receive: Receive<'_>,
    ) -> Result<()> {
        if frame.len == 0 {
            return Ok(());
        }
        let cause = self.cause(formula, &branch.candidates);
        let (mut owners, mut found, mut tried) = (Vec::new(), Vec::new(), 0);
        let mut flush = |owners: &mut Vec<u32>, found: &mut Vec<u32>| {
            for (owners, found) in
                owners.chunks(self.loaded.batch).zip(found.chunks(self.loaded.batch))
            {
                let extended = self.bind(&branch.candidates, frame.pick(owners), found);
                let (places, passing) = self.passing(branch.test.as_ref(), extended)?;
                let spent = match (wanted, &branch.candidates) {
                    (_, Candidates::One(_) | Candidates::Upto(_)) => 0,
                    (Wanted::Answers, _) => found.len() - places.len(),
                    _ => found.len(),
                };
                tried += spent as u64;
                self.loaded.meter.count(found.len() - spent);
                self.loaded.meter.spend(spent, tried / frame.len as u64, cause)?;
                if passing.len > 0 {
                    receive(
                        &Vec::from_iter(places.into_iter().map(|at| owners[at as usize])),
                        passing,
                    )?;
                }
            }
            owners.clear();
            found.clear();
            Ok(())
        };
        if let Some((mut owners, mut found)) = self.all_at_once(&branch.candidates, frame)? {
            return flush(&mut owners, &mut found);
        }
        let (mut open, mut propose) =
            (Vec::from_iter(0..frame.len as u32), self.proposer(&branch.candidates, frame)?);
        let (mut skip, mut most) =
            (0, if let Wanted::Until(first, _) = wanted { first } else { usize::MAX });
        while !open.is_empty() {
            let mut unfinished = Vec::new();
            for &at in &open {
                propose(at as usize, skip, most, &mut found)?;
                unfinished.extend((found.len() - owners.len() == most - skip).then_some(at));
                owners.resize(found.len(), at);
                if found.len() >= self.loaded.batch {
                    flush(&mut owners, &mut found)?;
                }
            }
            flush(&mut owners, &mut found)?;
            unfinished.retain(|&at| matches!(wanted, Wanted::Until(_, wants) if wants(at)));
            (open, skip, most) = (unfinished, most, most.saturating_mul(4));
        }
        Ok(())
    }

    /// Adds the new variables to assignments, one candidate to each.
    fn bind(&self, candidates: &Candidates, mut frame: Frame, found: &[u32]) -> Frame {
        let Candidates::Found(Probe { join_index, binds, .. }) = candidates else {
            frame.columns.push(found.into());
            return frame;
        };
        for values in binds.iter().map(|&variable| self.get(*join_index).entries.column(variable)) {
            frame.columns.push(found.iter().map(|&entry| values[entry as usize]).collect());
        }
        frame
    }

    fn cause<'f>(&self, formula: &'f str, candidates: &Candidates) -> Cause<'f> {
        match candidates {
            Candidates::Found(probe) if probe.keys.is_empty() => {
                Cause::Everything(formula, self.get(probe.join_index).entries.len)
            }
            Candidates::Found(probe) => Cause::Group(formula, self.get(probe.join_index).widest()),
            Candidates::Ball(..) => Cause::Balls,
            Candidates::Reached(..) | Candidates::Connected(..) => Cause::Searches,
            Candidates::One(_) | Candidates::Upto(_) => Cause::Group(formula, 1),
        }
    }
}
