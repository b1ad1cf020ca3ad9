//! One thread's means of looping: every loop spends fuel, and ends when that runs out.
//!
//! Each way of proposing values for a variable calls a visitor, and stops as soon as the visitor
//! returns true.

use std::ops::ControlFlow;

use fo_check_base::list::{List, Open, SHORT, WINDOW};
use fo_check_base::{Fuel, NONE, Stop};
use fo_check_sparse::core::Core;
use fo_check_sparse::graph::Graph;
use rustc_hash::FxHashSet;

use super::ball::Ball;
use super::bookmarks::{Bookmarks, LONG};
use super::inputs::Question;
use super::memo::Memo;
use super::nearby::LUCKY;
use crate::exec::TUPLE;

/// The most items that [`Worker::any_but_heaviest`] leaves out.
const SPARED: usize = 4;

/// The fuel for reporting one element. It is so much that reports, not loops, use up an allowance.
pub(crate) const REPORT: u64 = 256;

/// A thread's work allowance and scratch space.
pub struct Worker {
    pub(crate) fuel: Fuel,
    pub(crate) memo: Memo,
    pub(super) balls: Vec<Ball>,
    /// The last value that passed in each loop over nearby members.
    pub(super) lucky: [u32; LUCKY],
    bookmarks: Bookmarks,
    /// Elements that were found to satisfy the stage while others were tested.
    pub(super) reported: Vec<u32>,
}

impl Worker {
    pub(crate) fn new(stop: &Stop, memo: Memo) -> Self {
        let (balls, reported) = Default::default();
        Self {
            fuel: Fuel::new(stop, 0),
            memo,
            balls,
            lucky: [NONE; LUCKY],
            bookmarks: Bookmarks::new(),
            reported,
        }
    }

    /// Drops the balls of earlier batches, which may be in another graph.
    pub(crate) fn reset(&mut self) {
        self.balls.iter_mut().for_each(Ball::forget);
    }

    /// What `search` gives. The key is its number within the stage, and then all that it reads.
    #[inline(always)]
    pub fn recall(&mut self, key: &[u32], search: impl FnOnce(&mut Self) -> bool) -> bool {
        let fuel = match self.memo.before(key, &mut self.fuel) {
            ControlFlow::Continue(fuel) => fuel,
            ControlFlow::Break(found) => return found,
        };
        let found = search(self);
        self.memo.after(key, fuel, found, &self.fuel);
        found
    }

    /// Notes that these elements satisfy the stage. It is false, so that the loops go on.
    #[inline(always)]
    pub fn report(&mut self, elements: &[u32]) -> bool {
        if self.fuel.spend(REPORT as usize * elements.len()) {
            self.reported.extend_from_slice(elements);
        }
        false
    }

    /// Whether a formula of another engine holds of these values. An error there ends the run.
    #[inline]
    pub fn ask(&mut self, question: Question<'_>, arguments: &[u32]) -> bool {
        question.ask(&mut self.fuel, arguments)
    }

