//! A formula as a condition on a batch of assignments.

use fo_check_plan::Constant;
use fo_check_plan::batch::{self, Candidates, Fold};
use fo_check_plan::operators::Prepare;
use fo_check_plan::{self as form, Atom, Reducer};

use super::branches::Purpose;
use super::openings::{is_atom, whichever_is_shorter};
use super::reads::reads;
use super::spellings::with_round_trips;
use crate::logic::{Closeness, Formula, Node, Order, Term, Test, Var, closeness};
use crate::normalise::Derived;
use crate::planner::Planner;
use crate::rewrites;

/// So many shared parts are worked out in the step that uses them. Further ones get steps.
const INLINED: usize = 16;

/// Each may double the plan of a step.
const FORKS: usize = 3;

/// The conditions of one step, while they are being made.
pub(super) struct Batch<'p> {
    pub planner: &'p mut Planner,
    /// The variables in scope, outermost first.
    pub scope: Vec<Var>,
    inlined: usize,
    /// Whether assignments come one at a time, so that no arithmetic is worth a loop of its own.
    pub is_scalar: bool,
    /// How many more cycles may get a plan from each end.
    pub forks: usize,
    /// Whether the present term is compared with a constant, at which a count stops.
    pub counts_to_a_limit: bool,
}

impl<'p> Batch<'p> {
    pub fn new(planner: &'p mut Planner, scope: &[Var]) -> Self {
        Self {
            planner,
            scope: scope.into(),
            inlined: 0,
            is_scalar: false,
            forks: FORKS,
            counts_to_a_limit: false,
        }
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
                let has_limit = [a, b].iter().any(|it| matches!(it, Term::Literal(_)));
                let outer = std::mem::replace(&mut self.counts_to_a_limit, has_limit);
                let atom = Atom::Compare(self.term(a), *order, self.term(b));
                self.counts_to_a_limit = outer;
                atom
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
                self.planner.paths(*steps, true),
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
        let (mut operands, conjunction) =
            (formula.operands().to_vec(), formula.connective() == Some(true));
        let mut tests = self.lists(&mut operands, conjunction);
        if self.planner.is_on(rewrites::CHEAPEST_FIRST) {
            operands.sort_by_cached_key(|operand| self.cost(operand));
        }
        tests.extend(operands.iter().map(|operand| self.condition(operand)));
        if conjunction { form::Formula::All(tests) } else { form::Formula::Any(tests) }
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
        let (formula, mut variables) = (self.planner.show(whole), vec![variable]);
        let mut ways = Vec::new();
        // One value is enough, so the inner variables may be found in any order.
        let (inner, opened) = body.block(&mut |inner, _| inner == 1);
        let is_keyed =
            opened.iter().any(|it| closeness(it, variable, &self.scope) < Closeness::Listed);
        let is_listed =
            self.guard(variable, body.conjuncts()).is_some_and(|guard| !is_atom(&guard));
        if count == 1 && is_listed && !is_keyed {
            ways.push(self.branches(&variables, body.conjuncts(), Purpose::Enough(1)));
        } else if count == 1 {
            variables.extend(inner);
            let opened = with_round_trips(&self.planner.store, &Formula::and(opened));
            for opening in self.openings(variable, &variables, opened.conjuncts(), false) {
                let is_as_written = opening.new == [variable];
                let body = if is_as_written {
                    body.clone()
                } else {
                    self.planner.store.exists(&opening.unbound, &opened)
                };
                ways.push(self.branches(&opening.new, body.conjuncts(), Purpose::Enough(1)));
            }
        } else {
            let conjuncts = self.unfolded(&mut variables, body);
            if variables.len() > 1 {
                let (reducer, body) = (Some(Reducer::Count), Formula::and(conjuncts));
                let counted = self.reduced(
                    Derived { reducer, is_part: false, term: None, variables, body },
                    &formula,
                );
                return Atom::Compare(
                    form::Term::Literal(count.to_string()),
                    Order::AtMost,
                    counted,
                )
                .into();
            }
            ways.push(self.branches(&variables, &conjuncts, Purpose::Enough(count)));
        }
        whichever_is_shorter(&mut ways);
        let fold = Fold { formula, branches: ways.concat(), ..Fold::default() };
        form::Formula::Fold(count, Box::new(self.remembered(fold, whole.free(), whole, None)))
    }

    /// The fold, with what it reads of its `free` variables if different assignments can agree on that.
    pub fn remembered(
        &mut self,
        fold: Fold,
        free: &[Var],
        body: &Formula,
        term: Option<&Term>,
    ) -> Fold {
        let searches = |it: &batch::Branch| {
            !matches!(it.candidates, Candidates::Found(_) | Candidates::One(_))
        };
        let tries =
            fold.branches.iter().any(|it| it.test.is_some() || it.term.is_some() || searches(it));
        let places = Vec::from_iter(free.iter().map(|&it| Term::Place(it)));
        let read =
            Vec::from_iter(free.iter().flat_map(|&it| reads(&self.planner.store, it, body, term)));
        let keys = if read.len() <= Fold::KEYS { read } else { places.clone() };
        // Three variables seldom come together again.
        let recurs = keys != places || free.len() < self.scope.len().min(3);
        let is_worth_it = tries && recurs && self.planner.is_on(rewrites::REMEMBER);
        Fold {
            depends_on: keys.iter().filter(|_| is_worth_it).map(|it| self.term(it)).collect(),
            ..fold
        }
    }
}
