//! Names for the two sides of `a.x = b.y`.
//!
//! Whether that compares texts or values depends on the types of both columns, which only the data tells. So each
//! side is a column of its own, whose name also says which column it meets. A plan compares the texts of those
//! two, and the data gives them texts that are equal just where they should be.

const SEPARATOR: char = '\u{1f}';

/// The name of a column where it meets the `other` column of a table.
pub fn name(column: &str, table: &str, other: &str) -> String {
    format!("{column}{SEPARATOR}{table}{SEPARATOR}{other}")
}

/// The column's own name, and the table and the column that it meets, if any.
pub fn split(name: &str) -> (&str, Option<(&str, &str)>) {
    // Names are short, and a loop finds the place sooner than a searcher is set up.
    fn cut(text: &str) -> Option<(&str, &str)> {
        text.bytes().position(|it| it == SEPARATOR as u8).map(|at| (&text[..at], &text[at + 1..]))
    }
    let parts = cut(name).and_then(|(own, rest)| Some((own, cut(rest)?)));
    parts.map_or((name, None), |(own, other)| (own, Some(other)))
}
