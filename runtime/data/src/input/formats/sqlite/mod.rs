//! Takes an SQLite database, and gives a relation for each table.
//!
//! Each cell has the type that it is stored with. Views and virtual tables are left out: reading them runs whatever
//! query the file holds.

mod declared;
mod math;
mod open;

use fo_check_base::{Error, Result};
use fo_check_text::{composed, printable, trimmed};
use fo_check_values::{Piece, Types};
use rusqlite::types::ValueRef;
use rusqlite::{Connection, Statement};

use super::sink::{PART_ROWS, Sink};
use super::{Target, relation_names};
use crate::input::quoted;
use crate::input::stream::{Lines, check_length};
use crate::input::unwind::contained;
use crate::structure::Search;
use crate::typed::{Typed, utf8};
use open::distrusted;
pub(super) use open::is_database;

const TABLES: &str = "SELECT name FROM pragma_table_list \
    WHERE schema = 'main' AND type = 'table' AND name NOT GLOB 'sqlite_*' ORDER BY name";

pub(super) fn read(lines: &mut Lines<'_>, target: &mut Target<'_>) -> Result<()> {
    let database = distrusted(lines, target.plain_file)?;
    // All tables are read as they are at one moment.
    database.execute_batch("BEGIN").map_err(failed)?;
    let mut tables = database.prepare(TABLES).map_err(failed)?;
    let names = tables.query_map([], |row| row.get::<_, String>(0)).map_err(failed)?;
    let names = names.collect::<rusqlite::Result<Vec<_>>>().map_err(failed)?;
    for (name, relation) in names.iter().zip(relation_names(&names)) {
        let outcome = table(&database, name, &relation, target);
        match outcome.map_err(|error| error.at(format_args!("table {}", quoted(name)))) {
            Err(error) if target.options.keeps_going => {
                target.draft.fail(&[relation], error.at(target.input.place()), false)?
            }
            outcome => outcome?,
        }
    }
    Ok(())
}

pub(super) fn search(
    lines: &mut Lines<'_>,
    target: &Target<'_>,
    table: &str,
    search: &mut Search<'_>,
) -> Result<()> {
    let database = distrusted(lines, target.plain_file)?;
    let mut query = select(&database, table)?;
    let all = Vec::from_iter(0..query.column_count());
    pieces(&mut query, &all, &mut |piece| Ok(search.among(&piece)))
}

fn select<'d>(database: &'d Connection, table: &str) -> Result<Statement<'d>> {
    database.prepare(&format!("SELECT * FROM \"{}\"", table.replace('"', "\"\""))).map_err(failed)
}

fn table(database: &Connection, name: &str, relation: &str, target: &mut Target<'_>) -> Result<()> {
    if target.passes_over(relation, Some(name)) {
        return Ok(());
    }
    let mut query = select(database, name)?;
    let names = contained(
        |_| Error::input("a column's name is not valid UTF-8"),
        || Ok(query.column_names()),
    )?;
    let columns: Vec<String> =
        names.into_iter().map(|name| composed(trimmed(name)).into()).collect();
    let table = target.draft.table(relation, Some(columns.len()))?;
    target.draft.columns(table, columns)?;
    // No rule needs these, so it is no error if they cannot be read.
    target.draft.constrain(table, declared::of(database, name).unwrap_or_default());
    target.take_in((table, relation, Some(name)), |sink, deliver| {
        let positions = Vec::from_iter(sink.intake.read.iter().map(|column| column.0));
        pieces(&mut query, &positions, &mut |mut piece| {
            sink.finish(&mut piece)?;
            deliver(piece, 0)
        })
    })
}

/// Visits some columns, many rows at a time, for as long as `visit` says so.
fn pieces(
    query: &mut Statement<'_>,
    positions: &[usize],
    visit: &mut dyn FnMut(Piece) -> Result<bool>,
) -> Result<()> {
    let declared = contained(
        |_| Error::input("a column's type is not valid UTF-8"),
        || {
            Ok(Vec::from_iter(
                query.columns().iter().map(|it| it.decl_type().unwrap_or("").to_uppercase()),
            ))
        },
    )?;
    let is_numeric =
        |at: usize| ["INT", "REAL", "FLOA", "DOUB"].iter().any(|it| declared[at].contains(it));
    let mut rows = query.query([]).map_err(failed)?;
    loop {
        let mut piece = Piece::new(positions.len());
        while piece.len < PART_ROWS
            && let Some(row) = rows.next().map_err(failed)?
        {
            piece.start_row(0);
            for (cells, &at) in piece.columns.iter_mut().zip(positions) {
                match row.get_ref(at).map_err(failed)? {
                    ValueRef::Null => Typed::Null.add_to(cells),
                    ValueRef::Integer(number) => Typed::Whole(number).add_to(cells),
                    ValueRef::Real(number) => Typed::Double(number).add_to(cells),
                    ValueRef::Text(bytes) => Typed::Text(utf8(bytes)?).add_to(cells),
                    ValueRef::Blob(bytes) => Typed::Text(&literal(bytes)?).add_to(cells),
                }
            }
        }
        // Only a column without values has the type that it is declared with.
        for (cells, _) in piece
            .columns
            .iter_mut()
            .zip(positions)
            .filter(|it| is_numeric(*it.1) && !it.0.is_filled())
        {
            cells.expect(Types::NUMBER);
        }
        let is_last = piece.len < PART_ROWS;
        if !visit(piece)? || is_last {
            return Ok(());
        }
    }
}

/// A blob as SQL writes it.
fn literal(bytes: &[u8]) -> Result<String> {
    check_length(2 * bytes.len())?;
    let digit = |half: u8| char::from(b"0123456789ABCDEF"[usize::from(half)]);
    let hex: String = bytes.iter().flat_map(|c| [digit(c >> 4), digit(c & 15)]).collect();
    Ok(format!("X'{hex}'"))
}

fn failed(error: rusqlite::Error) -> Error {
    let cause = match error.sqlite_error_code() {
        Some(rusqlite::ErrorCode::DatabaseCorrupt) => "is cut off or damaged",
        _ => "cannot be read",
    };
    Error::input(format!("the database {cause}: {}", printable(&error.to_string())))
}
