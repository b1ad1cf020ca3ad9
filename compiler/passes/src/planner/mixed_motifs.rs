//! The matcher for a motif with comparisons. Its binary atoms and short distances propose, and all else only tests.

use fo_check_plan::operators::{Adjacent, Matcher};
use fo_check_plan::{self as form, Atom, Variable};

use super::Planner;
use crate::logic::{Formula, JoinPredicate, Node, Term, Test, Var, join_predicate, linked};
use crate::rewrites;
use crate::syntax::Function;

/// A longer distance or a larger count is not spelt out, and there are no more variables.
const RADIUS: u32 = 4;
const COUNT: u32 = 3;
const VARIABLES: usize = 24;

impl Planner {
    pub(super) fn filtering_matcher(&mut self, formula: &Formula, x: Var) -> Option<Matcher> {
        let (mut variables, mut conjuncts, mut waiting) =
            (vec![x], Vec::new(), vec![formula.clone()]);
        while let Some(part) = waiting.pop() {
            match *part.node() {
                _ if variables.len() > VARIABLES => return None,
                Node::Exists(count @ ..=COUNT, y, ref body) if !y.is_row() => {
                    for earlier in 0..count as usize {
                        let twin = self.store.twin(y);
                        let others = variables.iter().rev().take(earlier);
                        conjuncts
                            .extend(others.map(|&other| Formula::equal(twin, other).negated()));
                        waiting.extend_from_slice(
                            self.store.refreshed(body, &[(y, twin)]).conjuncts(),
                        );
                        variables.push(twin);
                    }
                }
                _ => match self.store.in_steps(&part, RADIUS) {
                    Some((middle, both)) => {
                        waiting.extend(both);
                        variables.push(middle);
                    }
                    None => conjuncts.push(part),
                },
            }
        }
        let proposes = |it: &&Formula| {
            matches!(it.node(), Node::Atom(..) | Node::Within(.., 1)) && it.free().len() == 2
        };
        let reached =
            linked(x, conjuncts.iter().filter(proposes).map(|it| it.free().to_vec()).collect());
        if variables.len() < 3
            || !variables.iter().all(|it| reached.contains(it))
            || !self.is_on(rewrites::MATCHER)
        {
            return None;
        }
        let literals = self.quietly(|planner| {
            conjuncts.iter().map(|it| planner.literal(it, &variables)).collect()
        });
        Matcher::new(variables.iter().map(|&it| self.name(it)).collect(), literals)
    }

    fn literal(&mut self, conjunct: &Formula, variables: &[Var]) -> form::Formula {
        let number = |own: &Var| variables.iter().take_while(|&it| it != own).count() as Variable;
        let (atom, holds) = conjunct.signed();
        let atom = match (atom.node(), atom.free()) {
            // A sentence is a stage too, and is tested along with the first variable that the matcher binds.
            (_, []) => Atom::In(self.stage(atom), 1),
            (_, [only]) => Atom::In(self.stage(atom), number(only)),
            (Node::Atom(view, both), [_, _]) => {
                Atom::Pair(self.pairs(view), number(&both[0]), number(&both[1]))
            }
            (Node::Equal(a, b), _) => Atom::Equal(number(a), number(b)),
            (Node::Within(metric, a, b, 1), _) => {
                let graph = self.graph(metric);
                Atom::Pair(
                    self.add_once(&format!("within 1 in {graph}"), Adjacent { graph }),
                    number(a),
                    number(b),
                )
            }
            (_, free) => {
                Atom::Subquery(self.subquery(&solved(atom)), free.iter().map(number).collect())
            }
        };
        form::Formula::from(atom).with_sign(holds)
    }
}

/// A comparison of two variables with one on each side, if summands can be moved to make it so.
fn solved(test: &Formula) -> Formula {
    match (test.node(), test.free()) {
        (Node::Test(Test::Compare(..)), &[_, y]) => match join_predicate(test, &[y], &[]) {
            JoinPredicate::Compared { inner, order, outer, is_moved: true, .. } => {
                // A sum has no value if a summand is infinite.
                Formula::compare(
                    Term::apply(Function::Add, [inner.term, Term::Literal("0".into())]),
                    order,
                    outer.term,
                )
            }
            _ => test.clone(),
        },
        _ => test.clone(),
    }
}
