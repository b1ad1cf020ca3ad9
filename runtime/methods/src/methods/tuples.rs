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
        let (firsts, mut inputs) = (run.members(self.first)?, Inputs::load(run, &self.reads)?);
        // There are no turns here, so labels get one chance, if there are enough first values.
        let fuel = 4 * run.settings().tuning.first_allowance * firsts.len() as u64;
        if fuel >= run.data().len() as u64 {
            inputs.label(run, &self.reads, fuel);
        }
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
