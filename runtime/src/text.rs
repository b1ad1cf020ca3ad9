//! Small helpers for names that come from users: composing, showing and suggesting them.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

/// The text in Unicode composed form (NFC), the form in which names are compared.
pub fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || unicode_normalization::is_nfc(text) {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(text.nfc().collect())
    }
}

/// The text with everything that could drive a terminal or reorder a line written as an escape.
pub fn printable(text: &str) -> Cow<'_, str> {
    let risky =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(risky) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::new();
    for c in text.chars() {
        if risky(c) { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    Cow::Owned(shown)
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
