//! Definitions that are used again and again, as relations.
//!
//! Put in place, a definition that uses another twice doubles its variables. But made a relation, it can
//! be far larger than the data. So a rule with many variables is expanded both ways, and the two forms
//! are alternatives at run time.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use fo_check_plan::{Cell, Constant, Pattern, View};

use super::expand::{Expander, Value};
use super::relations::{Relation, Tuples};
use crate::check::Rules;
use crate::logic::{Formula, Node, Var, guard};
use crate::syntax::{Expr, ExprKind};

/// From so many variables in scope, loops are slow enough to want an alternative.
pub(super) const MANY_VARIABLES: usize = 7;

/// The definitions that the text uses more than once, and those that use one of them more than once.
pub(super) fn repeated(rules: &Rules) -> HashSet<&str> {
    let twice = |bodies| {
        let again = uses(bodies).into_iter().filter(|it| it.1 > 1);
        again.map(|it| it.0).filter(|name| rules.definitions.contains_key(*name))
    };
    let doubling = rules.definitions.values().filter(|it| twice(vec![&it.body]).next().is_some());
    let all = rules.definitions.values().chain(&rules.rules).map(|item| &item.body);
    twice(all.collect()).chain(doubling.map(|it| &*it.name.text)).collect()
}

/// How often these formulas use each name.
fn uses(mut waiting: Vec<&Expr>) -> HashMap<&str, usize> {
    let mut uses = HashMap::new();
    while let Some(expr) = waiting.pop() {
        match &expr.kind {
            ExprKind::Atom { name, .. } => *uses.entry(&*name.text).or_default() += 1,
            ExprKind::Quantified { body, .. } => waiting.push(body),
            _ => waiting.extend(expr.operands()),
        }
    }
    uses
}

impl Expander<'_> {
    /// Whether a definition may be a relation under these arguments. A blank matches empty cells too, and
    /// a name may be none of the elements.
    pub(super) fn may_relate(&self, name: &str, values: &[Value]) -> bool {
        let fits =
            |it: &Value| matches!(it, Value::Variable(_) | Value::Constant(Constant::Pinned(_)));
        self.repeated.as_ref().is_some_and(|repeated| repeated.contains(name))
            && values.len() > 1
            && values.iter().all(fits)
    }

    /// The definition as an atom, if it has a quantifier and joins all its parameters.
    pub(super) fn as_relation(
        &mut self,
        name: &str,
        Tuples { head, body }: Tuples,
        values: &[Value],
    ) -> Option<Formula> {
        let is_joined = |&it: &Var| {
            let others = Vec::from_iter(head[1..].iter().copied().filter(|&other| other != it));
            guard(&body, it, &head[..1], &others).is_some()
        };
        if body.rank() == 0 || !head[1..].iter().all(is_joined) {
            return None;
        }
        // What both halves of a composition share comes first, as that is how they are looked up.
        let mut columns = Vec::from_iter(0..head.len());
        columns.sort_by_key(|&at| usize::MAX - occurrences(&body, head[at]));
        let head = columns.iter().map(|&at| head[at]).collect();
        let derived = Some(fo_check_plan::Id::new(
            self.store.relate(Relation::Listed(Tuples { head, body })),
        ));
        let mut variables = indexmap::IndexSet::new();
        let cells = Vec::from_iter(columns.iter().map(|&at| match &values[at] {
            Value::Variable(variable) => Cell::Column(variables.insert_full(*variable).0),
            Value::Constant(constant) => Cell::Is(constant.clone()),
            _ => Cell::Ignored,
        }));
        let view = View::new(variables.len(), &[Pattern { derived, ..Pattern::new(name, &cells) }]);
        self.has_related = true;
        Some(Formula::atom(&Rc::new(view), variables.into_iter().collect()))
    }
}

fn occurrences(formula: &Formula, variable: Var) -> usize {
    match formula.node() {
        Node::Atom(..) => usize::from(formula.mentions(variable)),
        _ => formula.operands().iter().map(|operand| occurrences(operand, variable)).sum(),
    }
}
