//! Whether a test on values holds that has no variable.

use super::prelude::*;

record! {
    pub struct Decide {
        pub test: Condition,
    }
}

impl Method for Decide {
    type Gives = kind::Sentence;

    fn explain(&self) -> String {
        Survey::default().condition(&self.test).explain("test once")
    }

    fn bound(&self) -> &'static str {
        Survey::default().condition(&self.test).bound()
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<bool> {
        let values = Evaluator::new(run, self)?;
        Ok(values.in_batches(run, 1, &|_| values.holds(&self.test, &Frame::unit()))? == [[true]])
    }
}
