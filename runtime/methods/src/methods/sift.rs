//! The elements that pass a test on values. They may be compared with any other element or row,
//! however far away, so no cover is used.

use super::prelude::*;

record! {
    pub struct Sift {
        pub test: Condition,
    }
}

impl Method for Sift {
    type Gives = kind::Stage;

    fn explain(&self) -> String {
        Survey::default().condition(&self.test).explain("test each element")
    }

    fn bound(&self) -> &'static str {
        Survey::default().condition(&self.test).bound()
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        let values = Evaluator::new(run, self)?;
        let asked = turn.take().to_vec();
        Ok(Set::of(
            run.data().len(),
            values.select(run, &self.test, (asked.len(), |at| asked[at]))?,
        ))
    }
}
