//! What a database says of its tables. All names in the SQL that is sent come from here, and none from a rule.

use fo_check_base::{Error, Result};
use tokio_postgres::Row;
use tokio_postgres::types::FromSql;

use super::session::Session;
use crate::structure::Declared;

const TABLES: &str = "
    SELECT c.oid, c.relname::text, n.nspname::text,
        c.relkind IN ('r', 'p', 'v') AND pg_catalog.has_table_privilege(c.oid, 'SELECT'),
        pg_catalog.row_security_active(c.oid)
    FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
    WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND n.nspname = ANY (pg_catalog.current_schemas(false))
    ORDER BY c.relname, pg_catalog.array_position(pg_catalog.current_schemas(false), n.nspname)";

/// An index that is partial, or over an expression, says nothing of some columns in all rows.
const CONSTRAINTS: &str = "
    WITH names AS (SELECT attrelid, attnum, attname::text, attnotnull FROM pg_catalog.pg_attribute WHERE attnum > 0 AND NOT attisdropped),
    found (kind, place, own, target, theirs) AS (
        SELECT CASE WHEN indisprimary THEN 'key' ELSE 'unique' END, indexrelid::int8, indkey[0:indnkeyatts - 1], 0::oid, NULL::int2[]
        FROM pg_catalog.pg_index WHERE indrelid = $1 AND indisunique AND indisvalid AND indpred IS NULL AND indexprs IS NULL
        UNION ALL SELECT 'required', attnum, ARRAY[attnum], 0, NULL FROM names WHERE attrelid = $1 AND attnotnull
        UNION ALL SELECT 'references', oid::int8, conkey, confrelid, confkey FROM pg_catalog.pg_constraint k
        WHERE conrelid = $1 AND contype = 'f' AND pg_catalog.pg_table_is_visible(confrelid)
            AND NOT EXISTS (SELECT FROM pg_catalog.pg_constraint p WHERE p.oid = k.conparentid AND p.conrelid = $1))
    SELECT kind,
        ARRAY(SELECT attname FROM unnest(own) WITH ORDINALITY k (number, at), names WHERE attrelid = $1 AND attnum = number ORDER BY at),
        coalesce((SELECT relname::text FROM pg_catalog.pg_class WHERE oid = target), ''),
        ARRAY(SELECT attname FROM unnest(theirs) WITH ORDINALITY k (number, at), names WHERE attrelid = target AND attnum = number ORDER BY at),
        (SELECT bool_and(pg_catalog.has_column_privilege($1, number, 'SELECT')) FROM unnest(own) number)
    FROM found ORDER BY kind, place";

pub(super) struct Table {
    id: u32,
    pub name: String,
    /// With its schema, as SQL.
    pub quoted: String,
    pub can_be_locked: bool,
    /// Whether a policy may hide some of its rows from this user.
    pub is_screened: bool,
}

pub(super) fn in_quotes(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

fn cell<'a, T: FromSql<'a>>(row: &'a Row, at: usize) -> Result<T> {
    row.try_get(at)
        .map_err(|error| Error::input(format!("the server's catalog is not as expected: {error}")))
}

/// The tables and views on the search path. Of those with one name, the first hides the others.
pub(super) fn tables(session: &Session) -> Result<Vec<Table>> {
    let table = |row: &Row| {
        let name: String = cell(row, 1)?;
        let quoted = format!("{}.{}", in_quotes(cell(row, 2)?), in_quotes(&name));
        Ok(Table {
            id: cell(row, 0)?,
            name,
            quoted,
            can_be_locked: cell(row, 3)?,
            is_screened: cell(row, 4)?,
        })
    };
    let mut all = session.query(TABLES, &[])?.iter().map(table).collect::<Result<Vec<_>>>()?;
    all.dedup_by(|a, b| a.name == b.name);
    Ok(all)
}

/// Those on columns that this user may read.
pub(super) fn constraints(session: &Session, table: &Table) -> Result<Vec<Declared>> {
    let mut all = Vec::new();
    for row in session.query(CONSTRAINTS, &[&table.id])? {
        let own: Vec<String> = cell(&row, 1)?;
        all.extend(match cell(&row, 0)? {
            _ if !cell::<bool>(&row, 4)? => None,
            "key" => Some(Declared::Key(own)),
            "unique" => Some(Declared::Unique(own)),
            "required" => own.into_iter().next().map(Declared::Required),
            _ => Some(Declared::References(own, cell(&row, 2)?, cell(&row, 3)?)),
        });
    }
    Ok(all)
}
