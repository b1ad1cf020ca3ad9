//! What a rules text may ask of the compiler. Past a limit, the refusal is immediate and names it.

use crate::diagnostic::{Diagnostic, Span};

pub const TEXT_BYTES: usize = 1 << 20;

/// Parentheses, negations, quantifiers and arrows inside one another, through definitions too.
pub const NESTING: usize = 256;

/// Variables in scope at one place. The automaton keeps sets of them in a `u64`.
pub const VARIABLES: usize = 64;

/// The largest count or distance: the most elements that a structure can have, less one.
pub const NUMBER: u32 = u32::MAX - 2;

/// Atoms, connectives and quantifiers in a formula whose definitions and `<->` are expanded. A
/// part with at most one free variable is shared, and counts as one.
pub const FORMULA_SIZE: usize = 20_000;

/// The same, summed over all the shared parts of one rule.
pub const RULE_SIZE: usize = 1_000_000;

/// Further warnings are only counted.
pub const WARNINGS: usize = 100;

pub fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::new(span, format!("this is nested deeper than the limit of {NESTING}")).help(
        "definitions count as expanded; `&` and `|` join any number of formulas without nesting",
    )
}

pub fn too_many_variables(span: Span) -> Diagnostic {
    Diagnostic::new(span, format!("more variables are in scope than the limit of {VARIABLES}"))
        .help("definitions count as expanded; `exists>=100 x` and `dist` need no further variables")
}

pub fn too_large(span: Span, limit: usize) -> Diagnostic {
    let message = format!("expanded, this formula is larger than the limit of {limit} symbols");
    Diagnostic::new(span, message)
        .help("each use of a definition, and each side of `<->`, is a copy")
}

pub fn normal_form_too_large(span: Span) -> Diagnostic {
    let steps = crate::gaifman::STEPS;
    let message =
        format!("the Gaifman normal form is past the limit of {steps} steps or 1 MiB of text");
    Diagnostic::new(span, message)
        .help("the normal form can be huge; every other plan does without it")
}
