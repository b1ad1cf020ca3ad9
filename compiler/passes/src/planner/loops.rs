//! A formula with ranges, as nested loops.

use fo_check_plan::kind::{Core, Graph};
use fo_check_plan::loops::{
    Equal, Floor, Level, List, Reads, Search, Searches, Shortcut, Side, Source,
};
use fo_check_plan::{self as form, Atom, Id, Variable, View};
use rustc_hash::FxHashMap;

use super::Planner;
use super::degree::{Degree, degrees};
use super::sources::with_classes;
use super::symmetry::{Order, orders};
use crate::locality::Ranges;
use crate::logic::{Formula, Guard, Metric, Node, Var, guard};
use crate::{reshape, rewrites};

/// The loops of one stage or listing, while they are being made.
pub(super) struct Nest<'n> {
    pub planner: &'n mut Planner,
    pub ranges: &'n Ranges,
    /// The steps of the ranges' cores.
    pub cores: &'n [Id<Core>],
    pub reads: Reads,
    pub searches: Searches,
    /// The variables in scope, outermost first.
    scope: Vec<(Var, Variable)>,
    /// Every loop variable read so far, with repeats.
    read: Vec<Variable>,

    pub orders: FxHashMap<Var, Order>,
    /// The variables whose values each match reports, outermost first; none in plain loops.
    pub orbit: Vec<Var>,
    /// Whether the loops being made are one of several copies.
    pub is_copy: bool,
}

impl<'n> Nest<'n> {
    pub fn new(
        planner: &'n mut Planner,
        ranges: &'n Ranges,
        cores: &'n [Id<Core>],
        x: Var,
    ) -> Self {
        let reads = Reads { cores: cores.into(), ..Reads::default() };
        let (searches, scope, read, orders, orbit, is_copy) = Default::default();
        let mut nest =
            Self { planner, ranges, cores, reads, searches, scope, read, orders, orbit, is_copy };
        nest.enter(x);
        nest
    }

    /// Gives the variable a loop variable, until it [leaves](Nest::leave) the scope.
    pub fn enter(&mut self, variable: Var) -> Variable {
        let number = self.searches.names.len() as Variable;
        self.scope.push((variable, number));
        self.searches.names.push(self.planner.name(variable));
        number
    }

    pub fn leave(&mut self) {
        self.scope.pop();
    }

    pub fn bound(&self) -> Vec<Var> {
        self.scope.iter().map(|entry| entry.0).collect()
    }

    pub fn variable(&mut self, variable: Var) -> Variable {
        let entry = self.scope.iter().rev().find(|entry| entry.0 == variable);
        let found = entry.expect("a formula's free variables are in scope").1;
        self.read.push(found);
        found
    }

    /// The test for a whole formula.
    pub fn whole(&mut self, formula: &Formula) -> form::Formula {
        if self.planner.is_on(rewrites::SYMMETRY) {
            orders(formula, self.ranges, &mut self.orders);
        }
        self.test(formula)
    }

    /// The loop over all values of a query's variable, which stays in scope.
    pub fn level(&mut self, y: Var, body: &Formula) -> Level {
        let source = self.source(y, body, false);
        let variable = self.enter(y);
        let test = self.whole(&self.unless_implied(body, self.ranges[y].guard.as_ref()));
        Level { variable, source: with_classes(source, self.core(y), variable, &test), test }
    }

    pub fn test(&mut self, formula: &Formula) -> form::Formula {
        match (formula.node(), formula.free()) {
            (Node::Truth(value), _) => form::Formula::connect(*value, []),
            (Node::Not(inner), _) => self.test(inner).negated(),
            (_, free @ ([] | [_])) if formula.rank() == 0 => {
                let set = listed(&mut self.reads.stages, self.planner.stage(formula));
                let innermost = self.scope[self.scope.len() - 1].0;
                Atom::In(set, self.variable(free.first().copied().unwrap_or(innermost))).into()
            }
            (Node::Test(_), _) => self.subquery(formula),
            (Node::Exists(_, y, _), _) if self.ranges.get(*y).is_none() => self.subquery(formula),
            (Node::Atom(view, variables), _) => {
                let row: Vec<Variable> = variables.iter().map(|&v| self.variable(v)).collect();
                match row[..] {
                    [a, b] => Atom::Pair(self.side(view, false).pairs, a, b).into(),
                    _ => Atom::Tuple(listed(&mut self.reads.tables, self.planner.table(view)), row)
                        .into(),
                }
            }
            (&Node::Equal(a, b), _) => Atom::Equal(self.variable(a), self.variable(b)).into(),
            (Node::Within(metric, a, b, radius), _) => {
                let (a, b) = (self.variable(*a), self.variable(*b));
                Atom::Near(self.ball(metric, a.min(b), *radius), a.min(b), a.max(b), *radius).into()
            }
            (Node::Exists(count, y, body), _) if self.reports(formula) => {
                self.search(formula, *count, *y, body)
            }
            (Node::Exists(count, y, body), _) => match self.subset(*count, *y, body) {
                Some(subset) => subset.negated(),
                None => self.search(formula, *count, *y, body),
            },
            _ => {
                let mut operands = formula.operands().to_vec();
                if self.planner.is_on(rewrites::CHEAPEST_FIRST) {
                    operands.sort_by_cached_key(cost);
                }
                // A report comes after all other tests.
                operands.sort_by_cached_key(|operand| self.reports(operand));
                let tests = Vec::from_iter(operands.iter().map(|operand| self.test(operand)));
                let conjunction = formula.connective() == Some(true);
                form::Formula::connect(conjunction, with_same(tests, conjunction))
            }
        }
    }

