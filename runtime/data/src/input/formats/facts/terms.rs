//! Takes the arguments of a fact, and gives the names that each stands for.

use std::ops::RangeInclusive;

use fo_check_base::{Error, Result};
use fo_check_text::trimmed;

use crate::input::quoted;

pub(super) enum Term<'a> {
    Name(&'a str),
    /// `1..5`
    Interval(RangeInclusive<i64>),
}

/// Visits the argument, or each member of a pool such as `(a;b)`.
pub(super) fn expand(argument: &str, visit: &mut dyn FnMut(Term<'_>) -> Result<()>) -> Result<()> {
    let argument = trimmed(argument);
    let inside = argument.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    match inside.filter(|inside| is_balanced(inside) && split(inside, b',').count() == 1) {
        Some(pool) => split(pool, b';').try_for_each(|member| term(trimmed(member), visit)),
        None => term(argument, visit),
    }
}

fn term(text: &str, visit: &mut dyn FnMut(Term<'_>) -> Result<()>) -> Result<()> {
    let refuse = |problem: &str| Err(Error::input(format!("{} {problem}", quoted(text))));
    if text.is_empty() {
        return Err(Error::input("an argument is missing"));
    }
    if text.starts_with(['"', '\'']) {
        if string_end(text.as_bytes(), 0) != Some(text.len() - 1) {
            return refuse("goes on after its closing quote");
        }
        let inside = &text[1..text.len() - 1];
        return if inside.contains('\\') {
            visit(Term::Name(&unescaped(inside)))
        } else {
            visit(Term::Name(inside))
        };
    }
    if let Some(inside) = text.strip_prefix('“').and_then(|rest| rest.strip_suffix('”')) {
        return visit(Term::Name(inside));
    }
    let is_whole = |operand: &str| operand.trim().parse::<i64>().is_ok();
    if text.contains(['+', '*']) && text.split(['+', '*']).all(is_whole) {
        return refuse("is not read: arithmetic is not evaluated, and a name goes in quotes");
    }
    if !text.bytes().any(|c| matches!(c, b'.' | b'(')) {
        return visit(Term::Name(text));
    }
    if let Some((Ok(low), Ok(high))) =
        text.split_once("..").map(|(low, high)| (low.trim().parse(), high.trim().parse()))
    {
        return visit(Term::Interval(low..=high));
    }
    // A compound term, such as `f(1, 2)`, is one name, whatever its spacing.
    let mut name = String::new();
    let mut from = 0;
    for (at, byte) in unquoted(text) {
        if byte == b';' || text.as_bytes()[at..].starts_with(b"..") {
            return refuse(
                "is not read: an interval or a pool must be a whole argument, of values",
            );
        } else if byte.is_ascii_whitespace() && text.ends_with(')') {
            name.push_str(&text[from..at]);
            // Between two words, the last space stays.
            let parts_words = name.ends_with(char::is_alphanumeric)
                && text[at + 1..].starts_with(char::is_alphanumeric);
            name.extend(parts_words.then_some(' '));
            from = at + 1;
        }
    }
    name.push_str(&text[from..]);
    visit(Term::Name(&name))
}

/// Whether a solver would work out some part of the argument, as of `5-2`, `f(2**3)` or `0x1F`. A date is
/// taken to be meant as a name.
pub(super) fn has_arithmetic(argument: &str) -> bool {
    if argument.bytes().all(|c| c.is_ascii_digit()) || argument.contains(['"', '\'']) {
        return false;
    }
    let is_sum = |part: &str| {
        let body = part.trim_matches(['(', ')', ' ']);
        let body = body.strip_prefix(['-', '+']).unwrap_or(body);
        let is_based = |(prefix, base)| {
            body.strip_prefix(prefix).is_some_and(|it: &str| u64::from_str_radix(it, base).is_ok())
        };
        let is_sign = |c: char| "+-*/\\^?&|~".contains(c);
        [("0x", 16), ("0o", 8), ("0b", 2)].into_iter().any(is_based)
            || body.contains(is_sign)
                && body.contains(|c: char| c.is_ascii_digit())
                && body.chars().all(|c| c.is_ascii_digit() || is_sign(c) || "() ".contains(c))
                && fo_check_values::Form::Day.read(body.as_bytes()).is_none()
    };
    argument.split([',', ';']).any(|part| is_sum(part) || part.split('(').skip(1).any(is_sum))
}

fn unescaped(text: &str) -> String {
    let (mut plain, mut chars) = (String::new(), text.chars());
    while let Some(c) = chars.next() {
        match (c == '\\').then(|| chars.next()).flatten() {
            Some('n') => plain.push('\n'),
            Some(escaped @ ('"' | '\'' | '\\')) => plain.push(escaped),
            other => plain.extend([c].into_iter().chain(other)),
        }
    }
    plain
}

/// Where the string that opens at `at` closes. That is `at` itself for an apostrophe in a name.
pub(super) fn string_end(text: &[u8], at: usize) -> Option<usize> {
    if text[at] == b'\'' && at > 0 && !matches!(text[at - 1], b'(' | b',' | b';' | b' ' | b'\t') {
        return Some(at);
    }
    let mut end = at + 1;
    while *text.get(end)? != text[at] {
        end += if text[end] == b'\\' { 2 } else { 1 };
    }
    Some(end)
}

/// The bytes outside strings, with their places.
fn unquoted(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let (bytes, mut next) = (text.as_bytes(), 0);
    std::iter::from_fn(move || {
        let (at, byte) = (next, *bytes.get(next)?);
        let is_quote = matches!(byte, b'"' | b'\'');
        next = 1 + if is_quote { string_end(bytes, at).unwrap_or(bytes.len()) } else { at };
        Some((at, byte))
    })
}

/// Whether no parenthesis closes before it opens.
pub(super) fn is_balanced(text: &str) -> bool {
    let step = |depth: usize, (_, byte)| match byte {
        b'(' => Some(depth + 1),
        b')' => depth.checked_sub(1),
        _ => Some(depth),
    };
    unquoted(text).try_fold(0, step) == Some(0)
}

/// The parts between the separators that are outside strings and parentheses.
pub(super) fn split(text: &str, separator: u8) -> impl Iterator<Item = &str> {
    let (mut depth, mut from) = (0isize, 0);
    let separators = unquoted(text).filter_map(move |(at, byte)| {
        depth += isize::from(byte == b'(') - isize::from(byte == b')');
        (byte == separator && depth == 0).then_some(at)
    });
    separators.chain([text.len()]).map(move |to| &text[std::mem::replace(&mut from, to + 1)..to])
}
