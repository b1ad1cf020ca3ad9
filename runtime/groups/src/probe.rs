//! Finds the entries of a join index that match each assignment of a batch.
//!
//! On a sorted axis, a comparison is an interval of keys, and its negation is all the rest, which
//! includes the entries that have no value or one of another kind.

use std::cmp::Ordering;
use std::ops::{ControlFlow, Range, RangeInclusive};

use fo_check_values::Vector;

use crate::blocks::FEW;
use crate::coder::Operand;
use crate::directory::narrowed;
use crate::join_index::{Further, JoinIndex};

/// A comparison of an axis with a term, which must come out as `holds`.
pub struct Limit<'a> {
    pub axis: usize,
    pub orders: RangeInclusive<Ordering>,
    pub holds: bool,
    /// Whether it fails where the axis is infinite.
    pub finite: bool,
    pub operand: Operand<'a>,
}

/// The groups of so many assignments are fetched together, if the join index has more keys than a cache.
const AHEAD: usize = 32;
const CACHED: usize = 1 << 17;

type Interval = Range<i64>;

const ALL: Interval = i64::MIN..i64::MAX;

pub struct Probe<'l> {
    join_index: &'l JoinIndex,
    groups: Vec<Range<u32>>,
    /// For each axis, its limits: whether each holds, and its interval for each assignment.
    limits: [Vec<(bool, Vec<Interval>)>; 2],
    cubes: Vec<Vec<i64>>,
    is_scattered: bool,
    /// What the limits leave of each axis, for the present assignment.
    left: [Vec<Interval>; 2],
}

impl<'l> Probe<'l> {
    /// `places` is for a grid.
    pub fn new(
        join_index: &'l JoinIndex,
        len: usize,
        keys: Vec<Operand<'_>>,
        given: Vec<Limit<'_>>,
        places: Option<[Vector; 2]>,
    ) -> Self {
        let mut limits = [Vec::new(), Vec::new()];
        for Limit { axis, orders, holds, finite, operand } in given {
            let (from, to) =
                ((*orders.start() as isize + 1) as usize, (*orders.end() as isize + 2) as usize);
            let mut intervals = join_index.coders[axis].spots(operand, |spot| spot[from]..spot[to]);
            // Each infinity is at one end of the keys of its kind. Only that of floats can be negative.
            let infinities = if finite { join_index.coders[axis].infinities() } else { Vec::new() };
            for key in infinities {
                for interval in intervals.iter_mut().filter(|it| it.contains(&key)) {
                    let is_least = interval.start == key || key < 0;
                    *interval = if is_least { key + 1..interval.end } else { interval.start..key };
                }
            }
            limits[axis].push((holds, intervals));
        }
        let cubes = match (&join_index.further, places) {
            (Further::Grid(grid), Some(places)) => grid.around(&places),
            _ => Vec::new(),
        };
        let groups = join_index.directory.find(len, keys);
        let some = groups.iter().filter(|it| !it.is_empty()).take(AHEAD).map(|it| it.start);
        let is_scattered =
            join_index.along.len() > CACHED && join_index.widest() > 1 && !some.is_sorted();
        Self { join_index, is_scattered, groups, limits, cubes, left: Default::default() }
    }

    /// The size of each assignment's group, whatever its limits leave of that.
    pub fn estimates(&self) -> impl Iterator<Item = usize> {
        self.groups.iter().map(ExactSizeIterator::len)
    }

    /// Each assignment's group, if no limit narrows it.
    pub fn whole_groups(&self) -> Option<&[Range<u32>]> {
        self.join_index.along.is_empty().then_some(&self.groups)
    }

    /// The number of entries that match each assignment, if there is at most one limit.
    pub fn counts(&self) -> Option<Vec<u32>> {
        let (keys, groups) = (&self.join_index.along, self.groups.iter());
        let (holds, intervals) = match (&self.join_index.further, &self.limits[0][..]) {
            _ if keys.is_empty() => return Some(groups.map(|it| it.end - it.start).collect()),
            (Further::Nothing, [(holds, intervals)]) => (*holds, intervals),
            _ => return None,
        };
        let count = |(at, (group, interval)): (usize, (&Range<u32>, &Interval))| {
            self.fetch(at);
            let inside = match &keys[group.start as usize..group.end as usize] {
                few if few.len() <= 8 => few
                    .iter()
                    .map(|&key| u32::from((interval.start <= key) & (key < interval.end)))
                    .sum(),
                _ => narrowed(keys, group.clone(), interval).len() as u32,
            };
            if holds { inside } else { group.end - group.start - inside }
        };
        Some(groups.zip(intervals).enumerate().map(count).collect())
    }

    /// Before each few assignments, fetches their groups, unless those are likely to be in the cache.
    #[inline(always)]
    fn fetch(&self, at: usize) {
        if at.is_multiple_of(AHEAD) && self.is_scattered {
            self.fetch_from(at);
        }
    }

    /// Reads a key from each cache line of the next small groups. No read waits for another, so the
    /// misses overlap, where a search would meet them one by one.
    fn fetch_from(&self, from: usize) {
        let (join_index, mut sum) = (self.join_index, 0);
        let second = if let Further::Extremes(keys, _) = &join_index.further {
            keys
        } else {
            &join_index.along
        };
        let groups = self.groups[from..].iter().take(AHEAD);
        for group in groups.filter(|group| (1..=FEW).contains(&group.len())) {
            let last = group.end as usize - 1;
            for at in (0..=FEW / 8).map(|line| last.min(group.start as usize + 8 * line)) {
                sum ^= join_index.along[at] ^ second[at];
            }
        }
        std::hint::black_box(sum);
    }

    /// Visits spans of positions that hold each entry that matches an assignment, once.
    #[inline]
    pub fn spans(&mut self, at: usize, mut visit: impl FnMut(Range<u32>) -> ControlFlow<()>) {
        let (group, join_index) = (self.groups[at].clone(), self.join_index);
        self.fetch(at);
        if group.is_empty() {
            return;
        }
        if join_index.along.is_empty() {
            let _ = visit(group);
            return;
        }
        for (left, limits) in self.left.iter_mut().zip(&self.limits) {
            left.clear();
            left.push(ALL);
            limits.iter().for_each(|(holds, intervals)| restrict(left, *holds, &intervals[at]));
        }
        let [first, second] = &mut self.left;
        if let Some(cubes) = self.cubes.get(at) {
            *first = cubes.iter().map(|&key| key..key + 1).collect();
        }
        let spans =
            first.iter().map(|interval| narrowed(&join_index.along, group.clone(), interval));
        let _ =
            spans.filter(|span| !span.is_empty()).try_for_each(|span| match &join_index.further {
                Further::Extremes(keys, trees) => second.iter().try_for_each(|interval| {
                    trees
                        .iter()
                        .try_for_each(|tree| tree.search(keys, span.clone(), interval, &mut visit))
                }),
                Further::Layers(layers) => second
                    .iter()
                    .try_for_each(|interval| layers.search(span.clone(), interval, &mut visit)),
                _ => visit(span),
            });
    }
}

/// Cuts disjoint intervals down to what lies in another, or outside it.
#[inline(always)]
fn restrict(left: &mut Vec<Interval>, inside: bool, other: &Interval) {
    for at in 0..left.len() {
        let Range { start, end } = left[at];
        if inside {
            left[at] = start.max(other.start)..end.min(other.end);
        } else if !other.is_empty() {
            left[at] = start..end.min(other.start);
            left.push(start.max(other.end)..end);
        }
    }
    left.retain(|interval| !interval.is_empty());
}
