//! A formula as a motif: variables with conditions on one or two of them, and nothing else.

use crate::id::Id;
use crate::kind::Stage;
use crate::loops::Side;

/// A motif's variables, the stage's own first. `S` is a set, and `R` a relation read from one side.
#[derive(Clone, Debug)]
pub struct Motif<S = Id<Stage>, R = Side> {
    pub variables: Vec<Conditions<S, R>>,
}

/// What one variable must satisfy. Other variables are given by their places in the motif.
#[derive(Clone, Debug)]
pub struct Conditions<S, R> {
    /// Its name in the rule.
    pub name: String,
    /// Sets, each with whether it must be in it.
    pub marks: Vec<(S, bool)>,
    /// Each of these leads from another variable to this one.
    pub edges: Vec<(usize, R)>,
    /// None of these does.
    pub non_edges: Vec<(usize, R)>,
    pub unequal: Vec<usize>,
}

/// One literal of a motif, over the places of variables.
pub enum Literal<S, R> {
    Marked {
        set: S,
        variable: usize,
        holds: bool,
    },
    /// `forward` is read from `from`, and `backward` from `to`.
    Edge {
        from: usize,
        to: usize,
        forward: R,
        backward: R,
        holds: bool,
    },
    Equal {
        a: usize,
        b: usize,
        holds: bool,
    },
}

impl<S, R> Conditions<S, R> {
    /// No conditions yet.
    pub fn new(name: String) -> Self {
        let (marks, edges, non_edges, unequal) = Default::default();
        Self { name, marks, edges, non_edges, unequal }
    }
}

impl<S, R> Motif<S, R> {
    /// The motif of these literals, if the matcher can take it and is of any use. In a clique,
    /// loops already extend from the shortest list.
    pub fn of(names: Vec<String>, literals: impl Iterator<Item = Literal<S, R>>) -> Option<Self> {
        let mut variables = Vec::from_iter(names.into_iter().map(Conditions::new));
        for literal in literals {
            match literal {
                Literal::Marked { variable: 0, .. } | Literal::Equal { holds: true, .. } => {
                    return None;
                }
                Literal::Marked { set, variable, holds } => {
                    variables[variable].marks.push((set, holds));
                }
                Literal::Edge { from, to, forward, backward, holds } => {
                    for (from, to, relation) in [(from, to, forward), (to, from, backward)] {
                        let Conditions { edges, non_edges, .. } = &mut variables[to];
                        if holds { edges } else { non_edges }.push((from, relation));
                    }
                }
                Literal::Equal { a, b, .. } => {
                    variables[a].unequal.push(b);
                    variables[b].unequal.push(a);
                }
            }
        }
        let (len, motif) = (variables.len(), Self { variables });
        let is_clique = (1..len).all(|v| (0..v).all(|earlier| motif.joins(earlier, v)));
        (!is_clique).then_some(motif)
    }

    /// Whether an edge leads to each variable from an earlier one.
    pub fn is_connected(&self) -> bool {
        (1..self.variables.len()).all(|v| (0..v).any(|earlier| self.joins(earlier, v)))
    }

    fn joins(&self, from: usize, to: usize) -> bool {
        self.variables[to].edges.iter().any(|edge| edge.0 == from)
    }
}
