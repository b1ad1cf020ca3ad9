//! Warns of formulas that are well formed but seldom meant.

use crate::diagnostic::Diagnostic;
use crate::syntax::{Expr, ExprKind, Quantifier, Term};

pub(super) fn look(expr: &Expr, warnings: &mut Vec<Diagnostic>) {
    let mut warn = |message: String, help: &str| {
        warnings.push(Diagnostic::new(expr.span, message).help(help));
    };
    match &expr.kind {
        ExprKind::Quantified { quantifier: Quantifier::Exists, body, .. }
            if matches!(body.kind, ExprKind::Implies(_)) =>
        {
            let message = "`exists` over `->` is true as soon as one element fails the left side";
            warn(message.into(), "did you mean `&`, or `forall`?");
        }
        // `exists>=9 x. x = x` is the usual way to count the elements.
        ExprKind::Quantified { quantifier: Quantifier::Counting(_), body, .. }
            if matches!(body.kind, ExprKind::Equal(..)) =>
        {
            return;
        }
        ExprKind::Equal(..) | ExprKind::Distinct(_) | ExprKind::Distance { .. } => {
            let names = expr.terms().into_iter().filter_map(|term| match term {
                Term::Variable(name) => Some(&name.text),
                _ => None,
            });
            let mut seen = std::collections::HashSet::new();
            if let Some(name) = names.into_iter().find(|&name| !seen.insert(name)) {
                warn(
                    format!("this compares `{name}` with itself"),
                    "did you mean another variable?",
                );
            }
        }
        _ => {}
    }
    expr.operands().iter().for_each(|operand| look(operand, warnings));
}
