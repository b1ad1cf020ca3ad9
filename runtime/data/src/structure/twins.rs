//! Finds names that are likely meant to be one, though their texts differ: `1.0` and `1`, or two that
//! differ only in a space that looks like any other. Each gets a warning, and stays as it is.

use fo_check_text::{has_odd_space, printable, with_plain_spaces};
use fo_check_values::{Cells, Column, Form, NULL, Piece};

use super::Structure;
use super::intake::Intake;
use super::needs::Use;

/// So many different cells of a column are looked for in other columns.
const EXAMPLES: usize = 8;

/// What one column that may hold keys has shown so far.
#[derive(Clone, Default)]
pub(super) struct Signs {
    /// Whole numbers with `.0`, each with its place.
    pointed: Vec<(String, String)>,
    has_other: bool,
    has_empty: bool,
    /// The place of a cell `\N`.
    null: Option<String>,
}

impl Signs {
    pub fn note(&mut self, piece: &Piece, cells: &Cells) {
        let place = |row: u32| piece.lines().place(row).map(|it| it + ": ").unwrap_or_default();
        let (mut rows, spare) = (0..piece.len as u32, &mut String::new());
        if self.null.is_none() && cells.texts().is_some_and(|mut texts| texts.any(|it| it == "\\N"))
        {
            self.null = rows.clone().find(|&row| cells.text(row, spare) == "\\N").map(place);
        }
        let is_whole = |text: &str| {
            text.is_empty() || text.strip_suffix(".0").unwrap_or(text).parse::<i64>().is_ok()
        };
        self.has_other = self.has_other
            || match (cells.form(), cells.texts()) {
                (Some(Form::Decimal(0)), _) => return,
                (Some(Form::Decimal(scale @ 1) | Form::Short(scale)), _) => rows
                    .clone()
                    .any(|row| cells.raw(row) != NULL && cells.raw(row) % 10i64.pow(scale) != 0),
                (form, texts) => {
                    form.is_some() || texts.is_some_and(|mut texts| !texts.all(is_whole))
                }
            };
        while !(self.has_other || self.has_empty && self.pointed.len() == EXAMPLES)
            && let Some(row) = rows.next()
        {
            let is_full = self.pointed.len() == EXAMPLES;
            let text = if is_full && cells.form().is_some() && cells.raw(row) != NULL {
                continue;
            } else {
                cells.text(row, spare)
            };
            self.has_empty |= text.is_empty();
            if !is_full && text.ends_with(".0") && self.pointed.iter().all(|it| it.0 != text) {
                self.pointed.push((text.into(), place(row)));
            }
        }
    }
}

impl Structure {
    fn kept_columns(&self) -> impl Iterator<Item = &Column> {
        self.relations.iter().flat_map(|it| it.sheet.columns.iter().flatten()).map(|it| &**it)
    }

    /// The warnings for one table. Unless it was read `for_rules`, any column may be one of amounts, so
    /// only one with an empty cell is suspected: that makes pandas write keys so.
    pub(super) fn pointed_keys(
        &self,
        intake: &Intake,
        signs: &[Signs],
        for_rules: bool,
    ) -> Vec<String> {
        let mut warnings = Vec::new();
        for ((position, uses), signs) in intake.read.iter().zip(signs) {
            let title = printable(&format!("{}.{}", intake.name, intake.column_name(*position)))
                .into_owned();
            if let Some(place) = signs
                .null
                .as_ref()
                .filter(|_| !self.warnings.iter().any(|it| it.contains("--escapes")))
            {
                warnings.push(format!("{place}`{title}` has `\\N`, which was read as text; --escapes or --null makes it an empty cell"));
            }
            let occurs = |(text, _): &&(String, String)| {
                let whole = &text[..text.len() - 2];
                self.element(whole).is_some()
                    || uses.contains(&Use::Matched(whole.into()))
                    || self.kept_columns().any(|it| it.row_of(whole).is_some())
            };
            let is_key =
                !signs.has_other && !uses.contains(&Use::Values) && (for_rules || signs.has_empty);
            if let Some((text, place)) = signs.pointed.iter().filter(|_| is_key).find(occurs) {
                let whole = &text[..text.len() - 2];
                warnings.push(format!("{place}`{title}` has `{text}`, and the data has `{whole}` too; these are different names, so save the column as whole numbers, or compare cells with `num`"));
            }
        }
        warnings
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
