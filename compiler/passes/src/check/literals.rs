//! Checks the small languages inside quotes: regular expressions, and the forms of dates.

use fo_check_plan::predicates::{Fault, Predicate};

use crate::diagnostic::{Checked, Diagnostic, Span};
use crate::syntax::{Name, Term};

pub(super) fn of_predicate(predicate: &Predicate, right: &Term) -> Checked<()> {
    let Some(literal) = &predicate.literal else { return Ok(()) };
    let Term::Constant(Name { text, span }) = right else {
        let message = format!("{} is one text in quotes", predicate.name);
        return Err(
            Diagnostic::new(right.span(), message).help(format!("as in `{}`", literal.example))
        );
    };
    (literal.check)(text).map_err(|Fault { message, help, place }| {
        // Without escapes, a place in the literal is a place in the rule.
        let place = place.filter(|_| span.range().len() == text.len() + 2);
        let inside = place.map(|place| Span {
            start: span.start + 1 + place.start,
            end: span.start + 1 + place.end,
        });
        Diagnostic::new(inside.unwrap_or(*span), message).help(help)
    })
}

pub fn date_form(form: &str, span: Span) -> Checked<()> {
    let mut parts = form.split("%%").flat_map(|part| part.split('%').skip(1));
    let letter = |part: &str| {
        part.trim_start_matches(|c: char| c.is_ascii_digit() || "-_^#.:".contains(c)).chars().next()
    };
    let message = match parts.clone().find(|part| {
        !letter(part).is_some_and(|it| "AaBbCDdeFfGgHhIjklMmNnPpRSsTtUuVWwYyz".contains(it))
    }) {
        Some(odd) => format!("`%{}` is not part of a date's form", String::from_iter(letter(odd))),
        None if parts.next().is_none() => "this form has no field".into(),
        None => return Ok(()),
    };
    Err(Diagnostic::new(span, message).help(r#"as in "%d.%m.%Y" or "%Y%m%d %H:%M:%S""#))
}
