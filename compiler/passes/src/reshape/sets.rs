//! Equal sets: `forall z. A(x,z) <-> B(y,z)` says that `x` and `y` are in one class.
//!
//! The spelling is gone by now, so the sets are found by meaning. Some negated quantifiers say that no
//! `z` is *bad*. With all that is about `y` false, what is left of that should be `A`, and the other way
//! round `B`. A truth table then shows whether being bad is just being in one of the two.

use indexmap::IndexMap;

use super::choices::simplified;
use crate::logic::{Formula, Node, Var, guard};
use crate::normalise::{Relation, Store, Tuples};

/// The most leaves in a truth table, and the most columns in a set's tuples.
const LEAVES: usize = 10;
const COLUMNS: usize = 4;

/// The formula, with classes in place of its equations between sets.
pub fn with_classes(store: &mut Store, formula: &Formula) -> Formula {
    let changed = replaced(store, formula);
    if changed == *formula { changed } else { store.rebuilt(&changed, &[]) }
}

fn replaced(store: &mut Store, formula: &Formula) -> Formula {
    // That two sets differ is found in its negation.
    let is_denied = matches!(formula.node(), Node::Not(_));
    if formula.connective() == Some(false)
        || matches!(formula.node(), Node::Exists(..)) && formula.free().len() == 2
    {
        if let Some(found) = among(store, formula.negated().conjuncts()) {
            return replaced(store, &found.negated());
        }
    } else if (is_denied || formula.connective().is_some())
        && let Some(found) = among(store, formula.conjuncts())
    {
        return replaced(store, &found);
    }
    formula.map(|operand| replaced(store, operand))
}

/// The conjunction, if a class can stand for some of its conjuncts.
fn among(store: &mut Store, conjuncts: &[Formula]) -> Option<Formula> {
    let mut groups = IndexMap::<_, Vec<(usize, Tuples)>>::new();
    for (at, conjunct) in conjuncts.iter().enumerate() {
        if let (Node::Not(inner), &[x, y]) = (conjunct.node(), conjunct.free())
            && let Some(bad) = bad(store, inner, [x, y])
        {
            groups.entry(([x, y], bad.head.len())).or_default().push((at, bad));
        }
    }
    for ((ends, _), group) in groups {
        let pairs = (0..group.len().min(8))
            .flat_map(|j| (0..=j).map(move |i| if i == j { vec![i] } else { vec![i, j] }));
        for chosen in pairs.chain((group.len() > 2).then(|| (0..group.len()).collect())) {
            let parts = Vec::from_iter(chosen.iter().map(|&at| &group[at].1));
            if let Some(same) = same_class(store, &parts, ends) {
                let is_left = |it: &(usize, &Formula)| chosen.iter().all(|&at| group[at].0 != it.0);
                let left = conjuncts.iter().enumerate().filter(is_left).map(|it| it.1.clone());
                return Some(Formula::and(left.chain([same])));
            }
        }
    }
    None
}

/// The tuples of which a block says that there is one. Its variables that only join are bound again.
fn bad(store: &mut Store, block: &Formula, ends: [Var; 2]) -> Option<Tuples> {
    let (variables, conjuncts) = block.block(&mut |count, _| count == 1);
    let compares = |it: &&Formula| {
        ends.iter().any(|&end| it.mentions(end))
            && matches!(it.node(), Node::Not(_) | Node::Or(_))
            && !matches!(it.signed().0.node(), Node::Equal(..))
    };
    let is_compared =
        |&it: &Var| conjuncts.iter().filter(compares).any(|conjunct| conjunct.mentions(it));
    let (head, hidden): (Vec<Var>, Vec<Var>) = variables.into_iter().partition(is_compared);
    let body = (1..=COLUMNS)
        .contains(&head.len())
        .then(|| store.exists(&hidden, &Formula::and(conjuncts)))?;
    Some(Tuples { head, body: spelt_out(store, &body) })
}

