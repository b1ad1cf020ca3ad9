//! The answers of a query with one variable: a stage's elements, in the data's own order.

use super::prelude::*;

record! {
    pub struct Select {
        pub variable: String,
        pub stage: Id<kind::Stage>,
    }
}

impl Method for Select {
    type Gives = kind::Goal;

    fn explain(&self) -> String {
        format!("each {} in {}", self.variable, self.stage)
    }

    fn bound(&self) -> &'static str {
        "n log n"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Found> {
        let found = run.members(self.stage)?;
        Ok(self.answers(run, &found))
    }
}

#[cfg(feature = "run")]
impl Select {
    /// Counts the elements, and keeps the first few.
    pub fn answers(&self, run: &Executor<'_>, found: &Set) -> Found {
        let kept = run.data().first_named(found, run.settings().limit);
        let variables = vec![self.variable.clone()];
        Found::Answers { variables, count: found.len() as u64, cells: kept }
    }
}
