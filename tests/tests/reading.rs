//! Every way to get a table gives the same rows: a line at a time, in chunks on several threads, for
//! some rules only, and from a program's own columns.

use fastrand::Rng;
use fo_check::{Column, ErrorKind, Query, Reader, Result, Structure, fo_query};

const ALL: Query = fo_query!("query all(r in Table): len(r.a) + len(r.b) + len(r.c) >= 0");
const FREE: Query = fo_query!("deny free(r in Table): r.a <= 0");

type Rows = Vec<(Option<u64>, Vec<(String, String)>)>;

fn rows(data: Result<Structure>) -> Result<Rows> {
    Ok(ALL.select(&data?)?.rows().map(|row| (row.line(), row.cells().into())).collect())
}

/// Mostly regular, so that chunks take the quick way, with some of all that makes them leave it.
fn csv(rng: &mut Rng) -> String {
    let plain = ["1", "-20", "0.50", "3000000000", "2024-02-29", "25:00:59", "x", ""];
    let odd = [
        "07",
        " y ",
        "\"q,\"",
        "\"a\nb\"",
        "\"\"\"\"",
        "\"\"",
        "e\u{301}",
        "5\" pipe",
        "\"a\r\n\r\n,b\" ",
    ];
    let (end, rarity) = (["\n", "\r\n"][rng.usize(..2)], [3, 30, 1000][rng.usize(..3)]);
    let usual = [(); 3].map(|()| plain[rng.usize(..plain.len())]);
    let mut text = format!("{}a,b,c{end}", ["", "\u{feff}"][rng.usize(..2)]);
    for _ in 0..rng.usize(..120) {
        let cells = usual.map(|usual| match rng.usize(..rarity) {
            0 => odd[rng.usize(..odd.len())],
            1 => plain[rng.usize(..plain.len())],
            _ => usual,
        });
        text += &match rng.usize(..300) {
            0 => ["1,2", "1,2,3,4", "\"open,2,3"][rng.usize(..3)].into(),
            1..4 => ["", ",,", "1,2,3,"][rng.usize(..3)].into(),
            _ => cells.join(","),
        };
        text += end;
    }
    text[..text.len() - rng.usize(..2) * end.len()].into()
}

#[test]
fn chunks_of_any_size_read_as_single_lines_do() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut refused) = (folder.path().join("Table.csv"), 0);
    for rng in &mut Vec::from_iter((0..1500).map(Rng::with_seed)) {
        let (text, reader) = (csv(rng), Reader::new().format("csv").header(true));
        std::fs::write(&path, &text).unwrap();
        let chunked = reader.clone().chunk(rng.usize(1..300)).threads(rng.usize(1..3));
        let chunked = if rng.bool() { chunked.for_rules(&[&ALL]) } else { chunked };
        let chunked = if rng.u8(..4) == 0 { chunked.read(&text) } else { chunked.open(&path) };
        match (rows(reader.clone().chunk(0).read(&text)), rows(chunked)) {
            (Ok(lines), Ok(chunks)) => assert_eq!(lines, chunks, "{text:?}"),
            (Err(lines), Err(chunks)) => {
                let place_and_cause = lines.to_string().split_once(':').unwrap().1.to_string();
                assert!(chunks.to_string().ends_with(&place_and_cause), "{lines}\n{chunks}");
                refused += 1;
            }
            differing => panic!("{differing:?}\n{text:?}"),
        }
    }
    assert!((50..750).contains(&refused), "{refused}");
}

