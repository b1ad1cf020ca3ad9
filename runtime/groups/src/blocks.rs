//! Splits a span of positions into few aligned blocks, and keeps each block's least and greatest key.

use std::ops::{ControlFlow, Range};

/// A block of level `l` has `2^(BITS × l)` positions.
pub(crate) const BITS: u32 = 3;

/// A span of so many positions is quicker read than searched.
pub(crate) const FEW: usize = 48;

/// The number of levels above 0 whose blocks fit in so many positions.
pub(crate) fn height(widest: usize) -> u32 {
    widest.checked_ilog2().unwrap_or(0) / BITS
}

/// Visits, by level and index, blocks that make up the span. None is above level `top`.
#[inline(always)]
pub(crate) fn cover(
    span: Range<u32>,
    top: u32,
    mut visit: impl FnMut(u32, u32) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let Range { start: mut from, end: mut to } = span;
    for level in 0..=top {
        let (above_from, above_to) = (from.div_ceil(1 << BITS), to >> BITS);
        if level == top || above_from >= above_to {
            return (from..to).try_for_each(|index| visit(level, index));
        }
        (from..above_from << BITS).try_for_each(|index| visit(level, index))?;
        (above_to << BITS..to).try_for_each(|index| visit(level, index))?;
        (from, to) = (above_from, above_to);
    }
    ControlFlow::Continue(())
}

/// The least and the greatest key of each block, among the keys of one class.
pub(crate) struct Extremes {
    class: Range<i64>,
    /// From level 1 up.
    levels: Vec<Vec<(i64, i64)>>,
}

const NOTHING: (i64, i64) = (i64::MAX, i64::MIN);

fn wider(a: (i64, i64), b: (i64, i64)) -> (i64, i64) {
    (a.0.min(b.0), a.1.max(b.1))
}

impl Extremes {
    /// For spans of up to `widest` positions.
    pub fn new(keys: &[i64], class: Range<i64>, widest: usize) -> Self {
        let mut extremes = Self { class, levels: Vec::new() };
        for level in 0..height(widest) {
            let block = |index: u32| {
                let below =
                    (index << BITS..(index + 1) << BITS).map(|at| extremes.of(keys, level, at));
                below.fold(NOTHING, wider)
            };
            let blocks = (0..(keys.len() >> (BITS * (level + 1))) as u32).map(block).collect();
            extremes.levels.push(blocks);
        }
        extremes
    }

    #[inline(always)]
    fn of(&self, keys: &[i64], level: u32, index: u32) -> (i64, i64) {
        match level.checked_sub(1) {
            Some(level) => self.levels[level as usize][index as usize],
            None if self.class.contains(&keys[index as usize]) => {
                (keys[index as usize], keys[index as usize])
            }
            None => NOTHING,
        }
    }

    /// The least and the greatest key in a span, if it has any.
    pub fn within(&self, keys: &[i64], span: Range<u32>) -> Option<(i64, i64)> {
        let mut found = NOTHING;
        let _ = cover(span, self.levels.len() as u32, |level, index| {
            found = wider(found, self.of(keys, level, index));
            ControlFlow::Continue(())
        });
        Some(found).filter(|found| found.0 <= found.1)
    }

    /// Visits the positions of a span whose keys lie in an interval. If that reaches one end of the
    /// class, every block that is entered has such a position.
    #[inline]
    pub fn search(
        &self,
        keys: &[i64],
        span: Range<u32>,
        interval: &Range<i64>,
        visit: &mut dyn FnMut(Range<u32>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let interval = interval.start.max(self.class.start)..interval.end.min(self.class.end);
        if interval.is_empty() {
            return ControlFlow::Continue(());
        }
        if span.len() <= FEW {
            let keys = span.clone().zip(&keys[span.start as usize..]);
            let width = interval.end.abs_diff(interval.start);
            let mut found = keys.filter(|it| (it.1.wrapping_sub(interval.start) as u64) < width);
            return found.try_for_each(|(at, _)| visit(at..at + 1));
        }
        cover(span, self.levels.len() as u32, |level, index| match self.of(keys, level, index) {
            (least, most) if most < interval.start || least >= interval.end => {
                ControlFlow::Continue(())
            }
            _ => self.enter(keys, (level, index), &interval, visit),
        })
    }

    fn enter(
        &self,
        keys: &[i64],
        (level, index): (u32, u32),
        interval: &Range<i64>,
        visit: &mut dyn FnMut(Range<u32>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let Some(below) = level.checked_sub(1) else { return visit(index..index + 1) };
        (index << BITS..(index + 1) << BITS).try_for_each(|at| match self.of(keys, below, at) {
            (least, most) if most < interval.start || least >= interval.end => {
                ControlFlow::Continue(())
            }
            _ => self.enter(keys, (below, at), interval, visit),
        })
    }
}
