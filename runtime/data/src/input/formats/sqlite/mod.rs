//! Takes an SQLite database, and gives a relation for each table.
//!
//! A value's name is the text that a CSV export would hold, so both give one structure. Views and
//! virtual tables are left out: reading them runs whatever query the file holds.

mod math;
mod open;

use std::borrow::Cow;

use fo_check_base::{Error, Result};
use fo_check_text::{composed, printable};
use rusqlite::types::ValueRef;
use rusqlite::{Connection, Statement};

use super::sink::{Deliver, Names, PART_ROWS, Sink};
use super::{Target, relation_names};
use crate::input::quoted;
use crate::input::stream::{Lines, check_length, trimmed};
use crate::input::unwind::contained;
use crate::structure::Search;
use open::distrusted;
pub(super) use open::is_database;

const TABLES: &str = "SELECT name FROM pragma_table_list \
    WHERE schema = 'main' AND type = 'table' AND name NOT GLOB 'sqlite_*' ORDER BY name";

pub(super) fn read(lines: &mut Lines<'_>, target: &mut Target<'_>) -> Result<()> {
    let database = distrusted(lines, target.plain_file)?;
    let mut tables = database.prepare(TABLES).map_err(failed)?;
    let names = tables.query_map([], |row| row.get::<_, String>(0)).map_err(failed)?;
    let names = names.collect::<rusqlite::Result<Vec<_>>>().map_err(failed)?;
    for (name, relation) in names.iter().zip(relation_names(&names)) {
        table(&database, name, relation, target)
            .map_err(|error| error.at(format_args!("table {}", quoted(name))))?;
    }
    Ok(())
}

pub(super) fn search(
    lines: &mut Lines<'_>,
    target: &Target<'_>,
    table: &str,
    search: &mut Search<'_>,
) -> Result<()> {
    let (database, Search { wanted, found }) = (distrusted(lines, target.plain_file)?, search);
    rows(&mut select(&database, table)?, &Names(*wanted), &mut |part, _| {
        Ok(part.into_iter().all(&mut *found))
    })
}

fn select<'d>(database: &'d Connection, table: &str) -> Result<Statement<'d>> {
    database.prepare(&format!("SELECT * FROM \"{}\"", table.replace('"', "\"\""))).map_err(failed)
}

fn table(
    database: &Connection,
    name: &str,
    relation: String,
    target: &mut Target<'_>,
) -> Result<()> {
    if target.passes_over(&relation, Some(name)) {
        return Ok(());
    }
    let mut query = select(database, name)?;
    let names = contained(
        |_| Error::input("a column's name is not valid UTF-8"),
        || Ok(query.column_names()),
    )?;
    let columns: Vec<String> =
        names.into_iter().map(|name| composed(trimmed(name)).into()).collect();
    let table = target.draft.table(&relation, Some(columns.len()))?;
    target.draft.columns(table, columns)?;
    target.take_in((table, &relation, Some(name)), |sink, deliver| rows(&mut query, sink, deliver))
}

fn rows<S: Sink>(query: &mut Statement<'_>, sink: &S, deliver: Deliver<'_, S>) -> Result<()> {
    let (width, mut rows) = (query.column_count(), query.query([]).map_err(failed)?);
    loop {
        let (mut part, mut len) = (sink.start(), 0);
        while len < PART_ROWS
            && let Some(row) = rows.next().map_err(failed)?
        {
            let cells = (0..width).map(|at| text(row.get_ref(at).map_err(failed)?));
            let cells = cells.collect::<Result<Vec<_>>>()?;
            if cells.iter().any(|cell| !cell.is_empty()) {
                sink.row(&mut part, 0, cells.iter().map(|cell| &**cell));
            }
            len += 1;
        }
        sink.finish(&mut part)?;
        if !deliver(part, 0)? || len < PART_ROWS {
            return Ok(());
        }
    }
}

fn text(value: ValueRef<'_>) -> Result<Cow<'_, str>> {
    Ok(match value {
        ValueRef::Null => "".into(),
        ValueRef::Integer(number) => number.to_string().into(),
        ValueRef::Real(number) => format!("{number:?}").into(),
        ValueRef::Text(bytes) => match str::from_utf8(bytes) {
            Ok(text) => trimmed(text).into(),
            Err(_) => return Err(Error::input(format!("{} is not valid UTF-8", quoted(bytes)))),
        },
        ValueRef::Blob(bytes) => {
            check_length(2 * bytes.len())?;
            let digit = |half: u8| char::from(b"0123456789ABCDEF"[usize::from(half)]);
            let hex: String = bytes.iter().flat_map(|c| [digit(c >> 4), digit(c & 15)]).collect();
            format!("X'{hex}'").into()
        }
    })
}

fn failed(error: rusqlite::Error) -> Error {
    let cause = match error.sqlite_error_code() {
        Some(rusqlite::ErrorCode::DatabaseCorrupt) => "is cut off or damaged",
        _ => "cannot be read",
    };
    Error::input(format!("the database {cause}: {}", printable(&error.to_string())))
}
