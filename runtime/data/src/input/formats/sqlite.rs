//! Takes an SQLite database, and gives a relation for each table.
//!
//! A value's name is the text that a CSV export would hold, so both give one structure. Views and
//! virtual tables are left out: reading them runs whatever query the file holds.

use std::borrow::Cow;

use fo_check_base::{Error, Result, memory};
use fo_check_text::{composed, identifier, printable};
use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB, OpenFlags, Statement};

use super::Target;
use super::sink::{Deliver, Names, PART_ROWS, Sink};
use crate::input::quoted;
use crate::input::stream::{Lines, check_length, trimmed};
use crate::structure::Search;

const TABLES: &str = "SELECT name FROM pragma_table_list \
    WHERE schema = 'main' AND type = 'table' AND name NOT GLOB 'sqlite_*' ORDER BY name";

pub(super) fn read(lines: &mut Lines<'_>, target: &mut Target<'_>) -> Result<()> {
    let database = distrusted(lines, target)?;
    let mut tables = database.prepare(TABLES).map_err(failed)?;
    for name in tables.query_map([], |row| row.get::<_, String>(0)).map_err(failed)? {
        let name = name.map_err(failed)?;
        table(&database, &name, target)
            .map_err(|error| error.at(format_args!("table {}", quoted(&name))))?;
    }
    Ok(())
}

pub(super) fn search(
    lines: &mut Lines<'_>,
    target: &Target<'_>,
    table: &str,
    search: &mut Search<'_>,
) -> Result<()> {
    let (database, Search { wanted, found }) = (distrusted(lines, target)?, search);
    rows(&mut select(&database, table)?, &Names(*wanted), &mut |part, _| {
        Ok(part.into_iter().all(&mut *found))
    })
}

fn distrusted(lines: &mut Lines<'_>, target: &Target<'_>) -> Result<Connection> {
    let database = open(lines, target)?;
    database.pragma_update(None, "trusted_schema", false).map_err(failed).map(|()| database)
}

/// Opens a plain file in place, so that its write-ahead log counts, and anything else in memory.
fn open(lines: &mut Lines<'_>, target: &Target<'_>) -> Result<Connection> {
    let header = lines.take(100)?.to_vec();
    if !header.starts_with(b"SQLite format 3\0") {
        return Err(Error::input("this is not an SQLite database; --format says what it is"));
    }
    if let Some(path) = target.plain_file {
        check_size(&header, path.metadata().map_or(0, |file| file.len()))?;
        return Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY).map_err(failed);
    }
    let mut content = header;
    while let chunk @ [_, ..] = lines.take(1 << 16)? {
        memory::reserve(&mut content, chunk.len())?;
        content.extend_from_slice(chunk);
    }
    check_size(&content, content.len() as u64)?;
    memory::afford(content.len() as u64, "the database's pages")?;
    // These two bytes ask for a write-ahead log, which a database in memory cannot have.
    content[18..20].fill(1);
    let mut database = Connection::open_in_memory().map_err(failed)?;
    database.deserialize_read_exact(MAIN_DB, &content[..], content.len(), true).map_err(failed)?;
    Ok(database)
}

/// Fails unless the file is whole pages. SQLite would fill a cut-off page with zeros.
fn check_size(header: &[u8], size: u64) -> Result<()> {
    let page = match header.get(16..18) {
        Some([0, 1]) => 1 << 16,
        Some(&[high, low]) => u16::from_be_bytes([high, low]).into(),
        _ => 0,
    };
    if page >= 512 && size.is_multiple_of(page) {
        return Ok(());
    }
    Err(Error::input("the database is cut off or damaged: it ends inside a page"))
}

fn select<'d>(database: &'d Connection, table: &str) -> Result<Statement<'d>> {
    database.prepare(&format!("SELECT * FROM \"{}\"", table.replace('"', "\"\""))).map_err(failed)
}

fn table(database: &Connection, name: &str, target: &mut Target<'_>) -> Result<()> {
    let relation = identifier(name);
    if target.passes_over(&relation, Some(name)) {
        return Ok(());
    }
    let mut query = select(database, name)?;
    let columns = query.column_names().into_iter().map(|name| composed(trimmed(name)).into());
    let columns: Vec<String> = columns.collect();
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
