//! Finds the first few answers of a query in the data's own order, and lists no more than it must.
//!
//! Assignments are extended in that order, a few at a time. One is dropped as soon as the variables that it
//! has put it after all the answers that are kept.

use std::collections::BinaryHeap;

use fo_check_base::memory;
use fo_check_engine::structure::Data;
use fo_check_plan::batch::Level;

use super::prelude::*;

struct Search<'a> {
    values: &'a Evaluator<'a>,
    data: &'a dyn Data,
    is_row: &'a [bool],
    limit: usize,
    batch: usize,
    /// Each answer's ranks, and the answer.
    kept: BinaryHeap<(Vec<u32>, Vec<u32>)>,
}

/// Their cells, one answer after another.
pub(super) fn first_few(
    tuples: &Extend,
    run: &mut Executor<'_>,
    is_row: &[bool],
) -> Result<Vec<u32>> {
    let (limit, batch) = (run.settings().limit, run.settings().tuning.batch);
    if limit == 0 {
        return Ok(Vec::new());
    }
    memory::afford((limit as u64).saturating_mul(80 + 8 * is_row.len() as u64), "the answers")?;
    let values = &Evaluator::new(run, tuples)?;
    let mut search =
        Search { values, data: run.data(), is_row, limit, batch, kept: BinaryHeap::new() };
    let from = values.get(tuples.from);
    let passing = |part| Ok(values.passing(tuples.test.as_ref(), from.part(part))?.1);
    let from = Frame::joined(values.in_batches(run, from.len, &passing)?, from.columns.len())?;
    tuples.ways.iter().try_for_each(|way| search.extend(&from, &way.levels, &way.head))?;
    Ok(search.kept.into_sorted_vec().into_iter().flat_map(|answer| answer.1).collect())
}

impl Search<'_> {
    fn extend(&mut self, frame: &Frame, levels: &[Level], head: &[u32]) -> Result<()> {
        let bound =
            head.iter().zip(self.is_row).take_while(|it| (*it.0 as usize) < frame.columns.len());
        let ranks = Vec::from_iter(bound.map(|(&variable, &is_row)| {
            let rank = |&value: &u32| if is_row { value } else { self.data.rank(value) };
            Vec::from_iter(frame.column(variable).iter().map(rank))
        }));
        let key = |at: u32| ranks.iter().map(move |column| column[at as usize]);
        let is_wanted = |search: &Self, at: u32| match search.kept.peek() {
            Some(last) if search.kept.len() == search.limit => {
                key(at).le(last.0[..ranks.len()].iter().copied())
            }
            _ => true,
        };
        let mut order = Vec::from_iter((0..frame.len as u32).filter(|&at| is_wanted(self, at)));
        order.sort_unstable_by(|&a, &b| key(a).cmp(key(b)));
        let (mut left, mut size) = (&order[..], 1);
        while left.first().is_some_and(|&at| is_wanted(self, at)) {
            let Some((level, deeper)) = levels.split_first() else {
                let answer = frame.read(left[0] as usize, head, &mut Vec::new()).to_vec();
                self.kept.push((key(left[0]).collect(), answer));
                if self.kept.len() > self.limit {
                    self.kept.pop();
                }
                left = &left[1..];
                continue;
            };
            let these;
            (these, left) = left.split_at(size.min(left.len()));
            let values = self.values;
            values.level(level, &frame.pick(these), true, &mut |extended| {
                self.extend(&extended, deeper, head)
            })?;
            size = self.batch.min(2 * size);
        }
        Ok(())
    }
}
