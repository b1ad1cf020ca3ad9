//! Who runs a stage: loops, the automaton, or both in turns.
//!
//! First each element gets a few steps of the generated loops, which finishes those away from hubs.
//! Then loops and automaton take turns, with like allowances for each unfinished element. For a
//! plain pattern the [matcher](crate::matcher) takes a turn, in place of the generated loops if the
//! pattern is connected. Allowances grow geometrically and finished answers are kept, so the total
//! is within a constant factor of the better method, and linear wherever the automaton is.

use super::Run;
use super::threads::{Allowance, UNLIMITED, WordTest, by_word};
use crate::automaton::{Automaton, Engine, Report};
use crate::error::Result;
use crate::fuel::Fuel;
use crate::loops::Worker;
use crate::matcher::{Matcher, Pattern};
use crate::options::Plan;
use crate::set::Set;

const GROWTH: u64 = 2;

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
        let (asked, plan, tuning) = (todo.len(), self.options.plan, self.options.tuning);
        self.forget_searches();
        let by_turns = matches!(plan, Plan::Auto | Plan::Loops);
        let mut allowance = tuning.first_allowance;
        let lists = automaton.edges.first().map(|pairs| &*pairs.forward);
        let mut found = match by_turns {
            true if self.has_small_balls(automaton) => {
                self.sweep(&mut todo, UNLIMITED, lists, loops)?
            }
            true => self.sweep(&mut todo, Allowance::Each(allowance), lists, loops)?,
            false => self.nothing(),
        };
        let mut done = Report::default();
        if !todo.is_empty() {
            let pattern = Pattern::of(automaton, self.data.len(), tuning.hub_degree);
            let mut matchers =
                Vec::from_iter(pattern.iter().flat_map(|pattern| self.matchers(pattern)));
            let graph = (plan != Plan::Loops).then(|| self.graph(automaton.links)).transpose()?;
            let mut engine = graph
                .as_ref()
                .map(|graph| Engine::new(automaton, graph, &self.options, &self.stop));
            if let Some(engine) = engine.as_mut().filter(|_| !by_turns) {
                engine.answer(&mut todo, &mut found, u64::MAX)?;
            }
            let mut heavy = false;
            while !todo.is_empty() {
                heavy |= allowance > 8 * self.data.len() as u64 / todo.len() as u64;
                if pattern.is_some() {
                    found.add(&self.match_each(&mut todo, allowance, &mut matchers)?);
                }
                if !pattern.as_ref().is_some_and(Pattern::is_connected) {
                    let pooled = Allowance::Pooled(allowance);
                    found.add(&self.sweep(&mut todo, pooled, lists, loops)?);
                }
                // The automaton's steps are the cheaper ones, so it is half a round ahead.
                allowance = allowance.max(1).saturating_mul(GROWTH);
                if let Some(engine) = engine.as_mut().filter(|_| by_turns && !todo.is_empty()) {
                    engine.answer(&mut todo, &mut found, allowance)?;
                }
            }
            done = engine.map_or(done, |engine| engine.report());
            self.struggles += usize::from(heavy && (pattern.is_some() || done.pieces > 0));
        }
        let trace = self.traced();
        trace.by_automaton += done.answered;
        trace.by_loops += asked - done.answered;
        trace.pieces += done.pieces;
        trace.width = trace.width.max(done.width);
        trace.states = trace.states.max(done.states);
        Ok(found)
    }

    /// A matcher for each thread.
    fn matchers<'a>(&self, pattern: &'a Pattern<'a>) -> Vec<Matcher<'a>> {
        let cap = self.thread_bytes();
        (0..self.threads()).map(|_| Matcher::new(pattern, Fuel::new(&self.stop, 0), cap)).collect()
    }

    /// A sweep in which each matcher takes its turn of the elements, with their allowances pooled.
    fn match_each(
        &self,
        todo: &mut Set,
        allowance: u64,
        matchers: &mut [Matcher<'_>],
    ) -> Result<Set> {
        let (elements, lanes) = (todo.to_vec(), matchers.len());
        let run = elements.len().div_ceil(16 * lanes);
        let own = |lane: usize| elements.chunks(run).skip(lane).step_by(lanes).flatten();
        let answers =
            self.in_batches(matchers.iter_mut().enumerate().collect(), &|_, (lane, matcher)| {
                matcher.fuel.grant(allowance.saturating_mul(own(lane).count() as u64));
                Vec::from_iter(own(lane).map_while(|&x| matcher.occurs_at(x)))
            })?;
        let answers = (0..).zip(answers).flat_map(|(lane, holds)| own(lane).copied().zip(holds));
        let answers = answers.inspect(|answer| todo.remove(answer.0));
        Ok(Set::of(self.data.len(), answers.filter_map(|(x, holds)| holds.then_some(x))))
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
