//! Gives a first-order rule its verdict or its answers.

use std::any::Any;

use fo_check_base::Rows;

use super::prelude::*;
use crate::loops::Lister;

impl Run for Check {
    type Value = Found;

    fn run(&self, run: &mut Executor<'_>, _: &mut Turn) -> Result<Found> {
        let (holds, mut witness) = (run.holds(self.sentence)?, Vec::new());
        for (variable, choice) in self.witness.iter().filter(|_| holds != self.refuted) {
            let Some(element) = run.get(*choice)? else {
                return Ok(Found::Verdict { holds, witness: Vec::new() });
            };
            witness.push((variable.clone(), element));
        }
        Ok(Found::Verdict { holds, witness })
    }
}

pub type ListingCode = fn(&Inputs, Lister<'_>) -> Result<Found>;

impl Run for Tuples {
    type Value = Box<dyn Any>;

    fn run(&self, run: &mut Executor<'_>, _: &mut Turn) -> Result<Box<dyn Any>> {
        let (firsts, arity) = (run.members(self.first)?, self.variables.len());
        let found = match &self.variables[..] {
            [_] if run.step().kind == kind::Entries::NAME => {
                return Ok(Box::new(Arc::new(Frame::of(firsts.to_vec()))));
            }
            [only] => select(run, only, &firsts),
            _ => extended(self, run, &firsts)?,
        };
        Ok(match found {
            Found::Answers { cells, .. } if run.step().kind == kind::Entries::NAME => Box::new(
                Arc::new(Frame::of_rows(&Rows::unsorted(arity, cells.len() / arity, cells), arity)),
            ),
            found => Box::new(found),
        })
    }
}

/// Counts the elements, and keeps the first few.
pub fn select(run: &Executor<'_>, variable: &str, found: &Set) -> Found {
    let cells = run.data().first_named(found, run.settings().limit);
    Found::Answers { variables: vec![variable.into()], count: found.len() as u64, cells }
}

fn extended(tuples: &Tuples, run: &mut Executor<'_>, firsts: &Set) -> Result<Found> {
    let mut inputs = Inputs::load(run, &tuples.reads)?;
    // There are no turns here, so labels get one chance, if there are enough first values.
    let fuel = 4 * run.settings().tuning.first_allowance * firsts.len() as u64;
    if fuel >= run.data().len() as u64 {
        inputs.label(run, &tuples.reads, fuel);
    }
    let lister = Lister::new(run, tuples.variables.clone(), firsts);
    match &tuples.code {
        #[cfg(feature = "interpret")]
        Body::Planned(levels) => crate::interpret::list(levels, &inputs, lister),
        code => code.compiled::<ListingCode>().ok_or_else(not_compiled)?(&inputs, lister),
    }
}
