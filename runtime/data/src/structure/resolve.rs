//! Finds what a rule names in a structure, or says what is nearest to it.

use std::sync::Arc;

use fo_check_base::{Error, ErrorKind, Result};
use fo_check_engine::structure::{no_columns, no_relation, other_arity};
use fo_check_plan::{Cell, Pattern, partner};
use fo_check_text::{composed, identifier, nearest, printable};
use fo_check_values::{Cells, Column, Sheet, Types};

use super::needs::not_read;
use super::{Relation, Structure};

/// How pandas starts the name of a column that it has made of an index without one.
pub(crate) const UNNAMED_INDEX: &str = "__index_level_";

/// A relation, and each cell that a pattern does not ignore with its position there.
pub type Resolved<'s, 'p> = (&'s Relation, Vec<(&'p Cell, usize)>);

/// Gives nothing if the pattern needs a relation or a column that is optional and missing.
pub fn resolve<'s, 'p>(
    pattern: &'p Pattern,
    data: &'s Structure,
) -> Result<Option<Resolved<'s, 'p>>> {
    let Some(relation) = relation(data, &pattern.relation, pattern.optional.0)? else {
        return Ok(None);
    };
    let other = || data.relation(&format!("{}/{}", relation.name, pattern.cells.len()));
    let relation = if relation.arity == Some(pattern.cells.len()) {
        relation
    } else {
        other().unwrap_or(relation)
    };
    let wanted = pattern.cells.len();
    let positions: Vec<Option<usize>> = match (relation.arity, &relation.columns) {
        (None, _) => return Ok(None),
        (_, Some(_)) if !pattern.names.is_empty() => {
            let find = |it: &String| position(relation, it, pattern.optional.1.contains(it));
            pattern.names.iter().map(find).collect::<Result<_>>()?
        }
        (_, None) if !pattern.names.is_empty() => {
            return Err(no_columns(&relation.name));
        }
        (Some(arity), _) if arity == wanted => (0..wanted).map(Some).collect(),
        (Some(arity), Some(columns))
            if wanted < arity
                && (wanted..arity)
                    .all(|at| columns[at].starts_with(UNNAMED_INDEX) || relation.is_member(at)) =>
        {
            (0..wanted).map(Some).collect()
        }
        (Some(arity), columns) => {
            let hint = columns.as_ref().map(|all| format!("; its columns are {}", listed(all)));
            return Err(other_arity(&relation.name, arity, wanted, &hint.unwrap_or_default()));
        }
    };
    let used = pattern.cells.iter().zip(positions).filter(|(cell, _)| **cell != Cell::Ignored);
    let unread =
        used.clone().find_map(|(_, at)| relation.unread.iter().find(|it| Some(it.0) == at));
    if let Some((at, why)) = unread {
        return Err(mismatch(format!("`{}` {why}", printable(&relation.title(*at)))));
    }
    Ok(used
        .map(|(cell, at)| Some((cell, at?)))
        .collect::<Option<_>>()
        .map(|cells| (relation, cells)))
}

/// The same, with positions in the relation's tuples, which may have only some of its columns.
pub(crate) fn in_tuples<'s, 'p>(
    pattern: &'p Pattern,
    data: &'s Structure,
) -> Result<Option<Resolved<'s, 'p>>> {
    let mut resolved = resolve(pattern, data)?;
    if let Some((Relation { stored: Some(stored), .. }, cells)) = &mut resolved {
        for (_, position) in cells {
            *position = stored.iter().position(|it| it == position).ok_or_else(not_read)?;
        }
    }
    Ok(resolved)
}

/// The relation of this name, or else the one that a file or a table of this name gave.
pub fn relation<'s>(
    data: &'s Structure,
    name: &str,
    optional: bool,
) -> Result<Option<&'s Relation>> {
    let found = data.relation(name).or_else(|| data.relation(&identifier(name))).or_else(|| {
        let (name, arity) = name.rsplit_once('/')?;
        data.relation(name).filter(|it| it.arity.is_some() && it.arity == arity.parse().ok())
    });
    let (names, failed) = ([name, &identifier(name)], &data.inputs.failed);
    if let Some(error) = names.iter().find_map(|&it| failed.get(it)) {
        return Err(error.clone());
    } else if names.iter().any(|&it| data.unopened().contains(it)) {
        return Err(not_read());
    } else if found.is_none() {
        data.check_all_known()?;
    }
    if found.is_some() || optional {
        return Ok(found);
    }
    let names = data
        .relations()
        .iter()
        .map(|relation| &relation.name)
        .chain(data.unopened())
        .chain(data.added_tables());
    Err(no_relation(name, names.map(String::as_str)))
}

