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
        let data = run.data();
        let (limit, mut kept, mut bar) = (run.settings().limit, Vec::new(), u32::MAX);
        let trim = |kept: &mut Vec<u32>| {
            kept.sort_unstable_by_key(|&element| data.rank(element));
            kept.truncate(limit);
            kept.last().map_or(0, |&last| data.rank(last))
        };
        found.iter().for_each(|element| {
            if data.rank(element) < bar {
                kept.push(element);
                if kept.len() / 2 > limit {
                    bar = trim(&mut kept);
                }
            }
        });
        trim(&mut kept);
        let variables = vec![self.variable.clone()];
        Found::Answers { variables, count: found.len() as u64, cells: kept }
    }
}
