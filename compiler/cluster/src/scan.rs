//! The operations that start from the data: each takes the parts of one shard.

use std::sync::Arc;

use fo_check_base::Result;
use fo_check_compiler::internal::distribute::{Action, At, Column};
use fo_check_plan::{Cell, Constant, Pattern, partner};
use fo_check_values::{Cells, NULL};

use crate::actions::{distinct, pairs};
use crate::batch::{Batch, whole};
use crate::read::id;
use crate::state::Run;

fn ids(part: usize, len: usize) -> Cells {
    whole((0..len).map(|row| id(part, row)))
}

impl Run {
    /// `parts` has each part's number and what was read of it. For the elements, the files are read again.
    pub fn scan(&self, at: At, parts: &[(usize, Batch)]) -> Result<Batch> {
        let (plan, mut found) = (self.plan()?, Vec::new());
        let (action, wanted) = (&plan.operations[at].action, &plan.columns[at]);
        for (part, batch) in parts {
            let source = &self.state.files[self.state.parts[*part].file].source;
            match action {
                Action::Elements(name) => {
                    let options = self.options()?;
                    let name =
                        name.as_ref().map(|it| options.settings().parameters.text(it).to_string());
                    let names = self.names(*part, name.as_ref().map(std::slice::from_ref))?;
                    let len = names.len();
                    found.push(Batch::tuples(len, [names]).with(Column::Id, ids(*part, len)));
                }
                _ if batch.len == 0 => {}
                Action::Rows(table) => found.push(self.rows(table, (*part, batch), wanted)?),
                Action::Tuples(view) => {
                    for pattern in &view.patterns {
                        for flip in 0..=usize::from(source.is_symmetric) {
                            found.extend(self.tuples(
                                (pattern, view.arity),
                                (*part, batch),
                                flip,
                                wanted,
                            )?);
                        }
                    }
                }
                _ => found.push(pairs(
                    batch.len,
                    &batch.each(&Column::first(source.arity.unwrap_or(0))),
                )?),
            }
        }
        let all = Batch::joined(&found, wanted)?;
        let key = Vec::from_iter(wanted.iter().filter(|it| **it != Column::Id).cloned());
        Ok(if matches!(action, Action::Rows(_)) { all } else { distinct(&all, &key) })
    }

    fn rows(
        &self,
        table: &str,
        (part, batch): (usize, &Batch),
        wanted: &[Column],
    ) -> Result<Batch> {
        let mut rows = Batch { len: batch.len, ..Batch::default() };
        for column in wanted {
            let cells = match column {
                Column::Cell(name) => match self.position(table, name)? {
                    Some(own) => {
                        let other = partner::split(name)
                            .1
                            .map(|(table, column)| self.position(table, column));
                        let (profile, cells) =
                            (self.profile(own), batch.column(&Column::At(own.1)));
                        match other
                            .transpose()?
                            .flatten()
                            .filter(|&it| profile.needs_canonical(self.profile(it)))
                        {
                            Some(_) => Arc::new(cells.canonical(profile.types)?),
                            None => cells,
                        }
                    }
                    None => Arc::new(Cells::empty(batch.len)),
                },
                &Column::Key(job) => {
                    let read = [self.plan()?.jobs[job].read_of(0), vec![Column::Id]].concat();
                    let own = [self.rows(table, (part, batch), &read)?];
                    self.job(job, &|_| &own)?.column(&Column::At(0))
                }
                _ => Arc::new(ids(part, batch.len)),
            };
            rows = rows.with(column.clone(), cells);
        }
        Ok(rows)
    }

    /// With a `flip` of 1, those of the mirror images.
    fn tuples(
        &self,
        (pattern, arity): (&Pattern, usize),
        (part, batch): (usize, &Batch),
        flip: usize,
        wanted: &[Column],
    ) -> Result<Option<Batch>> {
        let relation = &self.state.files[self.state.parts[part].file].source.relation;
        let Some((_, cells)) = self.resolved(pattern)?.filter(|it| it.0 == relation) else {
            return Ok(None);
        };
        let (mut columns, mut keeps) = (vec![None::<Arc<Cells>>; arity], vec![true; batch.len]);
        let ([a, b], options) = (&mut [String::new(), String::new()], self.options()?);
        for (cell, position) in cells {
            let own = batch.column(&Column::At(position ^ flip));
            let first = if let Cell::Column(at) = cell {
                columns[*at].replace(Arc::clone(&own))
            } else {
                None
            };
            for (keeps, row) in keeps.iter_mut().zip(0..).filter(|it| *it.0) {
                *keeps = match (cell, &first) {
                    (Cell::Is(Constant::Named(name)), _) => {
                        let name = options.settings().parameters.text(name);
                        !name.is_empty() && own.text(row, a) == name
                    }
                    (_, Some(first)) => own.text(row, a) == first.text(row, b),
                    _ if own.form().is_some() => own.raw(row) != NULL,
                    _ => !own.text(row, a).is_empty(),
                };
            }
        }
        let mut tuples = Batch::tuples(batch.len, columns.into_iter().flatten());
        if wanted.contains(&Column::Id) {
            tuples = tuples.with(Column::Id, ids(part, batch.len));
        }
        Ok(Some(tuples.filter(|row| keeps[row as usize])))
    }
}
