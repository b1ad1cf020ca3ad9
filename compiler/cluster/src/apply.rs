//! Runs one operation for one shard.

use fo_check_base::Result;
use fo_check_compiler::internal::distribute::{Action, At, Column};
use fo_check_values::Cells;

use crate::actions::{
    alike, ask, distinct, firsts, leading, pairs, partners, reply, split, spread,
};
use crate::batch::Batch;
use crate::folds::fold;
use crate::stars::{stars, unsettled};
use crate::state::Run;

impl Run {
    /// Each input is some batches. The result has one for each shard if the operation splits, and otherwise just one.
    pub fn apply(&self, at: At, shard: usize, inputs: &[Vec<Batch>]) -> Result<Vec<Batch>> {
        let (plan, shards) = (self.plan()?, self.state.shards);
        let (operation, wanted) = (&plan.operations[at], &plan.columns[at]);
        let whole =
            |input: usize| Batch::joined(&inputs[input], &plan.columns[operation.inputs[input]]);
        let batch = match &operation.action {
            Action::Spread(key) => return Ok(spread(&whole(0)?, key, wanted, shards)),
            Action::Ask(width) => return Ok(ask(&whole(0)?, *width, (shard, shards))),
            Action::Reply(key) => return reply(&whole(0)?, key, &inputs[1], wanted, shards),
            Action::Return => {
                let batch = whole(0)?;
                let ids = batch.column(&Column::Id);
                let home =
                    |row: u32| (row, self.state.parts[(ids.raw(row) >> 32) as usize].shard as u32);
                return Ok(split(&batch.only(wanted), (0..batch.len as u32).map(home), shards));
            }
            Action::Constant(text) => Batch::tuples(1, [Cells::repeated(text, 1)]),
            Action::Concatenate => Batch::joined(inputs.iter().flatten(), wanted)?,
            Action::Distinct(key) => {
                distinct(&Batch::joined(inputs.iter().flatten(), wanted)?, key)
            }
            Action::Keys(key) => {
                let batch = whole(0)?;
                distinct(&Batch::tuples(batch.len, batch.each(key)), wanted)
            }
            Action::Pairs(width) => {
                whole(0).and_then(|it| pairs(it.len, &it.each(&Column::first(*width))))?
            }
            Action::Matching(key, keeps) => {
                let batch = whole(0)?;
                let found = partners(&batch, key, &whole(1)?, &Column::first(key.len()))?;
                batch.only(wanted).filter(|row| found[row as usize].is_some() == *keeps)
            }
            Action::Alike(columns) => alike(&whole(0)?, columns),
            Action::Firsts(key, most) => firsts(&whole(0)?, key, *most),
            Action::Fold(len, reducer) => fold(&whole(0)?, *len, *reducer)?,
            Action::AtLeast(len, least) => {
                let batch = whole(0)?;
                let counts = batch.column(&Column::At(*len));
                batch.only(wanted).filter(|row| counts.raw(row) >= (*least).into())
            }
            Action::Stars(width) => {
                stars(&whole(0)?, inputs.get(1).map_or(&[], Vec::as_slice), *width)?
            }
            Action::Unsettled(width) => unsettled(&whole(0)?, &inputs[1], *width),
            Action::Leading(is_row) => {
                let ranks = if inputs.len() > 1 { whole(1)? } else { Batch::default() };
                leading(
                    &whole(0)?,
                    is_row,
                    &ranks,
                    wanted.len() / 2,
                    self.compiled()?.request.flags.limit().max(1),
                )?
            }
            // With no value for the anchor, there is no answer.
            Action::Job(_) if inputs[0].iter().all(|batch| batch.len == 0) => Batch::default(),
            Action::Job(job) => {
                let input = |at: At| {
                    operation
                        .inputs
                        .iter()
                        .position(|&it| it == at)
                        .map_or(&[][..], |it| &inputs[it])
                };
                self.job(*job, &input)?
            }
            Action::Rows(_)
            | Action::Tuples(_)
            | Action::Links(_)
            | Action::Elements(_)
            | Action::Pin(_)
            | Action::Carry
            | Action::Repeat => {
                unreachable!("these are scanned, or supplied by the client")
            }
        };
        Ok(vec![batch])
    }
}
