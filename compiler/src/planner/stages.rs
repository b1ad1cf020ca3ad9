//! Chooses the step for each stage, sentence and core.

use super::automaton::automaton;
use super::loops::Nest;
use super::{Planner, add};
use crate::locality::Ranges;
use crate::logic::{Formula, Node, Var};
use crate::plan::{Choice, Core, Inputs, Quantified, Sentence, Stage};

impl Planner {
    /// The formula, or the one that it names if it is a stage.
    pub(super) fn opened(&self, formula: &Formula) -> Formula {
        match formula.node() {
            Node::Stage(stage, _) => self.store.definition(*stage).clone(),
            _ => formula.clone(),
        }
    }

    /// The stage of a formula with at most one free variable.
    pub(super) fn stage(&mut self, formula: &Formula) -> usize {
        let formula = self.opened(formula);
        let key = formula.key();
        if let Some(&known) = self.stages.get(&key) {
            return known;
        }
        let step = match (formula.node(), formula.free()) {
            (Node::Truth(true), _) => Stage::All(Vec::new()),
            (Node::Truth(false), _) => Stage::Any(Vec::new()),
            (_, []) => Stage::Provided(self.sentence(&formula)),
            (Node::Atom(view, _), _) => Stage::Marked((**view).clone()),
            (Node::Is(_, constant), _) => Stage::Only(constant.clone()),
            (Node::Not(inner), _) => Stage::Not(self.stage(inner)),
            (Node::And(_), _) => Stage::All(self.cheapest_first(&formula, Self::stage)),
            (Node::Or(_), _) => Stage::Any(self.cheapest_first(&formula, Self::stage)),
            (_, &[x, ..]) => {
                self.linear(&formula, x).unwrap_or_else(|| self.quantified(&formula, x))
            }
        };
        let shown = self.show(&formula);
        *self.stages.entry(key).or_insert(add(&mut self.program.stages, shown, step))
    }

    pub(super) fn sentence(&mut self, formula: &Formula) -> usize {
        let formula = self.opened(formula);
        let key = formula.key();
        if let Some(&known) = self.sentences.get(&key) {
            return known;
        }
        let step = match formula.node() {
            Node::Atom(view, _) => Sentence::Holds((**view).clone()),
            Node::Not(inner) => Sentence::Not(self.sentence(inner)),
            Node::Exists(count, _, body) => Sentence::Found(self.choice(*count, body)),
            Node::And(_) | Node::Truth(true) => {
                Sentence::All(self.cheapest_first(&formula, Self::sentence))
            }
            _ => Sentence::Any(self.cheapest_first(&formula, Self::sentence)),
        };
        let shown = self.show(&formula);
        *self.sentences.entry(key).or_insert(add(&mut self.program.sentences, shown, step))
    }

    /// Chooses an element that satisfies the formula, if at least `count` do.
    pub(super) fn choice(&mut self, count: u32, formula: &Formula) -> usize {
        let key = (count, self.opened(formula).key());
        if let Some(&known) = self.choices.get(&key) {
            return known;
        }
        let step = Choice::Nth { count, stage: self.stage(formula) };
        let shown = self.show(formula);
        let mut choice = add(&mut self.program.choices, shown.clone(), step);
        if count == 1
            && let Some(block) = self.scattered(formula, choice)
        {
            choice = add(&mut self.program.choices, shown, Choice::Scattered(Box::new(block)));
        }
        *self.choices.entry(key).or_insert(choice)
    }

    /// A connective's operands, so that quantifiers see only what the atoms leave.
    fn cheapest_first(
        &mut self,
        formula: &Formula,
        plan: fn(&mut Self, &Formula) -> usize,
    ) -> Vec<usize> {
        let mut operands = formula.operands().to_vec();
        operands.sort_by_cached_key(|operand| {
            let inner = self.opened(operand.signed().0);
            (inner.rank(), if inner.rank() > 0 { inner.size() } else { inner.size().min(2) })
        });
        operands.iter().map(|operand| plan(self, operand)).collect()
    }

    fn quantified(&mut self, formula: &Formula, x: Var) -> Stage {
        let mut ranges = Ranges::default();
        ranges.add(formula, &mut vec![x], &mut self.store);
        let mut inputs = self.cores(&ranges);
        let automaton = automaton(self, &ranges, &mut inputs, formula, x);
        let mut nest = Nest::new(self, &ranges, &mut inputs, x);
        let test = nest.whole(formula);
        let (settled, loops) =
            ([true, false].map(|value| nest.settled(formula, value)), nest.loops);
        Stage::Quantified(Box::new(Quantified { inputs, loops, settled, test, automaton }))
    }

    /// Inputs that start with the ranges' cores, in the same order.
    pub(super) fn cores(&mut self, ranges: &Ranges) -> Inputs {
        let mut inputs = Inputs::default();
        for recipe in &ranges.cores {
            if recipe.given_up {
                self.given_up = Some(self.name(recipe.variable));
            }
            let core = Core {
                links: recipe.metric.to_vec(),
                around: recipe
                    .around
                    .iter()
                    .map(|&(inner, radius)| (inputs.cores[inner], radius))
                    .collect(),
                allowed: self.stage(&recipe.allowed),
                possible: self.stage(&recipe.possible),
                certain: self.stage(&recipe.certain),
                signature: recipe.signature.iter().map(|part| self.stage(part)).collect(),
                need: recipe.need,
                gap: recipe.gap,
                complete: recipe.complete,
            };
            let name = self.name(recipe.variable);
            inputs.cores.insert(add(&mut self.program.cores, name, core));
        }
        inputs
    }
}
