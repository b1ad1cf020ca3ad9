//! Gives a rule about rows its verdict or its answers.

use std::sync::atomic::{AtomicU64, Ordering};

use fo_check_base::{Error, ErrorKind};
use fo_check_engine::Shown as Table;
use fo_check_engine::TUPLE;
use fo_check_engine::loops::Collector;
use fo_check_plan::batch::{Cited, Shown, Way};

use super::first_few::first_few;
use super::prelude::*;

/// Only so many failures get values, as each may take a pass over the data.
const CITED: usize = 1000;

/// The table of each variable, up to the last that has one.
fn tables(all: &[Shown], run: &mut Executor<'_>) -> Result<Vec<Option<Table>>> {
    let mut tables: Vec<Option<Table>> = Vec::new();
    if !tables_of(run.data()).shows_rows() {
        return Ok(tables);
    }
    for Shown { variable, rows, columns } in all {
        let columns = columns.iter().map(|(name, column)| Ok((name.clone(), run.get(*column)?)));
        let columns = columns.collect::<Result<_>>()?;
        tables.resize(tables.len().max(variable + 1), None);
        tables[*variable] =
            Some(Arc::new(fo_check_data::Shown { sheet: run.get(*rows)?, columns }));
    }
    Ok(tables)
}

impl Run<Values> for CheckRows {
    type Value = Found;

    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Found> {
        let verdict = self.check.run(run, turn)?;
        Ok(Found::WithRows(Box::new(verdict), tables(&self.shown, run)?))
    }
}

impl Run<Values> for Cite {
    type Value = Found;

    fn run(&self, run: &mut Executor<'_>, _: &mut Turn) -> Result<Found> {
        let found = run.goal(self.goal)?;
        let (len, cells) = if run.settings().cites { found.failures() } else { Default::default() };
        if len == 0 {
            return Ok(found);
        }
        let (width, len, mut cited) = (cells.len() / len, len.min(CITED), Vec::new());
        for Cited { text, variables, term } in &self.terms {
            let column = |&at: &u32| cells.iter().skip(at as usize).step_by(width).take(len);
            let columns = variables.iter().map(|at| column(at).copied().collect()).collect();
            let all = Evaluator::new(run, term)
                .and_then(|values| values.all_values(run, term, &Frame { len, columns }));
            match all {
                // The rule itself may do without a value that is past a limit.
                Err(error) if error.kind() == ErrorKind::Input => {}
                all => {
                    let (all, text) = (all?, text.clone());
                    cited.push((text, (0..len).map(|at| all.get(at).text()).collect()));
                }
            }
        }
        Ok(Found::Cited(Box::new(found), cited))
    }
}

impl Run<Values> for List {
    type Value = Found;

    fn run(&self, run: &mut Executor<'_>, _: &mut Turn) -> Result<Found> {
        let tables = tables(&self.shown, run)?;
        let is_row = |at| self.shown.iter().any(|shown| shown.variable == at);
        let (is_row, limit) =
            (Vec::from_iter((0..self.variables.len()).map(is_row)), run.settings().limit);
        // Listing and counting take turns, as either can be far slower than the other.
        let mut total = self.total.filter(|_| limit < usize::MAX);
        let usual = (limit as u64).saturating_mul(4).saturating_add(2 * run.size());
        let mut most =
            total.map_or(u64::MAX, |_| usual.min(run.settings().tuning.most_listed).max(1));
        loop {
            if let Some(found) = all(self, run, &is_row, most)? {
                return Ok(Found::WithRows(Box::new(found), tables));
            }
            most = most.saturating_mul(4);
            match total
                .map(|total| run.within_budget(most.saturating_mul(TUPLE), |run| run.get(total)))
            {
                Some(Ok(Some(total))) => {
                    let count = total.fixed().and_then(|it| u64::try_from(it.numbers[0]).ok());
                    let count =
                        count.ok_or_else(|| Error::input("the rule has more than 2^63 answers"))?;
                    let cells =
                        first_few(self.in_order.as_ref().unwrap_or(&self.tuples), run, &is_row)?;
                    let found = Found::Answers { variables: self.variables.clone(), count, cells };
                    return Ok(Found::WithRows(Box::new(found), tables));
                }
                // A listing may do without the memory, or the values, that the count lacks.
                Some(Err(error)) if error.kind() == ErrorKind::Input => {
                    (total, most) = (None, u64::MAX)
                }
                Some(Err(error)) => return Err(error),
                _ => {}
            }
        }
    }
}

/// The answers, unless they are more than `most`.
fn all(list: &List, run: &mut Executor<'_>, is_row: &[bool], most: u64) -> Result<Option<Found>> {
    let Extend { from, test, ways } = &list.tuples;
    // Rows that have been selected are the answers as they stand.
    if let ([true], None, [Way { levels, .. }]) = (is_row, test, &ways[..])
        && levels.is_empty()
        && let [rows] = &run.get(*from)?.columns[..]
        && rows.is_sorted_by(|a, b| a < b)
    {
        let cells = rows[..rows.len().min(run.settings().limit)].into();
        return Ok(Some(Found::Answers {
            variables: list.variables.clone(),
            count: rows.len() as u64,
            cells,
        }));
    }
    let values = Evaluator::new(run, &list.tuples)?;
    let (from, collector, listed) =
        (values.get(*from), Collector::new(run, is_row.into()), AtomicU64::new(0));
    let too_many = || Error::new(ErrorKind::Stopped, "");
    let parts = values.in_batches(run, from.len, &|part| {
        let (frame, mut done) = (values.passing(test.as_ref(), from.part(part))?.1, Ok(()));
        let listing = collector.part(|listing| {
            let tuple = &mut Vec::new();
            done = values.list(ways, frame, true, &mut |tuples, head| {
                if listed.fetch_add(tuples.len as u64, Ordering::Relaxed) > most {
                    return Err(too_many());
                }
                (0..tuples.len).for_each(|at| listing.push(tuples.read(at, head, tuple)));
                Ok(())
            });
        });
        done.map(|()| listing)
    });
    match parts {
        Err(error) if error == too_many() => Ok(None),
        parts => collector.finish(list.variables.clone(), parts?).map(Some),
    }
}
