//! Checks the small languages inside quotes: regular expressions, and the forms of dates.

use crate::diagnostic::{Checked, Diagnostic, Span};
use crate::syntax::Name;

pub(super) fn pattern(pattern: &Name) -> Checked<()> {
    let (why, place) = match regex_syntax::parse(&pattern.text) {
        Ok(parsed) if size(&parsed) <= PATTERN_SIZE => return Ok(()),
        Ok(_) => ("written out, its repetitions are too large".into(), None),
        Err(regex_syntax::Error::Parse(error)) => (error.kind().to_string(), Some(*error.span())),
        Err(regex_syntax::Error::Translate(error)) => {
            (error.kind().to_string(), Some(*error.span()))
        }
        Err(error) => (error.to_string(), None),
    };
    // Without escapes, a place in the pattern is a place in the rule.
    let is_verbatim = pattern.span.range().len() == pattern.text.len() + 2;
    let inside = |place: regex_syntax::ast::Span| Span {
        start: pattern.span.start + 1 + place.start.offset,
        end: pattern.span.start + 1 + place.end.offset,
    };
    let span = place.filter(|_| is_verbatim).map_or(pattern.span, inside);
    Err(Diagnostic::new(span, format!("this pattern is no regular expression: {why}"))
        .help(r"the syntax is that of Rust's regex crate; inside quotes, write \\. for a dot"))
}

/// The most characters and ranges in a pattern whose counted repetitions are written out.
const PATTERN_SIZE: u64 = 100_000;

fn size(pattern: &regex_syntax::hir::Hir) -> u64 {
    use regex_syntax::hir::{Class, HirKind};
    let inner = pattern.kind().subs().iter().map(size).fold(0, u64::saturating_add);
    match pattern.kind() {
        HirKind::Literal(literal) => literal.0.len() as u64,
        HirKind::Class(Class::Unicode(class)) => class.ranges().len() as u64,
        HirKind::Repetition(it) => inner.saturating_mul(it.max.unwrap_or(it.min).max(1).into()),
        _ => inner.max(1),
    }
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
