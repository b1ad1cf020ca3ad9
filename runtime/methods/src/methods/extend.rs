//! Entries that pass a test, each extended by all the candidates of some levels.

#[cfg(feature = "run")]
use std::sync::atomic::{AtomicUsize, Ordering};

use super::prelude::*;

record! {
    pub struct Extend {
        pub from: Id<kind::Entries>,
        /// What those must satisfy.
        pub test: Option<Condition>,
        pub levels: Vec<Level>,
        /// The variables that are kept.
        pub head: Vec<u32>,
    }
}

impl Method for Extend {
    type Gives = kind::Entries;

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
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Arc<Frame>> {
        let values = Evaluator::new(run, self)?;
        let (from, memory) = (values.get(self.from), run.memory());
        let (quota, made) = (run.quota(), AtomicUsize::new(0));
        let parts = values.in_batches(run, from.len, &|part| {
            let (mut found, frame) =
                (Frame::default(), values.passing(self.test.as_ref(), from.part(part))?.1);
            values.list(&self.levels, frame, &mut |tuples| {
                quota.check(made.fetch_add(tuples.len, Ordering::Relaxed))?;
                memory.add(
                    8 * (tuples.len * self.head.len()) as u64,
                    "the tuples that a rule derives",
                )?;
                found.append(&tuples, &self.head)
            })?;
            Ok(found)
        })?;
        Frame::joined(parts, self.head.len()).map(Arc::new)
    }
}
