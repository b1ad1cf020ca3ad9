//! `text =~ "pattern"`: a regular expression matches somewhere in the text.
//!
//! The core has no values, so its macros go without the first library here, and all macros without the second.

use super::{Fault, Literal, Predicate, Test};

pub(super) const MATCHES: Predicate = Predicate {
    spelling: "=~",
    name: "a pattern",
    literal: Some(Literal { example: r#"a.code =~ "^[A-Z]{2}$""#, check }),
    prepare,
};

#[cfg(feature = "regex")]
fn prepare(pattern: &str) -> Result<Box<dyn Test>, String> {
    let regex = regex::Regex::new(pattern).map_err(|error| error.to_string())?;
    Ok(Box::new(move |text: &str, _: &str| regex.is_match(text)))
}

#[cfg(not(feature = "regex"))]
fn prepare(_: &str) -> Result<Box<dyn Test>, String> {
    Err("this build has no regular expressions".into())
}

#[cfg(feature = "regex-syntax")]
fn check(pattern: &str) -> Result<(), Fault> {
    /// The most characters and ranges in a pattern whose counted repetitions are written out.
    const SIZE: u64 = 100_000;

    let (why, place) = match regex_syntax::parse(pattern) {
        Ok(parsed) if size(&parsed) <= SIZE => return Ok(()),
        Ok(_) => ("written out, its repetitions are too large".into(), None),
        Err(regex_syntax::Error::Parse(error)) => (error.kind().to_string(), Some(*error.span())),
        Err(regex_syntax::Error::Translate(error)) => {
            (error.kind().to_string(), Some(*error.span()))
        }
        Err(error) => (error.to_string(), None),
    };
    Err(Fault {
        message: format!("this pattern is no regular expression: {why}"),
        help: r"the syntax is that of Rust's regex crate; inside quotes, write \\. for a dot",
        place: place.map(|place| place.start.offset..place.end.offset),
    })
}

#[cfg(not(feature = "regex-syntax"))]
fn check(_: &str) -> Result<(), Fault> {
    Ok(())
}

#[cfg(feature = "regex-syntax")]
fn size(pattern: &regex_syntax::hir::Hir) -> u64 {
    use regex_syntax::hir::{Class, HirKind};
    let inner = pattern.kind().subs().iter().map(size).fold(0, u64::saturating_add);
    match pattern.kind() {
        HirKind::Literal(literal) => literal.0.len() as u64,
        HirKind::Class(Class::Unicode(class)) => class.ranges().len() as u64,
        HirKind::Repetition(repeated) => {
            inner.saturating_mul(repeated.max.unwrap_or(repeated.min).max(1).into())
        }
        _ => inner.max(1),
    }
}
