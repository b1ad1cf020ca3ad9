//! A formula as a condition on a batch of assignments.

use fo_check_methods::methods::all::Regular;
use fo_check_methods::terms::{self, Condition, Fold, Reducer};
use fo_check_plan::Constant;

use super::branches::Purpose;
use crate::logic::{Formula, Node, Order, Term, Test, Var};
use crate::planner::Planner;
use crate::rewrites;

/// So many shared parts are worked out in the step that uses them. Further ones get steps.
const INLINED: usize = 16;

/// The conditions of one step, while they are being made.
pub(super) struct Batch<'p> {
    pub planner: &'p mut Planner,
    /// The variables in scope, outermost first.
    pub scope: Vec<Var>,
    inlined: usize,
}

pub(super) fn order(order: Order) -> terms::Order {
    use terms::Order::*;
    [Less, AtMost, Equal, AtLeast, Greater][order as usize]
}

impl<'p> Batch<'p> {
    pub fn new(planner: &'p mut Planner, scope: &[Var]) -> Self {
        Self { planner, scope: scope.into(), inlined: 0 }
    }

    pub fn variable(&self, variable: Var) -> u32 {
        self.scope
            .iter()
            .rposition(|&it| it == variable)
            .expect("a formula's free variables are in scope") as u32
    }

    pub fn variables(&self, variables: &[Var]) -> Vec<u32> {
        variables.iter().map(|&it| self.variable(it)).collect()
    }

    /// Whether to work out here what depends on this variable alone. If it is the only one in scope,
    /// each of its values comes once, and only those that earlier tests have passed.
    pub fn inlines(&mut self, variable: Var) -> bool {
        self.inlined += 1;
        self.scope == [variable] && self.inlined <= INLINED
    }

    /// The conjunction, unless it is empty.
    pub fn all(&mut self, conjuncts: &[Formula]) -> Option<Condition> {
        (!conjuncts.is_empty()).then(|| self.condition(&Formula::and(conjuncts.iter().cloned())))
    }

    pub fn condition(&mut self, formula: &Formula) -> Condition {
        match (formula.node(), formula.free()) {
            (Node::Truth(true), _) => Condition::All(Vec::new()),
            (Node::Truth(false), _) => Condition::Any(Vec::new()),
            (_, []) => Condition::Holds(self.planner.sentence(formula)),
            (Node::Not(inner), _) => Condition::Fails(Box::new(self.condition(inner))),
            (Node::And(_) | Node::Or(_), _) => self.spelt_out(formula),
            (Node::Test(_), _) if self.scope.len() == 1 => self.spelt_out(formula),
            (_, &[x]) if !x.is_row() => {
                Condition::InStage(self.variable(x), self.planner.stage(formula))
            }
            (Node::Is(row, Constant::Pinned(pin)), _) => {
                Condition::Chosen(self.variable(*row), self.planner.views.pins[pin])
            }
            (&Node::Stage(stage, _), &[row]) => {
                let body = self.planner.store.definition(stage).clone();
                let body = self.planner.store.refreshed(&body, &[(body.free()[0], row)]);
                if self.inlines(row)
                    || body.size() < 16 && body.rank() == 0 && self.inlined <= INLINED
                {
                    return self.condition(&body);
                }
                Condition::Selected(self.variable(row), self.planner.selection(row, &body))
            }
            _ => self.spelt_out(formula),
        }
    }

    /// The same, but the formula itself is not handed to another step.
    pub fn spelt_out(&mut self, formula: &Formula) -> Condition {
        match formula.node() {
            Node::Atom(view, variables) => match self.variables(variables)[..] {
                [from, to] => Condition::Pair(self.planner.pairs(view), from, to),
                _ => Condition::Tuple(self.planner.table(view), self.variables(variables)),
            },
            &Node::Equal(a, b) => Condition::Compare(
                self.term(&Term::Place(a)),
                terms::Order::Equal,
                self.term(&Term::Place(b)),
            ),
            Node::Within(metric, a, b, radius) => Condition::Near(
                self.planner.graph(metric),
                self.variable(*a),
                self.variable(*b),
                *radius,
            ),
            Node::Test(Test::Compare(a, how, b)) => {
                Condition::Compare(self.term(a), order(*how), self.term(b))
            }
            Node::Test(Test::SameText(a, b)) => Condition::SameText(self.term(a), self.term(b)),
            Node::Test(Test::Matches(text, pattern)) => {
                let shown = fo_check_text::printable(pattern);
                Condition::Matches(
                    self.term(text),
                    self.planner.add_once(&shown, Regular::new().pattern(pattern)),
                )
            }
            Node::Test(Test::Reach(steps, arguments, [from, to])) => Condition::Reaches(
                self.planner.paths(*steps),
                self.variables(arguments),
                self.variable(*from),
                self.variable(*to),
            ),
            Node::Exists(count, variable, body) => {
                self.quantifier(formula, *count, *variable, body)
            }
            _ => {
                let mut operands = formula.operands().to_vec();
                if self.planner.is_on(rewrites::CHEAPEST_FIRST) {
                    operands.sort_by_cached_key(|operand| self.cost(operand));
                }
                let operands = operands.iter().map(|operand| self.condition(operand)).collect();
                if formula.connective() == Some(true) {
                    Condition::All(operands)
                } else {
                    Condition::Any(operands)
                }
            }
        }
    }

    fn cost(&self, formula: &Formula) -> usize {
        let formula = self.planner.opened(formula.signed().0);
        let searches = matches!(
            formula.node(),
            Node::Within(..) | Node::Test(Test::Reach(..) | Test::Matches(..))
        );
        formula.size() + 100 * (formula.rank() + usize::from(searches))
    }

    fn quantifier(
        &mut self,
        whole: &Formula,
        count: u32,
        variable: Var,
        body: &Formula,
    ) -> Condition {
        let (mut variables, mut conjuncts) = (vec![variable], body.conjuncts().to_vec());
        // Where one value is enough, the inner variables of the guard's atom are found together.
        let (inner, opened) = body.block(&mut |inner, _| count == 1 && inner == 1);
        if let Some(Node::Atom(_, all)) = self.guard(variable, &opened).as_ref().map(Formula::node)
            && let (along, others) =
                inner.iter().copied().partition::<Vec<_>, _>(|it| all.contains(it))
            && !along.is_empty()
        {
            variables.extend(along);
            conjuncts =
                self.planner.store.exists(&others, &Formula::and(opened)).conjuncts().to_vec();
        }
        let branches = self.branches(&variables, &conjuncts, Purpose::Enough(count), None);
        Condition::AtLeast(
            count,
            self.fold(self.planner.show(whole), whole.free(), Reducer::Count, branches),
        )
    }

    /// A fold in which these variables are free.
    pub fn fold(
        &self,
        formula: String,
        free: &[Var],
        reducer: Reducer,
        branches: Vec<terms::Branch>,
    ) -> Fold {
        let tries = branches.iter().any(|it| it.test.is_some() || it.term.is_some());
        let recurs = tries
            && free.len() < self.scope.len()
            && free.len() <= 2
            && self.planner.is_on(rewrites::REMEMBER);
        let depends_on = if recurs { self.variables(free) } else { Vec::new() };
        Fold { formula, reducer, is_part: false, depends_on, branches }
    }
}
