//! Finds columns that are matched by text, though they write one value in two ways, such as `1.0` and `1`.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use fo_check_base::{Result, memory};
use fo_check_plan::{Pattern, partner};
use fo_check_text::printable;
use fo_check_values::{Column, Form, Spelling, Types, Value};

use crate::structure::resolve::place;
use crate::structure::{Relation, Structure};

type Place<'s> = (&'s Relation, usize);

/// A warning for the first two columns that deserve one.
pub(super) fn joined(columns: &[Pattern], data: &Structure) -> Result<Option<String>> {
    doubtful(columns, data).into_iter().find_map(|both| pair(both, data).transpose()).transpose()
}

/// Whether any row of the columns could earn one.
pub(crate) fn may_warn(columns: &[Pattern], data: &Structure) -> bool {
    !doubtful(columns, data).is_empty()
}

/// The pairs whose cells need a look. The sides of `a.x = b.y` may meet by value.
fn doubtful<'s>(columns: &[Pattern], data: &'s Structure) -> Vec<[Place<'s>; 2]> {
    let is_equation =
        columns.iter().flat_map(|it| &it.names).any(|name| partner::split(name).1.is_some());
    // A column that the data lacks is reported where it is named.
    let places = Vec::from_iter(
        columns.iter().filter_map(|it| place(data, it).ok()?).filter(|it| it.0.is_table),
    );
    let is_doubtful = |&both @ [first, second]: &[Place<'_>; 2]| {
        let [a, b] = both.map(|(relation, position)| relation.profile(position));
        let is_safe =
            is_equation && a.meets_by_value(b) || a.writes_like(b) || !a.is_filled || !b.is_filled;
        let is_same = std::ptr::eq(first.0, second.0) && first.1 == second.1;
        let is_pointed =
            both.iter().any(|(relation, at)| relation.note(*at).is_some_and(|it| it.is_pointed));
        !is_safe && !is_same && (is_pointed || signs(both) != (false, false))
    };
    let later = |at: usize| places[at + 1..].iter().map(move |&second| (at, second));
    (0..places.len())
        .flat_map(later)
        .map(|(at, second)| [places[at], second])
        .filter(is_doubtful)
        .collect()
}

/// Whether one has typed numbers or dates, and whether their forms have no text in common.
fn signs(both: [Place<'_>; 2]) -> (bool, bool) {
    let [a, b] = both.map(|(relation, position)| relation.profile(position));
    (
        (a.types | b.types).has(Types::NUMBER | Types::DATE),
        a.form.zip(b.form).is_some_and(|(a, b)| share_no_text(a, b)),
    )
}

fn pair(both: [Place<'_>; 2], data: &Structure) -> Result<Option<String>> {
    let (is_typed, are_apart) = signs(both);
    let columns = both
        .map(|(it, at)| it.sheet.column(at).map_or_else(|| data.elements_at(it, at), Arc::clone));
    let is_twin = |a: &str, b: &str| {
        is_typed || a.strip_suffix(".0") == Some(b) || b.strip_suffix(".0") == Some(a)
    };
    let [first, second] = [0, 1].map(|side| printable(&columns[side].title));
    let has = |[a, b]: [u32; 2]| {
        format!("`{first}` has {}, and `{second}` has {}", columns[0].cited(a), columns[1].cited(b))
    };
    if let Some(rows) = twins(&columns, &is_twin)? {
        let advice = "these are different names, so write both in one way, or compare the cells by value, as with `num`";
        return Ok(Some(format!("{}; {advice}", has(rows))));
    }
    let [a, b] = [0, 1].map(|side| different(&columns[side]).next());
    let rows = a.zip(b).filter(|_| are_apart);
    Ok(rows.map(|(a, b)| {
        format!("{}; no text is like both, so their filled cells never match", has([a, b]))
    }))
}

fn share_no_text(a: Form, b: Form) -> bool {
    let is_loose = |form: Form| form.is_float() || matches!(form, Form::Short(_));
    let has_fraction = |form: Form| is_loose(form) || matches!(form, Form::Decimal(1..));
    let is_number = |form: Form| form.is_float() || form.scale().is_some();
    let is_bare =
        [a, b].iter().any(|it| matches!(it, Form::Bare(_))) && is_number(a) && is_number(b);
    a != b && !is_bare && !(is_loose(a) && has_fraction(b) || is_loose(b) && has_fraction(a))
}

/// The filled rows, without those that are stored like an earlier one.
fn different(column: &Column) -> impl Iterator<Item = u32> {
    let mut seen = HashSet::new();
    column.cells.filled().filter(move |&row| seen.insert(column.cells.raw(row)))
}

/// A row of each column, with the same value but another text.
fn twins(
    columns: &[Arc<Column>; 2],
    is_twin: &dyn Fn(&str, &str) -> bool,
) -> Result<Option<[u32; 2]>> {
    memory::afford(
        96 * columns.iter().map(|it| it.cells.len() as u64).sum::<u64>(),
        "the keys of two columns",
    )?;
    let spellings = [0, 1].map(|side| Spelling::of_types(columns[side].cells.types()));
    let value = |side: usize, text: &str| match spellings[side].read(text) {
        Ok(value @ (Value::Number(_) | Value::Date(_))) => Some(value.tagged()),
        _ => None,
    };
    let (small, [own, other]) = (
        usize::from(columns[1].cells.len() < columns[0].cells.len()),
        &mut [String::new(), String::new()],
    );
    let (mut by_value, large) = (HashMap::<_, Vec<u32>>::new(), 1 - small);
    for row in different(&columns[small]) {
        let rows = value(small, columns[small].cells.text(row, own))
            .map(|it| by_value.entry(it).or_default());
        rows.into_iter().filter(|rows| rows.len() < 4).for_each(|rows| rows.push(row));
    }
    for row in different(&columns[large]).take_while(|_| !by_value.is_empty()) {
        let text = columns[large].cells.text(row, own);
        let mut equal = value(large, text).and_then(|it| by_value.get(&it)).into_iter().flatten();
        let twin = equal.find(|&&it| {
            let other = columns[small].cells.text(it, other);
            other != text && is_twin(text, other)
        });
        if let Some(&twin) = twin {
            return Ok(Some(if small == 0 { [twin, row] } else { [row, twin] }));
        }
    }
    Ok(None)
}
