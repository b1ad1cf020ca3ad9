//! Other spellings of a conjunct, in which a join index can take it.

use fo_check_plan::Reducer;

use super::openings::is_atom;
use crate::logic::{
    Formula, JoinPredicate, Node, Order, Term, Test, Var, is_generator, join_predicate,
};
use crate::normalise::{Derived, Store};
use crate::rewrites;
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

/// The formula with `reach` both ways as an equality of strong components. That alone would also hold of one element
/// that is on no cycle.
pub(super) fn with_round_trips(store: &Store, formula: &Formula) -> Formula {
    let Some(conjunction) = formula.connective().filter(|_| store.is_on(rewrites::ROUND_TRIPS))
    else {
        return formula.clone();
    };
    formula.map(|operand| match (operand.signed().0.node(), operand.signed().1) {
        (Node::Test(Test::Reach(steps, arguments, [a, b])), holds)
            if holds == conjunction && arguments.is_empty() && a != b =>
        {
            let reach =
                |ends| Formula::test(Test::Reach(*steps, Vec::new(), ends)).with_sign(holds);
            let [a, b] = [*a, *b].map(|end| (end, Term::Strong(*steps, end)));
            match formula.operands().contains(&reach([b.0, a.0])) {
                true if a.0 < b.0 => Formula::compare(a.1, Order::Equal, b.1).with_sign(holds),
                true => reach([a.0; 2]),
                false => operand.clone(),
            }
        }
        _ => with_round_trips(store, operand),
    })
}

/// `exists m. a.t < m.t & m.t < b.t` as `a.t < max{m.t for m: m.t < b.t}`, for a new `a`. The second order
/// keeps all those values to one kind, so they have a greatest.
pub(super) fn as_extreme(
    store: &mut Store,
    conjunct: &Formula,
    all: &[Formula],
    new: &[Var],
) -> Option<Formula> {
    let ((&Node::Exists(1, m, ref body), holds), true) =
        ((conjunct.signed().0.node(), conjunct.signed().1), store.is_on(rewrites::BETWEEN))
    else {
        return None;
    };
    // A position must stay beside its bound.
    let body =
        (!m.is_position()).then(|| body.map_conjuncts(|it| with_outer_keys(it, all, new)))?;
    let (tied, rest): (Vec<_>, Vec<_>) =
        body.conjuncts().iter().cloned().partition(|it| new.iter().any(|&new| it.mentions(new)));
    let order_of = |it: &Formula| match join_predicate(it, &[m], &[]) {
        JoinPredicate::Compared { inner, order, outer, holds: true, is_moved: false }
            if order != Order::Equal =>
        {
            Some((inner.term, order, outer.term))
        }
        // Rows are in a total order.
        JoinPredicate::Compared { inner, order, outer, holds: false, .. }
            if order != Order::Equal
                && matches!((&inner.term, &outer.term), (Term::Place(_), Term::Place(_))) =>
        {
            let opposite =
                [Order::AtLeast, Order::Greater, Order::Equal, Order::Less, Order::AtMost]
                    [order as usize];
            Some((inner.term, opposite, outer.term))
        }
        _ => None,
    };
    let [tied] = &tied[..] else { return None };
    let (term, order, other) = order_of(tied)?;
    let has_one_kind =
        matches!(term, Term::Place(_)) || rest.iter().filter_map(order_of).any(|it| it.0 == term);
    let reducer =
        if matches!(order, Order::Less | Order::AtMost) { Reducer::Min } else { Reducer::Max };
    has_one_kind.then(|| {
        let text = format!("the nearest {}", store.name(m));
        let derived = Derived {
            reducer: Some(reducer),
            is_part: false,
            term: Some(term),
            variables: vec![m],
            body: Formula::and(rest),
        };
        Formula::compare(store.aggregate(derived, &text), order, other).with_sign(holds)
    })
}

/// An equality, with an outer term in place of a term of the new variables that one of `all` makes equal to it.
fn with_outer_keys(equality: &Formula, all: &[Formula], new: &[Var]) -> Formula {
    let key_of = |it: &Formula| match join_predicate(it, new, &[]) {
        JoinPredicate::Compared {
            inner,
            order: Order::Equal,
            outer,
            holds: true,
            is_moved: false,
        } => Some((inner, outer.term)),
        _ => None,
    };
    let Some((inner, own)) = key_of(equality) else { return equality.clone() };
    match (all.iter().filter_map(key_of).find(|it| it.0 == inner), equality.node()) {
        (Some((_, outer)), Node::Test(Test::SameText(..))) => {
            Formula::test(Test::SameText(own, outer))
        }
        (Some((_, outer)), Node::Test(_)) => Formula::compare(own, Order::Equal, outer),
        _ => equality.clone(),
    }
}

/// A count that is only asked whether it is 0, as a quantifier.
pub(super) fn as_quantifier(store: &mut Store, conjunct: &Formula) -> Option<Formula> {
    let Node::Test(Test::Compare(a, order, b)) = conjunct.signed().0.node() else { return None };
    let (count, order, number) =
        if matches!(a, Term::Literal(_)) { (b, order.reversed(), a) } else { (a, *order, b) };
    let (Term::Aggregate(stored, arguments, _), Term::Literal(number)) = (count, number) else {
        return None;
    };
    let has_some = match (order, &**number) {
        (Order::Equal | Order::AtMost, "0") | (Order::Less, "1") => false,
        (Order::Greater, "0") | (Order::AtLeast, "1") => true,
        _ => return None,
    };
    let is_count =
        store.derived(*stored).0.reducer == Some(Reducer::Count) && store.is_on(rewrites::COUNTS);
    let Derived { variables, body, .. } =
        (is_count && arguments.len() > 1).then(|| store.instance(*stored, arguments))?;
    Some(store.exists(&variables, &body).with_sign(has_some == conjunct.signed().1))
}

/// A comparison of an aggregate whose body joins `new` to another variable, as two cases that exclude each other:
/// the body holds of something, and so guards `new`, or the aggregate is over nothing.
pub(super) fn by_emptiness(
    store: &mut Store,
    conjunct: &Formula,
    new: Var,
) -> Option<[Formula; 2]> {
    let (Node::Test(Test::Compare(a, order, b)), holds) =
        (conjunct.signed().0.node(), conjunct.signed().1)
    else {
        return None;
    };
    [a, b].into_iter().flat_map(Term::leaves).find_map(|leaf| {
        let Term::Aggregate(stored, arguments, _) = leaf else { return None };
        let Derived { reducer, variables, body, .. } = (arguments.len() > 1
            && arguments.contains(&new))
        .then(|| store.instance(*stored, arguments))?;
        let some = store.exists(&variables, &body);
        some.conjuncts().iter().find(|it| {
            it.mentions(new) && (is_generator(it) || is_atom(it) && it.free().len() > 1)
        })?;
        let nothing = Term::Literal(
            if matches!(reducer, Some(Reducer::Count | Reducer::Sum)) { "0" } else { "" }.into(),
        );
        let [a, b] = [a, b].map(|side| side.with_leaf(leaf, &nothing));
        let otherwise = Formula::compare(a, *order, b).with_sign(holds);
        Some([
            Formula::and([some.clone(), conjunct.clone()]),
            Formula::and([otherwise, some.negated()]),
        ])
    })
}
