//! Who runs a stage: loops, the automaton, or both in turns.
//!
//! In each round every unfinished element gets an allowance of loop steps. The automaton then gets
//! as many steps as the loops wasted on the elements that they did not finish. Allowances grow
//! geometrically and finished answers are kept, so the total is within a constant factor of the
//! better method, and linear wherever the automaton is.

use super::Run;
use super::threads::{WordTest, by_word};
use crate::automaton::{Automaton, Engine};
use crate::error::Result;
use crate::loops::Worker;
use crate::options::Plan;
use crate::set::Set;

const GROWTH: u64 = 4;

/// Up to this radius, the balls of a graph of small degree count as small.
const SMALL_RADIUS: u32 = 8;

impl Run<'_> {
    /// The elements of `within` that satisfy a formula, given both as loops and as an automaton.
    #[inline]
    pub fn decide(
        &mut self,
        within: Set,
        loops: impl Fn(&mut Worker, u32) -> bool + Sync,
        automaton: &Automaton<'_>,
    ) -> Result<Set> {
        self.share_out(within, &by_word(loops), automaton)
    }

    fn share_out(
        &mut self,
        mut todo: Set,
        loops: WordTest<'_>,
        automaton: &Automaton<'_>,
    ) -> Result<Set> {
        let (asked, mut allowance) = (todo.len(), self.options.tuning.first_allowance);
        let mut plan = self.options.plan;
        if plan == Plan::Auto && self.has_small_balls(automaton) {
            plan = Plan::Loops;
        }
        let mut found = match plan {
            Plan::Auto => self.sweep(&mut todo, allowance, loops)?,
            _ => self.nothing(),
        };
        let mut by_automaton = 0;
        if plan != Plan::Loops && !todo.is_empty() {
            let graph = self.graph(automaton.links)?;
            let mut engine = Engine::new(automaton, &graph, &self.options, &self.stop);
            if plan != Plan::Auto {
                engine.answer(&mut todo, &mut found, u64::MAX)?;
            }
            while plan == Plan::Auto && !todo.is_empty() {
                engine.answer(&mut todo, &mut found, allowance)?;
                allowance = allowance.max(1).saturating_mul(GROWTH);
                found.add(&self.sweep(&mut todo, allowance, loops)?);
            }
            let (done, trace) = (engine.report(), self.traced());
            by_automaton = done.by_automaton;
            trace.pieces += done.pieces;
            trace.width = trace.width.max(done.width);
            trace.states = trace.states.max(done.states);
        }
        found.add(&self.sweep(&mut todo, u64::MAX, loops)?);
        let trace = self.traced();
        trace.by_automaton += by_automaton;
        trace.by_loops += asked - by_automaton;
        Ok(found)
    }

    /// Whether the formula is local, in relations of small degree: loops are then linear.
    fn has_small_balls(&mut self, automaton: &Automaton<'_>) -> bool {
        let Automaton { cores, tables, edges, distances, radius, .. } = automaton;
        let of_edges = edges.iter().flat_map(|pairs| [&*pairs.forward, &*pairs.backward]);
        let mut lists = of_edges.chain(distances.iter().map(|(graph, _)| graph.lists()));
        let small = self.options.tuning.small_degree;
        cores.is_empty()
            && tables.is_empty()
            && *radius <= SMALL_RADIUS
            && lists.all(|lists| self.widest(lists) <= small)
    }
}
