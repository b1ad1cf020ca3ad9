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
        ExprKind::Order(a, _, b) => {
            for term in [a, b] {
                if let Term::Constant(name) = term
                    && looks_local(&name.text)
                {
                    let help = "in a rule, write a number as 1234.5 and a date as \"2024-02-29\", or say `text(...)`";
                    warn(format!("\"{}\" is compared as a text", name.text), help);
                }
            }
        }
        _ => {}
    }
    for term in expr.terms() {
        within(term, warnings);
    }
    expr.operands().iter().for_each(|operand| look(operand, warnings));
}

fn within(term: &Term, warnings: &mut Vec<Diagnostic>) {
    match term {
        Term::Apply(_, arguments, _) => arguments.iter().for_each(|it| within(it, warnings)),
        Term::Aggregate(aggregate) => {
            aggregate.term.iter().for_each(|it| within(it, warnings));
            look(&aggregate.body, warnings);
        }
        _ => {}
    }
}

/// Whether a text looks like `1,5` or `31/12/2024`.
fn looks_local(text: &str) -> bool {
    let is_spelt = |c: char| c.is_ascii_digit() || ",./-".contains(c);
    let is_day_first =
        text.get(1..3).is_some_and(|it| it.contains('-')) && text.matches('-').count() == 2;
    text.starts_with(|c: char| c.is_ascii_digit())
        && text.chars().all(is_spelt)
        && (text.contains([',', '/']) || text.matches('.').count() == 2 || is_day_first)
}
