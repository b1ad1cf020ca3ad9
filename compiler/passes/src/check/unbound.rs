//! Tells what was meant by a word that no quantifier binds.

use fo_check_text::nearest;

use crate::diagnostic::Diagnostic;
use crate::syntax::{Binder, Expr, ExprKind, Name, Term, is_word};

/// What to write for a value of SQL, in this atom.
pub(super) fn sql_value(name: &Name, atom: Option<&Expr>) -> Option<String> {
    Some(match &*name.text.to_lowercase() {
        "null" | "none" | "nil" => {
            let not = if matches!(atom.map(|it| &it.kind), Some(ExprKind::Distinct(_))) {
                "not "
            } else {
                ""
            };
            let cell = cell_in(atom).unwrap_or("o.amount".into());
            format!("to ask for an empty cell, write `{cell} is {not}null`")
        }
        truth @ ("true" | "false") => format!("a cell holds a text, so write \"{truth}\""),
        "current_date" | "current_timestamp" | "sysdate" | "now" | "today" => {
            "write `now()`".into()
        }
        _ => return None,
    })
}

/// A cell that stands in an atom, as it is written.
fn cell_in(atom: Option<&Expr>) -> Option<String> {
    atom?.terms().into_iter().find_map(|term| match term {
        Term::Cell(row, column) if is_word(&column.text) => {
            Some(format!("{}.{}", row.text, column.text))
        }
        Term::Cell(row, column) => Some(format!("{}.{:?}", row.text, column.text)),
        _ => None,
    })
}

/// The mistake in a variable or a cell. `scope` has the variables around it, innermost last.
pub(super) fn mistake(
    term: &Term,
    name: &Name,
    atom: Option<&Expr>,
    scope: &[&Binder],
) -> Diagnostic {
    let text = &name.text;
    let rows = || scope.iter().rev().filter_map(|it| Some((&it.text, &it.table.as_ref()?.text)));
    let near = nearest(text, scope.iter().map(|it| it.text.as_str()))
        .filter(|near| 2 * near.1 <= text.chars().count())
        .map(|near| format!("did you mean `{}`?", near.0));
    let help = match term {
        Term::Cell(_, column) => {
            let own = rows().find(|row| row.1.eq_ignore_ascii_case(text));
            let own = own.map(|row| format!("a cell starts with its row's variable, as in `{}.{}`", row.0, column.text));
            own.or(near).unwrap_or(format!("bind it over a table, as in `exists {text} in orders.`"))
        }
        _ if rows().next().is_some() => sql_value(name, atom).or(near).unwrap_or_else(|| {
            let cells = Vec::from_iter(rows().take(3).map(|row| format!("`{}.{text}`", row.0))).join(" or ");
            // Only where something is matched by its text may the word be one.
            let may_be_text = atom.is_some_and(|atom| match &atom.kind {
                ExprKind::Atom { .. } => true,
                ExprKind::Equal(..) | ExprKind::Distinct(_) | ExprKind::Among(..) => {
                    matches!(atom.terms()[0], Term::Cell(..))
                        && atom.terms().iter().any(|it| it.span() == name.span)
                }
                _ => false,
            });
            let or_text = if may_be_text { "; a text goes in double quotes" } else { "" };
            format!("for a column, write {cells}{or_text}")
        }),
        _ => near.unwrap_or(format!(
            "bind it with `exists {text}.` or `forall {text}.`, or write \"{text}\" for the element of that name"
        )),
    };
    Diagnostic::new(name.span, format!("the variable `{text}` is not bound")).help(help)
}
