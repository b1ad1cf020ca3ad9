//! Finds what a fold reads of the variables around it. Assignments that agree on that have one result.

use indexmap::IndexSet;

use crate::logic::{Formula, Node, Term, Test, Var};
use crate::normalise::Store;

/// No more parts than this are looked into for one variable.
const PARTS: usize = 200;

/// The cells of a row or the components of an element, if that is all. Otherwise it is the variable's place.
pub(super) fn reads(
    store: &Store,
    variable: Var,
    formula: &Formula,
    term: Option<&Term>,
) -> Vec<Term> {
    let mut walk = Walk { store, variable, found: IndexSet::new(), parts: 0 };
    match walk.both(formula, term, variable) {
        Some(()) => walk.found.into_iter().collect(),
        None => vec![Term::Place(variable)],
    }
}

struct Walk<'a> {
    store: &'a Store,
    variable: Var,
    found: IndexSet<Term>,
    parts: usize,
}

/// In each of these, `own` stands for the variable. They give nothing if its identity matters.
impl Walk<'_> {
    fn both(&mut self, formula: &Formula, term: Option<&Term>, own: Var) -> Option<()> {
        self.formula(formula, own)?;
        term.into_iter().try_for_each(|term| self.term(term, own))
    }

    fn formula(&mut self, formula: &Formula, own: Var) -> Option<()> {
        self.parts += 1;
        match formula.node() {
            _ if !formula.mentions(own) => Some(()),
            _ if self.parts > PARTS => None,
            &Node::Stage(stage, _) if own.is_row() => {
                let body = self.store.definition(stage);
                self.formula(body, *body.free().first()?)
            }
            Node::Test(Test::Reach(steps, arguments, _)) => arguments
                .is_empty()
                .then(|| _ = self.found.insert(Term::Strong(*steps, self.variable))),
            Node::Test(test) => test.terms().into_iter().try_for_each(|term| self.term(term, own)),
            _ if formula.operands().is_empty() => None,
            _ => formula.operands().iter().try_for_each(|operand| self.formula(operand, own)),
        }
    }

    fn term(&mut self, term: &Term, own: Var) -> Option<()> {
        for leaf in term.leaves().into_iter().filter(|leaf| leaf.variables().contains(&own)) {
            let read = match leaf {
                // A field that only stands for elements has no cells, and `None` is no element where `""` is one.
                Term::Named(_, column) if self.store.switches.is_own_data => {
                    Term::Named(self.variable, column.clone())
                }
                Term::Cell(_, column) | Term::Named(_, column) => {
                    Term::Cell(self.variable, column.clone())
                }
                Term::Strong(steps, _) => Term::Strong(*steps, self.variable),
                Term::Component(steps, arguments, _) if arguments.is_empty() => {
                    Term::Component(*steps, Vec::new(), self.variable)
                }
                Term::Aggregate(number, arguments, _) => {
                    let derived = &self.store.derived(*number).0;
                    let mut parameters =
                        derived.parameters().into_iter().zip(arguments).filter(|it| *it.1 == own);
                    parameters
                        .try_for_each(|it| self.both(&derived.body, derived.term.as_ref(), it.0))?;
                    continue;
                }
                _ => return None,
            };
            self.found.insert(read);
        }
        Some(())
    }
}
