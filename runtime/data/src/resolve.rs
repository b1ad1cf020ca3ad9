//! Finds what a rule names in a structure, or says what is nearest to it.

use fo_check_base::{Error, ErrorKind, Result};
use fo_check_plan::{Mention, Mentioned, Pattern};
use fo_check_text::{composed, identifier, nearest, printable};

use crate::structure::{Relation, Structure};

/// An error if the data does not fit, and a warning if it lacks a named element.
pub fn check(mention: &Mention, data: &Structure) -> Result<Option<String>> {
    match &mention.what {
        Mentioned::Atom(pattern) => resolve(pattern, data).map(|_| None),
        Mentioned::Relation(name) => relation(data, name).map(|_| None),
        Mentioned::Element(name) => Ok(data.element(name).is_none().then(|| {
            format!("the data has no element \"{}\", so no relation holds of it", printable(name))
        })),
    }
}

/// The pattern's relation, and the position in its tuples of each cell.
pub(crate) fn resolve<'s>(
    pattern: &Pattern,
    data: &'s Structure,
) -> Result<(&'s Relation, Vec<usize>)> {
    let relation = relation(data, &pattern.relation)?;
    let (name, wanted) = (printable(&relation.name), pattern.cells.len());
    let positions = match (relation.arity, &relation.columns) {
        (None, _) => (0..wanted).collect(),
        (_, Some(columns)) if !pattern.names.is_empty() => {
            pattern.names.iter().map(|n| column(&name, columns, n)).collect::<Result<_>>()?
        }
        (_, None) if !pattern.names.is_empty() => {
            return Err(mismatch(format!(
                "the columns of `{name}` have no names in the data; give them by position"
            )));
        }
        (Some(arity), _) if arity == wanted => (0..wanted).collect(),
        (Some(arity), columns) => {
            let hint = columns.as_ref().map(|all| format!("; its columns are {}", listed(all)));
            return Err(mismatch(format!(
                "`{name}` has arity {arity} in the data, but the rule gives it arity {wanted}{}",
                hint.unwrap_or_default()
            )));
        }
    };
    Ok((relation, positions))
}

/// The relation of this name, or else the one that a file or a table of this name gave.
pub fn relation<'s>(data: &'s Structure, name: &str) -> Result<&'s Relation> {
    data.relation(name).or_else(|| data.relation(&identifier(name))).ok_or_else(|| {
        let names = data.relations().iter().map(|relation| relation.name.as_str());
        let hint = match nearest(name, names) {
            Some((near, _)) => format!("the nearest is `{}`", printable(near)),
            None => "it has no relations at all".into(),
        };
        mismatch(format!("the data has no relation `{}`; {hint}", printable(name)))
    })
}

/// The column called `name` exactly, or else the only one that differs just in letter case.
fn column(relation: &str, columns: &[String], name: &str) -> Result<usize> {
    let matching = |fits: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..columns.len()).filter(|&index| fits(&composed(&columns[index]))).collect()
    };
    let mut found = matching(&|column| column == name);
    if found.is_empty() {
        found = matching(&|column| column.to_lowercase() == name.to_lowercase());
    }
    let shown = printable(name);
    match found[..] {
        [only] => Ok(only),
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