    fn subquery(&mut self, formula: &Formula) -> form::Formula {
        let subquery = listed(&mut self.reads.subqueries, self.planner.subquery(formula));
        Atom::Subquery(
            subquery,
            formula.free().iter().map(|&variable| self.variable(variable)).collect(),
        )
        .into()
    }

    /// Whether the formula's block binds the last variable of the orbit.
    fn reports(&self, formula: &Formula) -> bool {
        self.orbit
            .last()
            .is_some_and(|last| formula.block(&mut |count, _| count == 1).0.contains(last))
    }

    /// `exists z. A(x,z) & !B(y,z)` denies that one list is within another, which their lengths
    /// often settle.
    fn subset(&mut self, count: u32, z: Var, body: &Formula) -> Option<form::Formula> {
        let ([a, b], 1, true) = (body.conjuncts(), count, self.planner.is_on(rewrites::SUBSET))
        else {
            return None;
        };
        let (part, whole) = if a.signed().1 { (a, b) } else { (b, a) };
        let as_list = |atom: &Formula| match guard(atom, z, &self.bound(), &[])? {
            Guard::Lists(mut lists) if matches!(atom.node(), Node::Atom(v, _) if v.arity == 2) => {
                lists.pop()
            }
            _ => None,
        };
        let (part, whole) = (as_list(part)?, as_list(&whole.negated())?);
        Some(Shortcut::Subset(self.list(&part), self.list(&whole)).into())
    }

    /// A loop for `exists>=count y. body`. `source` gives its values, and what is left to test.
    pub fn counted(
        &mut self,
        count: u32,
        y: Var,
        body: &Formula,
        source: impl FnOnce(&mut Self) -> (Source, Formula),
    ) -> form::Formula {
        let (outer, first_read) = (self.searches.names.len() as Variable, self.read.len());
        let (source, untested) = source(self);
        let variable = self.enter(y);
        let mut test = self.test(&untested);
        if self.orbit.last() == Some(&y) {
            let orbit = self.orbit.clone().into_iter().map(|it| self.variable(it)).collect();
            test = form::Formula::connect(true, [test, Shortcut::Report(orbit).into()]);
        }
        self.leave();
        let mut parameters: Vec<Variable> =
            self.read.drain(first_read..).filter(|&s| s < outer).collect();
        parameters.sort_unstable();
        parameters.dedup();
        self.read.extend(&parameters);
        let formula = self.planner.show(&Formula::exists(count, y, body.clone()));
        let recurs = parameters.len() < self.scope.len() && self.planner.is_on(rewrites::REMEMBER);
        self.searches.all.push(Search {
            formula,
            parameters,
            recurs,
            variable,
            count,
            source,
            body: test,
        });
        form::Formula::Loop(self.searches.all.len() - 1)
    }

    /// The loop over `y`'s range.
    pub fn in_range(&mut self, count: u32, y: Var, body: &Formula) -> form::Formula {
        self.counted(count, y, body, |nest| {
            let mut source = nest.source(y, body, count == 1);
            if let (Source::Lists(.., floor), Some(order)) =
                (&mut source, nest.orders.get(&y).cloned())
            {
                *floor = Some(Floor {
                    after: nest.variable(order.after),
                    equal: match order.joined_by {
                        Some(view) => Equal::IfLooped(nest.side(&view, false).pairs),
                        None if order.strict => Equal::Never,
                        None => Equal::Maybe,
                    },
                    provided: order
                        .symmetric
                        .iter()
                        .map(|view| nest.side(view, false).pairs)
                        .collect(),
                });
            }
            (source, nest.unless_implied(body, nest.ranges[y].guard.as_ref()))
        })
    }

