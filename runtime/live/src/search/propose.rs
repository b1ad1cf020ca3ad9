//! The values that one literal offers for its registers, and how many they are.

use fo_check_engine::join::Mask;

use super::{End, Goal, Halting, Progress, Search, Visit};
use crate::formula::{Comparison, Frame, Limit, Stored, Test, ZERO, has};
use crate::store::{When, key};

/// A range of a sorted index is counted up to here, and is otherwise taken for half of the index.
const COUNTED: usize = 256;

/// What a search along paths is taken to cost.
const PATH: u64 = 48;

/// Which of two registers is bound, if just one is.
fn bound_end([a, b]: [u8; 2], bound: Mask) -> Option<usize> {
    (has(bound, a) != has(bound, b) && b != ZERO).then_some(usize::from(has(bound, b)))
}

/// Goes on with the next value unless the visitor has ended the search.
macro_rules! visit {
    ($visited:expr) => {
        match $visited? {
            End::Done => {}
            end => return Ok(end),
        }
    };
}
pub(super) use visit;

impl<'s> Search<'s> {
    /// Roughly the number of values that the literal at this place offers; the greatest number if it cannot.
    #[inline]
    pub(super) fn cost(
        &mut self,
        frame: &Frame,
        goal: &Goal<'_>,
        at: Progress,
        place: u32,
    ) -> Halting<u64> {
        let (literal, store) = (&goal.literals[place as usize], self.store);
        let cost = match (&*literal.test, literal.holds) {
            (&Test::Pair(view, ends), true) => Some(match bound_end(ends, at.bound) {
                Some(end) => store.pairs(view).lists(end == 1).len(frame.get(ends[end])),
                None => store.pairs(view).len,
            }),
            (Test::Call(maintained, key), holds) if key.len() == 1 => {
                let memo = &self.memos[*maintained];
                memo.may_be.as_ref().map(|it| it[usize::from(holds)].len() + memo.dirty.len())
            }
            (_, false) => None,
            (Test::Stored(stored), _) => Some(
                self.slots(frame, stored, at.bound)
                    .map_or(stored.table(store).span(), |it| it.len()),
            ),
            (Test::Element(_), _) => Some(store.symbols.span()),
            (Test::Is(..), _) => Some(1),
            (&Test::Same(ends), _) => bound_end(ends, at.bound).map(|_| 1),
            (Test::Near(near), _) => bound_end(near.ends, at.bound).map(|end| {
                let (degree, radius) = (
                    store.pairs(near.graph).lists(false).len(frame.get(near.ends[end])),
                    near.radius as usize,
                );
                1 + degree.saturating_mul(radius.saturating_mul(radius)).min(store.symbols.span())
            }),
            (Test::Path(path), _) => bound_end(path.ends, at.bound)
                .filter(|_| path.parameters & !at.bound == 0)
                .map(|_| PATH as usize),
            (Test::Compare(comparison), _) => {
                self.range(frame, goal, at, comparison)?.map(|(limit, range)| {
                    let sorted = &store.sorted[limit.sorted];
                    let count = sorted.between(range).take(COUNTED).count();
                    if count < COUNTED { count } else { COUNTED.max(sorted.len() / 2) }
                })
            }
            _ => None,
        };
        Ok(cost.map_or(u64::MAX, |cost| cost as u64))
    }

