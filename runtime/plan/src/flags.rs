//! The flags that a rules file can set with `option`, named as in Python.

/// What follows a flag's name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Takes {
    /// Nothing, `true` or `false`.
    Truth,
    Number,
    Text,
    /// A text, and the flag may come again with another.
    Texts,
}

pub const FLAGS: [(&str, Takes); 17] = [
    ("date_format", Takes::Text),
    ("decimal_comma", Takes::Truth),
    ("delimiter", Takes::Text),
    ("encoding", Takes::Text),
    ("escapes", Takes::Truth),
    ("exact", Takes::Truth),
    ("format", Takes::Text),
    ("header", Takes::Truth),
    ("keep_going", Takes::Truth),
    ("null", Takes::Texts),
    ("pad", Takes::Truth),
    ("plain_values", Takes::Truth),
    ("quotes", Takes::Truth),
    ("skip_lines", Takes::Number),
    ("strict", Takes::Truth),
    ("totals", Takes::Truth),
    ("undirected", Takes::Truth),
];

/// The flags that are another one set to `false`.
pub const OPPOSITES: [(&str, &str); 4] = [
    ("decimal_point", "decimal_comma"),
    ("no_header", "header"),
    ("no_quotes", "quotes"),
    ("no_totals", "totals"),
];

/// The character that a value of `delimiter` stands for.
pub fn delimiter(text: &str) -> Result<char, &'static str> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => text.parse().map_err(|_| "give one character, `tab` or `space`"),
    }
}
