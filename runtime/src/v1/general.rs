//! The stages that the matcher, loops and the automaton share. These files have no matcher, so it is
//! planned here, from the automaton.

use std::sync::Arc;

use fo_check_base::{Pairs, Result, Set, Table};
use fo_check_exec::{Executor, Turn};
use fo_check_methods::Method;
use fo_check_methods::methods::all::{self as method, Loops, Matcher};
use fo_check_methods::motif::{Matching, Memory, Tables};
use fo_check_methods::nest::{Crew, Sweep, WordTest, Worker, by_word};
use fo_check_plan::{Link, Turns, motif};
use fo_check_sparse::automaton::{self, Engine, Literal, Part, Reading};
use fo_check_sparse::core::Core;
use fo_check_sparse::graph::Graph;

use super::Run;

/// A property of single elements that the automaton reads.
#[derive(Clone, Copy)]
pub enum Mark<'a> {
    In(&'a Set),
    Within(u32),
}

/// A stage's automaton and the data that it reads. Its parts refer to these lists by position.
pub struct Automaton<'a> {
    pub parts: &'a dyn Fn() -> Box<dyn Part>,
    pub marks: &'a [Mark<'a>],
    pub edges: &'a [&'a Pairs],
    pub tables: &'a [&'a Table],
    pub distances: &'a [(&'a Graph, u32)],
    pub links: &'a [Link],
    pub cores: &'a [&'a Core],
    pub radius: u32,
}

/// [`Worker::any_member`], as these files call it.
pub trait AnyMember {
    fn any_member(
        &self,
        worker: &mut Worker,
        test: impl FnMut(&mut Worker, u32) -> bool,
        visit: impl FnMut(&mut Worker, u32) -> bool,
    ) -> bool;
}

impl AnyMember for Core {
    fn any_member(
        &self,
        worker: &mut Worker,
        test: impl FnMut(&mut Worker, u32) -> bool,
        visit: impl FnMut(&mut Worker, u32) -> bool,
    ) -> bool {
        worker.any_member(self, test, visit)
    }
}

impl<'a> Automaton<'a> {
    fn motif(&self) -> Option<Tables<'a>> {
        let parts = (self.parts)();
        let (bound, literals) = parts.motif()?;
        let literals = literals.iter().filter_map(|&literal| match literal {
            Literal::Mark(mark, variable, holds) => match self.marks[mark] {
                Mark::In(set) => {
                    Some(motif::Literal::Marked { set, variable: variable.into(), holds })
                }
                Mark::Within(_) => None,
            },
            Literal::Edge(pairs, from, to, holds) => {
                let (forward, backward) =
                    (self.edges[pairs].forward(), self.edges[pairs].backward());
                Some(motif::Literal::Edge {
                    from: from.into(),
                    to: to.into(),
                    forward,
                    backward,
                    holds,
                })
            }
            Literal::Equal(a, b, holds) => {
                Some(motif::Literal::Equal { a: a.into(), b: b.into(), holds })
            }
        });
        Tables::of(vec![String::new(); bound + 1], literals)
    }

    fn engine(&self, run: &Executor<'_>, graph: Graph) -> Engine<'a> {
        let mark = |mark: &Mark<'_>| match *mark {
            Mark::In(set) => automaton::Mark::In(Arc::new(set.clone())),
            Mark::Within(distance) => automaton::Mark::Within(distance),
        };
        let reading = Reading {
            marks: self.marks.iter().map(mark).collect(),
            edges: self.edges.iter().copied().cloned().collect(),
            tables: self.tables.iter().copied().cloned().collect(),
            distances: self.distances.iter().map(|&(graph, most)| (graph.clone(), most)).collect(),
            graph,
            cores: self.cores.iter().flat_map(|core| core.elements()).copied().collect(),
            radius: self.radius,
        };
        Engine::new(Box::new(self.parts), reading, method::Automaton::settings(run), run.stop())
    }

    fn sweep(
        &self,
        run: &Executor<'_>,
        crew: &Crew,
        turn: &mut Turn,
        test: WordTest<'_>,
    ) -> Result<Set> {
        let of_edges = self.edges.iter().flat_map(|pairs| [&*pairs.forward, &*pairs.backward]);
        let lists = of_edges.chain(self.distances.iter().map(|(graph, _)| graph.lists()));
        let local =
            self.cores.is_empty() && self.tables.is_empty() && self.radius <= Loops::SMALL_RADIUS;
        let first = self.edges.first().map(|pairs| &*pairs.forward);
        Sweep::of_turn(run, crew, turn, first, local.then_some(lists)).each_word(test)
    }
}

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

    fn share_out(&mut self, todo: Set, loops: WordTest<'_>, given: &Automaton<'_>) -> Result<Set> {
        let (motif, plan) = (given.motif(), self.executor.settings().plan);
        let turns = [
            motif.as_ref().map_or(Turns::Never, |_| Matcher::new().turns(plan)),
            Loops::new().gives_way(motif.as_ref().is_some_and(Tables::is_connected)).turns(plan),
            method::Automaton::new().turns(plan),
        ];
        let (crew, mut memory, mut engine) =
            (Crew::new(&mut self.executor), Memory::default(), None);
        let count = todo.len();
        let decided =
            self.executor.take_turns((todo, count), &turns, &mut |run, whose, turn| match (
                whose, &motif,
            ) {
                (0, Some(motif)) => Matching { run, turn, memory: &mut memory }.of(motif),
                (1, _) => given.sweep(run, &crew, turn, loops),
                _ => {
                    let engine = match &mut engine {
                        Some(engine) => engine,
                        none => none.insert(given.engine(run, self.views.graph(run, given.links)?)),
                    };
                    method::Automaton::take_turn(run, turn, engine)
                }
            })?;
        Ok(decided.found)
    }
}
