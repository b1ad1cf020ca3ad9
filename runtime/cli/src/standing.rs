//! Takes what came of a rule, and tells whether it passed.

use fo_check_engine::Outcome;

use crate::Entry;

/// How a rule has fared. A page lists them in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Standing {
    Failed,
    Error,
    /// A `warn` with answers.
    Advice,
    /// A query, which neither passes nor fails.
    Query,
    Passed,
}

impl Entry<'_, '_> {
    /// Whether a check or a denial holds. A query neither does nor fails, and nor does a rule with an error.
    pub fn holds(&self) -> Option<bool> {
        match self.outcome.as_ref().ok()? {
            Outcome::Verdict(verdict) => Some(verdict.holds()),
            Outcome::Answers(answers) => self.rule.is_denial().then_some(answers.holds()),
        }
    }

    pub(crate) fn standing(&self) -> Standing {
        match (&self.outcome, self.holds()) {
            (Err(_), _) => Standing::Error,
            (_, Some(true)) => Standing::Passed,
            (_, Some(false)) => Standing::Failed,
            _ if self.rule.about().is_advice && self.has_answers() => Standing::Advice,
            _ => Standing::Query,
        }
    }

    pub(crate) fn has_answers(&self) -> bool {
        matches!(&self.outcome, Ok(Outcome::Answers(answers)) if !answers.is_empty())
    }
}
