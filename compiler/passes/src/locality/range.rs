//! Gives each quantifier its range, innermost first.
//!
//! A guarded quantifier ranges over its guard. For any other, [separation](super::separate) tells
//! how far from the other variables and from inner cores its variable must be to count as far, and
//! what the body then says. The near values are balls, and a core stands for the far ones.

use rustc_hash::FxHashMap;

use super::{Separated, separate};
use crate::logic::{Balls, Formula, Guard, Metric, Node, Var, guard};
use crate::normalise::Store;
use crate::rewrites;

/// The steps that separating one quantifier may take. The problem is non-elementary in general.
const SEPARATION_STEPS: usize = 400_000;

/// The most nodes in the new stages of one core.
const SIGNATURE_SIZE: usize = 4_000;

#[derive(Clone, Debug)]
pub struct Range {
    /// The graph of the balls and of the core.
    pub metric: Metric,
    /// Balls that hold all of the range but its core.
    pub near: Balls,
    /// If there is a guard, the body is false outside it, and there is no core.
    pub guard: Option<Guard>,
    /// An index into [`Ranges::cores`].
    pub core: Option<usize>,
}

impl Range {
    fn of(metric: Metric, near: Balls, core: Option<usize>) -> Self {
        Self { metric, near, guard: None, core }
    }
}

/// How to find a core; each formula is about its variable alone. The operator `Pick` says more.
#[derive(Clone, Debug)]
pub struct CoreRecipe {
    pub variable: Var,
    /// Stands for the core's elements in separations.
    root: Var,
    pub metric: Metric,
    pub around: Vec<(usize, u32)>,
    pub allowed: Formula,
    pub possible: Formula,
    pub certain: Formula,
    pub signature: Vec<Formula>,
    pub need: u32,
    pub gap: u32,
    pub complete: bool,
    /// Whether separation passed its limit, so that the core is every allowed element.
    pub given_up: bool,
}

/// The ranges of formulas in which no variable is bound twice.
#[derive(Default)]
pub struct Ranges {
    ranges: FxHashMap<Var, Range>,
    pub cores: Vec<CoreRecipe>,
}

impl std::ops::Index<Var> for Ranges {
    type Output = Range;

    fn index(&self, variable: Var) -> &Range {
        &self.ranges[&variable]
    }
}

impl Ranges {
    /// A quantifier that is not local has a range only if that has few values.
    pub fn get(&self, variable: Var) -> Option<&Range> {
        self.ranges.get(&variable)
    }

    /// Finds ranges for the formula's quantifiers. `bound` are its free variables, outermost first.
    pub fn add(&mut self, formula: &Formula, bound: &mut Vec<Var>, store: &mut Store) {
        match formula.node() {
            Node::Exists(_, y, body) if !formula.is_local() && !has_few_values(*y, body, bound) => {
            }
            Node::Exists(count, y, body) => self.add_variable(Some(*count), *y, body, bound, store),
            _ => formula.operands().iter().for_each(|operand| self.add(operand, bound, store)),
        }
    }

    /// Also finds a range for `y`: one with `count` values that satisfy the body if there are so
    /// many, or with no count, one that gives all such values.
    pub fn add_variable(
        &mut self,
        count: Option<u32>,
        y: Var,
        body: &Formula,
        bound: &mut Vec<Var>,
        store: &mut Store,
    ) {
        bound.push(y);
        self.add(body, bound, store);
        bound.pop();
        let metric = body.links();
        let is_on = store.is_on(rewrites::INSTANCES);
        let weaker = || guard(&instances(body), y, bound, &[]).filter(|_| is_on);
        let range = match guard(body, y, bound, &[]).or_else(weaker) {
            Some(guard) => Range { metric, near: guard.near(), guard: Some(guard), core: None },
            None => self.unguarded(count, y, body, metric, store),
        };
        self.ranges.insert(y, range);
    }

    fn balls(&self, quantifier: &Formula) -> (Metric, Balls) {
        let Node::Exists(_, z, _) = quantifier.node() else {
            unreachable!("only quantifiers have ranges")
        };
        let Range { metric, near, core, .. } = &self[*z];
        let mut balls = near.clone();
        balls.0.extend(core.map(|core| (self.cores[core].root, 0)));
        (metric.clone(), balls)
    }

