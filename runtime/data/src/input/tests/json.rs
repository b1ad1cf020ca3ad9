use super::{Reader, reads, shown};

const RECORDS: [&str; 4] = [
    r#"{"id": 1, "who": {"name": "A\u00e9\"", "at": {"x": 0.50}}, "tags": ["a", {"b": 1}]}"#,
    r#"{"late": true, "id": 9007199254740993, "who": null}"#,
    "{}",
    r#"{"id": -1e3, "late": "\n{\"id\": 1},{\"id\"", "tags": [], "who": {"name": ""}}"#,
];

/// Each way to put records in a file, with the lines on which they start.
fn layouts(records: &[&str]) -> Vec<(String, Vec<u64>)> {
    let lines = |first: u64, step: u64| {
        Vec::from_iter((0..records.len() as u64).map(|it| first + step * it))
    };
    let spread =
        |indent: &str| Vec::from_iter(records.iter().map(|it| format!("{indent}{{\n{}", &it[1..])));
    vec![
        (records.join("\n"), lines(1, 1)),
        (records.join("\r\n\r\n") + "\r\n", lines(1, 2)),
        (spread("").join("\n"), lines(1, 2)),
        (format!("[{}]", records.join(",")), lines(1, 0)),
        (format!("[{}]\n", records.join(",\n")), lines(1, 1)),
        (format!("\u{feff}[\n{}\n]\n", spread("  ").join(",\n")), lines(2, 2)),
    ]
}

#[test]
fn each_key_and_member_is_a_column() {
    let table = r#"Table(id,who,tags,late,who.name,who.at,who.at.x): 1,{"name":"A\u00e9\"","at":{"x":0.50}},["a",{"b":1}],_,Aé",{"x":0.50},0.50"#;
    let data = shown(&Reader::new().read(RECORDS[..3].join("\n")).unwrap());
    assert!(
        data.ends_with(&format!("{table} 9007199254740993,_,_,true,_,_,_ _,_,_,_,_,_,_")),
        "{data}"
    );
    reads(&Reader::new().format("json"), " [ ] ", "; Table:");
}

#[test]
fn neither_layout_nor_blocks_change_a_table() {
    let records = RECORDS.repeat(9);
    let whole = shown(&Reader::new().read(records.join("\n")).unwrap());
    for (text, lines) in layouts(&records) {
        for size in [1, 7, 64, 150, 400, 1 << 20] {
            let data = Reader::new().chunk(size).threads(3).read(&text).unwrap();
            assert_eq!(shown(&data), whole, "{size}: {text}");
            let own = &data.relations()[0].sheet.lines;
            assert_eq!(
                Vec::from_iter((0..36).filter_map(|row| own.line(row))),
                lines,
                "{size}: {text}"
            );
        }
    }
}

#[test]
fn no_cut_within_a_record_or_an_array_passes() {
    for (text, _) in layouts(&RECORDS) {
        let is_array = text.trim_end().ends_with(']');
        for len in (4..text.trim_end().len())
            .filter(|&it| is_array || !text[..it].trim_end().ends_with('}'))
        {
            for size in [16, 1 << 20] {
                assert!(
                    Reader::new().format("json").chunk(size).read(&text[..len]).is_err(),
                    "{}",
                    &text[..len]
                );
            }
        }
    }
}

#[test]
fn a_fault_has_its_line() {
    let deep = format!("{{\"a\": {}", "[".repeat(1 << 20));
    for (line, told) in [
        (&br#"{"a": 1,}"#[..], "this is not valid JSON: trailing comma, at `}`"),
        (br#"{"a": 1, "a": 2}"#, "this record has the key `a` twice"),
        (b"[1, 2]", "expected a row, which is a record in braces, found `[1, 2]`"),
        (b"{\"a\": \"\xe9\"}", "is not valid UTF-8"),
        (deep.as_bytes(), "lists and records are nested past the limit of 200"),
    ] {
        let text = ["{\"a\": 0}\n".repeat(50).as_bytes(), line, b"\n{\"a\": 0}\n"].concat();
        for size in [32, 1 << 20] {
            let error = Reader::new().chunk(size).read(&text).unwrap_err().to_string();
            assert!(error.starts_with("<text>:51: ") && error.contains(told), "{error}");
        }
    }
}

#[test]
fn keys_that_are_data_meet_a_limit() {
    let lines = |len: usize, line: fn(usize) -> String| String::from_iter((0..len).map(line));
    let data =
        Reader::new().read(lines(2000, |it| format!("{{\"by\": {{\"k{it}\": 1}}}}\n"))).unwrap();
    assert_eq!(data.relations()[0].arity, Some(1));
    assert!(data.warnings()[0].contains("more than 1024 members"));
    let error = Reader::new().read(lines(50_000, |it| format!("{{\"k{it}\": 1}}\n"))).unwrap_err();
    assert!(error.to_string().contains("expands past the limit"), "{error}");
}
