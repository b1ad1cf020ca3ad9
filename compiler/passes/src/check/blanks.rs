//! Where `_` can be handed on through a definition, so that it ignores an empty cell there too.
//!
//! That is so if the parameter only fills single positions of atoms, under `|` and `exists`, and
//! under `&` in one operand. `exists v. body` is then the body with `_` for `v`, but for empty
//! cells.

use std::collections::HashMap;

use crate::syntax::{Expr, ExprKind, Item, Quantifier, Term};

/// For each definition, which of its parameters can be `_`.
#[derive(Debug, Default)]
pub struct Blanks(HashMap<String, Vec<bool>>);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    None,
    HandedOn,
    NeedsValue,
}

impl Blanks {
    /// Whether this position of a relation or a definition can be ignored.
    pub fn allows(&self, name: &str, position: usize) -> bool {
        self.0.get(name).is_none_or(|parameters| parameters[position])
    }

    pub(super) fn add(&mut self, definition: &Item) {
        let uses = definition.parameters.iter().map(|it| {
            if it.table.is_some() {
                Use::NeedsValue
            } else {
                self.use_of(&it.text, &definition.body)
            }
        });
        self.0.insert(definition.name.text.clone(), uses.map(|it| it == Use::HandedOn).collect());
    }

    fn use_of(&self, parameter: &str, expr: &Expr) -> Use {
        if expr.ranges().any(|it| it.mentions(parameter)) {
            return Use::NeedsValue;
        }
        if matches!(&expr.kind, ExprKind::Quantified { variables, .. } if variables.iter().any(|v| v.text == parameter))
        {
            return Use::None;
        }
        let terms = expr.terms().into_iter().enumerate();
        let terms = terms.filter(|(_, term)| term.mentions(parameter));
        let in_terms = terms.map(|(position, term)| match (&expr.kind, term) {
            (ExprKind::Atom { name, .. }, Term::Variable(_))
                if self.allows(&name.text, position) =>
            {
                Use::HandedOn
            }
            _ => Use::NeedsValue,
        });
        let inner = expr.operands().iter().map(|operand| self.use_of(parameter, operand));
        let uses = Vec::from_iter(in_terms.chain(inner).filter(|&it| it != Use::None));
        match (&expr.kind, &uses[..]) {
            (_, []) => Use::None,
            (ExprKind::Or(_), _) => uses.into_iter().fold(Use::None, Use::max),
            (
                ExprKind::Atom { .. }
                | ExprKind::And(_)
                | ExprKind::Quantified { quantifier: Quantifier::Exists, .. },
                &[only],
            ) => only,
            _ => Use::NeedsValue,
        }
    }
}
