//! A core, as loops and the automaton read it. [`Run::pick`](crate::run::Run::pick) makes one.

use super::Worker;

/// The elements that stand for all far values of a variable.
pub struct Core {
    pub(crate) elements: Vec<u32>,
    pub(crate) certain: bool,
    /// For a complete core, the picks and the members of each class that has enough picks.
    pub(crate) classes: Vec<(Vec<u32>, Vec<u32>)>,
}

impl Core {
    /// The elements, in increasing order.
    #[inline]
    pub fn elements(&self) -> &[u32] {
        &self.elements
    }

    /// Whether the quantifier is true whatever the other variables are.
    #[inline]
    pub fn is_certain(&self) -> bool {
        self.certain
    }

    /// Visits the elements, and then the members of each class with a pick that passes `test`.
    /// One pick is far, so if none passes, no far member does.
    pub fn any_member(
        &self,
        worker: &mut Worker,
        mut test: impl FnMut(&mut Worker, u32) -> bool,
        mut visit: impl FnMut(&mut Worker, u32) -> bool,
    ) -> bool {
        worker.any(&self.elements, &mut visit)
            || self.classes.iter().any(|(picks, members)| {
                worker.any(picks, &mut test) && worker.any(members, &mut visit)
            })
    }
}
