//! Identifiers and comments made from names that may hold anything.

use fo_check_runtime::internal::{composed, printable};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// Longer formulas are cut short in comments.
const COMMENT_CHARS: usize = 400;

/// What loops call their own locals and functions.
const RESERVED: &[&str] =
    &["w", "visit", "hits", "left", "lightest", "found", "rows", "subset", "gen"];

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
pub fn plain(name: &str, fallback: &str) -> String {
    let plain: String = name.chars().filter(char::is_ascii_alphanumeric).take(24).collect();
    if plain.starts_with(|c: char| c.is_ascii_alphabetic()) {
        plain.to_ascii_lowercase()
    } else {
        fallback.into()
    }
}

/// A different identifier for each slot: its variable's name where that is safe.
pub fn variables(slots: &[String]) -> Vec<Ident> {
    let mut taken = std::collections::HashSet::new();
    let name = |(slot, name): (usize, &String)| {
        let name = plain(name, "v");
        let safe = !RESERVED.contains(&&*name) && syn::parse_str::<Ident>(&name).is_ok();
        if safe && taken.insert(name.clone()) {
            format_ident!("{name}")
        } else {
            numbered(&name, slot)
        }
    };
    slots.iter().enumerate().map(name).collect()
}

/// A doc comment that shows a formula on one line.
pub fn doc(formula: &str) -> TokenStream {
    let lines = formula.lines().map(without_comment);
    let line =
        lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ").replace('`', "'");
    let cut = line.char_indices().nth(COMMENT_CHARS).map(|(at, _)| format!("{}...", &line[..at]));
    let text = format!(" `{}`", printable(&cut.unwrap_or(line)));
    quote!(#[doc = #text])
}

fn without_comment(line: &str) -> &str {
    let outside_quotes = |&(at, _): &(usize, char)| {
        (line[at..].starts_with('#') || line[at..].starts_with("//"))
            && line[..at].matches('"').count().is_multiple_of(2)
    };
    line.char_indices().take(COMMENT_CHARS).find(outside_quotes).map_or(line, |(at, _)| &line[..at])
}
