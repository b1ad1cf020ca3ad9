//! Divides a Boolean combination into cases on some of its operands, with no two cases alike.
//!
//! Operands that imply each other, as `exists>=2 y. φ` and `exists>=3 y. φ` do, make one *question*, whose
//! answer is how many of them hold. The combination becomes a reduced decision diagram that asks about the
//! outer operands first. Each node that those answers lead to is one case.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::far::as_atom;
use super::{Basic, Gaifman};
use crate::logic::{Formula, Node};
use crate::normalise::Store;

/// A larger part about one variable gets a name, by which it is shared.
const SMALL: usize = 8;

/// The nodes that end every path.
const FALSE: usize = 0;
const TRUE: usize = 1;

/// An operand's place among those that differ from it only in numbers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Strength {
    family: usize,
    count: u32,
    radius: u32,
}

impl Strength {
    /// The radius of a sentence about one element makes no difference.
    pub fn of(&Basic { family, count, radius, .. }: &Basic) -> Self {
        Self { family, count, radius: if count == 1 { 0 } else { radius } }
    }

    pub fn implies(self, weak: Self) -> bool {
        self.family == weak.family && self.count >= weak.count && self.radius >= weak.radius
    }
}

#[derive(Default)]
struct Diagram {
    /// The operands of each question, weakest first.
    questions: Vec<Vec<Formula>>,
    /// Each operand's question, and the least answer for which it holds.
    places: FxHashMap<Formula, (usize, usize)>,
    /// A question, and the node for each answer.
    nodes: IndexSet<(usize, Vec<usize>)>,
    joined: FxHashMap<(bool, usize, usize), usize>,
    formulas: FxHashMap<usize, Formula>,
    fuel: usize,
}

/// The ways into a node, and the answers on one path to it.
#[derive(Default)]
struct Arrivals {
    ways: Vec<Formula>,
    path: Vec<(usize, usize)>,
}

impl Gaifman {
    /// Conditions on the outer operands, of which exactly one holds, each with what is left of the formula.
    pub(super) fn by_diagram(
        &mut self,
        formula: &Formula,
        is_outer: &dyn Fn(&Formula) -> bool,
        store: &mut Store,
    ) -> Option<Vec<(Formula, Formula)>> {
        let operands = IndexSet::<_>::from_iter(formula.leaves());
        let ranked = operands.iter().map(|&it| (!is_outer(it), self.strength(it, store), it));
        let mut ranked = Vec::from_iter(ranked);
        ranked.sort_by_key(|&(is_inner, strength, _)| (is_inner, strength));
        let (mut diagram, mut outer, mut last) = (Diagram::new(self.fuel), 0, None::<Strength>);
        for (is_inner, strength, operand) in ranked {
            if last.is_none_or(|last| !strength.implies(last)) {
                diagram.questions.push(Vec::new());
                outer += usize::from(!is_inner);
            }
            let question = diagram.questions.len() - 1;
            if last.replace(strength) != Some(strength) {
                diagram.questions[question].push(store.rebuilt(operand, &[]));
            }
            diagram.places.insert(operand.clone(), (question, diagram.questions[question].len()));
        }
        let cases = diagram.cases(formula, outer, store);
        self.fuel = diagram.fuel;
        cases
    }

    fn strength(&mut self, operand: &Formula, store: &Store) -> Strength {
        if let Some(sentence) = self.sentence(operand) {
            return Strength::of(sentence);
        }
        let opened = store.opened(operand);
        let scope = opened.free().iter().copied().zip(operand.free().iter().copied());
        let (count, shape) = match opened.node() {
            Node::Exists(count, z, body) => (*count, Formula::exists(1, *z, body.clone())),
            _ => (1, opened.clone()),
        };
        let shapes = self.shapes.insert_full(shape.canonical(&Vec::from_iter(scope), false));
        Strength { family: usize::MAX / 2 + shapes.0, count, radius: 0 }
    }
}

impl Diagram {
    fn new(fuel: usize) -> Self {
        let nodes = [FALSE, TRUE].map(|end| (usize::MAX, vec![end])).into();
        Self { nodes, fuel, ..Self::default() }
    }

    fn spend(&mut self, steps: usize) -> Option<()> {
        self.fuel = self.fuel.checked_sub(steps)?;
        Some(())
    }

    fn node(&mut self, question: usize, next: Vec<usize>) -> usize {
        if next.iter().all(|&node| node == next[0]) {
            return next[0];
        }
        self.nodes.insert_full((question, next)).0
    }

