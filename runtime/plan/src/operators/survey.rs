//! Finds the folds and levels in an operator's terms, and tells for `explain` how each is worked out.

use crate::batch::{Branch, Candidates, Fold, Key, Level, Way};
use crate::formula::{Atom, Formula};
use crate::term::{Reducer, Term};

/// A line for each branch met so far, and the worst of their bounds.
#[derive(Default)]
pub(crate) struct Survey {
    lines: String,
    cost: Cost,
    /// Whether a level has several candidates for one assignment.
    multiplies: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Cost {
    #[default]
    Linear,
    Sorted,
    Answers,
    /// A search for each pair, which ends soon on small degrees.
    Balls,
    Pairs,
    Searches,
}

/// What is done with the candidates that pass.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Enough,
    Count,
    Total,
    List,
}

impl Survey {
    /// An operator's own line, and then those of its folds.
    pub fn explain(&self, own: &str) -> String {
        format!("{own}{}", self.lines)
    }

    pub fn bound(&self) -> &'static str {
        match self.cost {
            Cost::Linear => "linear",
            Cost::Sorted => "n log n",
            Cost::Answers => "n log n + answers",
            Cost::Balls => "n log n + answers on bounded degree",
            Cost::Pairs => "quadratic in a group",
            Cost::Searches => "quadratic at worst",
        }
    }

    /// The same for a list that is no rule's answers.
    pub fn bound_of_tuples(&self) -> &'static str {
        if self.cost == Cost::Answers {
            "as long as its list, which is quadratic in a group"
        } else {
            self.bound()
        }
    }

    pub fn multiplies(&self) -> bool {
        self.multiplies
    }

    pub fn condition(mut self, condition: &Formula) -> Self {
        match condition {
            Formula::All(all) | Formula::Any(all) => all.iter().fold(self, Self::condition),
            Formula::Not(inner) => self.condition(inner),
            Formula::Fold(_, fold) => self.branches(&fold.formula, &fold.branches, Purpose::Enough),
            Formula::Atom(atom) => {
                let (line, cost) = match atom {
                    Atom::Near(.., 2..) => ("\n  a distance: a search from both ends", Cost::Balls),
                    Atom::Reaches(_, parameters, from, to)
                        if parameters.is_empty() && from == to =>
                    {
                        ("\n  a cycle: by strong components", Cost::Linear)
                    }
                    Atom::Reaches(..) => (
                        "\n  a path: by what is known of the graph, or else a search",
                        Cost::Searches,
                    ),
                    _ => ("", Cost::Linear),
                };
                self.lines += line;
                self.cost = self.cost.max(cost);
                atom.terms().into_iter().fold(self, Self::term)
            }
            _ => self,
        }
    }

    pub fn term(self, term: &Term) -> Self {
        match term {
            Term::Apply(_, all) | Term::Fused(_, all) => all.iter().fold(self, Self::term),
            Term::Date(text, _) => self.term(text),
            Term::Truth(formula) => self.condition(formula),
            Term::Fold(fold) => {
                let Fold { formula, branches, reducer, .. } = &**fold;
                self.branches(
                    formula,
                    branches,
                    if *reducer == Reducer::Count { Purpose::Count } else { Purpose::Total },
                )
            }
            _ => self,
        }
    }

    pub fn key(self, (Key::Value(term) | Key::Text(term)): &Key) -> Self {
        self.term(term)
    }

    pub fn way(mut self, way: &Way) -> Self {
        // What a level lists leads to an answer only if no later one can drop it.
        let mut has_many = false;
        for Level { formula, branches } in &way.levels {
            let is_one = branches.iter().all(|it| matches!(it.candidates, Candidates::One(_)));
            self.cost = self.cost.max(if has_many { Cost::Pairs } else { Cost::Linear });
            has_many |= !is_one;
            self = self.branches(formula, branches, Purpose::List);
        }
        Self { multiplies: self.multiplies || has_many, ..self }
    }

    fn branches(mut self, formula: &str, branches: &[Branch], purpose: Purpose) -> Self {
        for Branch { when, candidates, test, term, totals } in branches {
            let (source, spans) = match candidates {
                Candidates::Found(probe) => (probe.join_index.to_string(), true),
                Candidates::One(_) => ("its one value".into(), false),
                Candidates::Upto(_) => ("its own parts or steps".into(), false),
                Candidates::Ball(graph, _, radius) => {
                    (format!("a ball of radius {radius} in {graph}"), false)
                }
                Candidates::Reached(paths, ..) | Candidates::Connected(paths, ..) => {
                    (format!("a search in {paths}"), false)
                }
            };
            let is_near = matches!(candidates, Candidates::Found(probe) if !probe.near.is_empty());
            let rejects_few = is_near || test.as_ref().is_none_or(only_compares_places);
            let (how, cost) = match (purpose, totals) {
                _ if matches!(candidates, Candidates::One(_) | Candidates::Upto(_)) => {
                    (source, Cost::Linear)
                }
                (_, Some(totals)) => (format!("{totals}, over spans of {source}"), Cost::Sorted),
                (Purpose::Count | Purpose::Enough, _) if spans && test.is_none() => {
                    (format!("counted in {source}"), Cost::Sorted)
                }
                (Purpose::Enough, _) if rejects_few => {
                    (format!("the first few of {source}"), Cost::Sorted)
                }
                (Purpose::List, _) if rejects_few => {
                    (format!("listed from {source}"), Cost::Answers)
                }
                _ if matches!(candidates, Candidates::Reached(..) | Candidates::Connected(..)) => {
                    (format!("each candidate of {source} is tried"), Cost::Searches)
                }
                _ => (format!("each candidate of {source} is tried"), Cost::Pairs),
            };
            self.cost = self.cost.max(cost);
            self.lines += &format!("\n  {formula}: {how}");
            if let Candidates::Found(probe) = candidates {
                let limits = probe.limits.iter().map(|limit| &limit.key);
                self = probe.keys.iter().chain(limits).fold(self, Self::key);
            }
            self =
                term.iter().fold(when.iter().chain(test).fold(self, Self::condition), Self::term);
        }
        self
    }
}

/// Whether a test only asks for another row, or for one of each two.
fn only_compares_places(test: &Formula) -> bool {
    match test {
        Formula::All(all) => all.iter().all(only_compares_places),
        Formula::Not(inner) => only_compares_places(inner),
        _ => matches!(
            test,
            Formula::Atom(Atom::Equal(..) | Atom::Compare(Term::Place(_), _, Term::Place(_)))
        ),
    }
}
