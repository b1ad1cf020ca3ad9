//! The constraints that an SQLite database declares.

use rusqlite::types::FromSql;
use rusqlite::{Connection, Result};

use crate::structure::Declared;

const COLUMNS: &str = r#"SELECT name, pk, "notnull" FROM pragma_table_info(?1) ORDER BY pk, cid"#;

/// A partial index says nothing of all rows.
const UNIQUE: &str = r#"SELECT list.seq, own.name, NULL FROM pragma_index_list(?1) list, pragma_index_info(list.name) own
    WHERE list."unique" AND NOT list.partial AND list.origin != 'pk' ORDER BY list.seq DESC, own.seqno"#;

const REFERENCES: &str =
    r#"SELECT id, "from", "to" FROM pragma_foreign_key_list(?1) ORDER BY id DESC, seq"#;
const TARGETS: &str =
    r#"SELECT id, "table", NULL FROM pragma_foreign_key_list(?1) WHERE seq = 0 ORDER BY id DESC"#;

type Nothing = Option<i64>;

fn rows<A: FromSql, B: FromSql, C: FromSql>(
    database: &Connection,
    query: &str,
    table: &str,
) -> Result<Vec<(A, B, C)>> {
    database.prepare(query)?.query_map([table], |row| row.try_into())?.collect()
}

pub(super) fn of(database: &Connection, table: &str) -> Result<Vec<Declared>> {
    let columns: Vec<(String, i64, bool)> = rows(database, COLUMNS, table)?;
    let key = Vec::from_iter(columns.iter().filter(|it| it.1 > 0).map(|it| it.0.clone()));
    let mut all = Vec::from_iter((!key.is_empty()).then_some(Declared::Key(key)));
    all.extend(columns.into_iter().filter(|it| it.2).map(|it| Declared::Required(it.0)));

    // An index over an expression has no name there.
    let indexed: Vec<(i64, Option<String>, Nothing)> = rows(database, UNIQUE, table)?;
    let names = |index: &[(_, Option<String>, _)]| {
        index.iter().map(|it| it.1.clone()).collect::<Option<_>>()
    };
    all.extend(indexed.chunk_by(|a, b| a.0 == b.0).filter_map(names).map(Declared::Unique));

    let pairs: Vec<(i64, String, Option<String>)> = rows(database, REFERENCES, table)?;
    let targets: Vec<(i64, String, Nothing)> = rows(database, TARGETS, table)?;
    all.extend(pairs.chunk_by(|a, b| a.0 == b.0).zip(targets).map(|(pairs, target)| {
        let theirs = pairs.iter().filter_map(|it| it.2.clone()).collect();
        Declared::References(pairs.iter().map(|it| it.1.clone()).collect(), target.1, theirs)
    }));
    Ok(all)
}
