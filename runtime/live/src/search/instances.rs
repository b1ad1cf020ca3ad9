//! The values that a block offers for the registers around it.
//!
//! If it must hold, its own search finds them. If it must fail, then so must each instance of it. So one
//! instance is picked that passes the literals which can be tested, and one of the others must fail. That is
//! how `forall z. E(x,z) -> E(y,z)` leads from `x` to `y`, and how a far witness spares all but a ball.

use fo_check_base::ones;
use fo_check_engine::join::{Mask, Places};

use super::{End, Goal, Halting, Progress, Search, Visit};
use crate::formula::{Block, Frame, Literal, Test};
use crate::store::When;

/// So many instances may lead only to long lists, before no more are picked.
const MISSES: u32 = 3;

/// The fuel for picking instances, for each item of the longest list that may be taken.
const PICKING: u64 = 32;

/// Whether a test of this kind can ever offer values.
fn may_offer(test: &Test, holds: bool) -> bool {
    match test {
        Test::Call(..) | Test::Block(_) => true,
        Test::Earlier(..) | Test::Predicate(..) => false,
        Test::Compare(comparison) => holds && !comparison.limits.is_empty(),
        _ => holds,
    }
}

impl<'s> Search<'s> {
    /// Visits values for at least one more register, among which are all for which a literal has a truth value at
    /// some time. It is stuck if that takes a list that is longer than `longest`.
    pub(super) fn offer(
        &mut self,
        frame: &mut Frame,
        (literal, holds, when): (&Literal, bool, When),
        bound: Mask,
        longest: u64,
        next: Visit<'_, 's, Mask>,
    ) -> Halting<End> {
        let Test::Block(block) = &*literal.test else {
            let alone = [Literal { holds, flips: false, ..literal.clone() }];
            let (goal, at) = (Goal::new(&alone, when, 0), Progress { bound, open: Places([1]) });
            return if self.cost(frame, &goal, at, 0)? > longest {
                Ok(End::Stuck)
            } else {
                self.propose(frame, &goal, at, 0, next)
            };
        };
        let (known, wanted, mut inner) =
            (bound & literal.free, literal.free & !bound, frame.clone());
        let mut outward = |search: &mut Self, inner: &mut Frame, reached: Mask| {
            frame.take(inner, reached & wanted);
            next(search, frame, bound | reached & wanted)
        };
        let goal = Goal { any: wanted, longest, ..Goal::new(&block.literals, when, Mask::MAX) };
        self.deeper(|search| match holds {
            true => search.solve(&mut inner, &goal, goal.start(known), &mut |search, inner, at| {
                outward(search, inner, at.bound)
            }),
            false => search.by_instances(&mut inner, block, &goal, known, &mut outward),
        })
    }

    fn by_instances(
        &mut self,
        frame: &mut Frame,
        block: &Block,
        goal: &Goal<'_>,
        bound: Mask,
        next: Visit<'_, 's, Mask>,
    ) -> Halting<End> {
        let (known, all) = (bound | block.variables, goal.start(bound).open.0[0]);
        let open = ones(all)
            .filter(|&it| block.literals[it as usize].free & !known != 0)
            .fold(0, |open, it| open | 1 << it);
        let others =
            || ones(open).map(|place| &block.literals[place as usize]).filter(|it| !it.is_hint);
        if u64::from(block.count) > goal.longest.max(1)
            || !others().all(|it| may_offer(&it.test, !it.holds))
        {
            return Ok(End::Stuck);
        }
        // Fewer than `count` instances hold, so of any `count` one fails.
        let (picking, mut picks) =
            (Goal::new(&block.literals, goal.when, block.variables), Vec::new());
        let (start, most) =
            (Progress { bound, open: Places([all & !open]) }, (block.count + MISSES) as usize);
        for wanted in [block.count as usize, most] {
            let tried = picks.len();
            self.within(PICKING.saturating_mul(goal.longest + 1), |search| {
                search.solve(frame, &picking, start, &mut |_, frame, _| {
                    let pick = frame.of(block.variables);
                    if !picks.iter().any(|it: &(_, bool)| it.0 == pick) {
                        picks.push((pick, false));
                    }
                    Ok(if picks.len() < wanted { End::Done } else { End::Enough })
                })
            })?;
            if picks.len() < block.count as usize {
                break;
            }
            for at in tried..picks.len() {
                frame.bind(
                    0,
                    ones(block.variables).map(|it| it as u8).zip(picks[at].0.iter().copied()),
                );
                let mut end = End::Done;
                for literal in others() {
                    if end == End::Done {
                        end = self.offer(
                            frame,
                            (literal, !literal.holds, goal.when),
                            known,
                            goal.longest,
                            next,
                        )?;
                    }
                }
                picks[at].1 = end == End::Done;
                if end == End::Enough
                    || picks.iter().filter(|it| it.1).count() == block.count as usize
                {
                    return Ok(end);
                }
            }
            if block.variables == 0 {
                break;
            }
        }
        Ok(End::Stuck)
    }
}
