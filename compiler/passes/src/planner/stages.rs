//! Chooses the operator for each stage, sentence and choice.

use fo_check_plan::kind::{Choice, Kind, Sentence, Stage};
use fo_check_plan::operators::{
    Alternative, Connective, Exists, Nth, Only, Provided, Role, Same, Scan,
};
use fo_check_plan::{AnyOperator, Id, StepId};

use super::Planner;
use crate::logic::{Formula, Node, Term, Test, Var};
use crate::plan::Form;
use crate::{reshape, rewrites};

/// From so many quantifiers inside one another, even the first round of loops costs more than an alternative.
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
        let alternative = self.store.alternatives.remove(&key);
        let mut id = match self.simpler(formula) {
            Some(simpler) => self.stage(&simpler),
            None => {
                let operators = self.operators(formula);
                self.staged(formula, operators)
            }
        };
        if let Some(alternative) = alternative {
            self.stages.insert(key.clone(), id);
            let written = if formula.rank() < DEEP { Role::Written } else { Role::Deep };
            let both = [(self.stage(&alternative), Role::Heavy), (id, written)];
            let both =
                both.map(|(stage, role)| Box::new(Alternative { stage, role }) as AnyOperator);
            id = self.staged(formula, both.into());
        }
        self.stages.insert(key, id);
        id
    }

    /// The formula after the passes that always improve it, if they change it.
    fn simpler(&mut self, formula: &Formula) -> Option<Formula> {
        let simpler =
            (self.form == Form::Ranges).then(|| reshape::simplified(&mut self.store, formula))?;
        (simpler != *formula).then_some(simpler)
    }

    fn staged(&mut self, formula: &Formula, operators: Vec<AnyOperator>) -> Id<Stage> {
        self.add_any(&self.show(formula), operators)
    }

    fn operators(&mut self, formula: &Formula) -> Vec<AnyOperator> {
        vec![match (formula.node(), formula.free()) {
            (Node::Truth(_), _) => Box::new(self.connective(formula, Self::stage)),
            (_, []) => Box::new(Provided { sentence: self.sentence(formula) }),
            (Node::Atom(view, _), _) => Box::new(Scan { view: self.view(view) }),
            (Node::Is(_, named), _) => Box::new(Only { constant: self.constant(named) }),
            (Node::Not(_) | Node::And(_) | Node::Or(_), _) => {
                Box::new(self.connective(formula, Self::stage))
            }
            (node, &[x, ..]) if !formula.is_local() || matches!(node, Node::Test(_)) => {
                return self.by_values(formula, x);
            }
            (_, &[x, ..]) => match self.by_shape(formula, x) {
                Some(operator) => operator,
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
        let operator: AnyOperator = match formula.node() {
            Node::Atom(view, _) => Box::new(Scan { view: self.view(view) }),
            Node::Exists(count, variable, body) => {
                Box::new(Exists { choice: self.choice(*count, *variable, body) })
            }
            Node::Test(Test::SameText(Term::Literal(a), Term::Literal(b))) => {
                Box::new(Same { constants: (a.to_string(), b.to_string()) })
            }
            Node::Test(_) => Box::new(self.decide(formula)),
            _ => Box::new(self.connective(formula, Self::sentence)),
        };
        let id = self.add_any(&self.show(formula), vec![operator]);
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
            let choice = self.add_for(formula, Nth { count, of: rows.id() });
            return *self.choices.entry(key).or_insert(choice);
        }
        let stage = self.stage(formula);
        let mut choice = self.add_for(formula, Nth { count, of: stage.id() });
        if count == 1
            && self.is_on(rewrites::SCATTERED)
            && let Some(operator) = self.scattered(formula, choice)
        {
            choice = self.add_for(formula, operator);
        }
        *self.choices.entry(key).or_insert(choice)
    }

    /// A Boolean combination, so ordered that quantifiers see only what atoms leave.
    fn connective<K: Kind>(
        &mut self,
        formula: &Formula,
        plan: fn(&mut Self, &Formula) -> Id<K>,
    ) -> Connective {
        let is_conjunction = formula.connective() != Some(false) && !formula.is(false);
        let mut operands =
            if is_conjunction { formula.conjuncts() } else { formula.disjuncts() }.to_vec();
        if self.is_on(rewrites::CHEAPEST_FIRST) {
            operands.sort_by_cached_key(|operand| {
                let inner = self.opened(operand.signed().0);
                (inner.rank(), if inner.rank() > 0 { inner.size() } else { inner.size().min(2) })
            });
        }
        let operand =
            |operand: &Formula| (StepId::from(plan(self, operand.signed().0)), !operand.signed().1);
        Connective { is_conjunction, operands: operands.iter().map(operand).collect() }
    }
}
