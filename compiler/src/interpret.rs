//! A planned rule that runs as it is, without being compiled further.

use std::sync::Arc;

use fo_check_exec::{Executor, Outcome};
use fo_check_methods::Runnable;
use fo_check_plan::kind::Goal;
use fo_check_plan::upkeep::Upkeep;
use fo_check_plan::{Id, Mention};
use fo_check_runtime::Result;

use crate::diagnostic::{Diagnostic, Span};
use crate::plan::{Form, Rule, Rules};
use crate::source::Source;
use crate::syntax::token_length;

/// One rule of a text, as the command line runs it.
#[derive(Clone)]
pub struct Interpreted {
    pub plan: Arc<Rules>,
    pub rule: Rule,
    pub source: Arc<Source>,
}

impl fo_check_runtime::AnyRule for Interpreted {
    fn add_needs(&self, needs: &mut fo_check_exec::Needs) {
        fo_check_exec::Rule::tell_needs(self, needs);
    }
}

impl fo_check_exec::Rule for Interpreted {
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
        let start = self.source.offset(mention.line, mention.column);
        let span = Span { start, end: start + token_length(&self.source.text[start..]) };
        self.source.render(&Diagnostic::new(span, message))
    }

    fn goal(&self) -> Option<(Runnable, Id<Goal>)> {
        Some((self.plan.program.clone(), self.rule.goal))
    }

    fn upkeep(&self) -> Option<(Arc<Upkeep>, u32)> {
        Some((Arc::clone(&self.plan.upkeep), self.rule.root.ok()?))
    }

    fn detached(&self) -> Arc<dyn fo_check_exec::Rule + Send + Sync> {
        Arc::new(self.clone())
    }

    fn answer<'s>(&self, run: &mut Executor<'s>) -> Result<Outcome<'s>> {
        run.answer(&(self.plan.program.clone() as Runnable), self.rule.goal)
    }
}
