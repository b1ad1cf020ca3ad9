//! Conditions on one variable that a block implies, and that passes over the data can decide.
//!
//! If `x` and `y` have two neighbours between them, each has at most two. If `x` lies on a cycle whose next
//! element is a depot, it is next to a depot.

use crate::logic::{Formula, Node, Var};
use crate::normalise::Store;
use crate::rewrites;

/// A condition on `x` alone that the stage's formula implies; `true` if there is none.
pub fn necessary(store: &mut Store, formula: &Formula, x: Var) -> Formula {
    if !store.is_on(rewrites::NECESSARY) {
        return Formula::truth(true);
    }
    let (_, conjuncts) = formula.block(&mut |_, _| true);
    let needed = around(store, &conjuncts, x, &mut vec![x]);
    if store.contains(&needed, &formula.key()) { Formula::truth(true) } else { needed }
}

/// The block, with what its counts imply of each of its variables alone.
pub(super) fn strengthened(store: &mut Store, formula: &Formula) -> Formula {
    let (variables, conjuncts) = formula.block(&mut |count, _| count == 1);
    let each = variables.iter().map(|&it| own(store, &conjuncts, it, false));
    let added = Formula::and(each.collect::<Vec<_>>());
    if added.is(true) {
        return formula.clone();
    }
    store.exists(&variables, &Formula::and(conjuncts.into_iter().chain([added])))
}

/// What a variable needs of itself, and along a tree of ties to variables that are not yet `seen`.
fn around(store: &mut Store, conjuncts: &[Formula], x: Var, seen: &mut Vec<Var>) -> Formula {
    let mut needs = vec![own(store, conjuncts, x, seen.len() == 1)];
    needs.extend(conjuncts.iter().filter(|it| it.free() == [x] && it.rank() == 0).cloned());
    let mut children = Vec::new();
    for join_predicate in conjuncts.iter().filter(|it| is_join_predicate(it) && it.mentions(x)) {
        let other = join_predicate.free()[usize::from(join_predicate.free()[0] == x)];
        if !seen.contains(&other) {
            seen.push(other);
            children.push((other, join_predicate));
        }
    }
    for (other, join_predicate) in children {
        let further = around(store, conjuncts, other, seen);
        if !further.is(true) {
            needs.push(store.exists(&[other], &Formula::and([join_predicate.clone(), further])));
        }
    }
    Formula::and(needs)
}

fn is_join_predicate(formula: &Formula) -> bool {
    matches!(formula.node(), Node::Atom(..) | Node::Within(..)) && formula.free().len() == 2
}

/// What the quantified conjuncts about several variables imply of one.
fn own(store: &mut Store, conjuncts: &[Formula], x: Var, projects: bool) -> Formula {
    let shared =
        conjuncts.iter().filter(|it| it.rank() > 0 && it.free().len() > 1 && it.mentions(x));
    let mut bound = Bound { store, kept: vec![x], projects };
    Formula::and(Vec::from_iter(shared.map(|it| bound.of(it, true))))
}

struct Bound<'s> {
    store: &'s mut Store,
    kept: Vec<Var>,
    /// Whether an atom with other variables still says that its kept one is in some tuple.
    projects: bool,
}

impl Bound<'_> {
    /// A formula about the kept variables that this one implies, or if not `weaker` that implies it. Each
    /// of its quantifiers has a single tie, and so takes one pass.
    fn of(&mut self, formula: &Formula, weaker: bool) -> Formula {
        let (kept, gone): (Vec<Var>, Vec<Var>) =
            formula.free().iter().partition(|it| self.kept.contains(it));
        match formula.node() {
            Node::Not(inner) => self.of(inner, !weaker).negated(),
            Node::And(_) | Node::Or(_) => formula.map(|operand| self.of(operand, weaker)),
            &Node::Exists(count, z, ref body) if !kept.is_empty() => {
                self.kept.push(z);
                let body = self.of(body, weaker);
                self.kept.pop();
                let tied = Vec::from_iter(
                    body.conjuncts().iter().filter(|it| it.free().iter().any(|&it| it != z)),
                );
                match tied[..] {
                    _ if body.is(false) => body,
                    [join_predicate]
                        if is_join_predicate(join_predicate)
                            && join_predicate.mentions(z)
                            && count <= 16 =>
                    {
                        self.store.at_least(count, z, &body)
                    }
                    _ => Formula::truth(weaker),
                }
            }
            _ if gone.is_empty() && formula.rank() == 0 => formula.clone(),
            Node::Atom(..) if weaker && self.projects && kept.len() == 1 => {
                self.store.exists(&gone, formula)
            }
            _ => Formula::truth(weaker),
        }
    }
}
