//! Takes an SQLite database, and gives a relation for each table.
//!
//! A value's name is the text that a CSV export would hold, so both give one structure. Views and
//! virtual tables are left out: reading them runs whatever query the file holds.

use fo_check_base::{EMPTY, Error, Result, memory};
use fo_check_text::{composed, identifier, printable};
use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB, OpenFlags};

use super::Target;
use crate::input::quoted;
use crate::input::stream::{Lines, check_length, trimmed};
use crate::structure::Draft;

const TABLES: &str = "SELECT name FROM pragma_table_list \
    WHERE schema = 'main' AND type = 'table' AND name NOT GLOB 'sqlite_*' ORDER BY name";

pub(super) fn read(lines: &mut Lines<'_>, target: &mut Target<'_>) -> Result<()> {
    let database = open(lines, target)?;
    database.pragma_update(None, "trusted_schema", false).map_err(failed)?;
    let mut tables = database.prepare(TABLES).map_err(failed)?;
    for name in tables.query_map([], |row| row.get::<_, String>(0)).map_err(failed)? {
        let name = name.map_err(failed)?;
        table(&database, &name, target.draft)
            .map_err(|error| error.at(format_args!("table {}", quoted(&name))))?;
    }
    Ok(())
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

fn table(database: &Connection, name: &str, draft: &mut Draft) -> Result<()> {
    let query = format!("SELECT * FROM \"{}\"", name.replace('"', "\"\""));
    let mut query = database.prepare(&query).map_err(failed)?;
    let columns = query.column_names().into_iter().map(|name| composed(trimmed(name)).into());
    let columns: Vec<String> = columns.collect();
    let mut tuple = vec![EMPTY; columns.len()];
    let table = draft.table(&identifier(name), Some(columns.len()))?;
    draft.columns(table, columns)?;
    let mut rows = query.query([]).map_err(failed)?;
    while let Some(row) = rows.next().map_err(failed)? {
        for (index, cell) in tuple.iter_mut().enumerate() {
            *cell = element(row.get_ref(index).map_err(failed)?, draft)?;
        }
        if tuple.iter().any(|&cell| cell != EMPTY) {
            draft.try_push(table, &tuple)?;
        }
    }
    Ok(())
}

fn element(value: ValueRef<'_>, draft: &mut Draft) -> Result<u32> {
    match value {
        ValueRef::Null => Ok(EMPTY),
        ValueRef::Integer(number) => draft.element(itoa::Buffer::new().format(number)),
        ValueRef::Real(number) => draft.element(&format!("{number:?}")),
        ValueRef::Text(bytes) => match str::from_utf8(bytes).map(trimmed) {
            Ok("") => Ok(EMPTY),
            Ok(text) => draft.element(text),
            Err(_) => Err(Error::input(format!("{} is not valid UTF-8", quoted(bytes)))),
        },
        ValueRef::Blob(bytes) => {
            check_length(2 * bytes.len())?;
            let digit = |half: u8| char::from(b"0123456789ABCDEF"[usize::from(half)]);
            let hex: String = bytes.iter().flat_map(|c| [digit(c >> 4), digit(c & 15)]).collect();
            draft.element(&format!("X'{hex}'"))
        }
    }
}

fn failed(error: rusqlite::Error) -> Error {
    let cause = match error.sqlite_error_code() {
        Some(rusqlite::ErrorCode::DatabaseCorrupt) => "is cut off or damaged",
        _ => "cannot be read",
    };
    Error::input(format!("the database {cause}: {}", printable(&error.to_string())))
}
