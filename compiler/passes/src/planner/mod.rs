//! Normalised formulas to the [plan](crate::plan).
//!
//! Every formula with one free variable becomes a stage, and every closed one a sentence, each at
//! most once. A few shapes take linear time on any structure and get an operator of their own. All other
//! quantified stages get [ranges](crate::locality), and from them loops and an automaton.

mod another;
mod automaton;
mod clique;
mod definitions;
mod degree;
mod filters;
mod general;
mod goal;
#[cfg(feature = "distribute")]
pub mod jobs;
mod loops;
mod mixed_motifs;
mod orbit;
mod pivot;
mod relations;
mod scattered;
mod shape;
mod sources;
mod stages;
mod symmetry;
mod values;
mod views;

use std::sync::Arc;

use fo_check_plan::kind::{Choice, Kind, Selection, Sentence, Stage};
use fo_check_plan::{AnyOperator, Gives, Id, Program, Rewrite, Step};
use rustc_hash::FxHashMap;

use crate::diagnostic::{Checked, Diagnostic};
use crate::limits;
use crate::logic::{Formula, Node, Printer, Sort, Var};
use crate::normalise::{self, Store};
use crate::plan::{Form, Rule, Rules};
use definitions::Definer;

pub fn plan(rules: normalise::Rules, form: Form, warnings: &mut Vec<Diagnostic>) -> Checked<Rules> {
    let normalise::Rules { store, rules, pins } = rules;
    let (mut planner, mut planned) =
        (Planner { store, form, pins, ..Planner::default() }, Vec::new());
    for rule in &rules {
        let chosen = &planner.store.switches.chosen;
        let (pushdown, goal, sifted) = match chosen.is_empty() || chosen.contains(&rule.name) {
            true => (planner.pushdown(rule), planner.goal(rule), planner.sifted(rule)),
            false => (None, planner.no_goal(), None),
        };
        let &normalise::Rule { span, is_denial, .. } = rule;
        if planner.store.variables > limits::VARIABLES {
            return Err(limits::too_many_variables(span));
        }
        if let Some(variable) = planner.given_up.take() {
            let message =
                format!("the quantifier over `{variable}` is too entangled to be made local");
            let help = "the answer is right, but may take more than linear time; guard the variable with a relation or a distance";
            warnings.push(Diagnostic::new(span, message).help(help));
        }
        warnings.extend(
            planner
                .quadratic
                .take()
                .map(|(message, help)| Diagnostic::new(span, message).help(help)),
        );
        planned.push(Rule {
            name: rule.name.clone(),
            span,
            text: rule.text.clone(),
            mentions: rule.mentions.iter().cloned().chain(pushdown).chain(sifted).collect(),
            is_query: !rule.head.is_empty(),
            is_denial,
            goal,
            root: Err("the textbook plan is not maintained"),
        });
    }
    let is_kept = form == Form::Ranges && planner.store.wants_definitions();
    let mut definer = Definer::new(&mut planner);
    for (rule, planned) in rules.iter().zip(&mut planned).filter(|_| is_kept) {
        planned.root = definer.root(rule);
    }
    let (definitions, told) = definer.finish();
    let (program, relations) = (Arc::new(planner.program), planner.views.relations);
    let first_lines = Vec::new();
    Ok(Rules {
        form,
        rules: planned,
        first_lines,
        program,
        relations,
        definitions: Arc::new(definitions),
        told,
    })
}

#[derive(Default)]
struct Planner {
    store: Store,
    form: Form,
    /// The variable that each pin stands for.
    pins: Vec<String>,
    program: Program,
    /// The steps made so far, by their formulas' keys.
    stages: FxHashMap<Formula, Id<Stage>>,
    sentences: FxHashMap<Formula, Id<Sentence>>,
    choices: FxHashMap<(u32, Sort, Formula), Id<Choice>>,
    selections: FxHashMap<(Sort, Formula), Id<Selection>>,
    values: values::Steps,
    views: views::Views,
    /// A variable of the present rule whose separation passed its limit.
    given_up: Option<String>,
    /// A part of the present rule that takes quadratic time on any data.
    quadratic: Option<values::Quadratic>,
    /// Whether the stages being planned are those of an alternative, which get no alternatives of their own.
    is_alternative: bool,
}

impl Planner {
    /// Adds a step with one operator.
    fn add<K: Kind>(&mut self, formula: &str, operator: impl Gives<K>) -> Id<K> {
        self.add_any(formula, vec![Box::new(operator)])
    }

    /// Adds a step with operators that are known to give a `K`.
    fn add_any<K: Kind>(&mut self, formula: &str, operators: Vec<AnyOperator>) -> Id<K> {
        let id: Id<K> = self.program.next_id();
        self.program.push(Step::new(id.id(), formula.into(), operators));
        id
    }

    /// The same for the step that computes this formula.
    fn add_for<K: Kind>(&mut self, formula: &Formula, operator: impl Gives<K>) -> Id<K> {
        self.add(&self.show(formula), operator)
    }

    fn is_on(&self, rewrite: Rewrite) -> bool {
        self.store.is_on(rewrite)
    }

    fn name(&self, variable: Var) -> String {
        self.store.name(variable).into()
    }

    /// The formula as text. A stage in it that has been planned is called by its step's name.
    fn show(&self, formula: &Formula) -> String {
        self.printing(|printer| printer.print(&self.unfolded(formula, &mut 8)))
    }

    /// The formula with up to `left` of the stages written out that are no steps of their own.
    fn unfolded(&self, formula: &Formula, left: &mut usize) -> Formula {
        match formula.node() {
            &Node::Stage(stage, argument) if *left > 0 && self.step_of(stage).is_none() => {
                *left -= 1;
                let body = self.store.definition(stage);
                let mut scope = Vec::from_iter(body.free().iter().copied().zip(argument));
                self.unfolded(&body.renamed(&mut scope, &mut |bound| bound), left)
            }
            _ => formula.map(|operand| self.unfolded(operand, left)),
        }
    }

    fn step_of(&self, stage: usize) -> Option<String> {
        let body = self.store.definition(stage);
        let (key, sort) = (body.key(), body.free().first().and_then(|it| it.1));
        let named = self
            .sentences
            .get(&key)
            .map(Id::to_string)
            .or_else(|| self.stages.get(&key).map(Id::to_string));
        named.or_else(|| self.selections.get(&(sort, key)).map(Id::to_string))
    }

    fn printing(&self, print: impl FnOnce(Printer<'_>) -> String) -> String {
        self.printing_with(&|stage| self.step_of(stage).unwrap_or_else(|| "stage".into()), print)
    }

    /// The same with other names for stages.
    fn printing_with(
        &self,
        stage: &dyn Fn(usize) -> String,
        print: impl FnOnce(Printer<'_>) -> String,
    ) -> String {
        self.store.printing(stage, &|pin| format!("@{}", self.pins[pin as usize]), print)
    }
}