/// Records with texts and members that look like the start of a record, in each layout, and a few faults.
fn json(rng: &mut Rng) -> String {
    let cells = [
        "1",
        "-2.50",
        "null",
        "\"x\"",
        "\"\\n{\\\"a\\\":\"",
        "\",{\"",
        "[\n{\"a\": 1},{\"a\": 2}]",
        "\n{\"a\": true}",
        "\"\\u00e9\"",
    ];
    let record = |rng: &mut Rng| {
        let [a, b, c] = [(); 3].map(|()| cells[rng.usize(..cells.len())]);
        match rng.usize(..200) {
            0 => ["{\"a\": }", "7", "{\"a\": 1, \"a\": 2}"][rng.usize(..3)].into(),
            1..20 => format!("{{\"c\":{c},\"more\":{b}}}"),
            _ => format!("{{\"a\":{a}, \"b\":{b},\"c\":{c}}}"),
        }
    };
    let mut records = vec![r#"{"a":1,"b":2,"c":3}"#.to_string()];
    records.extend((0..rng.usize(..60)).map(|_| record(rng)));
    match rng.usize(..4) {
        0 => records.join("\n"),
        1 => records.join("\r\n\r\n"),
        2 => format!("[{}]", records.join(",")),
        _ => format!("[\n  {}\n]\n", records.join(",\n  ")),
    }
}

#[test]
fn json_in_blocks_of_any_size_reads_as_in_one() {
    let mut refused = 0;
    for rng in &mut Vec::from_iter((0..600).map(Rng::with_seed)) {
        let (text, reader) = (json(rng), Reader::new().format("json"));
        let blocks = reader.clone().chunk(rng.usize(1..300)).threads(rng.usize(1..3));
        // What a message quotes of the text ends with the block.
        let cause = |error: fo_check::Error| error.to_string().split('`').next().map(String::from);
        let [whole, blocks] = [reader, blocks].map(|it| rows(it.read(&text)).map_err(cause));
        assert_eq!(whole, blocks, "{text}");
        refused += usize::from(whole.is_err());
    }
    assert!((20..200).contains(&refused), "{refused}");
}

#[test]
fn what_was_read_for_one_rule_does_not_mislead_another() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("Table.csv"),
        "a,b,c\n1,x,y\n2,x,y\n0,x,z\n4,x,y\n5,x,y\n6,x,y\n",
    )
    .unwrap();
    std::fs::write(folder.path().join("Other.csv"), "a\n1\n").unwrap();
    let data = Reader::new().for_rules(&[&FREE]).open(folder.path()).unwrap();
    assert_eq!(Vec::from_iter(FREE.select(&data).unwrap().iter()), [["Table#3"]]);
    for other in [
        ALL,
        fo_query!("query q(r in Table): r.a > 0"),
        fo_query!("Other(x)"),
        fo_query!("!Table(a: x)"),
    ] {
        let error = other.select(&data).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Mismatch, "{error}");
    }
}

#[test]
fn columns_have_the_texts_of_a_file() {
    let table = |a, b, c| {
        rows(Structure::builder().columns("Table", [("a", a), ("b", b), ("c", c)]).build())
    };
    let texts = |rows: Rows| {
        Vec::from_iter(
            rows.iter().map(|row| Vec::from_iter(row.1.iter().map(|it| &*it.1)).join(",")),
        )
    };
    let (whole, cents) =
        (Column::integers([Some(i64::MIN), None, Some(7)]), Column::decimals([-5, 0, i64::MAX], 2));
    let days = Column::dates([Some((2024, 2, 29)), Some((1, 1, 1)), None]);
    let wanted =
        ["-9223372036854775808,-0.05,2024-02-29", ",0.00,0001-01-01", "7,92233720368547758.07,"];
    assert_eq!(texts(table(whole, cents, days).unwrap()), wanted);

    let (floats, names) = (Column::floats([0.1, f64::NAN]), Column::texts([None, Some("x")]));
    assert_eq!(
        texts(table(floats, names.clone(), Column::integers([1, 2])).unwrap()),
        ["0.1,,1", ",x,2"]
    );
    let error = table(names.clone(), names.clone(), Column::integers([1])).unwrap_err().to_string();
    assert!(error.contains("`c`"), "{error}");
    let error =
        table(names.clone(), names, Column::dates([(2024, 2, 29), (2023, 2, 29)])).unwrap_err();
    assert!(error.to_string().contains("2023-02-29"), "{error}");
}
