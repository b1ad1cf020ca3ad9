//! Opens a database for reading, so that its write-ahead log counts and nobody's locks are lost.
//!
//! On Unix, closing a file drops all of the process's locks on it, also those of its own connections.
//! SQLite knows that and waits, so nothing else opens a file that may be a database.

use std::fmt::Write;
use std::path::Path;

use fo_check_base::{Error, Result, memory};
use rusqlite::{Connection, ErrorCode, MAIN_DB, OpenFlags};

use super::{failed, math};
use crate::input::stream::Lines;

const SMALLEST_PAGE: u64 = 512;

fn size(path: &Path) -> u64 {
    path.metadata().map_or(0, |file| file.len())
}

pub fn is_database(path: &Path) -> bool {
    let is_other =
        |error: rusqlite::Error| error.sqlite_error_code() == Some(ErrorCode::NotADatabase);
    let opens = || Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY).is_ok();
    size(path) >= SMALLEST_PAGE && opens() && !in_place(path).is_err_and(is_other)
}

/// Opens a plain file in place, and anything else in memory. It may run none of the file's own code.
pub(super) fn distrusted(lines: &mut Lines<'_>, plain_file: Option<&Path>) -> Result<Connection> {
    let start = lines.ahead(16)?;
    if !(start.starts_with(b"SQLite format 3\0")
        || start.is_empty() && plain_file.is_some_and(|it| size(it) > 0))
    {
        return Err(Error::input("this is not an SQLite database; --format says what it is"));
    }
    let (database, len) = match plain_file {
        Some(path) => check_size(size(path), SMALLEST_PAGE)
            .and_then(|()| Ok((in_place(path).map_err(failed)?, size(path))))?,
        None => in_memory(lines.rest()?)?,
    };
    check_size(
        len,
        database
            .pragma_query_value(None, "page_size", |row| row.get::<_, u32>(0))
            .map_err(failed)?
            .into(),
    )?;
    database.pragma_update(None, "trusted_schema", false).map_err(failed)?;
    math::add_functions(&database).map_err(failed).map(|()| database)
}

fn in_place(path: &Path) -> rusqlite::Result<Connection> {
    let tried = |database: Connection| {
        database.pragma_query(None, "schema_version", |_| Ok(())).map(|()| database)
    };
    let usual = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY).and_then(tried);
    let code = usual.as_ref().err().and_then(rusqlite::Error::sqlite_error_code);
    let has = |end: &str| size(format!("{}-{end}", path.display()).as_ref()) > 0;
    if !matches!(code, Some(ErrorCode::CannotOpen | ErrorCode::ReadOnly)) || has("journal") {
        return usual;
    }
    // A log needs an index beside it, which cannot be made in a folder that is read-only. Nobody has such
    // a database open, or the index would be there. So it is kept in memory, or not needed at all.
    let mut address = String::from("file:");
    path.as_os_str().as_encoded_bytes().iter().for_each(|byte| _ = write!(address, "%{byte:02x}"));
    address += if has("wal") { "?vfs=unix-none" } else { "?immutable=1" };
    let database = Connection::open_with_flags(
        address,
        OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI,
    )?;
    database.pragma_update(None, "locking_mode", "exclusive")?;
    tried(database)
}

fn in_memory(mut content: Vec<u8>) -> Result<(Connection, u64)> {
    check_size(content.len() as u64, SMALLEST_PAGE)?;
    memory::afford(content.len() as u64, "the database's pages")?;
    // These two bytes ask for a write-ahead log, which a database in memory cannot have.
    content[18..20].fill(1);
    let mut database = Connection::open_in_memory().map_err(failed)?;
    database.deserialize_read_exact(MAIN_DB, &content[..], content.len(), true).map_err(failed)?;
    database.pragma_query(None, "schema_version", |_| Ok(())).map_err(failed)?;
    Ok((database, content.len() as u64))
}

/// Fails unless the file is whole pages. SQLite would fill a cut-off page with zeros.
fn check_size(size: u64, page: u64) -> Result<()> {
    if size.is_multiple_of(page) {
        return Ok(());
    }
    Err(Error::input("the database is cut off or damaged: it ends inside a page"))
}
