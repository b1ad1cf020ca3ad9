//! The elements that satisfy one of some stages. Each sees only what the others have left.

use super::prelude::*;

record! {
    pub struct AnyOf {
        pub stages: Vec<Id<kind::Stage>>,
    }
}

impl Method for AnyOf {
    type Gives = kind::Stage;

    fn explain(&self) -> String {
        match self.stages[..] {
            [] => "no element".into(),
            _ => format!("those in any of {}, asked in this order", listed(&self.stages)),
        }
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        let within = turn.take();
        let mut left = within.clone();
        for &stage in &self.stages {
            let found = run.known_among(stage, &left)?;
            left.take_out(&found);
        }
        Ok(within.without(&left))
    }
}
