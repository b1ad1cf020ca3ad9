//! Gives a rule about rows its verdict or its answers.

use fo_check_engine::Shown as Table;
use fo_check_engine::loops::Collector;
use fo_check_plan::batch::Shown;

use super::prelude::*;

/// The table of each variable, up to the last that has one.
fn tables(all: &[Shown], run: &mut Executor<'_>) -> Result<Vec<Option<Table>>> {
    let mut tables: Vec<Option<Table>> = Vec::new();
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

impl Run<Values> for List {
    type Value = Found;

    fn run(&self, run: &mut Executor<'_>, _: &mut Turn) -> Result<Found> {
        let (values, Extend { from, test, levels, head }) =
            (Evaluator::new(run, self)?, &self.tuples);
        let (from, tables) = (values.get(*from), tables(&self.shown, run)?);
        let is_row = (0..head.len()).map(|at| self.shown.iter().any(|shown| shown.variable == at));
        let collector = Collector::new(run, is_row.collect());
        let parts = values.in_batches(run, from.len, &|part| {
            let (frame, mut done) = (values.passing(test.as_ref(), from.part(part))?.1, Ok(()));
            let listing = collector.part(|listing| {
                let tuple = &mut Vec::new();
                done = values.list(levels, frame, &mut |tuples| {
                    (0..tuples.len).for_each(|at| listing.push(tuples.read(at, head, tuple)));
                    Ok(())
                });
            });
            done.map(|()| listing)
        })?;
        Ok(Found::WithRows(Box::new(collector.finish(self.variables.clone(), parts)?), tables))
    }
}
