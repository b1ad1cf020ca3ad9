//! Normalised formulas to the [plan](crate::plan).
//!
//! Every formula with one free variable becomes a stage, and every closed one a sentence, each at
//! most once. A few shapes take linear time on any structure and get a step of their own. All other
//! quantified stages get [ranges](crate::locality), and from them both loops and an automaton.

mod another;
mod automaton;
mod degree;
mod goal;
mod linear;
mod loops;
mod pivot;
mod scattered;
mod sources;
mod stages;
mod symmetry;

use rustc_hash::FxHashMap;

use crate::diagnostic::{Checked, Diagnostic};
use crate::limits;
use crate::logic::{Formula, Printer, Var};
use crate::normalise::{self, Rules, Store};
use crate::plan::{Form, Noted, Program, Rule};

pub fn plan(rules: Rules, form: Form, warnings: &mut Vec<Diagnostic>) -> Checked<Program> {
    let Rules { store, rules, pins } = rules;
    let program = Program { form, ..Program::default() };
    let mut planner = Planner { store, pins, program, ..Planner::default() };
    for rule in rules {
        let goal = planner.goal(&rule);
        let normalise::Rule { name, span, text, mentions, .. } = rule;
        if planner.store.variables > limits::VARIABLES {
            return Err(limits::too_many_variables(span));
        }
        if let Some(variable) = planner.given_up.take() {
            let message =
                format!("the quantifier over `{variable}` is too entangled to be made local");
            let help = "the answer is right, but may take more than linear time; guard the variable with a relation or a distance";
            warnings.push(Diagnostic::new(span, message).help(help));
        }
        planner.program.rules.push(Rule { name, span, text, mentions, goal });
    }
    Ok(planner.program)
}

#[derive(Default)]
struct Planner {
    store: Store,
    /// The variable that each pin stands for.
    pins: Vec<String>,
    program: Program,
    /// The steps made so far, by their formulas' keys.
    stages: FxHashMap<Formula, usize>,
    sentences: FxHashMap<Formula, usize>,
    choices: FxHashMap<(u32, Formula), usize>,
    /// A variable of the present rule whose separation passed its limit.
    given_up: Option<String>,
}

impl Planner {
    fn name(&self, variable: Var) -> String {
        self.store.name(variable).into()
    }

    /// The formula as text. A stage in it that has been planned is called by its step's name.
    fn show(&self, formula: &Formula) -> String {
        let stage = |stage: usize| {
            let key = self.store.definition(stage).key();
            match (self.sentences.get(&key), self.stages.get(&key)) {
                (Some(sentence), _) => format!("sentence_{sentence}"),
                (_, Some(stage)) => format!("stage_{stage}"),
                _ => "stage".into(),
            }
        };
        let pin = |pin: u32| format!("@{}", self.pins[pin as usize]);
        Printer { variable: &|v| self.name(v), stage: &stage, pin: &pin, link: &|_| None }
            .print(formula)
    }
}

/// Adds a step to one of the program's lists, and gives its position.
fn add<T>(steps: &mut Vec<Noted<T>>, formula: String, step: T) -> usize {
    steps.push(Noted { formula, step });
    steps.len() - 1
}
