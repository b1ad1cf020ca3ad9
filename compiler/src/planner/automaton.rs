//! A formula with ranges, as a tree automaton in block form.
//!
//! Each block of existential quantifiers becomes one part. Its equalities and its atoms of arity up
//! to 2 are literals that narrow partial matches; all else is its rest.
//!
//! The automaton sees only a piece, whose outermost elements lack neighbours. So each variable gets
//! an *offset*: its range lies within that distance of the stage's variable or of a core. A guard
//! keeps its variable there; an unguarded variable is kept there by a mark. Either way it still has
//! all of its range, so the truth value stays. The radius covers all offsets and all short paths.

use fo_check_methods::methods::all::Automaton;
use fo_check_plan::automaton::{Atom, Depth, Mark, Part, Parts};

use super::Planner;
use super::loops::listed;
use crate::limits;
use crate::locality::Ranges;
use crate::logic::{Formula, Node, Var};

/// The method, but for its cores and its code, and the parts that are its code.
pub(super) fn automaton(
    planner: &mut Planner,
    ranges: &Ranges,
    formula: &Formula,
    x: Var,
) -> (Automaton, Parts) {
    let (automaton, variable) = (Automaton::new(), planner.name(x));
    let mut builder = Builder { planner, ranges, automaton, scope: vec![(x, 0)] };
    let root = builder.part(formula);
    let graph = builder.planner.graph(&formula.links());
    (builder.automaton.graph(graph), Parts { variable, root })
}

struct Builder<'b> {
    planner: &'b mut Planner,
    ranges: &'b Ranges,
    automaton: Automaton,
    /// The variables in scope, with their offsets.
    scope: Vec<(Var, u32)>,
}

impl Builder<'_> {
    fn depth(&self, variable: Var) -> Depth {
        self.scope.iter().take_while(|entry| entry.0 != variable).count() as u8
    }

    fn offset(&self, variable: Var) -> i64 {
        i64::from(self.scope[usize::from(self.depth(variable))].1)
    }

    fn reach(&mut self, distance: i64) -> u32 {
        let distance = u32::try_from(distance).unwrap_or(u32::MAX);
        self.automaton.radius = self.automaton.radius.max(distance);
        distance
    }

    fn part(&mut self, formula: &Formula) -> Part {
        match formula.node() {
            Node::Or(_) => Part::Not(Box::new(self.part(&formula.negated()))),
            Node::Not(inner) if !is_literal(inner) => Part::Not(Box::new(self.part(inner))),
            Node::Atom(view, variables) if view.arity > 2 => {
                let table = listed(&mut self.automaton.alphabet.tables, self.planner.table(view));
                let variables = variables.iter().map(|&v| self.depth(v)).collect();
                Part::Row { table, variables }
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
                Part::Distance { graph, ends: [self.depth(*a), self.depth(*b)], radius: *radius }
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

    fn block(&mut self, count: u32, variables: &[Var], conjuncts: &[Formula]) -> Part {
        let (outer, mut literals) = (self.scope.len(), Vec::new());
        for &variable in variables {
            let (range, offset) = (&self.ranges[variable], |v: Var| self.offset(v));
            let balls =
                range.near.iter().map(|(&centre, &radius)| offset(centre) + i64::from(radius));
            let distance =
                range.guard.as_ref().map_or_else(|| balls.max().unwrap_or(0), |g| g.reach(&offset));
            let distance = self.reach(distance);
            self.scope.push((variable, distance));
            if range.guard.is_none() {
                let mark = listed(&mut self.automaton.alphabet.marks, Mark::Within(distance));
                literals.push((Atom::Marked { mark, variable: self.depth(variable) }, true));
            }
        }
        let mut rest = Vec::new();
        for conjunct in conjuncts {
            match conjunct.signed() {
                (atom, value) if is_literal(atom) => literals.push((self.atom(atom), value)),
                _ => rest.push(self.part(conjunct)),
            }
        }
        let bound = variables.iter().map(|&v| (self.planner.name(v), self.depth(v))).collect();
        self.scope.truncate(outer);
        if variables.is_empty() && literals.is_empty() {
            return balanced(rest);
        }
        Part::Block { count, bound, literals, rest: Box::new(balanced(rest)) }
    }

    fn atom(&mut self, atom: &Formula) -> Atom {
        match (atom.node(), atom.free()) {
            (&Node::Equal(a, b), _) => Atom::Equal(self.depth(a), self.depth(b)),
            (Node::Atom(view, ends), [_, _]) => {
                let pairs =
                    listed(&mut self.automaton.alphabet.relations, self.planner.pairs(view));
                Atom::Edge { pairs, from: self.depth(ends[0]), to: self.depth(ends[1]) }
            }
            // A sentence is a mark that all elements have or none, so any variable can read it.
            (_, free) => {
                let mark = Mark::In(self.planner.stage(atom));
                let variable =
                    free.first().map_or(self.scope.len() as Depth - 1, |&v| self.depth(v));
                Atom::Marked { mark: listed(&mut self.automaton.alphabet.marks, mark), variable }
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

/// The conjunction as a tree of small depth, for the sake of the types that it becomes.
fn balanced(mut parts: Vec<Part>) -> Part {
    if parts.len() <= 1 {
        return parts.pop().unwrap_or_default();
    }
    let right = parts.split_off(parts.len() / 2);
    Part::Both(Box::new([balanced(parts), balanced(right)]))
}
