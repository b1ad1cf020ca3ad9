//! A rule, as the command line and the library run it.

use std::sync::Arc;

use fo_check_base::{Error, ErrorKind, Result};
use fo_check_data::{Structure, resolve};
use fo_check_plan::kind::Goal;
use fo_check_plan::{Id, Mention, Plan};

use crate::answers::Outcome;
use crate::executor::Executor;
use crate::options::Options;
use crate::work::Runnable;

/// A rule of either kind, compiled or interpreted.
pub trait Rule {
    fn name(&self) -> &str;

    fn is_query(&self) -> bool;

    /// Whether the rule was compiled in Gaifman normal form.
    fn is_textbook(&self) -> bool;

    /// What the rule's text asks of the data.
    fn mentions(&self) -> Vec<Mention>;

    /// Its plan, and its goal there. A rule in the first generated format has none.
    fn goal(&self) -> Option<(Arc<dyn Runnable>, Id<Goal>)>;

    /// Runs the rule on data that it [fits](Rule::fit).
    fn answer<'s>(&self, run: &mut Executor<'s>) -> Result<Outcome<'s>>;

    /// A message about one of the rule's mentions, with its place.
    fn locate(&self, mention: &Mention, message: &str) -> String {
        let Mention { line, column, .. } = mention;
        format!("rule `{}`, line {line}, column {column}: {message}", self.name())
    }

    /// The options under which the rule runs: its form decides what `Auto` means.
    fn options(&self, options: &Options) -> Result<Options> {
        match (options.0.plan, self.is_textbook()) {
            (Plan::Auto, true) => Ok(options.clone().plan(Plan::Textbook)),
            (Plan::Textbook, false) => Err(Error::new(
                ErrorKind::Mismatch,
                format!(
                    "rule `{}` was not compiled for the textbook plan; give `--plan textbook` to \
                     `foc build` or `foc compile`, or `plan = textbook` to the macro",
                    self.name()
                ),
            )),
            _ => Ok(options.clone()),
        }
    }

    /// An error if the data lacks what the rule needs, and otherwise any warnings.
    fn fit(&self, data: &Structure) -> Result<Vec<String>> {
        let mut warnings = Vec::new();
        for mention in self.mentions() {
            let located = |message: String| self.locate(&mention, &message);
            let checked = resolve::check(&mention, data);
            warnings.extend(
                checked.map_err(|e| Error::new(e.kind(), located(e.to_string())))?.map(located),
            );
        }
        Ok(warnings)
    }
}

impl<'s> Executor<'s> {
    /// A run in which these rules share the steps that they have in common.
    pub fn for_rules(data: &'s Structure, options: &Options, rules: &[&dyn Rule]) -> Result<Self> {
        let mut run = Self::new(data, options)?;
        for (plan, goal) in rules.iter().filter_map(|rule| rule.goal()) {
            run.expect(&plan, goal);
        }
        Ok(run)
    }
}
