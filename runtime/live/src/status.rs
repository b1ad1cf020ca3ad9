//! How one rule stands after a batch of edits.

use std::fmt;

use fo_check_text::printable;

/// One rule after the last batch, from [`Live`](crate::Live).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Status {
    pub(crate) name: String,
    pub(crate) holds: Option<bool>,
    pub(crate) count: Option<usize>,
    pub(crate) added: Vec<Vec<String>>,
    pub(crate) removed: Vec<Vec<String>>,
    pub(crate) witness: Vec<(String, String)>,
    pub(crate) was_afresh: bool,
}

impl Status {
    /// The rule's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether a check is true, or a denial has no more answers than it allows. A query neither holds nor fails.
    pub fn holds(&self) -> Option<bool> {
        self.holds
    }

    /// The number of answers of a query or a denial.
    pub fn count(&self) -> Option<usize> {
        self.count
    }

    /// The answers that the batch has brought, up to the options' limit.
    pub fn added(&self) -> &[Vec<String>] {
        &self.added
    }

    /// The answers that the batch has ended, up to the options' limit.
    pub fn removed(&self) -> &[Vec<String>] {
        &self.removed
    }

    /// A check's witness or counterexample, as a `Verdict` has one.
    pub fn witness(&self) -> Option<&[(String, String)]> {
        (!self.witness.is_empty()).then_some(&self.witness)
    }

    /// Whether the rule had to be checked afresh, on all its data.
    pub fn was_afresh(&self) -> bool {
        self.was_afresh
    }
}

/// The name with a verdict or a count, and then a line for each answer that has come or gone.
impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.count {
            Some(count) => {
                write!(f, "{}: {count} answer{}", self.name, if count == 1 { "" } else { "s" })?
            }
            None => write!(f, "{}: {}", self.name, self.holds == Some(true))?,
        }
        for (at, (variable, name)) in self.witness.iter().enumerate() {
            write!(f, "{}{variable} = {}", if at == 0 { "\n  " } else { ", " }, printable(name))?;
        }
        let mut changes =
            self.added.iter().map(|it| ('+', it)).chain(self.removed.iter().map(|it| ('-', it)));
        changes.try_for_each(|(sign, answer)| {
            write!(f, "\n  {sign} {}", printable(&answer.join(", ")))
        })
    }
}
