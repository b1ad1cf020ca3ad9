//! Small helpers for names that come from users: composing, showing and suggesting them.
//!
//! This crate is a part of fo-check, and promises nothing by itself. Depend on `fo-check`.

#![forbid(unsafe_code)]

use std::borrow::Cow;
use std::path::Path;

use unicode_normalization::char::{canonical_combining_class, compose, decompose_canonical};
use unicode_normalization::{IsNormalized, is_nfc_quick};

/// This crate's manifest and sources, for `foc build` to unpack.
#[cfg(feature = "sources")]
pub static FILES: (&str, include_dir::Dir<'_>) =
    (include_str!("../Cargo.toml"), include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"));

/// The text in Unicode composed form (NFC), the form in which names are compared.
pub fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc_quick(text.chars()) == IsNormalized::Yes {
        return Cow::Borrowed(text);
    }
    // The library's own `nfc` links its tables of compatibility forms too, which take 70 KB.
    let mut parts: Vec<(u8, char)> = Vec::new();
    for c in text.chars() {
        decompose_canonical(c, |part| parts.push((canonical_combining_class(part), part)));
    }
    for marks in parts.split_mut(|part| part.0 == 0) {
        marks.sort_by_key(|mark| mark.0);
    }
    let (mut joined, mut starter, mut last) = (Vec::new(), None::<usize>, None);
    for (class, part) in parts {
        if let Some(at) = starter.filter(|_| last.is_none_or(|last| last < class))
            && let Some(both) = compose(joined[at], part)
        {
            joined[at] = both;
            continue;
        }
        (starter, last) =
            if class == 0 { (Some(joined.len()), None) } else { (starter, Some(class)) };
        joined.push(part);
    }
    let joined = String::from_iter(joined);
    if joined == text { Cow::Borrowed(text) } else { Cow::Owned(joined) }
}

/// The text without the spaces around it, visible or not.
#[inline]
pub fn trimmed(text: &str) -> &str {
    match text.as_bytes() {
        [b'!'..=b'~', .., b'!'..=b'~'] | [b'!'..=b'~'] | [] => text,
        _ => text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}')),
    }
}

/// Whether the character could drive a terminal or reorder a line.
pub fn is_risky(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// A piece of a file, in backquotes, short and safe enough for a message.
pub fn quoted(text: impl AsRef<[u8]>) -> String {
    let text = text.as_ref();
    let shown = String::from_utf8_lossy(&text[..text.len().min(60)]);
    format!("`{}{}`", printable(&shown), if text.len() > 60 { "..." } else { "" })
}

/// The text with each character that could drive a terminal or reorder a line as an escape.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_risky) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::new();
    for c in text.chars() {
        if is_risky(c) { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    Cow::Owned(shown)
}

fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{200b}' | '\u{2060}' | '\u{feff}')
}

/// Whether the text has a no-break space, another one beyond ASCII, or one that cannot be seen.
pub fn has_odd_space(text: &str) -> bool {
    !text.is_ascii()
        && text.contains(|c: char| !c.is_ascii() && c.is_whitespace() || is_invisible(c))
}

/// The text as it looks, with ordinary spaces in place of those.
pub fn with_plain_spaces(text: &str) -> String {
    let plain = |c: char| if !c.is_ascii() && c.is_whitespace() { ' ' } else { c };
    text.chars().filter(|&c| !is_invisible(c)).map(plain).collect()
}

/// A path that is safe to print. An address loses its password and its parameters, which may hold one.
pub fn printable_path(path: &Path) -> String {
    let text = path.to_string_lossy();
    let Some((scheme, rest)) = text
        .split_once("://")
        .or_else(|| text.split_once(":/").filter(|it| it.0.contains("postgres")))
    else {
        return printable(&text).into_owned();
    };
    let (login, place, _) = address_parts(rest);
    let user = login.map(|it| format!("{}@", it.split(':').next().unwrap_or(it)));
    printable(&format!("{scheme}://{}{place}", user.unwrap_or_default())).into_owned()
}

/// The parts of `user:password@host/name?a=b`. People leave `@`, `/` and `?` unescaped in passwords, so the login
/// goes up to the last `@` before the first parameter.
pub fn address_parts(address: &str) -> (Option<&str>, &str, &str) {
    let starts_parameters = |&at: &usize| {
        let name = address[at + 1..].split_once('=').map(|it| it.0);
        let before = &address[..at];
        let port =
            before.split('/').next().and_then(|it| it.rsplit_once(':')).map_or("", |it| it.1);
        let is_in_password = !before.contains('@')
            && address.contains('@')
            && !port.bytes().all(|c| c.is_ascii_digit() || c == b']');
        !is_in_password
            && name.is_some_and(|it| it.bytes().all(|c| c.is_ascii_lowercase() || c == b'_'))
    };
    let end = address.match_indices('?').map(|it| it.0).find(starts_parameters);
    let login = address[..end.unwrap_or(address.len())].rfind('@');
    let rest = &address[login.map_or(0, |at| at + 1)..];
    let (place, parameters) = rest.split_once('?').unwrap_or((rest, ""));
    (login.map(|at| &address[..at]), place, parameters)
}

/// The candidate most like `name`, whatever its letter case, with its edit distance.
pub fn nearest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<(&'a str, usize)> {
    let folded = |text: &str| text.chars().take(64).collect::<String>().to_lowercase();
    let name = folded(name);
    candidates
        .into_iter()
        .map(|candidate| (candidate, strsim::osa_distance(&name, &folded(candidate))))
        .min_by_key(|&(_, distance)| distance)
}

/// The name that a rule can call a table by: `order items` becomes `order_items`.
pub fn identifier(name: &str) -> String {
    let apart = |c: char| c.is_ascii() && !c.is_ascii_alphanumeric() || c.is_whitespace();
    let name = composed(name).replace(apart, "_");
    if name.starts_with(|c: char| !c.is_ascii_digit()) { name } else { format!("_{name}") }
}

#[cfg(test)]
mod tests {
    use unicode_normalization::UnicodeNormalization;

    #[test]
    fn composing_agrees_with_the_library() {
        let some =
            "ae\u{301}\u{323}\u{31b}\u{344}é\u{212b}\u{1100}\u{1161}\u{11a8}\u{b47}\u{b3e}\u{f73}";
        let some = Vec::from_iter(some.chars());
        let four = |n: usize| (0..4).map(|at| some[n / some.len().pow(at) % some.len()]).collect();
        let marked = ('\0'..'\u{30000}').map(|c| format!("{c}\u{323}"));
        for text in (0..some.len().pow(4)).map(four).chain(marked) {
            assert_eq!(super::composed(&text), String::from_iter(text.nfc()), "{text:?}");
        }
    }
}
