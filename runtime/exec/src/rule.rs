//! A rule, as the command line and the library run it.

use std::sync::Arc;

use fo_check_base::{Error, ErrorKind, Result};
use fo_check_data::{AnyRule, Needs, Sieve, Structure, doubts, fit};
use fo_check_plan::kind::{Goal, Selection};
use fo_check_plan::upkeep::Upkeep;
use fo_check_plan::{Id, Mention, Mentioned, Plan};

use crate::answers::Outcome;
use crate::executor::Executor;
use crate::options::Options;
use crate::work::Runnable;

/// A rule of either kind, compiled or interpreted.
pub trait Rule: AnyRule {
    fn name(&self) -> &str;

    fn is_query(&self) -> bool;

    /// Whether it is a query that should have no answers.
    fn is_denial(&self) -> bool;

    /// Whether the rule was compiled in Gaifman normal form.
    fn is_textbook(&self) -> bool;

    /// What the rule's text asks of the data.
    fn mentions(&self) -> Vec<Mention>;

    /// Its plan, and its goal there. A rule in the first generated format has none.
    fn goal(&self) -> Option<(Arc<dyn Runnable>, Id<Goal>)>;

    /// How the rules of its text are kept up to date, and its root there, unless it is always checked afresh.
    fn upkeep(&self) -> Option<(Arc<Upkeep>, u32)>;

    /// The same rule, borrowed from nothing.
    fn detached(&self) -> Arc<dyn Rule + Send + Sync>;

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

    /// The structure on which the rule runs, which has the added tables that it names.
    fn structure<'s>(&self, data: &'s Structure) -> Result<&'s Structure> {
        if data.added_tables().next().is_none() {
            Ok(data)
        } else {
            data.for_mentions(&self.mentions())
        }
    }

    /// An error if the data lacks what the rule needs, and otherwise any warnings.
    fn fit(&self, data: &Structure) -> Result<Vec<String>> {
        self.fit_some(data, &demands(self))
    }

    /// The same for some of its mentions.
    fn fit_some(&self, data: &Structure, mentions: &[Mention]) -> Result<Vec<String>> {
        let (mut warnings, sieve) =
            (data.added_warnings().to_vec(), sieve(self, mentions).map(|sieve| sieve.token));
        for mention in mentions {
            let located = |message: String| self.locate(mention, &message);
            // An error of the data itself is the same for every rule.
            let placed = |error: Error| match data.failures().any(|it| *it == error) {
                true => error,
                false => Error::new(error.kind(), located(error.to_string())),
            };
            let own = fit(mention, sieve, data).map_err(placed)?.map(located);
            for warning in doubts(mention, data).map_err(placed)?.into_iter().chain(own) {
                warnings.extend((!warnings.contains(&warning)).then_some(warning));
            }
        }
        Ok(warnings)
    }

    /// What [`AnyRule`] asks for.
    fn tell_needs(&self, needs: &mut Needs) {
        let mentions = demands(self);
        needs.add(&mentions, sieve(self, &mentions));
    }
}

/// A rule in the first generated format does not say which columns it reads, so it needs them all.
fn demands(rule: &(impl Rule + ?Sized)) -> Vec<Mention> {
    let mut mentions = rule.mentions();
    mentions.extend(rule.goal().is_none().then(|| Mention::everything(1, 1)));
    mentions
}

fn sieve(rule: &(impl Rule + ?Sized), mentions: &[Mention]) -> Option<Sieve> {
    let rows: Id<Selection> = mentions.iter().find_map(|mention| match mention.what {
        Mentioned::Sieve(_, rows) => Some(rows),
        _ => None,
    })?;
    let plan = rule.goal()?.0;
    Some(Sieve::new((Arc::as_ptr(&plan).addr(), rows.number()), move |piece| {
        let mut run = Executor::new(piece, &Options::new().threads(1)).ok()?;
        run.expect(&plan, rows);
        Some(run.get(rows).ok()?.to_vec())
    }))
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
