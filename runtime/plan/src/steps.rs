//! The graph of steps. `M` is a method.

use std::ops::Index;

use crate::id::StepId;

/// One node of a plan.
pub struct Step<M> {
    pub id: StepId,
    /// What it computes, for people to read.
    pub formula: String,
    /// The ways to compute it, in the order of their turns. Only a stage has more than one.
    pub methods: Vec<M>,
    /// The steps that its methods may ask for, each once. All have lower numbers.
    pub inputs: Vec<StepId>,
}

/// The steps of all the rules of one text, by number.
pub struct Steps<M>(pub Vec<Step<M>>);

impl<M> Default for Steps<M> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<M> Index<StepId> for Steps<M> {
    type Output = Step<M>;

    fn index(&self, id: StepId) -> &Step<M> {
        &self.0[id.number as usize]
    }
}
