//! Other spellings of a conjunct, in which a join index can take it.

use crate::logic::{Formula, JoinPredicate, Node, Order, Term, Test, Var, join_predicate};
use crate::syntax::Function;

/// `abs(t) < c` as two orders on `t`, if `t` ties the new variables to others.
pub fn as_window(conjunct: &Formula, new: &[Var]) -> Option<Formula> {
    let (atom, holds) = conjunct.signed();
    let Node::Test(Test::Compare(a, order @ (Order::Less | Order::AtMost), b)) = atom.node() else {
        return None;
    };
    let is_abs = |term: &Term| matches!(term, Term::Apply(Function::Abs, _));
    let (size, order, limit) = if is_abs(a) { (a, *order, b) } else { (b, order.reversed(), a) };
    let inner = size.arguments().first().filter(|_| is_abs(size))?;
    let limit = limit.clone().bounded();
    let above = Formula::compare(inner.clone(), order, Term::apply(Function::Num, [limit.clone()]));
    let negative = Term::apply(Function::Subtract, [Term::Literal("0".into()), limit]);
    let below = Formula::compare(inner.clone(), order.reversed(), negative);
    matches!(
        (join_predicate(conjunct, new, &[]), join_predicate(&above, new, &[])),
        (JoinPredicate::Other, JoinPredicate::Compared { .. })
    )
    .then(|| Formula::connect(is_abs(a), [above, below]).with_sign(holds))
}

/// `!(metres(…) > c)` holds of places that are near, and of those that have no distance.
pub(super) fn as_nearness(conjunct: &Formula, new: &[Var]) -> Option<Formula> {
    let (Node::Test(Test::Compare(limit, order @ (Order::Less | Order::AtMost), distance)), false) =
        (conjunct.signed().0.node(), conjunct.signed().1)
    else {
        return None;
    };
    let near = Formula::compare(
        distance.clone(),
        if *order == Order::Less { Order::AtMost } else { Order::Less },
        limit.clone(),
    );
    let JoinPredicate::Near { inner, outer, .. } = join_predicate(&near, new, &[]) else {
        return None;
    };
    let is_number = |term: Term| Formula::compare(term.clone(), Order::Equal, term);
    let is_place = |[lat, lon]: [Term; 2]| {
        is_number(Term::apply(Function::Metres, [lat.clone(), lon.clone(), lat, lon]))
    };
    let has_limit = is_number(Term::apply(Function::Num, [limit.clone().bounded()]));
    Some(Formula::or([
        is_place(inner).negated(),
        is_place(outer).negated(),
        has_limit.negated(),
        near,
    ]))
}

/// Whether a conjunct says that two rows differ, and another one cannot hold of one row twice.
pub(super) fn is_implied(conjunct: &Formula, all: &[Formula]) -> bool {
    let (&Node::Equal(a, b), false) = (conjunct.signed().0.node(), conjunct.signed().1) else {
        return false;
    };
    all.iter().any(|other| {
        let (same, holds) =
            (other.signed().0.with_variables(&|it| if it == b { a } else { it }), other.signed().1);
        match (same.node(), holds) {
            (Node::Test(Test::Compare(left, Order::Less, right)), true) => left == right,
            (Node::Test(Test::SameText(left @ Term::Cell(..), right)), false) => left == right,
            _ => false,
        }
    })
}
