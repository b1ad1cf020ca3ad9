//! Nested loops over each variable's range.
//!
//! In the first round each element gets a little fuel of its own, which finishes those away from
//! hubs. If all balls are small, loops are linear, and that round has no limit. From the second round on,
//! half of the fuel goes into labels for the distances, until those are ready.

use fo_check_plan::loops::Nest;

use super::prelude::*;
#[cfg(feature = "run")]
use crate::nest::{Crew, Sweep};

record! {
    pub struct Loops {
        pub reads: Reads,
        /// Elements are taken in order of their degree in this relation.
        pub sorted_by: Option<Id<kind::Pairs>>,
        /// Whether the formula looks only a short way along binary relations.
        pub local: bool,
        /// Whether another method does better with all that the first round leaves.
        pub gives_way: bool,
        pub code: Body<Nest>,
    }
}

impl Method for Loops {
    type Gives = kind::Stage;

    fn turns(&self, plan: Plan) -> Turns {
        match (plan.starts_with_loops(), self.gives_way) {
            (true, false) => Turns::Always,
            (true, true) => Turns::First,
            (false, false) => Turns::Later,
            (false, true) => Turns::Never,
        }
    }

    fn report(&self, decided: usize, _: &Trace) -> Option<String> {
        (decided > 0).then(|| format!("{decided} by loops"))
    }

    fn explain(&self) -> String {
        let whole = if self.local { ", without limit if degrees are small" } else { "" };
        format!("loops{whole}")
    }

    fn bound(&self) -> &'static str {
        "linear on bounded degree"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        let start = |run: &mut Executor<'_>| Ok((Inputs::load(run, &self.reads)?, Crew::new(run)));
        turn.with_kept(run, start, |run, turn, (inputs, crew)| {
            if turn.round > 0 && !self.reads.radii.is_empty() && turn.is_worth_an_index(run) {
                inputs.label(run, &self.reads, turn.fuel());
                turn.shares_work = true;
            }
            let first = self.sorted_by.map(|pairs| &*inputs.pairs(pairs).forward);
            let sweep = Sweep::of_turn(run, crew, turn, first, self.local.then(|| inputs.lists()));
            self.code.sweep(inputs, sweep)
        })
    }
}

language!(Nest, fn(&Inputs, Sweep<'_>) -> Result<Set>);

#[cfg(feature = "run")]
impl Body<Nest> {
    pub(super) fn sweep(&self, inputs: &Inputs, sweep: Sweep<'_>) -> Result<Set> {
        match self {
            Self::Compiled(code) => code(inputs, sweep),
            #[cfg(feature = "interpret")]
            Self::Planned(nest) => sweep.each(crate::interpret::test(nest, inputs)),
            other => Err(other.not_compiled()),
        }
    }
}

impl Loops {
    /// Up to this radius, the balls of a graph of small degree count as small.
    pub const SMALL_RADIUS: u32 = 8;
}
