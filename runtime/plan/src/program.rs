//! The graph of steps.

use std::collections::HashSet;
use std::ops::Index;

use crate::id::{Id, StepId};
use crate::operator::AnyOperator;

/// One node of a plan. `O` is an operator, as planned or ready to run.
pub struct Step<O = AnyOperator> {
    pub id: StepId,
    /// What it computes, for people to read.
    pub formula: String,
    /// The ways to compute it, in the order of their turns. Only a stage has more than one.
    pub operators: Vec<O>,
    /// The steps that those may ask for, each once. All have lower numbers.
    pub inputs: Vec<StepId>,
}

/// The steps of all the rules of one text, by number.
pub struct Program<O = AnyOperator>(pub Vec<Step<O>>);

impl<O> Default for Program<O> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<O> Index<StepId> for Program<O> {
    type Output = Step<O>;

    fn index(&self, id: StepId) -> &Step<O> {
        &self.0[id.number as usize]
    }
}

impl<O> Program<O> {
    /// The id that the next step must have.
    pub fn next_id<K>(&self) -> Id<K> {
        Id::new(self.0.len() as u32)
    }

    /// Adds the next step, whose inputs may have repeats.
    pub fn push(&mut self, mut step: Step<O>) {
        let mut seen = HashSet::new();
        step.inputs.retain(|input| seen.insert(input.number));
        let is_earlier =
            |input: &StepId| input.number < step.id.number && self[*input].id == *input;
        let in_order =
            step.id.number as usize == self.0.len() && step.inputs.iter().all(is_earlier);
        assert!(in_order, "{} is out of order, or reads a step that the plan lacks", step.id);
        self.0.push(step);
    }
}

impl Step {
    pub fn new(id: StepId, formula: String, operators: Vec<AnyOperator>) -> Self {
        let inputs = operators.iter().flat_map(|operator| operator.tree().steps()).collect();
        Self { id, formula, operators, inputs }
    }
}
