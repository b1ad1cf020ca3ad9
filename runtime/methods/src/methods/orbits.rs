//! Loops that find each match once, from its least element, and report all the elements that a symmetry
//! turns that one into.
//!
//! This decides all elements at once, and has no early exit. So it leaves a stage to the other methods
//! unless most elements are asked about, degrees are small, and a sample shows that matches are rare.

use fo_check_plan::loops::Nest;

use super::prelude::*;
#[cfg(feature = "run")]
use crate::nest::{Crew, REPORT, Sweep};

record! {
    pub struct Orbits {
        pub reads: Reads,
        /// Elements are taken in order of their degree in this relation.
        pub sorted_by: Option<Id<kind::Pairs>>,
        /// The formula has its symmetries only if these relations are symmetric.
        pub symmetric: Vec<Id<kind::Pairs>>,
        pub code: Body<Nest>,
    }
}

impl Method for Orbits {
    type Gives = kind::Stage;

    fn turns(&self, plan: Plan) -> Turns {
        if plan.starts_with_loops() { Turns::First } else { Turns::Never }
    }

    fn report(&self, decided: usize, _: &Trace) -> Option<String> {
        (decided > 0).then(|| format!("{decided} by orbits"))
    }

    fn explain(&self) -> String {
        "each match once, from its least element, if degrees are small and matches rare".into()
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        if 2 * turn.todo.len() < run.data().len() {
            return Ok(run.nothing());
        }
        let (inputs, crew) = (Inputs::load(run, &self.reads)?, Crew::new(run));
        if inputs.lists().any(|lists| lists.widest() > run.settings().tuning.small_degree)
            || self.symmetric.iter().any(|&pairs| !inputs.pairs(pairs).is_symmetric())
        {
            return Ok(run.nothing());
        }
        let first = self.sorted_by.map(|pairs| &*inputs.pairs(pairs).forward);
        let sweep = |todo: &mut Set, reports: u64| {
            self.code.sweep(&inputs, Sweep::pooled(run, &crew, todo, reports * REPORT, first))
        };
        let mut sample = run.everything();
        let words = sample.words_mut().iter_mut().enumerate();
        words.filter(|(at, _)| at % STRIDE != STRIDE / 2).for_each(|(_, word)| *word = 0);
        let (mut left, size) = (run.everything().without(&sample), sample.len());
        let mut found = sweep(&mut sample, RARE)?;
        if 4 * sample.len() <= size {
            left.add(&sample);
            found.add(&sweep(&mut left, BEARABLE)?);
        }
        if left.is_empty() {
            turn.take_everything();
            return Ok(found);
        }
        let found = found.and(&turn.todo);
        turn.todo.take_out(&found);
        Ok(found)
    }
}

/// The sample has one of so many words of elements.
#[cfg(feature = "run")]
const STRIDE: usize = 64;

/// The reports for each element that most of the sample may make, and that any batch may.
#[cfg(feature = "run")]
const RARE: u64 = 2;
#[cfg(feature = "run")]
const BEARABLE: u64 = 32;
