//! Takes what the cluster has found, and gives the outcomes that one machine would.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use fo_check_base::{Error, Result};
use fo_check_cli::{Entry, Files, all_warnings};
use fo_check_compiler::internal::distribute::Goal;
use fo_check_compiler::internal::foc::Request;
use fo_check_data::Rule;
use fo_check_data::Structure;
use fo_check_engine::{Found, Shown};
use fo_check_text::identifier;
use fo_check_values::{Cells, Hints, Piece, Sheet};
use serde::Deserialize;

use crate::prepare::is_called;
use crate::read::Sample;
use crate::state::Run;

/// One rule's result. A row stands as its id.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Finding {
    /// If there is one, only `goal` says more.
    error: Option<String>,
    /// Its run, and its place among all the rules.
    run: usize,
    goal: usize,
    count: u64,
    /// The first answers, or a check's witness.
    answers: Vec<Vec<String>>,
    rows: HashMap<String, Sample>,
    seconds: f64,
}

/// Writes the files that the flags ask for, and hands the outcomes to `report`.
pub fn with_outcomes<T>(
    runs: &[Arc<Run>],
    mut findings: Vec<Finding>,
    report: impl FnOnce(&Request, &[Entry<'_, '_>]) -> Result<T>,
) -> Result<T> {
    findings.sort_by_key(|finding| finding.goal);
    let compiled = runs[0].compiled()?;
    let (rules, mut files) = (compiled.request.rules()?, Files::start(&compiled.request.flags)?);
    let names = findings.iter().flat_map(|finding| &finding.answers).flatten();
    let (data, mut entries) =
        (Structure::builder().elements(names.map(String::as_str)).build()?, Vec::new());
    for finding in &findings {
        let (rule, time) = (rules[finding.goal], Duration::from_secs_f64(finding.seconds));
        let outcome = match &finding.error {
            Some(error) => Err(Error::input(error)),
            None => Ok(runs[finding.run]
                .found(rule, &compiled.plan.goals[finding.goal], finding, &data)?
                .named(&data)
                .allowing(rule.about().allowance)),
        };
        let entry = Entry { rule, outcome, time };
        files.add((&data, 1), &entry);
        entries.push(entry);
    }
    files.finish(&all_warnings())?;
    report(&compiled.request, &entries)
}

impl Run {
    fn found(
        &self,
        rule: &dyn Rule,
        goal: &Goal,
        finding: &Finding,
        names: &Structure,
    ) -> Result<Found> {
        let steps = goal.witness.iter().flat_map(|it| &it.1).flat_map(|step| &step.0.variables);
        let variables =
            if rule.is_query() { Vec::from_iter(&goal.listing.variables) } else { steps.collect() };
        let shown = |(at, variable): (usize, &&(String, Option<String>))| {
            let ids = finding.answers.iter().map(|answer| &answer[at]);
            variable.1.as_ref().map(|table| self.shown(goal, table, ids, finding)).transpose()
        };
        let tables = variables.iter().enumerate().map(shown).collect::<Result<Vec<_>>>()?;
        let mut cells = Vec::new();
        for (answer, number) in finding.answers.iter().zip(0..) {
            let cell = |(name, table): (&String, &Option<Shown>)| {
                if table.is_some() { number } else { names.element(name).unwrap_or(0) }
            };
            cells.extend(answer.iter().zip(&tables).map(cell));
        }
        let variables = variables.into_iter().map(|variable| variable.0.clone());
        let found = match rule.is_query() {
            true => Found::Answers { variables: variables.collect(), count: finding.count, cells },
            false => {
                Found::Verdict { holds: finding.count > 0, witness: variables.zip(cells).collect() }
            }
        };
        Ok(Found::WithRows(Box::new(found), tables))
    }

    /// A table with just the rows of these ids.
    fn shown<'a>(
        &self,
        goal: &Goal,
        table: &str,
        ids: impl Iterator<Item = &'a String>,
        finding: &Finding,
    ) -> Result<Shown> {
        let rows = Vec::from_iter(
            ids.map(|id| ((id.parse::<u64>().unwrap_or(0) >> 32) as usize, &finding.rows[id])),
        );
        let names = goal.shown.iter().find(|it| it.0 == table).map_or(&[][..], |it| &it.1);
        let mut columns = Vec::new();
        for name in names {
            let (position, mut cells) =
                (self.position(table, name)?.map(|it| it.1), Cells::default());
            rows.iter().for_each(|row| {
                cells.push(position.and_then(|it| row.1.cells.get(&it)).map_or("", String::as_str))
            });
            columns.push(cells);
        }
        let relation = rows.first().map_or(identifier(table), |row| {
            self.state.files[self.state.parts[row.0].file].source.relation.clone()
        });
        let piece = Piece::scattered(
            columns,
            rows.iter().map(|&(part, sample)| self.place(part, sample)).collect(),
        );
        let read = Vec::from_iter(names.iter().cloned().enumerate());
        let parts =
            self.state.parts.iter().filter(|it| {
                !it.is_vertices && is_called(&self.state.files[it.file].source, table)
            });
        let sheet = Sheet::joined(&relation, &read, vec![piece], &|_| Hints::default(), 1)?;
        let sheet = Arc::new(Sheet { total: parts.map(|it| it.rows).sum(), ..sheet });
        let columns = names.iter().cloned().zip(sheet.columns.iter().flatten().cloned()).collect();
        Ok(Arc::new(fo_check_data::Shown { sheet, columns }))
    }
}
