//! Warns of formulas that are well formed but seldom meant.

use crate::diagnostic::Diagnostic;
use crate::syntax::{Comparison, Expr, ExprKind, Function, Quantifier, Term, ranges};

const CELL: &str = r#"a cell is written as in `r.price` or `r."unit price"`"#;

pub(super) fn look(expr: &Expr, warnings: &mut Vec<Diagnostic>) {
    let mut warn = |message: String, help: &str| {
        warnings.push(Diagnostic::new(expr.span, message).help(help));
    };
    if let Some((message, help)) = idle_comparison(expr) {
        warn(message, help);
    }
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
        ExprKind::Is(..) | ExprKind::Among(..) if expr.terms().into_iter().all(is_constant) => {
            warn("this tests a constant, so it never depends on the data".into(), CELL)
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
    for term in expr.terms().into_iter().chain(expr.ranges()) {
        within(term, warnings);
    }
    expr.operands().iter().for_each(|operand| look(operand, warnings));
}

/// What is wrong with a comparison whose result is the same on all data, and the help.
fn idle_comparison(expr: &Expr) -> Option<(String, &'static str)> {
    let is_comparison =
        matches!(expr.kind, ExprKind::Equal(..) | ExprKind::Distinct(_) | ExprKind::Order(..));
    let [a, b] = expr.terms().try_into().ok().filter(|_| is_comparison)?;
    let is_empty = |term: &Term| matches!(term, Term::Constant(name) if name.text.is_empty());
    Some(match (a, b) {
        _ if is_constant(a) && is_constant(b) => {
            ("this compares two constants, so it never depends on the data".into(), CELL)
        }
        _ if matches!(expr.kind, ExprKind::Order(..)) && (is_empty(a) || is_empty(b)) => (
            "the empty text has no value, so this comparison never holds".into(),
            "a cell is filled if it `is not null`",
        ),
        (Term::Cell(row, column), Term::Cell(other, same))
            if (&row.text, &column.text) == (&other.text, &same.text) =>
        {
            let is_idle = !matches!(
                expr.kind,
                ExprKind::Order(_, Comparison::AtMost | Comparison::AtLeast, _)
            );
            is_idle.then(|| {
                (
                    "this compares a cell with itself, so it never depends on the data".into(),
                    "did you mean another row?",
                )
            })?
        }
        _ => return None,
    })
}

fn is_constant(term: &Term) -> bool {
    match term {
        Term::Apply(Function::Now, ..) => false,
        Term::Apply(_, arguments, _) => arguments.iter().all(is_constant),
        _ => matches!(term, Term::Constant(_) | Term::Whole(_) | Term::Decimal(_)),
    }
}

/// Whether a term is three numbers such as `2024-02-29` or `29/02/2024`, with no space between them.
fn is_bare_date(term: &Term) -> bool {
    let Term::Apply(last @ (Function::Subtract | Function::Divide), outer, span) = term else {
        return false;
    };
    let [Term::Apply(first, inner, _), Term::Whole(c)] = &outer[..] else { return false };
    let [Term::Whole(a), Term::Whole(b)] = &inner[..] else { return false };
    let lens = [a, b, c].map(|it| it.text.len());
    first == last
        && matches!(lens, [4, 1 | 2, 1 | 2] | [1 | 2, 1 | 2, 4])
        && span.range().len() == lens.iter().sum::<usize>() + 2
}

fn within(term: &Term, warnings: &mut Vec<Diagnostic>) {
    match term {
        _ if is_bare_date(term) => warnings.push(
            Diagnostic::new(term.span(), "without quotes this is arithmetic, and never a date")
                .help(r#"write a date as "2024-02-29""#),
        ),
        Term::Apply(_, arguments, _) => arguments.iter().for_each(|it| within(it, warnings)),
        Term::Aggregate(aggregate) => {
            aggregate
                .term
                .iter()
                .chain(ranges(&aggregate.variables))
                .for_each(|it| within(it, warnings));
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
