//! Breaks a block's symmetries, so that loops find each solution once.
//!
//! Among the solutions that a permutation of the block's variables turns into one another, the
//! lexicographically least has `a <= b` whenever some such permutation fixes the variables before
//! `a` and takes `a` to `b`. Many blocks are symmetric only if their relations are, which is
//! known at run time. Only guarded variables are ordered: a core may hold one solution and not its
//! mirror image.

use std::cell::Cell;
use std::rc::Rc;

use fo_check_plan::View;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::locality::Ranges;
use crate::logic::{Formula, Node, Var};

/// The conjuncts that may be tried in the search for one permutation, and for all those of one block.
const TRIES: usize = 10_000;
const ALL_TRIES: usize = 30_000;

/// A variable need not be less than `after`, if all these relations are symmetric.
#[derive(Clone)]
pub(super) struct Order {
    pub after: Var,
    /// Whether the two must differ.
    pub strict: bool,
    /// A relation that must hold between the two.
    pub joined_by: Option<Rc<View>>,
    pub symmetric: Vec<Rc<View>>,
}

impl Order {
    /// That `later` need not be less than `after`, in a block with these conjuncts.
    pub fn of(after: Var, later: Var, conjuncts: &[Formula]) -> Self {
        let equal = Formula::equal(after, later);
        let joined_by = conjuncts.iter().find_map(|conjunct| match conjunct.node() {
            Node::Atom(view, _) if conjunct.free() == equal.free() => Some(Rc::clone(view)),
            _ => None,
        });
        let strict = conjuncts.contains(&equal.negated());
        Self { after, strict, joined_by: joined_by.filter(|_| !strict), symmetric: Vec::new() }
    }
}

/// Adds the orders for every block in the formula, under the variable that they constrain.
pub(super) fn orders(formula: &Formula, ranges: &Ranges, found: &mut FxHashMap<Var, Order>) {
    let Node::Exists(1, ..) = formula.node() else {
        return formula.operands().iter().for_each(|operand| orders(operand, ranges, found));
    };
    let (variables, conjuncts) = formula.block(&mut |count, _| count == 1);
    conjuncts.iter().for_each(|conjunct| orders(conjunct, ranges, found));
    let mut views = indexmap::IndexSet::new();
    binary_views(formula, &mut views);
    let groups = [false, true].map(|undirected| Group::new(&variables, &conjuncts, undirected));
    for (j, &b) in variables.iter().enumerate() {
        let guarded =
            |&i: &usize| ranges[variables[i]].guard.is_some() && ranges[b].guard.is_some();
        // The nearest variable is enough: it is itself ordered after the earlier ones.
        let order = (0..j).rev().take_while(guarded).find_map(|i| {
            let encloses = encloses(formula, variables[i], b);
            let group = groups.iter().find(|group| encloses && group.moves(i, j) == Some(true))?;
            let symmetric =
                if group.undirected { views.iter().cloned().collect() } else { Vec::new() };
            Some(Order { symmetric, ..Order::of(variables[i], b, &conjuncts) })
        });
        found.extend(order.map(|order| (b, order)));
    }
}

/// Whether swapping the two variables leaves the conjuncts as they are.
pub(super) fn interchangeable(conjuncts: &[Formula], a: Var, b: Var) -> bool {
    let whole = Formula::and(conjuncts.iter().cloned());
    whole.canonical(&[], false) == whole.canonical(&[(a, b), (b, a)], false)
}

pub(super) fn encloses(formula: &Formula, outer: Var, inner: Var) -> bool {
    match formula.node() {
        Node::Exists(_, v, body) if *v == outer => {
            body.block(&mut |count, _| count == 1).0.contains(&inner)
        }
        _ => formula.operands().iter().any(|operand| encloses(operand, outer, inner)),
    }
}

pub(super) fn binary_views(formula: &Formula, views: &mut indexmap::IndexSet<Rc<View>>) {
    match formula.node() {
        Node::Atom(view, _) if view.arity == 2 => _ = views.insert(Rc::clone(view)),
        _ => formula.operands().iter().for_each(|operand| binary_views(operand, views)),
    }
}

/// The permutations of a block's variables that keep its conjuncts.
pub(super) struct Group<'a> {
    variables: &'a [Var],
    /// For each variable, the conjuncts in which it is the last of the block.
    ending: Vec<Vec<&'a Formula>>,
    all: FxHashSet<Formula>,
    undirected: bool,
    tries: Cell<usize>,
}

impl<'a> Group<'a> {
    pub fn new(variables: &'a [Var], conjuncts: &'a [Formula], undirected: bool) -> Self {
        let mut ending = vec![Vec::new(); variables.len()];
        for conjunct in conjuncts {
            if let Some(last) = variables.iter().rposition(|&v| conjunct.mentions(v)) {
                ending[last].push(conjunct);
            }
        }
        let all = conjuncts.iter().map(|conjunct| conjunct.canonical(&[], undirected)).collect();
        Self { variables, ending, all, undirected, tries: Cell::new(ALL_TRIES) }
    }

    /// Whether some permutation fixes the variables before the `i`-th and takes it to the `j`-th.
    /// Nothing, if the search was cut off.
    pub fn moves(&self, i: usize, j: usize) -> Option<bool> {
        let mut images: Vec<_> = self.variables[..i].iter().map(|&v| (v, v)).collect();
        let granted = self.tries.get().min(TRIES);
        let mut tries = granted;
        let is_found = tries > 0 && self.extends(&mut images, self.variables[j], &mut tries);
        self.tries.update(|left| left - (granted - tries));
        (tries > 0).then_some(is_found)
    }

    fn extends(&self, images: &mut Vec<(Var, Var)>, image: Var, tries: &mut usize) -> bool {
        let index = images.len();
        images.push((self.variables[index], image));
        let kept = self.ending[index].iter().all(|conjunct| {
            *tries = tries.saturating_sub(conjunct.size());
            *tries > 0 && self.all.contains(&conjunct.canonical(images, self.undirected))
        });
        *tries = tries.saturating_sub(1);
        let mut leads_on = |&next: &Var| {
            images.iter().all(|e| e.1 != next) && *tries > 0 && self.extends(images, next, tries)
        };
        let is_last = index + 1 == self.variables.len();
        let complete = kept && (is_last || self.variables.iter().any(&mut leads_on));
        images.pop();
        complete
    }
}
