//! A count that leaves out some variables, as the whole count less those.
//!
//! There are `c` values other than `x` exactly if there are `c + 1`, or there are `c` and `x` is none of
//! them. If only the inequality mentions `x`, those counts can be stages, which one pass computes.

use crate::logic::{Formula, Node, Var};
use crate::normalise::Store;

/// Each exception doubles the formula.
const EXCEPTIONS: usize = 3;

pub(super) fn counted(store: &mut Store, formula: &Formula) -> Formula {
    let formula = formula.map(|operand| counted(store, operand));
    let &Node::Exists(count, z, ref body) = formula.node() else { return formula };
    let excepted = |conjunct: &Formula| match (conjunct.signed().0.node(), conjunct.signed().1) {
        (&Node::Equal(a, b), false) if a == z || b == z => Some(if a == z { b } else { a }),
        _ => None,
    };
    let plain = Formula::and(body.conjuncts().iter().filter(|it| excepted(it).is_none()).cloned());
    let is_apart = |conjunct: &Formula| excepted(conjunct).filter(|&other| !plain.mentions(other));
    let others = Vec::from_iter(body.conjuncts().iter().filter_map(is_apart));
    let rest = Formula::and(body.conjuncts().iter().filter(|it| is_apart(it).is_none()).cloned());
    let parameters = rest.free().iter().filter(|&&it| it != z).count();
    if others.is_empty()
        || others.len() > EXCEPTIONS
        || parameters != 1
        || rest.size() > 32
        || count > u32::MAX / 2
    {
        return formula;
    }
    without(store, count, z, &rest, &others)
}

/// `exists>=count z. body`, where `z` is none of `others`.
fn without(store: &mut Store, count: u32, z: Var, body: &Formula, others: &[Var]) -> Formula {
    let [earlier @ .., last] = others else { return store.at_least(count, z, body) };
    let new = earlier.iter().map(|&other| Formula::equal(other, *last).negated());
    let is_counted = Formula::and(new.chain([store.rebuilt(body, &[(z, *last)])]));
    let [enough, spare] = [count, count + 1].map(|count| without(store, count, z, body, earlier));
    Formula::or([spare, Formula::and([enough, is_counted.negated()])])
}
