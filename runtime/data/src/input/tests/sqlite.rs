use super::{Reader, fails, folder, format, reads, refuses, shown};
use crate::structure::Structure;

const SCRIPT: &str = r#"
    PRAGMA journal_mode = WAL;
    CREATE TABLE Item (Id INTEGER PRIMARY KEY AUTOINCREMENT, Name TEXT, Price REAL);
    INSERT INTO Item VALUES (1, ' Nail ', 0.99), (2, NULL, 2), (3, '', 0.99);
    CREATE TABLE "odd "" name" (Bytes);
    INSERT INTO "odd "" name" VALUES (x'0aff');
    CREATE VIEW Endless AS WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n) SELECT i FROM n;
"#;

const EXPECTED: &str = "1  Nail  0.99 2 2.0 3 X'0AFF'; Item(Id,Name,Price): 1, Nail ,0.99 2,_,2.0 \
                        3,_,0.99; odd___name(Bytes): X'0AFF'";

#[test]
fn a_database_is_read_in_use_at_rest_and_from_memory_but_not_cut_off() {
    let folder = folder(&[]);
    let path = folder.path().join("shop.data");
    let writer = rusqlite::Connection::open(&path).unwrap();
    writer.execute_batch(SCRIPT).unwrap();
    assert_eq!(shown(&Structure::open(&path).unwrap()), EXPECTED);
    drop(writer);
    assert_eq!(shown(&Structure::open(&path).unwrap()), EXPECTED);
    let content = std::fs::read(&path).unwrap();
    reads(&Reader::new(), &content, EXPECTED);
    for length in [17, 4096, content.len() - 4096, content.len() - 1] {
        refuses(&Reader::new(), &content[..length], "cut off or damaged");
        std::fs::write(&path, &content[..length]).unwrap();
        fails(Structure::open(&path), "cut off or damaged");
    }
    refuses(&format("sqlite"), "a,b\n", "this is not an SQLite database");
}

#[test]
fn tables_stay_apart_and_generated_columns_have_their_functions() {
    let folder = folder(&[]);
    let writer = rusqlite::Connection::open(folder.path().join("m.db")).unwrap();
    let pure = rusqlite::functions::FunctionFlags::SQLITE_DETERMINISTIC;
    writer.create_scalar_function("sqrt", 1, pure, |_| Ok(0)).unwrap();
    let script = r#"CREATE TABLE "A+" (n, side AS (sqrt(n))); INSERT INTO "A+" VALUES (4), (-1);
        CREATE TABLE "A-" (n); INSERT INTO "A-" VALUES (9);"#;
    writer.execute_batch(script).unwrap();
    let data = Structure::open(folder.path().join("m.db")).unwrap();
    assert_eq!(shown(&data), "4 2.0 -1 9; A+(n,side): 4,2.0 -1,_; A-(n): 9");
}

/// A folder in the index's place stands in for a read-only folder, which would not stop the superuser.
#[test]
fn a_log_is_read_where_no_index_can_be_made_beside_it() {
    let folder = folder(&[]);
    let path = |name: &str| folder.path().join(name);
    let writer = rusqlite::Connection::open(path("a.db")).unwrap();
    writer.execute_batch(SCRIPT).unwrap();
    ["", "-wal"].iter().for_each(|end| {
        _ = std::fs::copy(path(&format!("a.db{end}")), path(&format!("b 1%.db{end}"))).unwrap()
    });
    drop(writer);
    for name in ["a.db", "b 1%.db"] {
        std::fs::create_dir(path(&format!("{name}-shm"))).unwrap();
        assert_eq!(shown(&Structure::open(path(name)).unwrap()), EXPECTED);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_callers_own_locks_stay() {
    let folder = folder(&[]);
    let writer = rusqlite::Connection::open(folder.path().join("a.db")).unwrap();
    writer.execute_batch("CREATE TABLE T (n); BEGIN IMMEDIATE").unwrap();
    let inode =
        std::os::unix::fs::MetadataExt::ino(&folder.path().join("a.db").metadata().unwrap());
    let locks =
        || std::fs::read_to_string("/proc/locks").unwrap().matches(&format!(":{inode} ")).count();
    let before = locks();
    assert_eq!(shown(&Structure::open(folder.path().join("a.db")).unwrap()), "; T(n):");
    assert_eq!(locks(), before);
}
