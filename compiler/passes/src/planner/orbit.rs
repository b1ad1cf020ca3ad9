//! A stage whose symmetries move its own variable.
//!
//! The variables that they move it to are its *orbit*. Each match can be turned so that the stage's variable
//! has the least value in the orbit, and every value in the orbit satisfies the stage. So loops need only
//! find those matches, and report their values.

use std::rc::Rc;

use fo_check_plan::Body;
use fo_check_plan::View;
use fo_check_plan::loops;
use fo_check_plan::operators::Orbits;

use super::Planner;
use super::loops::Nest;
use super::symmetry::{Group, Order, binary_views, encloses};
use crate::locality::Ranges;
use crate::logic::{Formula, Guard, Node, Var};
use crate::rewrites;

/// A larger block has too many permutations to search, and too many matches to list.
const VARIABLES: usize = 8;

impl Planner {
    /// The operator for a local stage without cores, if it has an orbit.
    pub(super) fn orbits(&mut self, formula: &Formula, x: Var, ranges: &Ranges) -> Option<Orbits> {
        let (block, conjuncts) = formula.block(&mut |count, _| count == 1);
        if !matches!(formula.node(), Node::Exists(1, ..))
            || block.len() > VARIABLES
            || !self.is_on(rewrites::ORBITS)
        {
            return None;
        }
        let (orbit, symmetric) = orbit(formula, &[&[x], &block[..]].concat(), &conjuncts)?;
        // A report needs all the orbit in scope, and the loops around it must miss no value.
        let last = *orbit.last().filter(|_| orbit.len() > 2)?;
        let is_around = |&&it: &&Var| it == last || encloses(formula, it, last);
        let is_listed = |&it: &Var| matches!(ranges[it].guard, Some(Guard::Lists(_)));
        if !orbit[1..].iter().all(|it| is_around(&it))
            || !block.iter().filter(is_around).all(is_listed)
        {
            return None;
        }
        let mut nest = Nest::new(self, ranges, &[], x);
        nest.orders.extend(orbit[1..].iter().map(|&it| (it, Order::of(x, it, &conjuncts))));
        nest.orbit = orbit;
        let test = nest.whole(formula);
        let symmetric = symmetric.iter().map(|view| nest.side(view, false).pairs).collect();
        Some(Orbits {
            sorted_by: None,
            symmetric,
            reads: nest.reads,
            code: Body::planned(loops::Nest { searches: nest.searches, test }),
        })
    }
}

/// The orbit of the first variable, outermost first, and the relations that must be symmetric for it.
fn orbit(
    formula: &Formula,
    variables: &[Var],
    conjuncts: &[Formula],
) -> Option<(Vec<Var>, Vec<Rc<View>>)> {
    let [directed, undirected] = [false, true].map(|undirected| {
        let (group, mut orbit) = (Group::new(variables, conjuncts, undirected), vec![variables[0]]);
        for (at, &variable) in variables.iter().enumerate().skip(1) {
            orbit.extend(group.moves(0, at)?.then_some(variable));
        }
        Some(orbit)
    });
    let (mut views, undirected) = (indexmap::IndexSet::new(), undirected?);
    if directed? != undirected {
        binary_views(formula, &mut views);
    }
    Some((undirected, Vec::from_iter(views)))
}