    /// The shortest list of slots that has all the rows which fit the bound registers.
    #[inline]
    fn slots(&self, frame: &Frame, stored: &Stored, bound: Mask) -> Option<Slots<'s>> {
        if let Some(row) = stored.row.filter(|&row| has(bound, row)) {
            return Some(Slots::One(frame.get(row)));
        }
        let (table, usable) =
            (stored.table(self.store), stored.indexes.iter().filter(|it| it.1 & !bound == 0));
        let lists = usable.map(|(index, _, registers)| {
            table.indexes[*index].1.of(key(registers.iter().map(|&it| frame.get(it))))
        });
        lists.min_by_key(|list| list.len()).map(Slots::Listed)
    }

    /// One of a comparison's limits that can be looked up, with the keys that it and the goal's others leave.
    fn range<'c>(
        &mut self,
        frame: &Frame,
        goal: &Goal<'_>,
        at: Progress,
        own: &'c Comparison,
    ) -> Halting<Option<(&'c Limit, [u64; 2])>> {
        let is_ready =
            |limit: &&Limit| limit.needs & !at.bound == 0 && !has(at.bound, limit.register);
        let Some(chosen) = own.limits.iter().find(is_ready) else { return Ok(None) };
        let ([mut low, mut high], sorted) = ([0, u64::MAX], &self.store.sorted[chosen.sorted]);
        let is_alike = |it: &&Limit| {
            is_ready(it) && (it.sorted, it.register) == (chosen.sorted, chosen.register)
        };
        for holds in [true, false] {
            for literal in at
                .open
                .iter()
                .map(|place| &goal.literals[place as usize])
                .filter(|it| it.holds == holds)
            {
                let Test::Compare(Comparison { limits, by_text, .. }) = &*literal.test else {
                    continue;
                };
                let alike = || limits.iter().filter(is_alike);
                // A window that fails has no one range.
                for limit in alike().filter(|_| holds || alike().count() == 1) {
                    let value = self.value(
                        frame,
                        &limit.given,
                        *by_text,
                        goal.when.flipped(literal.flips),
                    )?;
                    let [from, to] = if holds {
                        sorted.bounds(limit.order, &value)
                    } else {
                        sorted.bounds_against(limit.order, &value, low)
                    };
                    (low, high) = (low.max(from), high.min(to));
                }
            }
        }
        Ok(Some((chosen, [low, high])))
    }

    /// Visits the values of a literal that has a [cost](Search::cost), with the registers that are then bound.
    pub(super) fn propose(
        &mut self,
        frame: &mut Frame,
        goal: &Goal<'_>,
        at: Progress,
        place: u32,
        next: Visit<'_, 's, Mask>,
    ) -> Halting<End> {
        let (literal, store) = (&goal.literals[place as usize], self.store);
        let (when, all) = (goal.when.flipped(literal.flips), at.bound | literal.free);
        match &*literal.test {
            &Test::Pair(view, ends) => {
                let (pairs, end) = (store.pairs(view), bound_end(ends, at.bound));
                let Some(end) = end else {
                    for a in pairs.lists(false).keys() {
                        for b in pairs.ends(a, false, when) {
                            if frame.bind(0, [(ends[0], a), (ends[1], b)]).is_some() {
                                visit!(next(self, frame, all));
                            }
                        }
                    }
                    return Ok(End::Done);
                };
                for other in pairs.ends(frame.get(ends[end]), end == 1, when) {
                    frame.set(ends[1 - end], other);
                    visit!(next(self, frame, all));
                }
            }
            Test::Stored(stored) => return self.rows(frame, stored, at.bound, when, next),
            &Test::Element(register) => {
                for symbol in 0..store.symbols.span() as u32 {
                    self.spend(1)?;
                    if store.symbols.is_element(symbol, when) {
                        frame.set(register, symbol);
                        visit!(next(self, frame, all));
                    }
                }
            }
            &Test::Is(register, symbol) => {
                frame.set(register, symbol);
                return next(self, frame, all);
            }
            &Test::Same([a, b]) => {
                let (from, to) = if has(at.bound, a) { (a, b) } else { (b, a) };
                frame.set(to, frame.get(from));
                return next(self, frame, all);
            }
            Test::Near(near) => {
                let end = usize::from(has(at.bound, near.ends[1]));
                return self.ball(near, frame.get(near.ends[end]), when, &mut |search, other| {
                    frame.set(near.ends[1 - end], other);
                    next(search, frame, all)
                });
            }
            Test::Path(path) => {
                let end = usize::from(has(at.bound, path.ends[1]));
                return self.reached(
                    &mut frame.clone(),
                    path,
                    end == 1,
                    when,
                    &mut |search, other| {
                        frame.set(path.ends[1 - end], other);
                        next(search, frame, all)
                    },
                );
            }
            Test::Call(maintained, key) => {
                return self.members(*maintained, literal.holds, &mut |search, member| {
                    frame.set(key[0], member);
                    next(search, frame, all)
                });
            }
            Test::Compare(comparison) => {
                let Some((limit, range)) = self.range(frame, goal, at, comparison)? else {
                    return Ok(End::Stuck);
                };
                for number in store.sorted[limit.sorted].between(range) {
                    frame.set(limit.register, number);
                    visit!(next(self, frame, at.bound | 1 << limit.register));
                }
            }
            Test::Earlier(..) | Test::Predicate(..) | Test::Block(_) => return Ok(End::Stuck),
        }
        Ok(End::Done)
    }

    fn rows(
        &mut self,
        frame: &mut Frame,
        stored: &Stored,
        bound: Mask,
        when: When,
        next: Visit<'_, 's, Mask>,
    ) -> Halting<End> {
        let (store, table, slots) =
            (self.store, stored.table(self.store), self.slots(frame, stored, bound));
        for at in 0..slots.as_ref().map_or(table.span(), Slots::len) {
            self.spend(1)?;
            let slot = match slots {
                Some(Slots::One(slot)) => slot,
                Some(Slots::Listed(slots)) => slots[at],
                None => at as u32,
            };
            let is_there = if stored.row.is_some() {
                store.relations[stored.source].has_row(slot, when)
            } else {
                table.mark(slot).is_at(when)
            };
            if is_there && let Some(bound) = frame.bind(bound, stored.values(table, slot)) {
                visit!(next(self, frame, bound));
            }
        }
        Ok(End::Done)
    }
}

enum Slots<'a> {
    One(u32),
    Listed(&'a [u32]),
}

impl Slots<'_> {
    fn len(&self) -> usize {
        if let Self::Listed(slots) = self { slots.len() } else { 1 }
    }
}
