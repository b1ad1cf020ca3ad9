//! Guards: how a formula's truth puts a variable near those that are already bound.

use std::rc::Rc;

use fo_check_plan::View;

use super::{Balls, Formula, Metric, Node, Var};

/// A set that holds every value of a variable for which some formula is true.
#[derive(Clone, Debug, PartialEq)]
pub enum Guard {
    Equal(Var),
    /// In all of these.
    Lists(Vec<List>),
    Ball(Metric, Var, u32),
    /// In one of these.
    Union(Vec<Guard>),
    /// In the second for at least this many values, in the first, of an inner variable. Those values satisfy
    /// the formula, which is about them alone.
    Via(Var, Box<[Guard; 2]>, u32, Formula),
}

/// The values in column `to` of the atom's tuples that have `owner` in column `from`.
#[derive(Clone, Debug, PartialEq)]
pub struct List {
    pub atom: Formula,
    pub view: Rc<View>,
    pub owner: Var,
    pub from: usize,
    pub to: usize,
}

/// The guard that `formula` puts on `y` in terms of `bound`. The variables in `inner` have some
/// unknown value, and may serve as intermediate vertices.
pub fn guard(formula: &Formula, y: Var, bound: &[Var], inner: &[Var]) -> Option<Guard> {
    let mut counts = Vec::new();
    let (opened, conjuncts) = formula.block(&mut |count, v| {
        let opens = v != y && !bound.contains(&v) && !inner.contains(&v);
        counts.extend(opens.then_some((v, count)));
        opens
    });
    let is_joining = |conjunct: &Formula| conjunct.signed().1 && conjunct.free().len() > 1;
    let (conjuncts, others): (Vec<_>, Vec<_>) = conjuncts.into_iter().partition(is_joining);
    let own = |intermediate: Var| {
        let alone = others.iter().filter(|it| it.free() == [intermediate] && it.rank() == 0);
        Formula::and(alone.cloned())
    };
    let (mut waiting, mut known) = ([inner, &opened].concat(), bound.to_vec());
    let mut intermediates: Vec<(Var, Guard)> = Vec::new();
    loop {
        if let Some(last) = direct(&conjuncts, y, &known, &waiting) {
            let mut chain =
                intermediates.into_iter().rev().fold(last, |then, (intermediate, first)| {
                    if then.uses(intermediate) {
                        Guard::Via(intermediate, Box::new([first, then]), 1, own(intermediate))
                    } else {
                        then
                    }
                });
            // A later intermediate vertex's values may each need another value of an earlier one.
            if let Guard::Via(intermediate, _, count, _) = &mut chain {
                *count = counts
                    .iter()
                    .find(|entry| entry.0 == *intermediate)
                    .map_or(*count, |entry| entry.1);
            }
            return Some(chain);
        }
        let reached = |&intermediate: &Var| {
            Some((intermediate, direct(&conjuncts, intermediate, &known, &[])?))
        };
        let layer: Vec<(Var, Guard)> = waiting.iter().filter_map(reached).collect();
        if layer.is_empty() {
            return None;
        }
        known.extend(layer.iter().map(|entry| entry.0));
        waiting.retain(|intermediate| !known.contains(intermediate));
        intermediates.extend(layer);
    }
}

