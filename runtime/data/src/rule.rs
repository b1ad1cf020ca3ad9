//! A rule, as the command line and the library run it.

use std::collections::BTreeSet;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use fo_check_base::{Error, Result};
use fo_check_engine::{Executor, Options, Outcome, Row, Runnable, ShownTable, TUPLE};
use fo_check_plan::definitions::Definitions;
use fo_check_plan::kind::{Goal, Selection};
use fo_check_plan::{About, Id, Mention, Mentioned, Pattern};
use fo_check_text::identifier;
use fo_check_values::{Column, Sheet, Whence};

use crate::fit::{doubts, fit, may_warn};
use crate::structure::Structure;
use crate::structure::needs::{AnyRule, Needs};
use crate::structure::sieve::{Joined, Pushdown, Test};

/// Only so many warnings of one rule name the nearest text, as each takes a search.
const SUGGESTIONS: usize = 12;

/// While a table is read, a test may try so many candidates for each row.
const TRIES: u64 = 16;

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

    fn about(&self) -> About {
        About::of(&self.mentions())
    }

    /// Its plan, and its goal there. A rule in the first generated format has none.
    fn goal(&self) -> Option<(Arc<Runnable>, Id<Goal>)>;

    /// The definitions of its text, and its root there, unless it is always checked afresh.
    fn definitions(&self) -> Option<(Arc<Definitions>, u32)>;

    /// The same rule, borrowed from nothing.
    fn detached(&self) -> Arc<dyn Rule + Send + Sync>;

    /// Runs the rule on data that it [fits](Rule::fit).
    fn answer<'s>(&self, run: &mut Executor<'s>) -> Result<Outcome<'s>>;

    /// A message about one of the rule's mentions, with its place.
    fn locate(&self, mention: &Mention, message: &str) -> String {
        mention.locate(self.name(), message)
    }

    /// The options under which the rule runs.
    fn options(&self, options: &Options) -> Result<Options> {
        options.for_rule(self.name(), self.is_textbook(), &self.mentions())
    }

    /// Its mentions, with the texts that its parameters have under these options.
    fn mentions_under(&self, options: &Options) -> Result<Vec<Mention>> {
        Ok(self.options(options)?.settings().parameters.put_in(demands(self)))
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
    fn fit(&self, data: &Structure, options: &Options) -> Result<Vec<String>> {
        self.fit_some(data, &self.mentions_under(options)?)
    }

    /// The same for some of its mentions.
    fn fit_some(&self, data: &Structure, mentions: &[Mention]) -> Result<Vec<String>> {
        let (mut warnings, pushdown) = (
            data.added_warnings().to_vec(),
            pushdown(self, mentions).map(|pushdown| pushdown.token),
        );
        for mention in mentions {
            let located = |message: String| self.locate(mention, &message);
            // An error of the data itself is the same for every rule.
            let placed = |error: Error| match data.failures().any(|it| *it == error) {
                true => error,
                false => Error::new(error.kind(), located(error.to_string())),
            };
            let own = fit(mention, pushdown, warnings.len() < SUGGESTIONS, data)
                .map_err(placed)?
                .map(located);
            for warning in doubts(mention, data).map_err(placed)?.into_iter().chain(own) {
                warnings.extend((!warnings.contains(&warning)).then_some(warning));
            }
        }
        Ok(warnings)
    }

    /// What [`AnyRule`] asks for.
    fn tell_needs(&self, needs: &mut Needs) {
        let mentions = demands(self);
        needs.add(&mentions, pushdown(self, &mentions));
    }
}

/// A rule in the first generated format does not say which columns it reads, so it needs them all.
fn demands(rule: &(impl Rule + ?Sized)) -> Vec<Mention> {
    let mut mentions = rule.mentions();
    mentions.extend(rule.goal().is_none().then(|| Mention::everything(1, 1)));
    mentions
}

