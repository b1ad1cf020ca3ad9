//! Follows a gauge's ways back from what a batch has changed, to the keys that it may have changed too.
//!
//! Those become *suspects*, and are worked out again only if something asks. A key that has a tally gets
//! just the assignments that have come or gone.

use fo_check_plan::upkeep::Mask;
use fo_check_values::Value;
use rustc_hash::FxHashSet;

use crate::answers::Answers;
use crate::formula::{Frame, Gauge, Start, Test, Way};
use crate::search::{End, Goal, Halt, Halting, Progress, Search, Visit};
use crate::store::{Tuple, When};

/// The longest list, and the most fuel, for making sure that a key is affected.
const PROOF: (u64, u64) = (64, 2048);

/// If no more keys than this can change in some direction, the way starts from each of them.
const FEW: usize = 8;

/// One gauge, while its suspects are collected.
struct Back<'a> {
    number: usize,
    gauge: &'a Gauge,
    /// If it is a query, its answers before the batch.
    answers: Option<&'a Answers>,
    /// For the keys that have tallies, the assignments that may have changed.
    assignments: FxHashSet<Tuple>,
}

impl<'s> Search<'s> {
    /// Whether the batch has changed anything that a way starts from.
    pub fn is_stirred(&self, way: &Way) -> bool {
        match &way.start {
            Start::Suspects(gauge, _) => self.memos[*gauge].has_changed(),
            Start::Balls { graph, .. } => !self.store.pairs(*graph).changes.is_empty(),
            Start::Changes(test) => match &**test {
                Test::Pair(view, _) => !self.store.pairs(*view).changes.is_empty(),
                Test::Stored(stored) => !stored.table(self.store).changes.is_empty(),
                _ => !self.store.symbols.changes.is_empty(),
            },
        }
    }

    /// Finds a gauge's suspects, once those of the gauges before it are known.
    pub fn find_suspects(&mut self, number: usize, answers: Option<&Answers>) -> Halting<()> {
        let gauge = &self.gauges[number];
        let (mut back, frame) =
            (Back { number, gauge, answers, assignments: FxHashSet::default() }, &mut Frame::new());
        for way in &gauge.ways {
            if self.is_stirred(way) {
                self.starts(frame, way, &mut |search, frame, (bound, when)| {
                    back.follow(search, frame, way, bound, when)
                })?;
            }
        }
        back.count(self, frame)
    }

    /// Visits the values of each change that a way starts from, with the time at which its part holds.
    fn starts(
        &mut self,
        frame: &mut Frame,
        way: &Way,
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
        match &way.start {
            &Start::Suspects(gauge, _) if self.memos[gauge].is_lost => When::BOTH
                .into_iter()
                .try_for_each(|when| start(self, &mut std::iter::empty(), Some(when))),
            Start::Suspects(gauge, registers) => (0..self.memos[*gauge].suspects.len())
                .try_for_each(|at| {
                    let key = self.memos[*gauge].suspects.get_index(at).ok_or(Halt)?.0.clone();
                    if self.gauges[*gauge].reducer.is_some()
                        && self.read(*gauge, &key, When::Before)?
                            == self.read(*gauge, &key, When::After)?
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
        way: &Way,
        bound: Mask,
        when: When,
    ) -> Halting<End> {
        let (gauge, memo) = (self.gauge, &search.memos[self.number]);
        let goal =
            Goal { longest: search.fuel / 4, ..Goal::new(&way.literals, when, gauge.key_mask) };
        // A formula that changes on this way must have had this truth value.
        let was = when.flipped(way.flips) == When::Before;
        let few = memo
            .may_be
            .as_ref()
            .map(|it| &it[usize::from(was)])
            .filter(|it| it.len() <= FEW && memo.tallies.is_empty());
        let starts: Vec<_> = match (few, &gauge.keys[..]) {
            (Some(few), &[key]) if bound & gauge.key_mask == 0 => few
                .iter()
                .filter(|&it| search.store.is_in_use(memo.sort, it))
                .map(|it| (key, it))
                .collect(),
            _ => return self.reach(search, frame, (way, &goal), bound, was),
        };
        for (register, key) in starts {
            frame.set(register, key);
            self.reach(search, frame, (way, &goal), bound | gauge.key_mask, was)?;
        }
        Ok(End::Done)
    }

    fn reach(
        &mut self,
        search: &mut Search<'_>,
        frame: &mut Frame,
        (way, goal): (&Way, &Goal<'_>),
        bound: Mask,
        was: bool,
    ) -> Halting<End> {
        let (mut start, mut goal) = (goal.start(bound), *goal);
        if way.whole != 0 && !search.memos[self.number].tallies.is_empty() {
            start.open &= !way.whole;
            goal.longest = goal.longest.min(if self.gauge.is_counted { u64::MAX } else { PROOF.1 });
        }
        let goal = &goal;
        let end = search.solve(frame, goal, start, &mut |search, frame, at| {
            let (key, memo) = (frame.tuple(&self.gauge.keys), &search.memos[self.number]);
            if let Some(cost) = memo.tallies.get(&key).map(|tally| tally.cost) {
                return self.note_assignments(search, frame, (goal, at), cost).map(|()| End::Done);
            }
            let before =
                self.answers.map_or_else(|| memo.known(&key), |answers| Some(answers.has(&key)));
            if before == Some(!was) || memo.suspects.contains_key(&key) {
                return Ok(End::Done);
            }
            let proof = Goal { all: way.proof, longest: PROOF.0, ..*goal };
            if search.within(PROOF.1, |search| {
                search.solve(frame, &proof, at, &mut |_, _, _| Ok(End::Enough))
            })? != Some(End::Done)
            {
                search.memos[self.number].suspect(self.gauge, key);
            }
            Ok(End::Done)
        })?;
        if end == End::Stuck && start.open != goal.start(bound).open && !self.gauge.is_counted {
            search.memos[self.number].shun_tallies();
            return self.follow(search, frame, way, bound, goal.when);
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
        let (gauge, registers) = (self.gauge, self.gauge.block.registers() | self.gauge.key_mask);
        let (key, goal, mut found) =
            (frame.tuple(&gauge.keys), Goal { all: registers, ..*goal }, Vec::new());
        let end = search.within(cost.max(PROOF.1), |search| {
            search.solve(frame, &goal, at, &mut |_, frame, _| {
                found.push(frame.of(registers));
                Ok(End::Done)
            })
        })?;
        if end != Some(End::Done) || !found.is_empty() {
            search.memos[self.number].suspect(gauge, key.clone());
        }
        match end {
            Some(End::Done) => self.assignments.extend(found),
            _ => search.memos[self.number].drop_tally(gauge, &key),
        }
        Ok(())
    }

    /// Brings the tallies up to date.
    fn count(self, search: &mut Search<'_>, frame: &mut Frame) -> Halting<()> {
        let gauge = self.gauge;
        for values in self.assignments {
            let registers = fo_check_base::ones(gauge.block.registers() | gauge.key_mask);
            frame.bind(0, registers.map(|it| it as u8).zip(values));
            for when in When::BOTH {
                if search.all_pass(frame, &gauge.block.literals, when)? {
                    let value = gauge
                        .term
                        .as_ref()
                        .map_or(Ok(Value::None), |term| search.value(frame, term, false, when))?;
                    let (key, change) = (frame.tuple(&gauge.keys), (value, when == When::After));
                    search.memos[self.number]
                        .count(gauge, &key, change, search.store)
                        .map_err(|_| Halt)?;
                }
            }
        }
        Ok(())
    }
}