/// Fails if facts have given the name several arities, where a rule does not say which it means.
pub(crate) fn check_one_arity(data: &Structure, name: &str) -> Result<()> {
    let Some(other) = data.relation(name).and_then(|_| data.other_arity(name)) else {
        return Ok(());
    };
    let (name, other) = (printable(name), printable(other));
    Err(mismatch(format!("`{name}` has several arities in the data; name one, as in \"{other}\"")))
}

/// The rows of a table. One that is optional and missing has none.
pub fn rows(data: &Structure, table: &str, optional: bool) -> Result<Arc<Sheet>> {
    let found = relation(data, table, optional)?;
    Ok(found.map_or_else(|| Arc::new(Sheet::bare(table, 0)), |it| Arc::clone(&it.sheet)))
}

/// Whether a table has a column of this name, in any letter case.
pub fn has(data: &Structure, table: &str, column: &str) -> Result<bool> {
    Ok(relation(data, table, true)?.is_some_and(|it| !it.alike(column).is_empty()))
}

/// The column that a pattern does not ignore. If the relation is no table, it has each element that
/// occurs there, once.
pub fn column(data: &Structure, pattern: &Pattern) -> Result<Arc<Column>> {
    let resolved = resolve(pattern, data)?;
    let Some((relation, &[(_, position)])) = resolved.as_ref().map(|it| (it.0, &it.1[..])) else {
        let len = rows(data, &pattern.relation, true)?.len;
        let (title, lines, hints) = Default::default();
        return Ok(Arc::new(Column::new(title, Cells::empty(len), lines, hints)));
    };
    match relation.sheet.column(position) {
        Some(column) => match canonical(data, pattern)? {
            None => Ok(Arc::clone(column)),
            Some(_) if data.inputs.is_excerpt => Err(not_read()),
            Some(types) => column.canonical(types),
        },
        None if relation.is_table => Err(not_read()),
        None if pattern.names.is_empty() && relation.stored.is_none() => {
            Ok(data.elements_at(relation, position))
        }
        None => Err(mismatch(format!(
            "`{}` also has tuples that come from no table, so its cells cannot be read",
            printable(&relation.name)
        ))),
    }
}

/// The relation and the position of a pattern's one column, unless the data lacks it.
pub fn place<'s>(data: &'s Structure, pattern: &Pattern) -> Result<Option<(&'s Relation, usize)>> {
    Ok(resolve(pattern, data)?.and_then(|(relation, cells)| Some((relation, cells.first()?.1))))
}

/// If the column is one side of `a.x = b.y`, and must be compared by its canonical texts, its types.
pub fn canonical(data: &Structure, pattern: &Pattern) -> Result<Option<Types>> {
    let Some((table, other)) = pattern.names.first().and_then(|name| partner::split(name).1) else {
        return Ok(None);
    };
    let Some((relation, position)) = place(data, pattern)? else { return Ok(None) };
    if !relation.alike(&pattern.names[0]).is_empty() {
        return Ok(None);
    }
    let other = place(data, &Pattern::optional(Pattern::column(table, other), true, &[other]))?;
    let own = relation.profile(position);
    Ok(other.filter(|(relation, at)| own.needs_canonical(relation.profile(*at))).map(|_| own.types))
}

/// The column called `name` exactly, or else the only one that differs just in letter case.
fn position(relation: &Relation, name: &str, optional: bool) -> Result<Option<usize>> {
    // A shard on a cluster has a column for each side of a comparison.
    let name = if relation.alike(name).is_empty() { partner::split(name).0 } else { name };
    let (alike, columns) = (relation.alike(name), relation.columns.as_deref().unwrap_or_default());
    let mut found =
        Vec::from_iter(alike.iter().copied().filter(|&at| composed(&columns[at]) == name));
    if found.is_empty() {
        found = alike.into();
    }
    let relation = printable(&relation.name);
    let shown = printable(name);
    match found[..] {
        [only] => Ok(Some(only)),
        [] if optional => Ok(None),
        [] => {
            let near = nearest(name, columns.iter().map(String::as_str)).map_or("", |near| near.0);
            let near = printable(near);
            Err(mismatch(format!("`{relation}` has no column `{shown}`; the nearest is `{near}`")))
        }
        _ => {
            let all: Vec<String> = found.iter().map(|&index| columns[index].clone()).collect();
            Err(mismatch(format!(
                "`{shown}` fits several columns of `{relation}`: {}",
                listed(&all)
            )))
        }
    }
}

fn listed(names: &[String]) -> String {
    names.iter().map(|name| format!("`{}`", printable(name))).collect::<Vec<_>>().join(", ")
}

fn mismatch(message: String) -> Error {
    Error::new(ErrorKind::Mismatch, message)
}
