//! Warns of a stage that no operator finishes in anything like linear time, before most of the wait.

use super::budget::Turn;
use super::executor::Executor;

/// From this fuel for each element and tuple of the data, a round is far from linear.
const PASSES: u64 = 200;

impl Executor<'_> {
    /// Tells whether it has warned.
    pub(crate) fn warn_if_slow(&self, turn: &Turn) -> bool {
        // The allowance doubles, so what is to come is at least all that has been spent.
        let (open, patience) = (turn.todo.len(), self.settings().tuning.patience);
        if turn.round < 5 || turn.fuel() < patience.max(PASSES.saturating_mul(self.size())) {
            return false;
        }
        let part = match self.formula() {
            "" => "a quantifier".into(),
            formula => format!("`{}`", fo_check_text::printable(formula)),
        };
        let cause = self.hub().map_or("its search has no close bound on this data".into(), |it| {
            let (relation, hub, degree) = it;
            let name = fo_check_text::printable(&self.data().name(hub)).to_string();
            let relation = fo_check_text::printable(relation);
            format!("its search passes through popular elements (`{name}` is in {degree} tuples of `{relation}`)")
        });
        self.warner().warn(format!(
            "{part} has taken over {} steps for each of {open} elements and is still open there, so its \
             time may be quadratic or worse: {cause}. A relation or a shorter distance between its \
             variables would help, or a condition that leaves those elements out",
            turn.allowance / 2,
        ));
        true
    }

    /// The relation and the element with the most tuples, and their number, if that is large.
    fn hub(&self) -> Option<(&str, u32, usize)> {
        let mut degrees = vec![0; self.data().len()];
        let each = self.data().relations().into_iter().filter_map(|(name, tuples)| {
            degrees.fill(0);
            tuples.for_each(|tuple| {
                for &cell in tuple {
                    degrees.get_mut(cell as usize).into_iter().for_each(|degree| *degree += 1);
                }
            });
            let (&degree, hub) = degrees.iter().zip(0..).max()?;
            Some((name, hub, degree))
        });
        each.max_by_key(|it| it.2).filter(|it| it.2 > 2 * self.settings().tuning.hub_degree)
    }
}
