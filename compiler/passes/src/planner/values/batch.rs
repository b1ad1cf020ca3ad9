//! A formula as a condition on a batch of assignments.

use fo_check_plan::Constant;
use fo_check_plan::batch::{self, Fold};
use fo_check_plan::operators::Prepare;
use fo_check_plan::{self as form, Atom, Reducer};

use super::branches::Purpose;
use crate::logic::{Formula, Node, Test, Var};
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
    /// Whether assignments come one at a time, so that no arithmetic is worth a loop of its own.
    pub is_scalar: bool,
}

impl<'p> Batch<'p> {
    pub fn new(planner: &'p mut Planner, scope: &[Var]) -> Self {
        Self { planner, scope: scope.into(), inlined: 0, is_scalar: false }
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
    pub fn all(&mut self, conjuncts: &[Formula]) -> Option<form::Formula> {
        (!conjuncts.is_empty()).then(|| self.condition(&Formula::and(conjuncts.iter().cloned())))
    }

    pub fn condition(&mut self, formula: &Formula) -> form::Formula {
        match (formula.node(), formula.free()) {
            (Node::Truth(true), _) => form::Formula::All(Vec::new()),
            (Node::Truth(false), _) => form::Formula::Any(Vec::new()),
            (_, []) => Atom::Holds(self.planner.sentence(formula)).into(),
            (Node::Not(inner), _) => form::Formula::Not(Box::new(self.condition(inner))),
            (Node::And(_) | Node::Or(_), _) => self.spelt_out(formula),
            (Node::Test(_), _) if self.scope.len() == 1 => self.spelt_out(formula),
            (_, &[x]) if !x.is_row() => {
                Atom::In(self.planner.stage(formula), self.variable(x)).into()
            }
            (Node::Is(row, Constant::Pinned(pin)), _) => {
                Atom::Chosen(self.planner.views.pins[pin], self.variable(*row)).into()
            }
            (&Node::Stage(stage, _), &[row]) => {
                let body = self.planner.store.definition(stage).clone();
                let body = self.planner.store.refreshed(&body, &[(body.free()[0], row)]);
                if self.inlines(row)
                    || body.size() < 16 && body.rank() == 0 && self.inlined <= INLINED
                {
                    return self.condition(&body);
                }
                Atom::Selected(self.planner.selection(row, &body), self.variable(row)).into()
            }
            _ => self.spelt_out(formula),
        }
    }

    /// The same, but the formula itself is not handed to another step.
    pub fn spelt_out(&mut self, formula: &Formula) -> form::Formula {
        let atom = match formula.node() {
            Node::Atom(view, variables) => match self.variables(variables)[..] {
                [from, to] => Atom::Pair(self.planner.pairs(view), from, to),
                _ => Atom::Tuple(self.planner.table(view), self.variables(variables)),
            },
            &Node::Equal(a, b) => Atom::Equal(self.variable(a), self.variable(b)),
            Node::Within(metric, a, b, radius) => Atom::Near(
                self.planner.graph(metric),
                self.variable(*a),
                self.variable(*b),
                *radius,
            ),
            Node::Test(Test::Compare(a, order, b)) => {
                Atom::Compare(self.term(a), *order, self.term(b))
            }
            Node::Test(Test::SameText(a, b)) => Atom::SameText(self.term(a), self.term(b)),
            Node::Test(Test::Predicate(a, spelling, b)) => {
                let (spelling, literal) = (spelling.to_string(), Test::literal(b).to_string());
                let shown = format!("{spelling} {}", fo_check_text::printable(&literal));
                let predicate = self
                    .planner
                    .add_once(&shown, Prepare { spelling, literal, ..Prepare::default() });
                Atom::Test(predicate, self.term(a), self.term(b))
            }
            Node::Test(Test::Reach(steps, arguments, [from, to])) => Atom::Reaches(
                self.planner.paths(*steps),
                self.variables(arguments),
                self.variable(*from),
                self.variable(*to),
            ),
            Node::Exists(count, variable, body) => {
                return self.quantifier(formula, *count, *variable, body);
            }
            _ => return self.connective(formula),
        };
        atom.into()
    }

    fn connective(&mut self, formula: &Formula) -> form::Formula {
        let mut operands = formula.operands().to_vec();
        if self.planner.is_on(rewrites::CHEAPEST_FIRST) {
            operands.sort_by_cached_key(|operand| self.cost(operand));
        }
        let operands = operands.iter().map(|operand| self.condition(operand)).collect();
        if formula.connective() == Some(true) {
            form::Formula::All(operands)
        } else {
            form::Formula::Any(operands)
        }
    }

    fn cost(&self, formula: &Formula) -> usize {
        let formula = self.planner.opened(formula.signed().0);
        let searches = matches!(
            formula.node(),
            Node::Within(..) | Node::Test(Test::Reach(..) | Test::Predicate(..))
        );
        formula.size() + 100 * (formula.rank() + usize::from(searches))
    }

    fn quantifier(
        &mut self,
        whole: &Formula,
        count: u32,
        variable: Var,
        body: &Formula,
    ) -> form::Formula {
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
        form::Formula::Fold(
            count,
            Box::new(self.fold(self.planner.show(whole), whole.free(), Reducer::Count, branches)),
        )
    }

    /// A fold in which these variables are free.
    pub fn fold(
        &self,
        formula: String,
        free: &[Var],
        reducer: Reducer,
        branches: Vec<batch::Branch>,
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
