//! Follows a maintained view's delta queries from what a batch has changed, to the keys that it may have changed too.
//!
//! Those become *dirty keys*, and are worked out again only if something asks. A key that has a tally gets
//! just the assignments that have come or gone.

use fo_check_engine::join::Mask;
use fo_check_values::Value;
use rustc_hash::FxHashSet;

use crate::answers::Answers;
use crate::formula::{DeltaQuery, Frame, MaintainedView, Start, Test};
use crate::search::{End, Goal, Halt, Halting, Progress, Search, Visit};
use crate::store::{Tuple, When};

/// The longest list, and the most fuel, for making sure that a key is affected.
const PROOF: (u64, u64) = (64, 2048);

/// If no more keys than this can change in some direction, the delta query starts from each of them.
const FEW: usize = 8;

/// One maintained view, while its dirty keys are collected.
struct Back<'a> {
    number: usize,
    maintained: &'a MaintainedView,
    /// If it is a query, its answers before the batch.
    answers: Option<&'a Answers>,
    /// For the keys that have tallies, the assignments that may have changed.
    assignments: FxHashSet<Tuple>,
}

impl<'s> Search<'s> {
    /// Whether the batch has changed anything that a delta query starts from.
    pub fn is_stirred(&self, delta: &DeltaQuery) -> bool {
        match &delta.start {
            Start::Dirty(maintained, _) => self.memos[*maintained].has_changed(),
            Start::Balls { graph, .. } => !self.store.pairs(*graph).changes.is_empty(),
            Start::Changes(test) => match &**test {
                Test::Pair(view, _) => !self.store.pairs(*view).changes.is_empty(),
                Test::Stored(stored) => !stored.table(self.store).changes.is_empty(),
                _ => !self.store.symbols.changes.is_empty(),
            },
        }
    }

    /// Finds a maintained view's dirty keys, once those of the maintained views before it are known.
    pub fn find_dirty(&mut self, number: usize, answers: Option<&Answers>) -> Halting<()> {
        let maintained = &self.maintained_views[number];
        let (mut back, frame) = (
            Back { number, maintained, answers, assignments: FxHashSet::default() },
            &mut Frame::default(),
        );
        for delta in &maintained.deltas {
            if self.is_stirred(delta) {
                self.starts(frame, delta, &mut |search, frame, (bound, when)| {
                    back.follow(search, frame, delta, bound, when)
                })?;
            }
        }
        back.count(self, frame)
    }

    /// Visits the values of each change that a delta query starts from, with the time at which its part holds.
    fn starts(
        &mut self,
        frame: &mut Frame,
        delta: &DeltaQuery,
        visit: Visit<'_, 's, (Mask, When)>,
    ) -> Halting<()> {
        let store = self.store;
        let mut start =
            |search: &mut Self, values: &mut dyn Iterator<Item = (u8, u32)>, when: Option<When>| {
                match when.and_then(|when| Some((frame.bind(0, values)?, when))) {
                    Some(start) => visit(search, frame, start).map(drop),
                    None => search.spend(1),
                }
            };
        match &delta.start {
            &Start::Dirty(maintained, _) if self.memos[maintained].is_lost => When::BOTH
                .into_iter()
                .try_for_each(|when| start(self, &mut std::iter::empty(), Some(when))),
            Start::Dirty(maintained, registers) => (0..self.memos[*maintained].dirty.len())
                .try_for_each(|at| {
                    let key = self.memos[*maintained].dirty.get_index(at).ok_or(Halt)?.0.clone();
                    if self.maintained_views[*maintained].reducer.is_some()
                        && self.read(*maintained, &key, When::Before)?
                            == self.read(*maintained, &key, When::After)?
                    {
                        return Ok(());
                    }
                    When::BOTH.into_iter().try_for_each(|when| {
                        start(
                            self,
                            &mut registers.iter().copied().zip(key.iter().copied()),
                            Some(when),
                        )
                    })
                }),
            // On a shortest path that is there only at one time, some changed edge leads to the first element that is then
            // nearer to the start. So is each element before it nearer to that one.
            &Start::Balls { graph, radius, end } => {
                store.pairs(graph).changes.iter().try_for_each(|&edge| {
                    let Some(when) = store.pairs(graph).mark(edge).only() else { return Ok(()) };
                    let nearer = self.nearer((graph, radius), edge[1], when)?;
                    nearer
                        .into_iter()
                        .try_for_each(|it| start(self, &mut [(end, it)].into_iter(), Some(when)))
                })
            }
            Start::Changes(test) => match &**test {
                &Test::Pair(view, ends) => store.pairs(view).changes.iter().try_for_each(|&pair| {
                    start(
                        self,
                        &mut ends.into_iter().zip(pair),
                        store.pairs(view).mark(pair).only(),
                    )
                }),
                Test::Stored(stored) => {
                    let table = stored.table(store);
                    table.changes.iter().try_for_each(|&slot| {
                        start(self, &mut stored.values(table, slot), table.mark(slot).only())
                    })
                }
                &Test::Element(register) => store.symbols.changes.iter().try_for_each(|&symbol| {
                    let [before, after] =
                        When::BOTH.map(|when| store.symbols.is_element(symbol, when));
                    start(
                        self,
                        &mut [(register, symbol)].into_iter(),
                        (before != after).then_some(When::After.flipped(before)),
                    )
                }),
                _ => unreachable!("no other test reads the data"),
            },
        }
    }
}