    /// Whether `visit` holds of some item.
    #[inline(always)]
    pub fn any(
        &mut self,
        list: impl AsRef<[u32]>,
        mut visit: impl FnMut(&mut Self, u32) -> bool,
    ) -> bool {
        let list = list.as_ref();
        let is_long = list.len() > LONG;
        let (mut later, mut part) =
            list.split_at(if is_long { self.bookmarks.open(list) } else { 0 });
        let found = 'search: loop {
            for &item in part {
                if visit(self, item) {
                    break 'search Some(item);
                }
                if !self.fuel.spend(1) {
                    break 'search None;
                }
            }
            if later.is_empty() {
                break None;
            }
            part = std::mem::take(&mut later);
        };
        if is_long {
            self.bookmarks.close(list, found);
        }
        found.is_some()
    }

    /// Whether `visit` holds of some item from `least` on that all the lists share. The first list
    /// proposes and the others filter, unless it is long and another is shorter.
    #[inline(always)]
    pub fn any_common(
        &mut self,
        lists: &[List<'_>],
        least: u32,
        mut visit: impl FnMut(&mut Self, u32) -> bool,
    ) -> bool {
        let (mut proposer, mut left) = (0, lists[0].open());
        // A long list, and what comes before its bookmark.
        let mut long = None;
        if left.len > SHORT {
            proposer = (0..lists.len()).min_by_key(|&index| lists[index].len()).unwrap_or(0);
            left = lists[proposer].open();
            let whole = &left.rest[..left.len];
            left = left.skip(whole.partition_point(|&item| item < least));
            if left.len > LONG {
                let before = self.bookmarks.open(whole).saturating_sub(whole.len() - left.len);
                (long, left) = (Some((whole, Open { len: before, ..left })), left.skip(before));
            }
        }
        let filter = |index: usize| if index == proposer { lists[0] } else { lists[index] };
        let found = 'search: loop {
            let mut bits = left.bits_from(least);
            for index in 1..lists.len() {
                if bits != 0 {
                    bits = left.bits_in(filter(index).open(), bits);
                }
            }
            while bits != 0 {
                let item = left.rest[bits.trailing_zeros() as usize];
                if visit(self, item) {
                    break 'search Some(item);
                }
                bits &= bits - 1;
            }
            left = match &mut long {
                _ if !self.fuel.spend(left.len.min(WINDOW)) => break None,
                _ if left.len > WINDOW => left.skip(WINDOW),
                Some((_, later)) if later.len > 0 => {
                    std::mem::replace(later, later.skip(later.len))
                }
                _ => break None,
            };
        };
        if let Some((whole, _)) = long {
            self.bookmarks.close(whole, found);
        }
        found.is_some()
    }

    /// [`Worker::any`], but it may leave out `spare` items, and picks the heaviest for that.
    #[inline]
    pub fn any_but_heaviest(
        &mut self,
        list: List<'_>,
        spare: usize,
        weight: impl Fn(u32) -> usize,
        mut visit: impl FnMut(&mut Self, u32) -> bool,
    ) -> bool {
        let (mut held, spare) = ([(0, 0); SPARED], spare.min(SPARED));
        let Some((first, others)) = list.as_ref().split_at_checked(spare) else { return false };
        held.iter_mut().zip(first).for_each(|(held, &item)| *held = (weight(item), item));
        self.any(others, |worker, item| {
            let mut lightest = (weight(item), item);
            for held in &mut held[..spare] {
                (lightest, *held) = (lightest.min(*held), lightest.max(*held));
            }
            visit(worker, lightest.1)
        })
    }

    /// Whether `visit` holds of some element within `radius` of `centre`, nearest first. While it
    /// runs, the scratch `ball` may be used for no other centre or graph.
    #[inline]
    pub fn any_near(
        &mut self,
        graph: &Graph,
        ball: usize,
        centre: u32,
        radius: u32,
        mut visit: impl FnMut(&mut Self, u32) -> bool,
    ) -> bool {
        if !self.centre(graph, ball, centre) {
            return false;
        }
        let mut index = 0;
        while let Some(element) = self.balls[ball].nth(graph, index, radius, &mut self.fuel) {
            if visit(self, element) {
                return true;
            }
            if !self.fuel.spend(1) {
                break;
            }
            index += 1;
        }
        false
    }

    /// Whether `other` is within `radius` of `centre`. The search is kept in `ball`, which always
    /// serves the same graph.
    #[inline]
    pub fn near(
        &mut self,
        graph: &Graph,
        ball: usize,
        centre: u32,
        radius: u32,
        other: u32,
    ) -> bool {
        if let Some(labels) = graph.labels(radius) {
            return labels.within(centre, other, radius, &mut self.fuel);
        }
        centre == other
            || radius > 0
                && self.centre(graph, ball, centre)
                && self.balls[ball].holds(graph, other, radius, &mut self.fuel)
    }

    /// Visits a core's elements, and then the members of each class with a pick that passes `test`.
    /// One pick is far, so if none passes, no far member does.
    pub fn any_member(
        &mut self,
        core: &Core,
        mut test: impl FnMut(&mut Self, u32) -> bool,
        mut visit: impl FnMut(&mut Self, u32) -> bool,
    ) -> bool {
        self.any(core.elements(), &mut visit)
            || core
                .classes()
                .iter()
                .any(|(picks, members)| self.any(picks, &mut test) && self.any(members, &mut visit))
    }

    /// The different elements that `find` adds to a list.
    pub fn distinct(&mut self, find: impl FnOnce(&mut Self, &mut Vec<u32>) -> bool) -> Vec<u32> {
        let mut found = Vec::with_capacity(32);
        find(self, &mut found);
        if !self.fuel.spend(TUPLE as usize * found.len()) {
            return Vec::new();
        }
        fo_check_base::sort::elements(&mut found);
        found.dedup();
        found
    }

    #[inline]
    pub(super) fn centre(&mut self, graph: &Graph, ball: usize, centre: u32) -> bool {
        if ball >= self.balls.len() {
            self.balls.resize_with(ball + 1, Ball::default);
        }
        self.balls[ball].centre_on(graph, centre, &mut self.fuel)
    }
}

/// Whether every item of `part` is in `whole`.
#[inline(always)]
pub fn subset(worker: &mut Worker, part: List<'_>, whole: List<'_>) -> bool {
    let (own, whole) = (part.open(), whole.open());
    if own.len <= WINDOW {
        let all = own.bits_from(0);
        return own.bits_in(whole, all) == all;
    }
    own.len <= whole.len && !worker.any(part, |_, item| !whole.has(item))
}

/// Whether the two lists have the same items.
#[inline(always)]
pub fn same(worker: &mut Worker, a: List<'_>, b: List<'_>) -> bool {
    let (a, b) = (a.open(), b.open());
    if a.len <= WINDOW {
        return a.len == b.len && a.starts_like(b);
    }
    a.len == b.len && worker.fuel.spend(a.len / SHORT) && a.rest[..a.len] == b.rest[..b.len]
}

/// Counts different elements up to a goal, when the same one may be proposed twice.
pub struct Hits {
    goal: usize,
    len: usize,
    first: [u32; 8],
    later: FxHashSet<u32>,
}

impl Hits {
    /// No elements yet.
    #[inline]
    pub fn new(goal: u32) -> Self {
        Self { goal: goal as usize, len: 0, first: [0; 8], later: FxHashSet::default() }
    }

    /// Counts the element, and tells whether the goal is reached.
    #[inline]
    pub fn add(&mut self, element: u32) -> bool {
        if !self.first[..self.len.min(8)].contains(&element) {
            match self.first.get_mut(self.len) {
                Some(free) => (*free, self.len) = (element, self.len + 1),
                None => self.len += usize::from(self.later.insert(element)),
            }
        }
        self.len >= self.goal
    }
}

/// Finds an element of small weight, without looking for longer than that weight is worth.
#[derive(Default)]
pub struct Lightest {
    best: Option<(usize, u32)>,
    seen: usize,
}

impl Lightest {
    /// Considers the element, and tells whether to stop looking.
    #[inline(always)]
    pub fn offer(&mut self, element: u32, weight: usize) -> bool {
        let best = self.best.map_or((weight, element), |best| best.min((weight, element)));
        self.best = Some(best);
        self.seen += 1;
        best.0 <= WINDOW || self.seen >= 2 * best.0
    }

    /// The lightest element offered.
    #[inline(always)]
    pub fn element(&self) -> Option<u32> {
        self.best.map(|best| best.1)
    }
}
