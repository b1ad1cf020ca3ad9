//! The `count`-th element that satisfies a stage. Ever longer stretches of the universe are tried,
//! so that an early witness ends the search early.

use super::prelude::*;

record! {
    pub struct Nth {
        pub count: u32,
        pub stage: Id<kind::Stage>,
    }
}

impl Method for Nth {
    type Gives = kind::Choice;

    fn explain(&self) -> String {
        format!("element {} of {}", self.count, self.stage)
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Option<u32>> {
        let (len, plan) = (run.data().len(), run.settings().plan);
        self.find(len, plan, &mut |stretch| {
            let struggles = run.struggles();
            Ok((run.among(self.stage, stretch)?, run.struggles() > struggles))
        })
    }
}

#[cfg(feature = "run")]
impl Nth {
    /// Searches `len` elements. `ask` gives those of a stretch that satisfy the stage, and whether
    /// that took heavy work which would be done again for each stretch.
    pub fn find(
        &self,
        len: usize,
        plan: Plan,
        ask: &mut dyn FnMut(Set) -> Result<(Set, bool)>,
    ) -> Result<Option<u32>> {
        let mut wanted = self.count as usize;
        // The automaton takes as long for one element of a piece as for all.
        let (mut from, mut to) = (0, if plan.starts_with_loops() { wanted.min(len) } else { len });
        while from < len {
            let (found, struggled) = ask(Set::range(len, from..to))?;
            if let Some(element) = found.iter().nth(wanted - 1) {
                return Ok(Some(element));
            }
            wanted -= found.len();
            (from, to) = (to, if struggled { len } else { to.saturating_mul(6).min(len) });
        }
        Ok(None)
    }
}
