//! Aggregates and the steps of paths. Each is stored once, over parameters, so that to a formula it is
//! a leaf with arguments.

use fo_check_plan::Reducer;

use super::Store;
use crate::logic::{Formula, Term, Var};

/// The assignments to `variables` that satisfy `body`: reduced to a value, or as the steps of paths.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Derived {
    pub reducer: Option<Reducer>,
    /// Whether it is the inner part of an aggregate over several variables.
    pub is_part: bool,
    pub term: Option<Term>,
    pub variables: Vec<Var>,
    pub body: Formula,
}

impl Derived {
    /// The variables that are free in it, in order.
    pub fn parameters(&self) -> Vec<Var> {
        let mut free = Vec::from_iter(
            self.term.iter().flat_map(Term::variables).chain(self.body.free().iter().copied()),
        );
        free.retain(|it| !self.variables.contains(it));
        free.sort_unstable();
        free.dedup();
        free
    }

    pub fn is_part_of_median(&self) -> bool {
        self.is_part && self.reducer == Some(Reducer::Median)
    }

    fn with(&self, scope: &[(Var, Var)], body: Formula) -> Self {
        let new = |old: Var| scope.iter().find(|it| it.0 == old).map_or(old, |it| it.1);
        let (term, variables) = (
            self.term.as_ref().map(|it| it.with_variables(&new)),
            self.variables.iter().map(|&it| new(it)).collect(),
        );
        Self { term, variables, body, ..*self }
    }
}

impl Store {
    /// Its number, and the arguments that stand for its parameters here. `text` is for people.
    pub fn derive(&mut self, derived: Derived, text: &str) -> (usize, Vec<Var>) {
        let parameters = derived.parameters();
        let all = parameters.iter().chain(&derived.variables);
        let scope = Vec::from_iter(all.zip(0..).map(|(&it, number)| (it, Var(number, it.1))));
        let key = derived.with(&scope, derived.body.canonical(&scope, false));
        self.size += derived.body.size();
        let entry = self.derived.entry((key, self.forgotten));
        let number = entry.index();
        entry.or_insert((derived, text.into()));
        (number, parameters)
    }

    /// The term for an aggregate. With one parameter at most it is computed once, and adds no size.
    pub fn aggregate(&mut self, derived: Derived, text: &str) -> Term {
        let size = derived.body.size() + derived.term.as_ref().map_or(1, Term::size);
        let (number, arguments) = self.derive(derived, text);
        let size = if arguments.len() > 1 { size } else { 1 };
        Term::Aggregate(number, arguments, size)
    }

    /// It as it is stored, and its text.
    pub fn derived(&self, number: usize) -> &(Derived, String) {
        &self.derived[number]
    }

    /// It with these arguments, and with new variables of its own.
    pub fn instance(&mut self, number: usize, arguments: &[Var]) -> Derived {
        let derived = self.derived[number].0.clone();
        let mut scope =
            Vec::from_iter(derived.parameters().into_iter().zip(arguments.iter().copied()));
        scope.extend(derived.variables.iter().map(|&it| (it, self.twin(it))));
        derived.with(&scope, self.refreshed(&derived.body, &scope))
    }
}
