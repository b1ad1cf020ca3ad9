//! The answers of a query with several variables. The first one's values are a stage, and loops
//! extend each of them to all its tuples.

use fo_check_plan::loops::Levels;

use super::prelude::*;
#[cfg(feature = "run")]
use crate::nest::Lister;

record! {
    pub struct Tuples {
        pub variables: Vec<String>,
        pub first: Id<kind::Stage>,
        pub reads: Reads,
        pub code: Body<Levels>,
    }
}

impl Method for Tuples {
    type Gives = kind::Goal;

    fn explain(&self) -> String {
        format!("loops, from each element of {}", self.first)
    }

    fn bound(&self) -> &'static str {
        "linear + answers on bounded degree"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Found> {
        let (firsts, inputs) = (run.members(self.first)?, Inputs::load(run, &self.reads)?);
        let lister = Lister::new(run, self.variables.clone(), &firsts);
        match &self.code {
            Body::Compiled(code) => code(&inputs, lister),
            #[cfg(feature = "interpret")]
            Body::Planned(levels) => crate::interpret::list(levels, &inputs, lister),
            other => Err(other.not_compiled()),
        }
    }
}

language!(Levels, fn(&Inputs, Lister<'_>) -> Result<Found>);
