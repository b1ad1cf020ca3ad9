//! Writes the rows of an edit as their table does: its cells in the table's order, and its values in their columns' way.

use std::borrow::Cow;

use fo_check_base::{Error, Result};
use fo_check_data::outline::Outline;
use fo_check_text::{composed, printable, trimmed};

use crate::batch::Edit;

/// For each of the table's columns, the place of its cell in the edit, unless those are the same.
fn order(outline: &Outline, edit: &Edit) -> Option<Vec<usize>> {
    let all = edit.names.as_ref()?;
    let given = all.get(
        ..outline.arity.filter(|arity| [all.len(), all.len() - edit.spare].contains(arity))?,
    )?;
    let by_name = outline.columns.as_ref().and_then(|own| by_name(own, given));
    by_name.or_else(|| (given.len() < all.len()).then(|| (0..given.len()).collect()))
}

/// The place of each of the table's names among the given ones, if they are the same names.
fn by_name(own: &[String], given: &[String]) -> Option<Vec<usize>> {
    let given = Vec::from_iter(given.iter().map(|name| composed(trimmed(name))));
    let place = |name: &String| {
        let exact = given.iter().position(|it| it == name);
        exact.or_else(|| given.iter().position(|it| it.to_lowercase() == name.to_lowercase()))
    };
    let order: Vec<usize> = own.iter().map(place).collect::<Option<_>>()?;
    (0..order.len()).all(|at| order.contains(&at)).then_some(order)
}

pub(super) fn rows<'e>(outline: &Outline, edit: &'e Edit) -> Result<Cow<'e, [Vec<String>]>> {
    let (order, mut rows) = (order(outline, edit), Cow::Borrowed(&edit.rows[..]));
    if let Some(order) = &order {
        rows =
            edit.rows.iter().map(|row| order.iter().map(|&at| row[at].clone()).collect()).collect();
    }
    for position in 0..outline.arity.unwrap_or(0) {
        let (profile, given) =
            (outline.profile(position), order.as_ref().map_or(position, |it| it[position]));
        if let Some((_, why)) = edit
            .unread
            .iter()
            .find(|it| it.0 == given && outline.unread.iter().all(|it| it.0 != position))
        {
            return Err(Error::input(format!(
                "column {} of the edits to `{}` {why}",
                given + 1,
                printable(&outline.name)
            )));
        }
        let spelling =
            outline.spellings.get(position).and_then(Option::as_ref).filter(|it| it.has_comma());
        for row in (0..rows.len()).take_while(|_| profile.types.is_by_value() || spelling.is_some())
        {
            let Some(text) =
                rows[row].get(position).filter(|_| Some(rows[row].len()) == outline.arity)
            else {
                continue;
            };
            let other = match spelling.filter(|_| edit.numbers.binary_search(&(row, given)).is_ok())
            {
                Some(spelling) => spelling.of_number(text)?,
                None => profile.adopted(text)?,
            };
            other.into_iter().for_each(|other| rows.to_mut()[row][position] = other);
        }
    }
    Ok(rows)
}
