//! Holds what a rule asks of the items of lists against a column.

use fo_check_base::{Error, ErrorKind, Result};
use fo_check_plan::Pattern;
use fo_check_text::{nearest, printable};
use fo_check_values::nested;

use crate::structure::Structure;
use crate::structure::resolve::column;

/// So many cells are searched for a name to suggest.
const SEARCHED: usize = 1000;

/// An error if a column of other things has no list, and a warning if no item has the members.
pub(super) fn items(
    pattern: &Pattern,
    paths: &[String],
    data: &Structure,
) -> Result<Option<String>> {
    let column = column(data, pattern)?;
    let (title, texts) = (printable(&column.title), || column.cells.texts().into_iter().flatten());
    let Some((last, outer)) = paths.split_last() else {
        let has_lists = texts().any(nested::is_list);
        let Some(row) = column.cells.filled().next().filter(|_| !has_lists) else {
            return Ok(None);
        };
        let message = format!(
            "`{title}` holds no lists, but cells such as {}; `split` gives the parts of a text",
            column.cited(row)
        );
        return Err(Error::new(ErrorKind::Mismatch, message));
    };
    let records = |list| {
        let step = |all: Vec<_>, path: &String| {
            all.into_iter().filter_map(|it| nested::member(it, path)).flat_map(leaves).collect()
        };
        outer.iter().fold(leaves(list), step)
    };
    let mut all = texts().flat_map(records).peekable();
    if all.peek().is_none() || all.any(|it| nested::member(it, last).is_some()) {
        return Ok(None);
    }
    let names = texts().take(SEARCHED).flat_map(records).flat_map(nested::members);
    let names = Vec::from_iter(names.take(SEARCHED).map(|it| it.0));
    let near = nearest(last, names.iter().map(|it| &**it));
    let near = near.map(|it| format!("; the nearest is `{}`", printable(it.0))).unwrap_or_default();
    Ok(Some(format!(
        "no item of `{title}` has `{}`, so that is always empty{near}",
        printable(last)
    )))
}

/// The items of a list, and of the lists in that.
fn leaves(list: &str) -> Vec<&str> {
    let (mut found, mut open) = (Vec::new(), vec![list]);
    while let Some(list) = open.pop() {
        for item in nested::items(list).filter(|&it| it != "null") {
            if nested::is_list(item) { &mut open } else { &mut found }.push(item);
        }
    }
    found
}
