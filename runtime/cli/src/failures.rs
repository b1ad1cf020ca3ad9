//! Takes an outcome of either kind, and gives its witness or its answers in one form.

use std::borrow::Cow;

use fo_check_engine::{Outcome, Row};

/// A witness or an answer.
pub(crate) struct Failure {
    /// Each variable over the elements, with its value.
    pub elements: Vec<(String, String)>,
    pub rows: Vec<Row>,
}

/// The first few. A verdict has one, which is empty if it has no witness.
pub(crate) fn failures(outcome: &Outcome<'_>, most: usize) -> Vec<Failure> {
    let answers = match outcome {
        Outcome::Answers(answers) => answers,
        Outcome::Verdict(verdict) => {
            let (rows, mut elements) =
                (verdict.rows().to_vec(), verdict.witness().unwrap_or_default().to_vec());
            elements.retain(|(_, name)| rows.iter().all(|row| row.name() != name));
            return vec![Failure { elements, rows }];
        }
    };
    let (variables, mut rows) = (answers.variables().iter().enumerate(), answers.rows());
    let failure = |names: Vec<Cow<'_, str>>| {
        let elements = variables.clone().filter(|it| answers.table(it.0).is_none());
        let elements = Vec::from_iter(elements.map(|(at, it)| (it.clone(), names[at].to_string())));
        Failure { rows: rows.by_ref().take(names.len() - elements.len()).collect(), elements }
    };
    answers.iter().take(most).map(failure).collect()
}