    fn unguarded(
        &mut self,
        count: Option<u32>,
        y: Var,
        body: &Formula,
        metric: Metric,
        store: &mut Store,
    ) -> Range {
        let own = body.conjuncts().iter().filter(|conjunct| conjunct.free() == [y]);
        let mut recipe = CoreRecipe {
            variable: y,
            root: store.twin(y),
            metric: Metric::default(),
            around: Vec::new(),
            allowed: Formula::and(own.cloned()),
            possible: Formula::truth(true),
            certain: Formula::truth(false),
            signature: Vec::new(),
            need: u32::MAX,
            gap: 0,
            complete: count.is_none(),
            given_up: true,
        };
        let separated = body
            .is_local()
            .then(|| separate(body, y, &|quantifier| self.balls(quantifier), SEPARATION_STEPS))
            .flatten()
            .map(|separated| (signature(&separated.far, y), separated))
            .filter(|(signature, _)| {
                signature.iter().map(Formula::size).sum::<usize>() <= SIGNATURE_SIZE
            });
        let mut near = Balls::default();
        if let Some((signature, Separated { far, margins, only_negative })) = separated {
            let only_negative = only_negative && store.is_on(rewrites::NEGATIVE_ONLY);
            for (&root, &radius) in margins.iter() {
                match self.cores.iter().position(|core| core.root == root) {
                    Some(inner) => recipe.around.push((inner, radius)),
                    None => near.widen(root, radius),
                }
            }
            if far.is(false) && recipe.around.is_empty() {
                let near = if only_negative { Balls::default() } else { near };
                return Range::of(metric, near, None);
            }
            recipe.need = count.unwrap_or(1).saturating_add(near.len() as u32);
            recipe.gap = near.values().max().map_or(0, |longest| longest.saturating_mul(2));
            recipe.possible = store.rebuilt(&settled(&far, y, true), &[]);
            recipe.certain = store.rebuilt(&settled(&far, y, false), &[]);
            recipe.signature = signature.iter().map(|part| store.rebuilt(part, &[])).collect();
            recipe.given_up = false;
            if margins.values().any(|&radius| radius > 0) {
                recipe.metric = metric.clone();
            }
            // A near value that satisfies the body would satisfy it far away too, so its class is
            // either kept whole or has picks that do as well.
            if only_negative && count.is_some() {
                near = Balls::default();
            }
        }
        self.cores.push(recipe);
        Range::of(metric, near, Some(self.cores.len() - 1))
    }
}

/// Whether `y` is an element with a guard, or one that each instance of a universal quantifier guards.
pub fn has_few_values(y: Var, body: &Formula, bound: &[Var]) -> bool {
    let instantiates = |conjunct: &Formula| {
        let (Node::Exists(1, z, inner), false) = (conjunct.signed().0.node(), conjunct.signed().1)
        else {
            return false;
        };
        let (open, known): (Vec<_>, Vec<_>) =
            inner.conjuncts().iter().cloned().partition(|part| part.mentions(y));
        guard(&Formula::and(known), *z, bound, &[]).is_some()
            && guard(&Formula::and(open).negated(), y, &[bound, &[*z]].concat(), &[]).is_some()
    };
    !y.is_row()
        && (guard(body, y, bound, &[]).is_some() || body.conjuncts().iter().any(instantiates))
}

/// A formula that this one implies: what holds of all elements holds of some.
fn instances(formula: &Formula) -> Formula {
    match (formula.signed().0.node(), formula.signed().1) {
        (Node::Exists(1, z, body), false) => Formula::exists(1, *z, instances(&body.negated())),
        (_, true) => formula.map(instances),
        _ => formula.clone(),
    }
}

fn is_about(formula: &Formula, y: Var) -> bool {
    formula.free().iter().all(|&variable| variable == y)
}

/// The separated formula with each part that is not about `y` given this value.
fn settled(far: &Formula, y: Var, value: bool) -> Formula {
    match far.connective() {
        _ if is_about(far, y) => far.clone(),
        Some(_) => far.map(|operand| settled(operand, y, value)),
        None => Formula::truth(value),
    }
}

/// The largest parts of a separated formula that are about `y`. Those that all possible elements
/// satisfy tell no classes apart, and are left out.
fn signature(far: &Formula, y: Var) -> Vec<Formula> {
    let mut parts = indexmap::IndexMap::new();
    let mut waiting: Vec<&Formula> = far.conjuncts().iter().filter(|f| !is_about(f, y)).collect();
    while let Some(formula) = waiting.pop() {
        let Some(conjunction) = formula.connective() else { continue };
        let (own, mixed): (Vec<_>, Vec<_>) =
            formula.operands().iter().partition(|f| is_about(f, y));
        let part = Formula::connect(conjunction, own.into_iter().cloned());
        if part.mentions(y) && !parts.contains_key(&part.negated().key()) {
            parts.entry(part.key()).or_insert(part);
        }
        waiting.extend(mixed);
    }
    parts.into_values().collect()
}