    fn of(&mut self, formula: &Formula) -> Option<usize> {
        self.spend(1)?;
        if let Node::Truth(value) = formula.node() {
            return Some(usize::from(*value));
        }
        let Some(all) = formula.connective() else {
            let (operand, sign) = formula.signed();
            let (question, least) = self.places[operand];
            let answers = 0..=self.questions[question].len();
            let next = answers.map(|answer| usize::from((answer >= least) == sign)).collect();
            return Some(self.node(question, next));
        };
        formula.operands().iter().try_fold(usize::from(all), |so_far, operand| {
            let node = self.of(operand)?;
            self.join(all, so_far, node)
        })
    }

    /// The conjunction of two nodes if `all` is set, and else their disjunction.
    fn join(&mut self, all: bool, a: usize, b: usize) -> Option<usize> {
        let (a, b) = (a.min(b), a.max(b));
        if a <= TRUE || a == b {
            return Some(if a == usize::from(all) { b } else { a });
        }
        if let Some(&known) = self.joined.get(&(all, a, b)) {
            return Some(known);
        }
        self.spend(1)?;
        let question = self.nodes[a].0.min(self.nodes[b].0);
        let next = (0..=self.questions[question].len()).map(|answer| {
            let [a, b] = [a, b].map(|node| match &self.nodes[node] {
                (own, next) if *own == question => next[answer],
                _ => node,
            });
            self.join(all, a, b)
        });
        let next = next.collect::<Option<_>>()?;
        let node = self.node(question, next);
        self.joined.insert((all, a, b), node);
        Some(node)
    }

    /// Each run of answers that lead to one node: its first answer, the condition for it, and that node.
    fn branches(&self, node: usize) -> Vec<(usize, Formula, usize)> {
        let (question, next) = &self.nodes[node];
        let at_least = |answer: usize| {
            let operand = answer.checked_sub(1).and_then(|at| self.questions[*question].get(at));
            operand.cloned().unwrap_or_else(|| Formula::truth(answer == 0))
        };
        let mut end = 0;
        let runs = next.chunk_by(|a, b| a == b).map(|run| {
            let start = end;
            end += run.len();
            (start, Formula::and([at_least(start), at_least(end).negated()]), run[0])
        });
        runs.collect()
    }

    /// The cases for the first so many questions.
    fn cases(
        &mut self,
        formula: &Formula,
        outer: usize,
        store: &mut Store,
    ) -> Option<Vec<(Formula, Formula)>> {
        let root = Arrivals { ways: vec![Formula::truth(true)], path: Vec::new() };
        let (mut waiting, mut cases) = (IndexMap::from([(self.of(formula)?, root)]), Vec::new());
        let inner = self.questions[outer..].iter().flatten().flat_map(Formula::free);
        let can_share = IndexSet::<_>::from_iter(inner).len() <= 1;
        while let Some(&node) = waiting.keys().min_by_key(|&&node| self.nodes[node].0) {
            let Arrivals { ways, path } = waiting.swap_remove(&node)?;
            let (question, reached) = (self.nodes[node].0, self.shared(Formula::or(ways), store)?);
            if question >= outer {
                let rest = match can_share || node <= TRUE {
                    true => self.formula(node, store)?,
                    false => self.given(formula, outer, &path),
                };
                self.spend(rest.size() + waiting.len())?;
                cases.push((reached, rest));
                continue;
            }
            for (answer, condition, next) in self.branches(node) {
                let arrivals = waiting.entry(next).or_default();
                arrivals.ways.push(Formula::and([reached.clone(), condition]));
                arrivals.path = [&path[..], &[(question, answer)]].concat();
            }
        }
        Some(cases)
    }

    fn formula(&mut self, node: usize, store: &mut Store) -> Option<Formula> {
        if node <= TRUE {
            return Some(Formula::truth(node == TRUE));
        }
        if let Some(known) = self.formulas.get(&node) {
            return Some(known.clone());
        }
        let mut ways = Vec::new();
        for (_, condition, next) in self.branches(node) {
            ways.push(Formula::and([condition, self.formula(next, store)?]));
        }
        let formula = self.shared(Formula::or(ways), store)?;
        self.formulas.insert(node, formula.clone());
        Some(formula)
    }

    /// The formula with these answers to the outer questions. Those that a path skips do not matter.
    fn given(&self, formula: &Formula, outer: usize, path: &[(usize, usize)]) -> Formula {
        formula.map_leaves(&mut |leaf| {
            let (question, least) = self.places[leaf];
            match question < outer {
                true => Formula::truth(path.iter().any(|it| it.0 == question && it.1 >= least)),
                false => leaf.clone(),
            }
        })
    }

    fn shared(&mut self, formula: Formula, store: &mut Store) -> Option<Formula> {
        self.spend(formula.size())?;
        let is_named = formula.free().len() == 1 && formula.size() > SMALL;
        Some(if is_named { as_atom(&formula, store) } else { formula })
    }
}
