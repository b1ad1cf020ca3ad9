//! The one element that a constant names, if it exists.

use super::prelude::*;

record! {
    pub struct Only {
        pub constant: Constant,
    }
}

impl Method for Only {
    type Gives = kind::Stage;

    fn explain(&self) -> String {
        "look the element up".into()
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        turn.take_everything();
        let element = scanner(run, &self.constant)?.element(&self.constant);
        Ok(Set::of(run.data().len(), element))
    }
}
