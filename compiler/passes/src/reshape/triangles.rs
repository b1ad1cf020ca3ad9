//! The triangle inequality. If `y` is next to `x` and `z` is next to `y`, then `dist(x,z) <= 2` needs no
//! test, and a search for a `z` that is further away needs no loop.

use fo_check_plan::{Link, Pattern};

use crate::logic::{Formula, Metric, Node, Var};

/// The formula without the distances that the conjuncts around them decide.
pub fn without_known_distances(formula: &Formula) -> Formula {
    given(formula, &[])
}

fn given(formula: &Formula, facts: &[Formula]) -> Formula {
    match formula.node() {
        Node::Within(metric, a, b, radius) => match longest(facts, metric, *a, *b) {
            Some(most) if most <= u64::from(*radius) => Formula::truth(true),
            _ => formula.clone(),
        },
        // Each conjunct may rely on those before it as they have become, and on those after it as they are.
        Node::And(operands) => {
            let mut operands = operands.clone();
            for at in 0..operands.len() {
                let known = [facts, &operands[..at], &operands[at + 1..]].concat();
                operands[at] = given(&operands[at], &known);
            }
            Formula::and(operands)
        }
        _ => formula.map(|operand| given(operand, facts)),
    }
}

/// For `exists y. body`: the distances between outer variables that it needs, since `y` is to be near one
/// of them and far from another. Each is a [`Node::Within`] or an equation that must not hold.
pub fn too_near(y: Var, body: &Formula, outer: &[Var]) -> Vec<Formula> {
    let mut found = Vec::new();
    for conjunct in body.conjuncts().iter().filter(|it| it.mentions(y)) {
        if let &Node::Within(ref metric, a, b, radius) = conjunct.negated().node() {
            let far = if a == y { b } else { a };
            for &near in outer.iter().filter(|&&it| it != far) {
                let spare = longest(body.conjuncts(), metric, y, near)
                    .and_then(|most| u64::from(radius).checked_sub(most));
                found.extend(spare.map(|spare| Formula::within(metric, far, near, spare as u32)));
            }
        }
    }
    found
}

/// How far apart two variables can be, if all these formulas hold.
fn longest(facts: &[Formula], metric: &Metric, from: Var, to: Var) -> Option<u64> {
    let (mut done, mut waiting) = (Vec::new(), vec![(0, from)]);
    while let Some((distance, next)) = waiting.pop() {
        if next == to {
            return Some(distance);
        }
        done.push(next);
        for fact in facts.iter().filter(|fact| fact.mentions(next)) {
            let others = fact.free().iter().filter(|it| !done.contains(it));
            waiting.extend(
                others.filter_map(|&it| Some((distance + step(fact, metric, next, it)?, it))),
            );
        }
        waiting.retain(|it| !done.contains(&it.1));
        waiting.sort_unstable_by(|a, b| b.cmp(a));
    }
    None
}

/// The same for one formula.
fn step(fact: &Formula, metric: &Metric, a: Var, b: Var) -> Option<u64> {
    let is_all = metric.contains(&Link::All);
    let reads = |it: &Pattern| {
        it.derived.is_none() && (is_all || metric.contains(&Link::relation(&it.relation)))
    };
    let has = |link: &Link| match link {
        _ if metric.contains(link) => true,
        Link::View(view) => view.patterns.iter().all(reads),
        _ => is_all,
    };
    match fact.node() {
        _ if !fact.mentions(a) || !fact.mentions(b) => None,
        Node::Equal(..) => Some(0),
        Node::Atom(view, _) => has(&Link::View((**view).clone())).then_some(1),
        Node::Within(own, .., radius) => own.iter().all(has).then_some(u64::from(*radius)),
        Node::And(operands) => longest(operands, metric, a, b),
        Node::Or(operands) => {
            operands.iter().try_fold(0, |most, it| Some(step(it, metric, a, b)?.max(most)))
        }
        Node::Exists(_, _, body) => step(body, metric, a, b),
        _ => None,
    }
}
