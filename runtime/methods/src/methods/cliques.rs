//! The elements that lie in a clique with so many others. It leaves a stage to the other methods unless
//! the relation is symmetric and the same elements may stand for each variable.

#[cfg(feature = "run")]
use fo_check_base::{Fuel, ones};

use super::prelude::*;
#[cfg(feature = "run")]
use crate::clique::Finder;

record! {
    pub struct Cliques {
        pub pairs: Id<kind::Pairs>,
        pub others: u32,
        /// The conditions that the other variables have on themselves.
        pub among: Vec<Id<kind::Stage>>,
        /// Whether the formula says that all differ. If not, the relation must have no loops.
        pub are_distinct: bool,
    }
}

impl Method for Cliques {
    type Gives = kind::Stage;

    fn turns(&self, plan: Plan) -> Turns {
        match (plan.starts_with_loops(), self.others) {
            (false, _) => Turns::Never,
            // Loops find a triangle sooner than its candidates are put in order.
            (true, ..=2) => Turns::Later,
            (true, _) => Turns::First,
        }
    }

    fn report(&self, decided: usize, _: &Trace) -> Option<String> {
        (decided > 0).then(|| format!("{decided} as cliques"))
    }

    fn explain(&self) -> String {
        let (others, among) = (self.others, listed(&self.among));
        format!("a clique with {others} others of {among}, if {} is symmetric", self.pairs)
    }

    fn bound(&self) -> &'static str {
        "n log n on bounded arboricity"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        let pairs = run.get(self.pairs)?;
        if !pairs.is_symmetric() || pairs.looped && !self.are_distinct {
            return Ok(run.nothing());
        }
        let sets = self.among.iter().map(|&id| run.members(id)).collect::<Result<Vec<_>>>()?;
        let Some(among) = sets.first().filter(|&first| sets[1..].iter().all(|it| it == first))
        else {
            return Ok(run.nothing());
        };
        let (mut found, stop) = (turn.take(), run.stop());
        let words = run.settings().tuning.batch.div_ceil(usize::BITS as usize);
        let batches = found.words_mut().chunks_mut(words).zip((0..).step_by(words));
        let batches = batches.filter(|(batch, _)| batch.iter().any(|&word| word != 0));
        run.threads().each(batches.collect(), &|(batch, word): (_, u32)| {
            let fuel = Fuel::new(stop, u64::MAX);
            let finder = Finder { edges: pairs.forward(), fuel, stack: Vec::new() };
            self.sift(batch, word * usize::BITS, among, finder);
        })?;
        Ok(found)
    }
}

#[cfg(feature = "run")]
impl Cliques {
    /// Keeps those bits of a batch, which starts at the element `first`, that lie in a clique.
    fn sift(&self, batch: &mut [usize], first: u32, among: &Set, mut finder: Finder<'_>) {
        let (others, len) = (self.others as usize, batch.len() as u32 * usize::BITS);
        let edges = finder.edges;
        // These are in no clique with members of `among`, so no such member needs them. The last place
        // stands for all elements outside the batch.
        let mut is_refuted = vec![false; len as usize + 1];
        for (word, start) in batch.iter_mut().zip((first..).step_by(usize::BITS as usize)) {
            *word &= edges.long_from(start, self.others);
            for bit in ones(*word as u64) {
                let (x, stack) = (start + bit, &mut finder.stack);
                let (list, is_member) = (edges.items(x), among.has(x));
                let is_left = |&&y: &&u32| {
                    (y != x) & !(is_member & is_refuted[y.wrapping_sub(first).min(len) as usize])
                };
                stack.clear();
                if list.iter().filter(is_left).count() >= others {
                    let fits = |&&y: &&u32| among.has(y) && edges.items(y).len() >= others;
                    stack.extend(list.iter().filter(is_left).filter(fits));
                }
                if stack.len() < others || !finder.has_clique(0, others) {
                    *word ^= 1 << bit;
                    is_refuted[(x - first) as usize] = true;
                }
            }
        }
    }
}
