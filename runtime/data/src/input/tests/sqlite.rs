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

const EXPECTED: &str = "1 Nail 0.99 2 2.0 3 X'0AFF'; Item(Id,Name,Price): 1,Nail,0.99 2,_,2.0 \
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
