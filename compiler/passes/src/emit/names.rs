//! Identifiers and comments made from names that may hold anything.

use fo_check_plan::StepId;
use fo_check_text::{composed, printable};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::plan::Rules;

/// Longer formulas are cut short.
const COMMENT_CHARS: usize = 400;

/// What loops call their own locals and functions.
const RESERVED: &[&str] =
    &["w", "visit", "hits", "left", "lightest", "found", "rows", "subset", "same"];

const KEYWORDS: &str = "_ abstract as async await become box break const continue crate do dyn else enum extern false \
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self Self static struct \
    super trait true try type typeof unsafe unsized use virtual where while yield";

/// Whether Rust takes this for a name, in every edition.
pub fn is_identifier(name: &str) -> bool {
    is_field(name) && KEYWORDS.split(' ').all(|keyword| keyword != name)
}

/// Whether a field can have this name, if need be after `r#`.
pub fn is_field(name: &str) -> bool {
    name.starts_with(|c: char| c == '_' || unicode_ident::is_xid_start(c))
        && name.chars().all(unicode_ident::is_xid_continue)
        && !["_", "crate", "self", "Self", "super"].contains(&name)
}

/// The Rust name of a rule: its own in capitals.
pub fn constant_name(rule: &str) -> String {
    let allowed = |c: char| if unicode_ident::is_xid_continue(c) { c } else { '_' };
    let name: String = composed(&rule.to_uppercase()).chars().map(allowed).collect();
    if name.chars().all(|c| c == '_') { format!("RULE{name}") } else { name }
}

pub fn numbered(base: &str, number: usize) -> Ident {
    format_ident!("{base}_{number}")
}

/// The name's letters and digits in lower case, if it starts with a letter; otherwise `fallback`.
fn plain(name: &str, fallback: &str) -> String {
    let plain: String = name.chars().filter(char::is_ascii_alphanumeric).take(24).collect();
    if plain.starts_with(|c: char| c.is_ascii_alphabetic()) {
        plain.to_ascii_lowercase()
    } else {
        fallback.into()
    }
}

/// An expression for a step's id.
pub fn step(id: StepId) -> TokenStream {
    let (kind, number) = (format_ident!("{}", id.kind), super::number(id.number));
    quote!(#kind(#number))
}

/// A plain name for the relation that a step's view comes from.
pub fn relation(plan: &Rules, view: StepId) -> String {
    plain(&plan.relations[&view.number], "r")
}

/// A different identifier for each variable: its name where that is safe.
pub fn variables(names: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<Ident> {
    let mut taken = std::collections::HashSet::new();
    let name = |(place, name): (usize, String)| {
        let safe = !RESERVED.contains(&&*name) && is_identifier(&name);
        if safe && taken.insert(name.clone()) {
            format_ident!("{name}")
        } else {
            numbered(&name, place)
        }
    };
    names.into_iter().map(|name| plain(name.as_ref(), "v")).enumerate().map(name).collect()
}

/// The same in capitals.
pub fn constants(names: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<Ident> {
    let upper = |name: &Ident| format_ident!("{}", name.to_string().to_uppercase());
    variables(names).iter().map(upper).collect()
}

/// A doc comment that shows a formula on one line.
pub fn doc(formula: &str) -> TokenStream {
    let text = format!(" `{}`", one_line(formula).replace('`', "'"));
    quote!(#[doc = #text])
}

/// The formula on one line, cut short if it is long.
pub fn one_line(formula: &str) -> String {
    let lines = formula.lines().map(without_comment);
    let line = lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ");
    let cut = line.char_indices().nth(COMMENT_CHARS).map(|(at, _)| format!("{}...", &line[..at]));
    printable(&cut.unwrap_or(line)).into_owned()
}

fn without_comment(line: &str) -> &str {
    let outside_quotes = |&(at, _): &(usize, char)| {
        (line[at..].starts_with('#') || line[at..].starts_with("//"))
            && line[..at].matches('"').count().is_multiple_of(2)
    };
    line.char_indices().take(COMMENT_CHARS).find(outside_quotes).map_or(line, |(at, _)| &line[..at])
}
