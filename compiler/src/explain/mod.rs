//! The plan in words, and after a run what each step did. It prints the very steps and operators that
//! the executor is given.

mod code;
mod live;

use std::collections::HashSet;

use fo_check_plan::kind::{Entries, Index, JoinIndex, Kind, Pairs, Table, Totals};
use fo_check_plan::{Plan, Step, StepId, Trace, Tree, Turns};

use fo_check_passes::plan::{Form, Rule, Rules};

/// What each step did, if it ran.
pub type Traces<'a> = &'a dyn Fn(StepId) -> Option<Trace>;

/// Explains rules one after another, each step under the first rule that uses it.
pub struct Explainer<'a> {
    rules: &'a Rules,
    plan: Plan,
    /// The lists that can be far longer than the data.
    long: HashSet<StepId>,
    seen: HashSet<StepId>,
    views: HashSet<u32>,
}

impl<'a> Explainer<'a> {
    /// Shows the operators that have a turn under this plan.
    pub fn new(rules: &'a Rules, plan: Plan) -> Self {
        let plan =
            if (rules.form, plan) == (Form::Textbook, Plan::Auto) { Plan::Textbook } else { plan };
        let mut long = HashSet::new();
        for step in &rules.program.0 {
            let is_list = [
                Entries::NAME,
                Index::NAME,
                JoinIndex::NAME,
                Pairs::NAME,
                Table::NAME,
                Totals::NAME,
            ]
            .contains(&step.id.kind);
            if is_list
                && (step.operators[0].outgrows()
                    || step.inputs.iter().any(|input| long.contains(input)))
            {
                long.insert(step.id);
            }
        }
        Self { rules, plan, long, seen: HashSet::new(), views: HashSet::new() }
    }

    /// The rule's steps, outermost first, with what they did.
    pub fn rule(&mut self, rule: &Rule, traces: Option<Traces<'_>>) -> String {
        let goal = &self.rules.program[rule.goal.id()];
        let mut text = format!("{}: {}", goal.formula, self.operators(goal).join("\n  "));
        let mut waiting = Vec::from_iter(self.inputs(goal).into_iter().rev());
        while let Some(id) = waiting.pop() {
            if self.seen.insert(id) {
                let step = &self.rules.program[id];
                let mut lines = vec![format!("\n  {id}: {}", step.formula)];
                lines.extend(self.operators(step));
                lines.extend(traces.map(|traces| ran(step, traces(id))));
                text.push_str(&lines.join("\n    "));
                waiting.extend(self.inputs(step).into_iter().rev());
            }
        }
        text
    }

    /// How the rule is kept up to date.
    pub fn maintenance(&mut self, rule: &Rule) -> String {
        live::rule(self.rules, rule, &mut self.views)
    }

    /// The steps that the operators with a turn may ask for.
    fn inputs(&self, step: &Step) -> Vec<StepId> {
        let operators = step
            .operators
            .iter()
            .filter(|operator| operator.turns_under(self.plan) != Turns::Never);
        operators.flat_map(|operator| operator.tree().steps()).collect()
    }

    fn operators(&self, step: &Step) -> Vec<String> {
        let (mut lines, mut operators) = (Vec::new(), Vec::from_iter(&step.operators));
        operators.sort_by_key(|operator| operator.turns_under(self.plan) == Turns::Later);
        for operator in operators {
            let when = match operator.turns_under(self.plan) {
                Turns::Never => continue,
                _ if step.operators.len() == 1 => "",
                Turns::First => "first: ",
                Turns::Later => "then, in turns: ",
                Turns::Always => "first, and then in turns: ",
            };
            let (first, (words, bound)) = (lines.len(), operator.words());
            let text = format!("{when}{words}");
            lines.extend(text.lines().map(String::from));
            let long = operator.tree().steps().into_iter().find(|input| self.long.contains(input));
            lines[first] += &match long {
                Some(list) => {
                    format!(" [{bound}, in the length of {list}, which can be quadratic]")
                }
                None => format!(" [{bound}]"),
            };
            let Tree::Record(fields) = operator.tree() else { continue };
            for (_, field) in fields {
                if let Tree::Code(it) = field {
                    lines
                        .extend(code::lines(it, self.rules).iter().map(|line| format!("  {line}")));
                }
            }
        }
        lines
    }
}

fn ran(step: &Step, trace: Option<Trace>) -> String {
    let Some(trace) = trace else { return "not needed".into() };
    let asked = if trace.asked > 0 { format!("{} elements ", trace.asked) } else { String::new() };
    let reports = step.operators.iter().enumerate().filter_map(|(at, operator)| {
        operator.report_on(trace.decided.get(at).copied().unwrap_or(0), &trace)
    });
    let time = format!("ran: {asked}in {:.6} s", trace.time.as_secs_f64());
    Vec::from_iter(std::iter::once(time).chain(reports)).join("; ")
}