impl Back<'_> {
    fn follow(
        &mut self,
        search: &mut Search<'_>,
        frame: &mut Frame,
        delta: &DeltaQuery,
        bound: Mask,
        when: When,
    ) -> Halting<End> {
        let (maintained, memo) = (self.maintained, &search.memos[self.number]);
        let goal = Goal {
            longest: search.fuel / 4,
            ..Goal::new(&delta.literals, when, maintained.key_mask)
        };
        // A formula that changes on this delta query must have had this truth value.
        let was = when.flipped(delta.flips) == When::Before;
        let few = memo
            .may_be
            .as_ref()
            .map(|it| &it[usize::from(was)])
            .filter(|it| it.len() <= FEW && memo.tallies.is_empty());
        let starts: Vec<_> = match (few, &maintained.keys[..]) {
            (Some(few), &[key]) if bound & maintained.key_mask == 0 => few
                .iter()
                .filter(|&it| search.store.is_in_use(memo.sort, it))
                .map(|it| (key, it))
                .collect(),
            _ => return self.reach(search, frame, (delta, &goal), bound, was),
        };
        for (register, key) in starts {
            frame.set(register, key);
            self.reach(search, frame, (delta, &goal), bound | maintained.key_mask, was)?;
        }
        Ok(End::Done)
    }

    fn reach(
        &mut self,
        search: &mut Search<'_>,
        frame: &mut Frame,
        (delta, goal): (&DeltaQuery, &Goal<'_>),
        bound: Mask,
        was: bool,
    ) -> Halting<End> {
        let (mut start, mut goal) = (goal.start(bound), *goal);
        if delta.whole != 0 && !search.memos[self.number].tallies.is_empty() {
            start.open.0[0] &= !delta.whole;
            goal.longest =
                goal.longest.min(if self.maintained.is_counted { u64::MAX } else { PROOF.1 });
        }
        let goal = &goal;
        let end = search.solve(frame, goal, start, &mut |search, frame, at| {
            let (key, memo) = (frame.tuple(&self.maintained.keys), &search.memos[self.number]);
            if let Some(cost) = memo.tallies.get(&key).map(|tally| tally.cost) {
                return self.note_assignments(search, frame, (goal, at), cost).map(|()| End::Done);
            }
            let before =
                self.answers.map_or_else(|| memo.known(&key), |answers| Some(answers.has(&key)));
            if before == Some(!was) || memo.dirty.contains_key(&key) {
                return Ok(End::Done);
            }
            let proof = Goal { all: delta.proof, longest: PROOF.0, ..*goal };
            if search.within(PROOF.1, |search| {
                search.solve(frame, &proof, at, &mut |_, _, _| Ok(End::Enough))
            })? != Some(End::Done)
            {
                search.memos[self.number].dirty_key(self.maintained, key);
            }
            Ok(End::Done)
        })?;
        if end == End::Stuck
            && start.open.0 != goal.start(bound).open.0
            && !self.maintained.is_counted
        {
            search.memos[self.number].shun_tallies();
            return self.follow(search, frame, delta, bound, goal.when);
        }
        if end == End::Stuck { Err(Halt) } else { Ok(end) }
    }

    /// Goes on from a key that has a tally. That is given up if making it again would be no more work.
    fn note_assignments(
        &mut self,
        search: &mut Search<'_>,
        frame: &mut Frame,
        (goal, at): (&Goal<'_>, Progress),
        cost: u64,
    ) -> Halting<()> {
        let (maintained, registers) =
            (self.maintained, self.maintained.block.registers() | self.maintained.key_mask);
        let (key, goal, mut found) =
            (frame.tuple(&maintained.keys), Goal { all: registers, ..*goal }, Vec::new());
        let end = search.within(cost.max(PROOF.1), |search| {
            search.solve(frame, &goal, at, &mut |_, frame, _| {
                found.push(frame.of(registers));
                Ok(End::Done)
            })
        })?;
        if end != Some(End::Done) || !found.is_empty() {
            search.memos[self.number].dirty_key(maintained, key.clone());
        }
        match end {
            Some(End::Done) => self.assignments.extend(found),
            _ => search.memos[self.number].drop_tally(maintained, &key),
        }
        Ok(())
    }

    /// Brings the tallies up to date.
    fn count(self, search: &mut Search<'_>, frame: &mut Frame) -> Halting<()> {
        let maintained = self.maintained;
        for values in self.assignments {
            let registers = fo_check_base::ones(maintained.block.registers() | maintained.key_mask);
            frame.bind(0, registers.map(|it| it as u8).zip(values));
            for when in When::BOTH {
                if search.all_pass(frame, &maintained.block.literals, when)? {
                    let value = maintained
                        .term
                        .as_ref()
                        .map_or(Ok(Value::None), |term| search.value(frame, term, false, when))?;
                    let (key, change) =
                        (frame.tuple(&maintained.keys), (value, when == When::After));
                    search.memos[self.number]
                        .count(maintained, &key, change, search.store)
                        .map_err(|_| Halt)?;
                }
            }
        }
        Ok(())
    }
}
