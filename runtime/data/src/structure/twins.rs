//! Finds names that are likely meant to be one, as they differ only in a space that looks like any other. They get a
//! warning, and stay as they are.

use fo_check_text::{has_odd_space, printable, with_plain_spaces};
use fo_check_values::Column;

use super::Structure;

impl Structure {
    fn kept_columns(&self) -> impl Iterator<Item = &Column> {
        self.relations.iter().flat_map(|it| it.sheet.columns.iter().flatten()).map(|it| &**it)
    }

    /// A warning for each column with a cell `\N`.
    pub(super) fn unescaped_nulls(&self) -> Vec<String> {
        let is_told = self.warnings.iter().any(|it| it.contains("--escapes"));
        let nulls = self.relations.iter().filter(|_| !is_told).flat_map(|relation| {
            let notes = relation.notes.columns.iter().enumerate();
            notes.filter_map(|(at, note)| Some((note.null.as_ref()?, relation.title(at))))
        });
        let warning = |(place, title): (_, String)| {
            format!(
                "{place}`{}` has `\\N`, which was read as text; --escapes or --null makes it an empty cell",
                printable(&title)
            )
        };
        nulls.map(warning).collect()
    }

    /// A warning for the first name that is another one but for its spaces.
    pub(super) fn odd_spaces(&self) -> Option<String> {
        let columns = || self.kept_columns().filter(|it| it.cells.texts().is_some());
        let has_twin = |text: &&str| {
            let plain = has_odd_space(text).then(|| with_plain_spaces(text));
            plain.is_some_and(|it| {
                self.element(&it).is_some() || columns().any(|column| column.key_of(&it).is_some())
            })
        };
        let in_column = |column: &Column| {
            let text = column.cells.beyond_ascii()?.find(has_twin)?;
            Some((text.to_string(), column.place(column.row_of(text)?)))
        };
        let (text, place) = columns()
            .find_map(in_column)
            .or_else(|| Some((self.names.beyond_ascii().find(has_twin)?.into(), None)))?;
        let shown = |c: char| {
            if has_odd_space(c.encode_utf8(&mut [0; 4])) {
                c.escape_unicode().to_string()
            } else {
                c.into()
            }
        };
        let [odd, plain] = [&text, &with_plain_spaces(&text)]
            .map(|it| printable(&String::from_iter(it.chars().take(60).map(shown))).into_owned());
        Some(format!(
            "{}`{odd}` and `{plain}` differ only by a no-break or invisible space, and are different names",
            place.map(|it| it + ": ").unwrap_or_default()
        ))
    }
}