fn pushdown(rule: &(impl Rule + ?Sized), mentions: &[Mention]) -> Option<Pushdown> {
    let (mut own, mut joined, mut token) = (None, None, None);
    for mention in mentions {
        let (Mentioned::Pushdown(table, rows) | Mentioned::Sifted(table, rows, ..)) = &mention.what
        else {
            continue;
        };
        let plan = rule.goal()?.0;
        token.get_or_insert((Arc::as_ptr(&plan).addr(), rows.number()));
        let Mentioned::Sifted(.., columns, lasting) = &mention.what else {
            own = Some(test(plan, *rows, Vec::new()));
            continue;
        };
        let names =
            BTreeSet::from_iter(mentions.iter().filter_map(Mention::relation_name).map(identifier));
        let joins = mentions.iter().filter_map(|it| {
            if let Mentioned::Joined(all) = &it.what { Some(all.clone()) } else { None }
        });
        joined = Some(Joined {
            test: test(plan, *rows, joins.collect()),
            tables: names.into_iter().filter(|it| *it != identifier(table)).collect(),
            is_of_atom: !mentions
                .iter()
                .any(|it| matches!(&it.what, Mentioned::Rows(own, _) if own == table)),
            columns: columns.clone(),
            lasting: lasting.clone(),
        });
    }
    Some(Pushdown { token: token?, own, joined })
}

/// It cannot tell where a row might earn a warning about the columns that are `joined`. Nor does it go on for long, as
/// reading has no timeout.
fn test(plan: Arc<Runnable>, rows: Id<Selection>, joined: Vec<Vec<Pattern>>) -> Test {
    Arc::new(AssertUnwindSafe(Box::new(move |piece: &Structure, threads| {
        if joined.iter().any(|columns| may_warn(columns, piece)) {
            return None;
        }
        let mut run = Executor::new(piece, &Options::new().threads(threads)).ok()?;
        run.expect(&plan, rows);
        let fuel = TRIES * TUPLE * (piece.relations()[0].sheet.len as u64 + 1);
        Some(run.within_budget(fuel, |run| run.members(rows)).ok()??.to_vec())
    })))
}

/// Fails if the options set a parameter that none of the rules knows.
pub fn check_parameters(options: &Options, rules: &[&dyn Rule]) -> Result<()> {
    options.check_known(&Vec::from_iter(rules.iter().flat_map(|rule| rule.mentions())))
}

/// A run in which these rules share the steps that they have in common.
pub fn run_of<'s>(
    data: &'s Structure,
    options: &Options,
    rules: &[&dyn Rule],
) -> Result<Executor<'s>> {
    let mut run = Executor::new(data, options)?;
    run.keep_traces();
    for (plan, goal) in rules.iter().filter_map(|rule| rule.goal()) {
        run.expect(&plan, goal);
    }
    Ok(run)
}

/// The table that a variable ranges over, with the columns to show.
pub struct Shown {
    pub sheet: Arc<Sheet>,
    pub columns: Vec<(String, Arc<Column>)>,
}

impl ShownTable for Shown {
    fn name(&self) -> &str {
        &self.sheet.name
    }

    fn total(&self) -> u64 {
        self.sheet.total
    }

    fn row_name(&self, row: u32) -> String {
        self.sheet.row_name(row)
    }

    fn row_number(&self, row: u32) -> u64 {
        self.sheet.lines.number(row)
    }

    fn row(&self, row: u32) -> Row {
        let cell = |(name, column): &(String, Arc<Column>)| {
            (name.clone(), column.cells.text(row, &mut String::new()).into())
        };
        let (lines, cells) = (&self.sheet.lines, self.columns.iter().map(cell).collect());
        let (file, Whence { sheets, key }) = (lines.file(row), &self.sheet.whence);
        let sheet = sheets.iter().find(|it| Some(&*it.0) == file).map(|it| it.1.clone());
        let key = key.iter().filter(|_| file.is_none());
        let key = key.filter_map(|(name, at)| {
            Some(cell(&(name.clone(), Arc::clone(self.sheet.column(*at)?))))
        });
        Row::new(
            (self.row_name(row), self.row_number(row)),
            file.map(String::from),
            lines.line(row),
            cells,
        )
        .found_by(sheet, key.collect())
    }
}
