//! A planned rule that runs as it is, without being compiled further.

use std::sync::Arc;

use fo_check_data::{AnyRule, Needs};
use fo_check_engine::{Executor, Outcome, Runnable};
use fo_check_passes::plan::{Form, Rule, Rules};
use fo_check_passes::syntax::token_length;
use fo_check_passes::{Planned, Source};
use fo_check_plan::definitions::Definitions;
use fo_check_plan::kind::Goal;
use fo_check_plan::{Id, Mention};
use fo_check_runtime::Result;

/// One rule of a text, as the command line runs it.
#[derive(Clone)]
pub struct Interpreted {
    pub plan: Arc<Rules>,
    pub rule: Rule,
    pub source: Arc<Source>,
    steps: Arc<Runnable>,
}

pub trait Interpret {
    /// The rules, ready to be run.
    fn interpreted(&self) -> Vec<Interpreted>;
}

impl Interpret for Planned {
    fn interpreted(&self) -> Vec<Interpreted> {
        let Self { plan, source, .. } = self;
        let steps = Arc::new(fo_check_batch::link(&plan.program));
        let ready = |rule: &Rule| Interpreted {
            plan: Arc::clone(plan),
            rule: rule.clone(),
            source: Arc::clone(source),
            steps: Arc::clone(&steps),
        };
        plan.rules.iter().map(ready).collect()
    }
}

impl AnyRule for Interpreted {
    fn add_needs(&self, needs: &mut Needs) {
        fo_check_data::Rule::tell_needs(self, needs);
    }
}

impl fo_check_data::Rule for Interpreted {
    fn name(&self) -> &str {
        &self.rule.name
    }

    fn is_query(&self) -> bool {
        self.rule.is_query
    }

    fn is_denial(&self) -> bool {
        self.rule.is_denial
    }

    fn is_textbook(&self) -> bool {
        self.plan.form == Form::Textbook
    }

    fn mentions(&self) -> Vec<Mention> {
        self.rule.mentions.clone()
    }

    fn locate(&self, mention: &Mention, message: &str) -> String {
        self.source.render_at(mention.line, mention.column, message, token_length)
    }

    fn goal(&self) -> Option<(Arc<Runnable>, Id<Goal>)> {
        Some((Arc::clone(&self.steps), self.rule.goal))
    }

    fn definitions(&self) -> Option<(Arc<Definitions>, u32)> {
        Some((Arc::clone(&self.plan.definitions), self.rule.root.ok()?))
    }

    fn detached(&self) -> Arc<dyn fo_check_data::Rule + Send + Sync> {
        Arc::new(self.clone())
    }

    fn answer<'s>(&self, run: &mut Executor<'s>) -> Result<Outcome<'s>> {
        run.answer(&self.steps, self.rule.goal)
    }
}
