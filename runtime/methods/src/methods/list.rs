//! The answers of a query about rows or values: entries that pass a test, each extended by all the
//! candidates of some levels.

#[cfg(feature = "run")]
use crate::nest::Collector;

use super::prelude::*;

record! {
    pub struct List {
        pub variables: Vec<String>,
        pub from: Id<kind::Entries>,
        /// What those must satisfy.
        pub test: Option<Condition>,
        pub levels: Vec<Level>,
        /// The variables that are kept.
        pub head: Vec<u32>,
        pub shown: Vec<Shown>,
    }
}

impl Method for List {
    type Gives = kind::Goal;

    fn explain(&self) -> String {
        self.levels
            .iter()
            .fold(self.test.iter().fold(Survey::default(), Survey::condition), Survey::level)
            .explain(&format!("from each of {}", self.from))
    }

    fn bound(&self) -> &'static str {
        self.levels
            .iter()
            .fold(self.test.iter().fold(Survey::default(), Survey::condition), Survey::level)
            .bound()
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Found> {
        let values = Evaluator::new(run, self)?;
        let (from, tables) = (values.get(self.from), Shown::tables(&self.shown, run)?);
        let is_row = (0..self.head.len()).map(|at| self.shown.iter().any(|it| it.variable == at));
        let collector = Collector::new(run, is_row.collect());
        let parts = values.in_batches(run, from.len, &|part| {
            let (frame, mut done) =
                (values.passing(self.test.as_ref(), from.part(part))?.1, Ok(()));
            let listing = collector.part(|listing| {
                let tuple = &mut Vec::new();
                done = values.list(&self.levels, frame, &mut |tuples| {
                    (0..tuples.len).for_each(|at| listing.push(tuples.read(at, &self.head, tuple)));
                    Ok(())
                });
            });
            done.map(|()| listing)
        })?;
        Ok(Found::WithRows(Box::new(collector.finish(self.variables.clone(), parts)?), tables))
    }
}
