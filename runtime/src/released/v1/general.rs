//! The stages that the matcher, loops and the automaton share. These files have no matcher, so it is
//! planned here, from the automaton.

use std::sync::Arc;

use fo_check_base::{Pairs, Result, Set, Table};
use fo_check_engine::loops::{Crew, Sweep, WordTest, Worker, by_word};
use fo_check_engine::matcher::{self, Loaded, Matching, Memory};
use fo_check_engine::operators::automaton::{engine, take_turn};
use fo_check_engine::{Executor, Turn};
use fo_check_plan::automaton::Automatic;
use fo_check_plan::operators::{self as method, Loops, Matcher};
use fo_check_plan::{self as plan, Atom, Formula, Id, Link, Operator, Turns};
use fo_check_sparse::automaton::{self, Engine, Literal, Machine, Part, Reading};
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
    /// The matcher, if it can take the formula, and its literals.
    fn matcher(&self) -> Option<(Matcher, Vec<matcher::Literal<'a>>)> {
        let parts = (self.parts)();
        let (bound, literals) = parts.motif()?;
        let both = |&literal: &Literal| {
            let (atom, loaded, holds) = match literal {
                Literal::Mark(mark, only, holds) => {
                    let Mark::In(set) = self.marks[mark] else { return None };
                    (Atom::In(Id::default(), only.into()), Loaded::In(set, only), holds)
                }
                Literal::Edge(pairs, from, to, holds) => {
                    let edges = self.edges[pairs].forward();
                    (
                        Atom::Pair(Id::default(), from.into(), to.into()),
                        Loaded::Pair(edges, from, to),
                        holds,
                    )
                }
                Literal::Equal(a, b, holds) => {
                    (Atom::Equal(a.into(), b.into()), Loaded::Equal(a, b), holds)
                }
            };
            Some((Formula::from(atom).with_sign(holds), matcher::Literal::new(loaded, holds)))
        };
        let (body, loaded) = literals.iter().filter_map(both).unzip();
        let block = plan::Block {
            count: 1,
            names: vec![String::new(); bound],
            body: Formula::All(body),
            ..Default::default()
        };
        Some((
            Matcher::of(&Automatic {
                variable: String::new(),
                formula: Formula::Exists(Box::new(block)),
            })?,
            loaded,
        ))
    }

    fn engine(&self, run: &mut Executor<'_>, graph: Graph) -> Engine<'a> {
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
        let parts = self.parts;
        engine(run, Box::new(move || Machine::new(parts())), reading)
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
        let (motif, plan) = (given.matcher(), self.executor.settings().plan);
        let turns = [
            motif.as_ref().map_or(Turns::Never, |(matcher, _)| matcher.turns(plan)),
            Loops {
                gives_way: motif.as_ref().is_some_and(|(matcher, _)| matcher.is_connected()),
                ..Loops::default()
            }
            .turns(plan),
            method::Automaton::default().turns(plan),
        ];
        let (crew, mut memory, mut engine) =
            (Crew::new(&mut self.executor), Memory::default(), None);
        let count = todo.len();
        let decided =
            self.executor.take_turns((todo, count), &turns, &mut |run, whose, turn| match (
                whose, &motif,
            ) {
                (0, Some((matcher, literals))) => Matching { run, turn, memory: &mut memory }
                    .search(matcher.names.len(), literals),
                (1, _) => given.sweep(run, &crew, turn, loops),
                _ => {
                    let engine = match &mut engine {
                        Some(engine) => engine,
                        none => {
                            let graph = self.views.graph(run, given.links)?;
                            none.insert(given.engine(run, graph))
                        }
                    };
                    take_turn(run, turn, engine, 1)
                }
            })?;
        Ok(decided.found)
    }
}