/// The best guard among the conjuncts: an equality, all the lists, or the shortest of the others.
fn direct(conjuncts: &[Formula], y: Var, bound: &[Var], inner: &[Var]) -> Option<Guard> {
    let (mut lists, mut others) = (Vec::new(), Vec::new());
    let other_end =
        |a: Var, b: Var| Some(if a == y { b } else { a }).filter(|end| bound.contains(end));
    for conjunct in conjuncts.iter().filter(|conjunct| conjunct.mentions(y)) {
        match conjunct.node() {
            Node::Atom(view, variables) => {
                let to = variables.iter().position(|&v| v == y)?;
                for (from, &owner) in
                    variables.iter().enumerate().filter(|(_, v)| bound.contains(v))
                {
                    lists.push(List {
                        atom: conjunct.clone(),
                        view: Rc::clone(view),
                        owner,
                        from,
                        to,
                    });
                }
            }
            &Node::Equal(a, b) => others.extend(other_end(a, b).map(Guard::Equal)),
            Node::Within(metric, a, b, radius) => {
                others.extend(
                    other_end(*a, *b).map(|end| Guard::Ball(Rc::clone(metric), end, *radius)),
                );
            }
            Node::Or(operands) => {
                let each = operands.iter().map(|operand| guard(operand, y, bound, inner));
                others.extend(each.collect::<Option<_>>().map(Guard::union));
            }
            _ => {}
        }
    }
    lists.sort_by_key(|list| bound.iter().position(|&v| v == list.owner));
    let lists = (!lists.is_empty()).then_some(Guard::Lists(lists));
    lists.into_iter().chain(others).min_by_key(Guard::length)
}

impl Guard {
    /// The union, flat and without repeats.
    pub fn union(guards: Vec<Self>) -> Self {
        let mut flat = Vec::new();
        for guard in guards {
            let parts = if let Self::Union(parts) = guard { parts } else { vec![guard] };
            for part in parts {
                if !flat.contains(&part) {
                    flat.push(part);
                }
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Self::Union(flat) }
    }

    fn uses(&self, variable: Var) -> bool {
        match self {
            Self::Equal(owner) | Self::Ball(_, owner, _) => *owner == variable,
            Self::Lists(lists) => lists.iter().any(|list| list.owner == variable),
            Self::Union(guards) => guards.iter().any(|guard| guard.uses(variable)),
            Self::Via(_, steps, ..) => steps.iter().any(|guard| guard.uses(variable)),
        }
    }

    /// Balls whose union holds the guard's set.
    pub fn near(&self) -> Balls {
        let mut balls = Balls::default();
        match self {
            Self::Equal(owner) => balls.widen(*owner, 0),
            Self::Lists(lists) => balls.widen(lists[0].owner, 1),
            Self::Ball(_, centre, radius) => balls.widen(*centre, *radius),
            Self::Union(guards) => guards.iter().for_each(|guard| balls.add(&guard.near(), 0)),
            Self::Via(intermediate, steps, ..) => {
                balls = steps[1].near();
                if let Some(radius) = balls.0.remove(intermediate) {
                    balls.add(&steps[0].near(), radius);
                }
            }
        }
        balls
    }

    /// The sum of those balls' radii: a measure of the set's size.
    pub fn length(&self) -> u64 {
        self.near().values().map(|&radius| u64::from(radius)).sum()
    }

    /// How far out the set can lie, given how far out the bound variables can.
    pub fn reach(&self, offset: &dyn Fn(Var) -> i64) -> i64 {
        match self {
            Self::Equal(owner) => offset(*owner),
            Self::Lists(lists) => {
                lists.iter().map(|list| offset(list.owner) + 1).min().unwrap_or(0)
            }
            Self::Ball(_, centre, radius) => offset(*centre) + i64::from(*radius),
            Self::Union(guards) => {
                guards.iter().map(|guard| guard.reach(offset)).max().unwrap_or(0)
            }
            Self::Via(intermediate, steps, ..) => {
                let first = steps[0].reach(offset);
                steps[1].reach(&|v| if v == *intermediate { first } else { offset(v) })
            }
        }
    }
}

impl Balls {
    /// `body`, and that `z` lies in the balls. That is left out if `body` implies it.
    pub fn restrict(&self, metric: &Metric, z: Var, body: Formula) -> Formula {
        let centres: Vec<Var> = self.keys().copied().collect();
        let inside = |guard: Guard| guard.reach(&|v| -i64::from(self[&v])) <= 0;
        if guard(&body, z, &centres, &[]).is_some_and(inside) {
            return body;
        }
        let near = self.iter().map(|(&centre, &radius)| Formula::within(metric, centre, z, radius));
        Formula::and([Formula::or(near), body])
    }
}
