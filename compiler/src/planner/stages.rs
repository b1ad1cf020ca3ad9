//! Chooses the method for each stage, sentence and choice.

use fo_check_methods::methods::all::{
    AllOf, AnyOf, Conjunction, Disjunction, Exists, Holds, Instead, Marked, Negation, Nth, NthRow,
    Only, Provided, Unless,
};
use fo_check_methods::{AnyMethod, Step};
use fo_check_plan::Id;
use fo_check_plan::kind::{Choice, Sentence, Stage};

use super::Planner;
use crate::logic::{Formula, Node, Var};
use crate::plan::Form;
use crate::{reshape, rewrites};

/// From so many quantifiers inside one another, even the first round of loops costs more than a rival.
const DEEP: usize = 12;

impl Planner {
    /// The formula, or the one that it names if it is a stage.
    pub(super) fn opened(&self, formula: &Formula) -> Formula {
        self.store.opened(formula)
    }

    /// The stage of a formula with at most one free variable.
    pub(super) fn stage(&mut self, formula: &Formula) -> Id<Stage> {
        let formula = &self.opened(formula);
        let key = formula.key();
        if let Some(&known) = self.stages.get(&key) {
            return known;
        }
        let rival = self.store.rivals.remove(&key);
        let mut id = match self.simpler(formula) {
            Some(simpler) => self.stage(&simpler),
            None => {
                let methods = self.methods(formula);
                self.staged(formula, methods)
            }
        };
        if let Some(rival) = rival {
            self.stages.insert(key.clone(), id);
            let both = [(self.stage(&rival), false), (id, true)];
            let is_shallow = formula.rank() < DEEP;
            let both = both.map(|(stage, is_original)| {
                let method = Instead::new().stage(stage).is_original(is_original);
                AnyMethod::new(method.is_first(is_original && is_shallow))
            });
            id = self.staged(formula, both.into());
        }
        self.stages.insert(key, id);
        id
    }

    /// The formula with fewer distances, if the triangle inequality decides some.
    fn simpler(&mut self, formula: &Formula) -> Option<Formula> {
        let applies = self.form == Form::Ranges
            && formula.rank() > 0
            && formula.is_local()
            && formula.size() <= reshape::SIZE
            && self.is_on(rewrites::TRIANGLES);
        let simpler = applies.then(|| reshape::without_known_distances(formula))?;
        (simpler != *formula).then(|| self.store.rebuilt(&simpler, &[]))
    }

    fn staged(&mut self, formula: &Formula, methods: Vec<AnyMethod>) -> Id<Stage> {
        let id = self.builder.next_id();
        let step = Step::new(id, &self.show(formula));
        self.builder.add(methods.into_iter().fold(step, Step::by_any));
        id
    }

    fn methods(&mut self, formula: &Formula) -> Vec<AnyMethod> {
        vec![match (formula.node(), formula.free()) {
            (Node::Truth(true), _) => AnyMethod::new(AllOf::new()),
            (Node::Truth(false), _) => AnyMethod::new(AnyOf::new()),
            (_, []) => AnyMethod::new(Provided { sentence: self.sentence(formula) }),
            (Node::Atom(view, _), _) => AnyMethod::new(Marked { view: self.view(view) }),
            (Node::Is(_, named), _) => AnyMethod::new(Only { constant: self.constant(named) }),
            (Node::Not(inner), _) => AnyMethod::new(Unless { stage: self.stage(inner) }),
            (Node::And(_), _) => AnyMethod::new(AllOf { stages: self.each(formula, Self::stage) }),
            (Node::Or(_), _) => AnyMethod::new(AnyOf { stages: self.each(formula, Self::stage) }),
            (node, &[x, ..]) if !formula.is_local() || matches!(node, Node::Test(_)) => {
                self.by_values(formula, x)
            }
            (_, &[x, ..]) => match self.by_shape(formula, x) {
                Some(method) => method,
                None => return self.in_general(formula, x),
            },
        }]
    }

    pub(super) fn sentence(&mut self, formula: &Formula) -> Id<Sentence> {
        let formula = &self.opened(formula);
        let key = formula.key();
        if let Some(&known) = self.sentences.get(&key) {
            return known;
        }
        let method = match formula.node() {
            Node::Atom(view, _) => AnyMethod::new(Holds { view: self.view(view) }),
            Node::Not(inner) => AnyMethod::new(Negation { sentence: self.sentence(inner) }),
            Node::Exists(count, variable, body) => {
                AnyMethod::new(Exists { choice: self.choice(*count, *variable, body) })
            }
            Node::Test(_) => AnyMethod::new(self.decide(formula)),
            Node::And(_) | Node::Truth(true) => {
                AnyMethod::new(Conjunction { sentences: self.each(formula, Self::sentence) })
            }
            _ => AnyMethod::new(Disjunction { sentences: self.each(formula, Self::sentence) }),
        };
        let id = self.builder.next_id();
        self.builder.add(Step::new(id, &self.show(formula)).by_any(method));
        *self.sentences.entry(key).or_insert(id)
    }

    /// Chooses a value of the variable that satisfies the formula, if at least `count` do.
    pub(super) fn choice(&mut self, count: u32, variable: Var, formula: &Formula) -> Id<Choice> {
        let key = (count, variable.1, self.opened(formula).key());
        if let Some(&known) = self.choices.get(&key) {
            return known;
        }
        if variable.is_row() {
            let rows = self.selection(variable, formula);
            let choice = self.add_for(formula, NthRow { count, rows });
            return *self.choices.entry(key).or_insert(choice);
        }
        let stage = self.stage(formula);
        let mut choice = self.add_for(formula, Nth { count, stage });
        if count == 1
            && self.is_on(rewrites::SCATTERED)
            && let Some(method) = self.scattered(formula, choice)
        {
            choice = self.add_for(formula, method);
        }
        *self.choices.entry(key).or_insert(choice)
    }

    /// The steps of a connective's operands, so ordered that quantifiers see only what atoms leave.
    fn each<K>(&mut self, formula: &Formula, plan: fn(&mut Self, &Formula) -> Id<K>) -> Vec<Id<K>> {
        let mut operands = formula.operands().to_vec();
        if self.is_on(rewrites::CHEAPEST_FIRST) {
            operands.sort_by_cached_key(|operand| {
                let inner = self.opened(operand.signed().0);
                (inner.rank(), if inner.rank() > 0 { inner.size() } else { inner.size().min(2) })
            });
        }
        operands.iter().map(|operand| plan(self, operand)).collect()
    }
}
