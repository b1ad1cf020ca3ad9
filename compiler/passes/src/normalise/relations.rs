//! Relations that the rules derive. To a formula each is an atom like any other, and the planner makes
//! a step that computes it.

use std::rc::Rc;

use fo_check_plan::{Cell, Pattern, View};

use super::Store;
use crate::logic::{Formula, Node, Var};

/// The values of `head` that satisfy `body`, in which no other variable is free.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Tuples {
    pub head: Vec<Var>,
    pub body: Formula,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Listed(Tuples),
    /// Each element, with the first one whose set in `leading` is its own in `sets`. An element's set
    /// is the tuples that have it in their last column.
    Alike {
        sets: Tuples,
        leading: Tuples,
    },
}

impl Tuples {
    /// The same for all that differ only in names and order.
    pub fn key(&self) -> Self {
        let scope = Vec::from_iter(self.head.iter().zip(0..).map(|(&it, at)| (it, Var(at, None))));
        Self {
            head: scope.iter().map(|it| it.1).collect(),
            body: self.body.canonical(&scope, false),
        }
    }
}

impl Store {
    /// The relation's number.
    pub fn relate(&mut self, relation: Relation) -> u32 {
        let key = match &relation {
            Relation::Listed(tuples) => Relation::Listed(tuples.key()),
            Relation::Alike { sets, leading } => {
                Relation::Alike { sets: sets.key(), leading: leading.key() }
            }
        };
        let entry = self.relations.entry(key);
        let number = entry.index() as u32;
        entry.or_insert(relation);
        number
    }

    pub fn relation(&self, number: u32) -> &Relation {
        &self.relations[number as usize]
    }

    /// The element and the first of its class, if the formula is an atom over classes.
    pub fn classing(&self, formula: &Formula) -> Option<(Var, Var)> {
        let Node::Atom(view, variables) = formula.node() else { return None };
        let ([pattern], &[element, class]) = (&view.patterns[..], &variables[..]) else {
            return None;
        };
        let is_class = matches!(self.relation(pattern.derived?.number()), Relation::Alike { .. });
        (is_class && pattern.cells == [Cell::Column(0), Cell::Column(1)])
            .then_some((element, class))
    }

    /// An atom over a derived relation, which people see under this name.
    pub fn related(&mut self, name: &str, relation: Relation, variables: Vec<Var>) -> Formula {
        let cells = Vec::from_iter((0..variables.len()).map(Cell::Column));
        let pattern = Pattern {
            derived: Some(fo_check_plan::Id::new(self.relate(relation))),
            ..Pattern::new(name, &cells)
        };
        Formula::atom(&Rc::new(View::new(cells.len(), &[pattern])), variables)
    }
}
