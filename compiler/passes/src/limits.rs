//! What a rules text may ask of the compiler. Past a limit, the refusal is immediate and names it.

use crate::diagnostic::{Diagnostic, Span};

pub const TEXT_BYTES: usize = 1 << 20;

/// Rules files in one run, with those that they import.
pub const FILES: usize = 256;

/// Parentheses, negations, quantifiers and arrows inside one another, through definitions too.
pub const NESTING: usize = 256;

/// Variables in scope at one place. The automaton keeps sets of them in a `u64`.
pub const VARIABLES: usize = 64;

/// The largest count or distance: the most elements that a structure can have, less one.
pub const NUMBER: u32 = u32::MAX - 2;

/// Atoms, connectives and quantifiers in a formula whose definitions and `<->` are expanded. A
/// part with at most one free variable is shared, and counts as one.
pub const FORMULA_SIZE: usize = 20_000;

/// The same, summed over all that a text makes: each shared part, each use of a definition, and a
/// rule once more for each variable of its witness.
pub const TEXT_SIZE: usize = 4_000_000;

/// The steps that one rule's Gaifman normal form may take, each about one symbol written.
pub const NORMAL_FORM_STEPS: usize = 1_500_000;

/// Further warnings are only counted.
pub const WARNINGS: usize = 100;

pub fn too_long() -> Diagnostic {
    Diagnostic::new(Span::default(), "the rules text is longer than the limit of 1 MiB")
        .help("split it into several files")
}

pub fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::new(span, format!("this is nested deeper than the limit of {NESTING}")).help(
        "definitions count as expanded; `&` and `|` join any number of formulas without nesting",
    )
}

pub fn too_many_variables(span: Span) -> Diagnostic {
    Diagnostic::new(span, format!("more variables are in scope than the limit of {VARIABLES}"))
        .help("definitions count as expanded; `exists>=100 x` and `dist` need no further variables")
}

pub fn too_large(span: Span) -> Diagnostic {
    let message =
        format!("expanded, this formula is larger than the limit of {FORMULA_SIZE} symbols");
    Diagnostic::new(span, message)
        .help("each use of a definition, and each side of `<->`, is a copy")
}

pub fn text_too_large(span: Span) -> Diagnostic {
    let message =
        format!("expanded, the rules up to here are larger than the limit of {TEXT_SIZE} symbols");
    Diagnostic::new(span, message)
        .help("each use of a definition is a copy; split the rules into several files")
}

pub fn normal_form_too_large(span: Span) -> Diagnostic {
    let message = format!(
        "the Gaifman normal form is past the limit of {NORMAL_FORM_STEPS} steps, or the limits on a rules text"
    );
    Diagnostic::new(span, message)
        .help("the normal form can be huge; every other plan does without it")
}