    /// A quantifier: the tests that need no loop, and then its loop.
    fn search(&mut self, formula: &Formula, count: u32, y: Var, body: &Formula) -> form::Formula {
        let counted = if self.reports(formula) { None } else { self.another(count, y, body) };
        let search = counted.unwrap_or_else(|| self.in_range(count, y, body));
        let mut tests = vec![self.settled(formula, false).negated()];
        let owner = self.scope[self.scope.len() - 1].0;
        // A stage's elements come sorted by degree, so only for them is a test nearly free.
        let least = if self.scope.len() == 1 { 2 } else { 3 };
        let is_on = self.planner.is_on(rewrites::LONG_ENOUGH);
        let needed = if is_on { degrees(formula, owner, least) } else { Vec::new() };
        for Degree { view, backward, count, if_simple } in needed {
            let list = List { side: self.side(&view, backward), owner: self.variable(owner) };
            tests.push(Shortcut::Long { list, count, if_simple }.into());
        }
        if self.planner.is_on(rewrites::TRIANGLES) && body.size() <= reshape::SIZE {
            let near = reshape::too_near(y, body, formula.free());
            tests.extend(near.iter().map(|near| self.test(near).negated()));
        }
        tests.push(search);
        form::Formula::connect(
            false,
            [self.settled(formula, true), form::Formula::connect(true, tests)],
        )
    }

    /// A test that needs no loop, and passes only if the formula has this value everywhere.
    pub fn settled(&self, formula: &Formula, value: bool) -> form::Formula {
        match formula.node() {
            _ if !self.planner.is_on(rewrites::SETTLED) => form::Formula::connect(false, []),
            Node::Not(inner) => self.settled(inner, !value),
            Node::Exists(_, y, _) if value => form::Formula::connect(
                false,
                self.core(*y).map(|core| Shortcut::Certain(core).into()),
            ),
            Node::Exists(_, _, body) => self.settled(body, false),
            _ => {
                let each = formula.operands().iter().map(|operand| self.settled(operand, value));
                form::Formula::connect(formula.connective() == Some(value), each)
            }
        }
    }

    /// The core of a variable's range, if it has one.
    pub fn core(&self, y: Var) -> Option<Id<Core>> {
        self.ranges.get(y)?.core.map(|core| self.cores[core])
    }

    pub fn side(&mut self, view: &View, backward: bool) -> Side {
        Side { pairs: listed(&mut self.reads.pairs, self.planner.pairs(view)), backward }
    }

    pub fn ball(&mut self, metric: &Metric, centre: Variable, radius: u32) -> Id<Graph> {
        let graph = listed(&mut self.reads.graphs, self.planner.graph(metric));
        if self.planner.is_on(rewrites::LABELS) {
            match self.reads.radii.iter_mut().find(|entry| entry.0 == graph) {
                Some((_, longest)) => *longest = radius.max(*longest),
                None => self.reads.radii.push((graph, radius)),
            }
        }
        listed(&mut self.searches.balls, (graph, centre)).0
    }
}

/// The operands of a connective, with one test for two lists that lie within each other.
fn with_same(tests: Vec<form::Formula>, conjunction: bool) -> Vec<form::Formula> {
    let signed = |test: form::Formula| if conjunction { test } else { test.negated() };
    let mut merged: Vec<form::Formula> = Vec::new();
    for test in tests.into_iter().map(signed) {
        let lists = |test: &form::Formula| match *test {
            form::Formula::Atom(Atom::Shortcut(Shortcut::Subset(part, whole))) => {
                Some((part, whole))
            }
            _ => None,
        };
        let converse = lists(&test).and_then(|(b, a)| {
            Some((merged.iter_mut().find(|earlier| lists(earlier) == Some((a, b)))?, a, b))
        });
        match converse {
            Some((earlier, a, b)) => *earlier = Shortcut::Same(a, b).into(),
            None => merged.push(test),
        }
    }
    merged.into_iter().map(signed).collect()
}

/// Adds the item to the list, unless it is there, and gives it back.
pub(super) fn listed<T: Copy + PartialEq>(list: &mut Vec<T>, item: T) -> T {
    if !list.contains(&item) {
        list.push(item);
    }
    item
}

/// The order in which operands are tested.
fn cost(formula: &Formula) -> usize {
    match formula.signed().0.node() {
        Node::Equal(..) => 0,
        _ if formula.free().len() <= 1 => 1,
        Node::Atom(view, _) => view.arity,
        Node::Test(_) if formula.size() < 8 => 6,
        Node::Within(..) | Node::Test(_) => 40,
        Node::Exists(_, _, body) => 8 * (1 + cost(body).min(1 << 20)),
        _ => formula.operands().iter().map(cost).sum(),
    }
}
