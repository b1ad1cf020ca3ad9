//! One run of live checking, with the answers that its replies add up to.

use std::collections::BTreeSet;

use fo_check::{Live, LiveRule, Options, Status};
use fo_check_compiler::internal::plan::Form;
use fo_check_compiler::internal::syntax::{ExprKind, Item, Quantifier};
use fo_check_compiler::internal::{Interpret, Planned};
use fo_check_data::Rule;
use fo_check_engine::{Executor, Outcome};

use super::{Copy, Edit};
use crate::differential::plan;
use crate::oracle::Rules;

type Answers = BTreeSet<Vec<String>>;

/// What some sessions have covered.
#[derive(Debug, Default)]
pub struct Tally {
    pub edits: u64,
    /// Pairs of batch and rule, those of them that were checked afresh, and those in which something changed.
    pub updates: u64,
    pub afresh: u64,
    pub changed: u64,
    pub comparisons: u64,
}

pub struct Session {
    pub copy: Copy,
    pub live: Live,
    planned: Planned,
    /// For each check whose witness has one or two variables, a query for all its witnesses.
    witnesses: Vec<Option<Planned>>,
    answers: Vec<Answers>,
}

/// A query for all the witnesses of a check, if it has few variables.
fn witnesses(text: &str, check: &Item) -> Option<String> {
    let (mut body, mut first, mut head) = (&check.body, None, Vec::new());
    while let ExprKind::Not(inner) = &body.kind {
        body = inner;
    }
    while let ExprKind::Quantified { quantifier, variables, body: inner } = &body.kind
        && first
            .is_none_or(|first| first == *quantifier && !matches!(first, Quantifier::Counting(_)))
    {
        head.extend(variables.iter().map(|it| {
            it.table
                .as_ref()
                .map_or(it.text.clone(), |table| format!("{} in {}", it.text, table.text))
        }));
        (body, first) = (inner, Some(*quantifier));
    }
    let (sign, definitions) = (
        if first? == Quantifier::Forall { "!" } else { "" },
        text.lines().filter(|it| it.starts_with("def ") || it.starts_with("param ")),
    );
    let query = format!("query all({}): {sign}({});", head.join(", "), &text[body.span.range()]);
    (head.len() <= 2 && check.parameters.is_empty())
        .then(|| Vec::from_iter(definitions.chain([&*query])).join("\n"))
}

impl Session {
    /// Each definition stands on a line of its own.
    pub fn new(text: &str, copy: Copy, options: &Options) -> Self {
        Self::compiled(text, &[], copy, options)
    }

    /// The same with what the text was compiled to, if that is given.
    pub fn compiled(text: &str, compiled: &[&dyn LiveRule], copy: Copy, options: &Options) -> Self {
        let planned = plan(text, Form::Ranges).unwrap_or_else(|it| panic!("{it}"));
        let rules = planned.interpreted();
        let interpreted = Vec::from_iter(rules.iter().map(|it| it as &dyn LiveRule));
        let live = Live::with_options(
            if compiled.is_empty() { &interpreted } else { compiled },
            &copy.structure(),
            options,
        );
        let live = live.unwrap_or_else(|it| panic!("{it}\n{text}"));
        let answers = (0..rules.len()).map(|rule| Answers::from_iter(live.answers(rule))).collect();
        let witnesses = Rules::parse(text)
            .rules()
            .map(|rule| plan(&witnesses(text, rule)?, Form::Ranges).ok())
            .collect();
        Self { copy, live, planned, witnesses, answers }
    }

    /// Each reply must add what was not there, remove what was, and count what is left.
    pub fn apply(&mut self, edits: &[Edit], tally: &mut Tally) -> Result<(), String> {
        let before = Vec::from_iter(self.live.rules().iter().map(Status::holds));
        let statuses = self.live.apply(&self.copy.batch(edits)).map_err(|it| it.to_string())?;
        self.copy.apply(edits);
        tally.edits += edits.len() as u64;
        for ((status, answers), before) in statuses.iter().zip(&mut self.answers).zip(before) {
            let adds_up = status.removed().iter().all(|it| answers.remove(it))
                && status.added().iter().all(|it| answers.insert(it.clone()));
            if !adds_up || status.count().is_some_and(|count| count != answers.len()) {
                return Err(format!("this does not add up: {status}"));
            }
            tally.updates += 1;
            tally.afresh += u64::from(status.was_afresh());
            tally.changed += u64::from(
                before != status.holds() || status.added().len() + status.removed().len() > 0,
            );
        }
        Ok(())
    }

    /// A batch that must fail, and change nothing.
    pub fn refuse(&mut self, edits: &[Edit]) -> Result<(), String> {
        let before = self.live.rules().to_vec();
        match self.live.apply(&self.copy.batch(edits)).map(drop) {
            Err(_) if self.live.rules() == before => Ok(()),
            _ => Err("a bad batch was not refused".into()),
        }
    }

    /// Compares all answers, verdicts and witnesses with a fresh check.
    pub fn compare(&self, tally: &mut Tally) -> Result<(), String> {
        let (data, rules) = (self.copy.structure(), self.planned.interpreted());
        let (rules, options) =
            (Vec::from_iter(rules.iter().map(|it| it as &dyn Rule)), Options::new().threads(1));
        let options = rules[0].options(&options).map_err(|it| it.to_string())?;
        let named = |found: fo_check::Answers<'_>| {
            Answers::from_iter(
                found.iter().map(|it| it.iter().map(|name| self.copy.live_name(name)).collect()),
            )
        };
        let mut run =
            fo_check_data::run_of(&data, &options, &rules).map_err(|it| it.to_string())?;
        tally.comparisons += 1;
        for (at, (rule, status)) in rules.iter().zip(self.live.rules()).enumerate() {
            let complaint = match rule.answer(&mut run).map_err(|it| it.to_string())? {
                Outcome::Answers(found) => {
                    let wrong = Vec::from_iter(
                        named(found).symmetric_difference(&self.answers[at]).take(5).cloned(),
                    );
                    (!wrong.is_empty()).then(|| format!("wrong about {wrong:?}"))
                }
                Outcome::Verdict(verdict)
                    if (Some(verdict.holds()), verdict.witness().is_some())
                        != (status.holds(), status.witness().is_some()) =>
                {
                    Some(format!("a fresh check gives {verdict}"))
                }
                Outcome::Verdict(_) => {
                    self.witnesses[at].as_ref().zip(status.witness()).and_then(|(all, witness)| {
                        let found = all.interpreted()[0]
                            .answer(&mut Executor::new(&data, &options).ok()?)
                            .ok()?;
                        (!named(found.into_answers())
                            .contains(&Vec::from_iter(witness.iter().map(|it| it.1.clone()))))
                        .then(|| "no witness".into())
                    })
                }
            };
            if let Some(complaint) = complaint {
                return Err(format!("{status}\n{complaint}\n{}", self.planned.plan.rules[at].text));
            }
        }
        Ok(())
    }
}
