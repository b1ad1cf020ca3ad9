//! Tests a list's length before looping over it: a variable that is joined to several different
//! others needs that many neighbours.

use std::rc::Rc;

use fo_check_plan::View;

use crate::logic::{Formula, Node, Var};

/// The owner needs `count` neighbours, or does if the relation is symmetric and has no loops.
pub(super) struct Degree {
    pub view: Rc<View>,
    pub backward: bool,
    pub count: usize,
    pub if_simple: bool,
}

/// What the formula's block demands of `owner`, if that is `least` neighbours or more.
pub(super) fn degrees(formula: &Formula, owner: Var, least: usize) -> Vec<Degree> {
    let (_, conjuncts) = formula.block(&mut |count, _| count == 1);
    let edges = conjuncts.iter().filter_map(|conjunct| match conjunct.node() {
        Node::Atom(view, ends) if view.arity == 2 => Some((view, [ends[0], ends[1]])),
        _ => None,
    });
    let edges: Vec<_> = edges.collect();
    let views = indexmap::IndexSet::<_>::from_iter(edges.iter().map(|edge| edge.0));
    let mut found: Vec<Degree> = Vec::new();
    for view in views {
        let leads = |a: Var, b: Var| edges.contains(&(view, [a, b]));
        let mut most = least - 1;
        for (backward, if_simple) in [(false, false), (true, false), (false, true)] {
            let joined = |a: Var, b: Var| if_simple && (leads(a, b) || leads(b, a));
            let differ = |a: Var, b: Var| {
                joined(a, b) || conjuncts.contains(&Formula::equal(a, b).negated())
            };
            let mut neighbours: Vec<Var> = Vec::new();
            for v in edges.iter().flat_map(|edge| edge.1) {
                let is_neighbour =
                    joined(owner, v) || if backward { leads(v, owner) } else { leads(owner, v) };
                if is_neighbour && neighbours.iter().all(|&other| other != v && differ(other, v)) {
                    neighbours.push(v);
                }
            }
            if neighbours.len() > most {
                most = neighbours.len();
                found.push(Degree { view: Rc::clone(view), backward, count: most, if_simple });
            }
        }
    }
    found
}
