//! Builds one shard's structure for a job, runs the executor on it, and gives what is wanted of each answer.

use std::sync::Arc;

use fo_check_base::Result;
use fo_check_compiler::internal::distribute::{
    At, Column, Content, Job, Local, Output, Steps, Table,
};
use fo_check_data::shard::{Reads, Schema, Shard};
use fo_check_engine::Executor;
use fo_check_values::{Cells, Piece, Spelling};

use crate::actions::{distinct, in_order, partners};
use crate::batch::{Batch, whole};
use crate::folds::cells_of;
use crate::state::Run;

/// Gives the batches of an operation that a job reads.
type Inputs<'a> = &'a dyn Fn(At) -> &'a [Batch];

impl Run {
    pub fn job(&self, number: usize, inputs: Inputs<'_>) -> Result<Batch> {
        let (compiled, mut shard) = (self.compiled()?, Shard::new(&self.reader()?.hints()));
        let (job, mut tables) = (&compiled.plan.jobs[number], Vec::new());
        for (place, table) in job.tables.iter().enumerate() {
            let rows = self.rows_of(job, place, inputs)?;
            self.add(&mut shard, table, &rows, inputs)?;
            tables.push(rows);
        }
        let (data, program) = (shard.finish()?, Arc::clone(&compiled.program));
        let options = self.options()?.threads(1).limit(usize::MAX);
        let (mut run, mut marks, mut values) =
            (Executor::new(&data, &options)?, Vec::new(), Vec::new());
        let answers = match &compiled.plan.steps[number] {
            Steps::Listed(goal, stages) => {
                stages.iter().for_each(|&stage| run.expect(&program, stage));
                let answers = run.answer(&program, *goal)?.into_answers();
                let columns = Vec::from_iter(
                    (0..job.head.len()).map(|at| Vec::from_iter(answers.tuples().map(|it| it[at]))),
                );
                for &stage in stages {
                    let members = run.members(stage)?;
                    marks.push(whole(columns[0].iter().map(|&it| members.has(it).into())));
                }
                columns
            }
            Steps::Measured(entries, terms) => {
                run.expect(&program, *entries);
                terms.iter().for_each(|&term| run.expect(&program, term));
                let entries = run.get(*entries)?;
                values = terms.iter().map(|&term| run.get(term)).collect::<Result<_>>()?;
                (0..job.head.len() as u32)
                    .map(
                        |at| {
                            if entries.len == 0 { Vec::new() } else { entries.column(at).to_vec() }
                        },
                    )
                    .collect()
            }
        };
        let (mut marks, mut values, mut columns) =
            (marks.into_iter(), values.into_iter(), Vec::new());
        for output in &job.outputs {
            let mut cells = Cells::default();
            match output {
                Output::Name(variable) => {
                    answers[*variable].iter().for_each(|&it| cells.push(&data.name(it)))
                }
                Output::Cell(variable, column) => {
                    cells = tables[job.head[*variable].unwrap_or_default()]
                        .column(column)
                        .pick(&answers[*variable])
                }
                Output::Mark => cells = marks.next().unwrap_or_default(),
                Output::Value { is_key } => {
                    cells = values.next().map(|it| cells_of(&it, *is_key)).unwrap_or_default()
                }
                Output::Text => values.next().iter().for_each(|it| {
                    (0..it.len()).for_each(|at| cells.push(&it.get(at).text().unwrap_or_default()))
                }),
            }
            columns.push(cells);
        }
        Ok(Batch::tuples(answers[0].len(), columns))
    }

    /// The rows of one of its tables, each once.
    fn rows_of(&self, job: &Job, place: usize, inputs: Inputs<'_>) -> Result<Batch> {
        let (table, plan) = (&job.tables[place], self.plan()?);
        let Some(&first) = table.inputs.first() else {
            return Ok(Batch { len: 1, ..Batch::default() });
        };
        let identity = match table.origin {
            Some(_) => vec![Column::Id],
            None if table.is_relation => Vec::new(),
            None => plan.columns[first]
                .iter()
                .filter(|it| matches!(it, Column::At(_)))
                .cloned()
                .collect(),
        };
        let columns = Vec::from_iter(std::collections::BTreeSet::from_iter(
            [job.read_of(place), identity.clone()].concat(),
        ));
        let sources = std::collections::BTreeSet::from_iter(&table.inputs);
        let rows = Batch::joined(sources.iter().flat_map(|&&at| inputs(at)), &columns)?;
        Ok(match table.origin {
            Some(_) => in_order(rows),
            None if table.is_relation || sources.len() == 1 => rows,
            None => distinct(&rows, &identity),
        })
    }

    fn add(
        &self,
        shard: &mut Shard,
        table: &Table,
        rows: &Batch,
        inputs: Inputs<'_>,
    ) -> Result<()> {
        let (mut columns, mut reads) = (Vec::new(), Vec::new());
        for Local { holds, gives_elements, .. } in &table.columns {
            let (cells, spelling) = match (holds, &table.origin) {
                (Content::Copy(column @ Column::Cell(name)), Some(origin)) => (
                    Cells::clone(&rows.column(column)),
                    self.spelling(self.position(origin, name)?)?,
                ),
                (Content::Copy(column), _) => {
                    let cells = Cells::clone(&rows.column(column));
                    let spelling = if cells.texts().is_some() {
                        Spelling::tagged()
                    } else {
                        Spelling::default()
                    };
                    (cells, Some(spelling))
                }
                (Content::Among(set), _) => {
                    let found = partners(
                        rows,
                        &[Column::Id],
                        &Batch::joined(inputs(*set), &[Column::Id])?,
                        &[Column::Id],
                    )?;
                    (whole(found.into_iter().map(|row| row.is_some().into())), None)
                }
                (Content::Spelling(pattern), _) => {
                    let column = self
                        .resolved(pattern)?
                        .and_then(|(table, cells)| Some((table, cells.first()?.1)));
                    (Cells::repeated("text", rows.len), self.spelling(column)?)
                }
            };
            columns.push(cells);
            reads.push(Reads { elements: *gives_elements, texts: !table.is_relation, spelling });
        }
        let names =
            (!table.is_relation).then(|| table.columns.iter().map(|it| it.name.clone()).collect());
        shard.add(
            &table.name,
            Schema { names, unread: Vec::new(), reads: Some(reads) },
            Piece::of(columns, rows.len),
        )
    }
}
