//! The plan in words, and after a run what each step did. It prints the very steps and methods that
//! the executor is given.

mod code;
mod upkeep;

use std::collections::HashSet;

use fo_check_methods::AnyMethod;
use fo_check_plan::{Argument, Plan, Step, StepId, Trace, Turns};

use crate::plan::{Form, Rule, Rules};

/// What each step did, if it ran.
pub type Traces<'a> = &'a dyn Fn(StepId) -> Option<Trace>;

/// Explains rules one after another, each step under the first rule that uses it.
pub struct Explainer<'a> {
    rules: &'a Rules,
    plan: Plan,
    seen: HashSet<StepId>,
    gauges: HashSet<u32>,
}

impl<'a> Explainer<'a> {
    /// Shows the methods that have a turn under this plan.
    pub fn new(rules: &'a Rules, plan: Plan) -> Self {
        let plan =
            if (rules.form, plan) == (Form::Textbook, Plan::Auto) { Plan::Textbook } else { plan };
        Self { rules, plan, seen: HashSet::new(), gauges: HashSet::new() }
    }

    /// The rule's steps, outermost first, with what they did.
    pub fn rule(&mut self, rule: &Rule, traces: Option<Traces<'_>>) -> String {
        let goal = &self.rules.program[rule.goal.id()];
        let mut text = format!("{}: {}", goal.formula, self.methods(goal).join("\n  "));
        let mut waiting = Vec::from_iter(self.inputs(goal).into_iter().rev());
        while let Some(id) = waiting.pop() {
            if self.seen.insert(id) {
                let step = &self.rules.program[id];
                let mut lines = vec![format!("\n  {id}: {}", step.formula)];
                lines.extend(self.methods(step));
                lines.extend(traces.map(|traces| ran(step, traces(id))));
                text.push_str(&lines.join("\n    "));
                waiting.extend(self.inputs(step).into_iter().rev());
            }
        }
        text
    }

    /// How the rule is kept up to date.
    pub fn upkeep(&mut self, rule: &Rule) -> String {
        upkeep::rule(self.rules, rule, &mut self.gauges)
    }

    /// The steps that the methods with a turn may ask for.
    fn inputs(&self, step: &Step<AnyMethod>) -> Vec<StepId> {
        let methods = step.methods.iter().filter(|method| method.turns(self.plan) != Turns::Never);
        methods.flat_map(AnyMethod::inputs).collect()
    }

    fn methods(&self, step: &Step<AnyMethod>) -> Vec<String> {
        let (mut lines, mut methods) = (Vec::new(), Vec::from_iter(&step.methods));
        methods.sort_by_key(|method| method.turns(self.plan) == Turns::Later);
        for method in methods {
            let when = match method.turns(self.plan) {
                Turns::Never => continue,
                _ if step.methods.len() == 1 => "",
                Turns::First => "first: ",
                Turns::Later => "then, in turns: ",
                Turns::Always => "first, and then in turns: ",
            };
            let (first, text) = (lines.len(), format!("{when}{}", method.explain()));
            lines.extend(text.lines().map(String::from));
            lines[first] += &format!(" [{}]", method.bound());
            for (_, argument) in method.fields() {
                if let Argument::Code(it) = argument {
                    lines
                        .extend(code::lines(it, self.rules).iter().map(|line| format!("  {line}")));
                }
            }
        }
        lines
    }
}

fn ran(step: &Step<AnyMethod>, trace: Option<Trace>) -> String {
    let Some(trace) = trace else { return "not needed".into() };
    let asked = if trace.asked > 0 { format!("{} elements ", trace.asked) } else { String::new() };
    let reports = step.methods.iter().enumerate().filter_map(|(at, method)| {
        method.report(trace.decided.get(at).copied().unwrap_or(0), &trace)
    });
    let time = format!("ran: {asked}in {:.6} s", trace.time.as_secs_f64());
    Vec::from_iter(std::iter::once(time).chain(reports)).join("; ")
}