/// The formula with the stages that are Boolean combinations put in, one level deep.
fn spelt_out(store: &mut Store, formula: &Formula) -> Formula {
    match (formula.node(), store.opened(formula)) {
        (&Node::Stage(_, Some(argument)), body) if body.connective().is_some() => {
            store.refreshed(&body, &[(body.free()[0], argument)])
        }
        (Node::Exists(..), _) => formula.clone(),
        _ => formula.map(|operand| spelt_out(store, operand)),
    }
}

/// That the ends are in one class, if that is the same as that none of the parts has a tuple.
fn same_class(store: &mut Store, parts: &[&Tuples], [x, y]: [Var; 2]) -> Option<Formula> {
    let members = &parts[0].head;
    let [left, right] = orders(members).into_iter().find_map(|order| {
        let renamed = parts[1..].iter().map(|part| {
            store.refreshed(
                &part.body,
                &Vec::from_iter(part.head.iter().copied().zip(order.iter().copied())),
            )
        });
        sides(
            &Formula::or(renamed.chain([parts[0].body.clone()]).collect::<Vec<_>>()),
            members,
            [x, y],
        )
    })?;
    let (leader, is_same) = (store.variable("class"), left.key() == right.key());
    let own = Relation::Alike { sets: left, leading: right.clone() };
    let leading = Relation::Alike { sets: right.clone(), leading: right };
    let atoms = [(if is_same { "alike" } else { "like" }, own, x), ("alike", leading, y)];
    let atoms = atoms.map(|(name, relation, end)| store.related(name, relation, vec![end, leader]));
    Some(Formula::exists(1, leader, Formula::and(atoms)))
}

fn orders(variables: &[Var]) -> Vec<Vec<Var>> {
    let Some((&last, earlier)) = variables.split_last() else { return vec![Vec::new()] };
    let with_last = |order: Vec<Var>| {
        (0..=order.len()).rev().map(move |at| [&order[..at], &[last], &order[at..]].concat())
    };
    orders(earlier).into_iter().flat_map(with_last).collect()
}

/// The sets of the two ends, if `bad` holds of just the members that one of them lacks.
fn sides(bad: &Formula, members: &[Var], ends: [Var; 2]) -> Option<[Tuples; 2]> {
    let mut leaves = IndexMap::new();
    let bad = &bad.map_leaves(&mut |leaf| {
        leaves.entry(leaf.canonical(&[], false)).or_insert(leaf.clone()).clone()
    });
    let leaves = Vec::from_iter(leaves.into_values());
    if leaves.len() > LEAVES || leaves.iter().any(|leaf| ends.iter().all(|&end| leaf.mentions(end)))
    {
        return None;
    }
    let sides = [0, 1].map(|side| {
        let alone = |leaf: &Formula| {
            if leaf.mentions(ends[1 - side]) { Formula::truth(false) } else { leaf.clone() }
        };
        let body = simplified(&bad.map_leaves(&mut |leaf| alone(leaf)), &[]);
        Tuples { head: [members, &[ends[side]]].concat(), body }
    });
    let is_listed = |side: &Tuples| {
        members.iter().all(|&it| {
            let others = Vec::from_iter(members.iter().copied().filter(|&other| other != it));
            guard(&side.body, it, &side.head[members.len()..], &others).is_some()
        })
    };
    let agrees = |values: usize| {
        let value = |leaf: &Formula| {
            leaves.iter().position(|it| it == leaf).map(|at| values >> at & 1 == 1)
        };
        let holds = |formula: &Formula| {
            let known =
                formula.map_leaves(&mut |leaf| value(leaf).map_or(leaf.clone(), Formula::truth));
            [true, false].into_iter().find(|&value| known.is(value))
        };
        holds(&sides[0].body)
            .zip(holds(&sides[1].body))
            .is_some_and(|(a, b)| holds(bad) == Some(a != b))
    };
    (sides.iter().all(is_listed) && (0..1 << leaves.len()).all(agrees)).then_some(sides)
}
