//! A formula with ranges, as a tree automaton in block form.
//!
//! Each block of existential quantifiers becomes one part. Its equalities and its atoms of arity up
//! to 2 are literals that narrow partial matches; all else is its rest.
//!
//! The automaton sees only a piece, whose outermost elements lack neighbours. So each variable gets
//! an *offset*: its range lies within that distance of the stage's variable or of a core. A guard
//! keeps its variable there; an unguarded variable is kept there by a mark. Either way it still has
//! all of its range, so the truth value stays. The radius covers all offsets and all short paths.

use fo_check_plan::automaton::{Automatic, Mark};
use fo_check_plan::operators::Automaton;
use fo_check_plan::{self as form, Atom, Block, Variable};

use super::Planner;
use super::loops::listed;
use crate::limits;
use crate::locality::Ranges;
use crate::logic::{Formula, Node, Var};

/// The operator, but for its cores and its code, and the formula that is its code.
pub(super) fn automaton(
    planner: &mut Planner,
    ranges: &Ranges,
    formula: &Formula,
    x: Var,
) -> (Automaton, Automatic) {
    let (automaton, variable) = (Automaton::default(), planner.name(x));
    let mut builder = Builder { planner, ranges, automaton, scope: vec![(x, 0)] };
    let root = builder.part(formula);
    let graph = builder.planner.graph(&formula.links());
    (Automaton { graph, ..builder.automaton }, Automatic { variable, formula: root })
}

struct Builder<'b> {
    planner: &'b mut Planner,
    ranges: &'b Ranges,
    automaton: Automaton,
    /// The variables in scope, with their offsets.
    scope: Vec<(Var, u32)>,
}

impl Builder<'_> {
    fn depth(&self, variable: Var) -> Variable {
        self.scope.iter().take_while(|entry| entry.0 != variable).count() as Variable
    }

    fn offset(&self, variable: Var) -> i64 {
        i64::from(self.scope[self.depth(variable) as usize].1)
    }

    fn reach(&mut self, distance: i64) -> u32 {
        let distance = u32::try_from(distance).unwrap_or(u32::MAX);
        self.automaton.radius = self.automaton.radius.max(distance);
        distance
    }

    fn part(&mut self, formula: &Formula) -> form::Formula {
        match formula.node() {
            Node::Or(_) => form::Formula::Not(Box::new(self.part(&formula.negated()))),
            Node::Not(inner) if !is_literal(inner) => {
                form::Formula::Not(Box::new(self.part(inner)))
            }
            Node::Atom(view, variables) if view.arity > 2 => {
                let table = listed(&mut self.automaton.alphabet.tables, self.planner.table(view));
                let variables = variables.iter().map(|&v| self.depth(v)).collect();
                Atom::Tuple(table, variables).into()
            }
            Node::Within(metric, a, b, radius) => {
                // A shortest path strays no further than this from the piece's kernel and cores.
                let (near, far) = (self.offset(*a), self.offset(*b));
                let length = i64::from(*radius);
                self.reach((near.min(far) + length).min((near + far + length) / 2));
                let (graph, alphabet) = (self.planner.graph(metric), &mut self.automaton.alphabet);
                match alphabet.distances.iter_mut().find(|entry| entry.0 == graph) {
                    Some((_, longest)) => *longest = (*radius).max(*longest),
                    None => alphabet.distances.push((graph, *radius)),
                }
                Atom::Near(graph, self.depth(*a), self.depth(*b), *radius).into()
            }
            Node::Exists(count, y, body) => {
                let (more, conjuncts) = body.block(&mut |inner, _| *count == 1 && inner == 1);
                let deepest = conjuncts.iter().map(Formula::rank).max().unwrap_or(0);
                if self.scope.len() + 1 + more.len() + deepest > limits::VARIABLES {
                    return self.block(*count, &[*y], body.conjuncts());
                }
                self.block(*count, &[&[*y], &more[..]].concat(), &conjuncts)
            }
            _ => self.block(1, &[], formula.conjuncts()),
        }
    }

    fn block(&mut self, count: u32, variables: &[Var], conjuncts: &[Formula]) -> form::Formula {
        let (outer, mut parts) = (self.scope.len(), Vec::new());
        for &variable in variables {
            let (range, offset) = (&self.ranges[variable], |v: Var| self.offset(v));
            let balls =
                range.near.iter().map(|(&centre, &radius)| offset(centre) + i64::from(radius));
            let distance =
                range.guard.as_ref().map_or_else(|| balls.max().unwrap_or(0), |g| g.reach(&offset));
            let distance = self.reach(distance);
            self.scope.push((variable, distance));
            if range.guard.is_none() {
                listed(&mut self.automaton.alphabet.marks, Mark::Within(distance));
                parts.push(Atom::Inside(distance, self.depth(variable)).into());
            }
        }
        for conjunct in conjuncts {
            parts.push(match conjunct.signed() {
                (atom, holds) if is_literal(atom) => {
                    form::Formula::from(self.atom(atom)).with_sign(holds)
                }
                _ => self.part(conjunct),
            });
        }
        let names = variables.iter().map(|&variable| self.planner.name(variable)).collect();
        let variables = Vec::from_iter(variables.iter().map(|&variable| self.depth(variable)));
        self.scope.truncate(outer);
        let body = form::Formula::All(parts);
        if variables.is_empty() {
            return body;
        }
        form::Formula::Exists(Box::new(Block { count, variables, names, body, otherwise: None }))
    }

    fn atom(&mut self, atom: &Formula) -> Atom {
        match (atom.node(), atom.free()) {
            (&Node::Equal(a, b), _) => Atom::Equal(self.depth(a), self.depth(b)),
            (Node::Atom(view, ends), [_, _]) => {
                let pairs =
                    listed(&mut self.automaton.alphabet.relations, self.planner.pairs(view));
                Atom::Pair(pairs, self.depth(ends[0]), self.depth(ends[1]))
            }
            // A sentence is a mark that all elements have or none, so any variable can read it.
            (_, free) => {
                let stage = self.planner.stage(atom);
                listed(&mut self.automaton.alphabet.marks, Mark::In(stage));
                let variable =
                    free.first().map_or(self.scope.len() as Variable - 1, |&v| self.depth(v));
                Atom::In(stage, variable)
            }
        }
    }
}

fn is_literal(atom: &Formula) -> bool {
    match atom.node() {
        Node::Equal(..) => true,
        Node::Atom(view, _) => view.arity <= 2,
        _ => atom.free().len() <= 1 && atom.rank() == 0,
    }
}
