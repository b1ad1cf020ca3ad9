//! Works out the keys and axes of all entries, for the operator that makes join indexes.

use std::sync::Arc;

use fo_check_base::Frame;
use fo_check_base::Result;
use fo_check_engine::Executor;
use fo_check_groups::{Coded, Groups};
use fo_check_plan::{Id, Term, kind};
use fo_check_values::Vector;

use super::Evaluator;
use fo_check_plan::batch::Key;

impl Evaluator<'_> {
    pub fn coded(&self, run: &Executor<'_>, key: &Key, entries: &Frame) -> Result<Coded> {
        self.loaded.meter.count(entries.len);
        if let Key::Text(Term::Cell(variable, column)) = key {
            return Coded::of_cells(
                self.get(*column),
                entries.column(*variable),
                run.threads().count(),
            );
        }
        if let &Key::Value(Term::Cell(row, column)) = key
            && let Some(coded) =
                Coded::of_floats(self.get(column), entries.column(row), run.threads().count())?
        {
            return Ok(coded);
        }
        let values = |part| Ok(self.operand(key, &entries.part(part))?.into_vector());
        Coded::of_values(Vector::joined(self.in_batches(run, entries.len, &values)?)?)
    }

    pub fn groups(
        &self,
        run: &Executor<'_>,
        entries: Id<kind::Entries>,
        keys: &[Key],
    ) -> Result<Groups> {
        let mut groups = Groups::new(Arc::clone(self.get(entries)), run.threads().count())?;
        keys.iter()
            .try_for_each(|key| groups.split(self.coded(run, key, self.get(entries))?))
            .map(|()| groups)
    }
}
