//! `foc live`, and `foc explain --live`.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use fo_check_tests::foc::foc;
use serde_json::{Value, json};

use crate::{Done, Folder};

/// The replies after the first report: each one's `rules`, or its error.
fn replies(done: &Done) -> Vec<Value> {
    let reply = |line| {
        let mut reply: Value = serde_json::from_str(line).unwrap();
        assert!(reply["seconds"].is_f64() || reply.as_object().unwrap().len() == 1, "{line}");
        reply.get("error").cloned().unwrap_or_else(|| reply["rules"].take())
    };
    done.out.lines().skip(1).map(reply).collect()
}

fn fed(folder: Folder, arguments: &str, edits: &str) -> Done {
    folder.with("edits", edits).fed(&format!("live {arguments}"), "edits")
}

#[test]
fn it_starts_with_the_report_of_check_and_ends_with_the_status_of_the_last_reply() {
    let folder = Folder::new();
    let (checked, live) = (
        folder.foc("check rules.fo map.lp --json --limit 1"),
        folder.foc("live rules.fo map.lp --limit 1"),
    );
    assert_eq!(live.exits(1).json(), checked.json());
    let edits = r#"{"insert": {"Road": [["ash", "cove"], ["bay", "e"], ["bay", "f"]]}, "delete": {"Road": [["bay", "dun"]]}}"#;
    let done = fed(folder, "rules.fo map.lp --limit 1", edits).exits(0);
    let wanted = json!([
        {"name": "served", "holds": true, "witness": null},
        {"name": "stocked", "holds": true, "witness": {"y": "ash"}},
        {"name": "dead_end", "count": 3, "added": [["e"]], "removed": [["dun"]]},
    ]);
    assert_eq!((replies(&done), &*done.err), (vec![wanted], ""));
}

#[test]
fn a_bad_batch_gets_an_error_and_changes_nothing() {
    let long = format!(r#"{{"insert": {{"Town": [["{}"]]}}}}"#, "x".repeat(64 << 20));
    let bad = [
        (r#"{"delete": {"Town": [["bay"]]}, "insert": "#, "column 41: EOF while parsing a value"),
        ("", "column 0: EOF while parsing a value"),
        ("[1]", "expected an object, as in"),
        (r#"{"delete": {"Town": [["bay"]]}, "update": {}}"#, "but not `update`"),
        (
            r#"{"delete": {"Town": [["bay"]], "Twon": []}}"#,
            "no relation `Twon`; the nearest is `Town`",
        ),
        (
            r#"{"insert": {"Town": [["new"], ["a", "b"]]}}"#,
            "row 2 to insert into `Town`: it has 2 cells, but the arity is 1",
        ),
        (r#"{"delete": {"Town": [["bay"], []]}}"#, "row 2 to delete from `Town`"),
        (r#"{"insert": {"Town": ["new"]}}"#, "expected a sequence"),
        (r#"{"insert": {"Town": [[["new"]]]}}"#, "a cell is a string, a number or null"),
        (r#"{"insert": {"Town": [["\ud800"]]}}"#, "half of a surrogate pair"),
        (&long, "longer than the limit of 64 MiB"),
    ];
    let edits = String::from_iter(bad.iter().map(|it| format!("{}\n", it.0)))
        + "{}\r\n{\"delete\": {\"Town\": [[\"bay\"]]}}";
    let replies = replies(&fed(Folder::new(), "-e 'Town(x)' map.lp", &edits).exits(0));
    for (line, ((_, message), reply)) in (1..).zip(bad.iter().zip(&replies)) {
        let error = reply.as_str().unwrap();
        assert!(error.starts_with(&format!("line {line}: ")) && error.contains(message), "{error}");
    }
    let towns =
        |count, removed| json!([{"name": "main", "count": count, "added": [], "removed": removed}]);
    assert_eq!(replies[bad.len()..], [towns(2, json!([])), towns(1, json!([["bay"]]))]);
}

#[test]
fn cells_are_taken_as_they_are_written_and_stay_text() {
    let folder = Folder::new().with("T.csv", "k,v\na,1\n");
    let edits = r#"{"insert": {"T": [[1.50, null], ["\u001b[2J", "NA"]], "T": [[true, ""], ["e\u0301", 2]]}}
        {"delete": {"T": [["é", "2"], ["1.5", ""]]}}"#;
    let done = fed(
        folder,
        r#"-e 'deny d(x): exists r in T. r.k = x & (r.v = "" | r.v = 2)' T.csv --null NA"#,
        edits,
    )
    .exits(1);
    let [first, second] = &replies(&done)[..] else { panic!("{done:?}") };
    assert_eq!(first[0]["added"], json!([["é"], ["\u{1b}[2J"], ["1.50"], ["true"]]));
    assert_eq!((&second[0]["removed"], &second[0]["holds"]), (&json!([["é"]]), &json!(false)));
    assert!(!done.out.contains('\u{1b}'));
}

#[test]
fn an_edit_to_an_undirected_table_is_mirrored() {
    let folder = Folder::new().with("E.csv", "a,b\n1,2\n2,3\n3,2\n");
    let edits = r#"{"delete": {"E": [["2", "1"], ["2", "3"]]}, "insert": {"E": [["4", "1"]]}}"#;
    let replies = replies(&fed(
        folder,
        "-e 'query e(x,y): E(x,y); query r(r in E): true' E.csv --undirected",
        edits,
    ));
    assert_eq!(
        (&replies[0][0]["added"], &replies[0][0]["count"]),
        (&json!([["1", "4"], ["4", "1"]]), &json!(2))
    );
    assert_eq!(replies[0][1]["added"], json!([["E#4"]]));
}

#[test]
fn the_timeout_holds_for_each_batch() {
    let rule =
        "check slow: !exists a b c d e. P(a) & P(b) & P(c) & P(d) & P(e) & a * b * c * d * e = 0.5";
    let many = json!({"insert": {"P": Vec::from_iter((2..500).map(|it| [it]))}});
    let done = fed(
        Folder::new().with("p.lp", "P(1)."),
        &format!("-e '{rule}' p.lp --timeout 1"),
        &format!("{many}\n{many}\n{{}}\n"),
    );
    let replies = replies(&done.exits(0));
    assert_eq!(replies[1], "line 2: no answer within the timeout of 1 s");
    assert_eq!(replies[2][0]["holds"], true);
}

#[cfg(target_os = "linux")]
#[test]
fn a_batch_that_runs_out_of_memory_changes_nothing() {
    let many = json!({"insert": {"P": Vec::from_iter((2..6000).map(|it| [it]))}});
    let folder = Folder::new()
        .with("p.lp", "P(1).")
        .with("edits", &format!("{many}\n{{\"insert\": {{\"P\": [[2]]}}}}\n"));
    let mut command = std::process::Command::new("sh");
    command.args([
        "-c",
        r#"ulimit -v 600000; exec "$0" live -e 'P(x) & P(y)' p.lp --threads 1 <edits"#,
    ]);
    let replies =
        replies(&Done::of(command.arg(foc().get_program()).current_dir(folder.path(""))).exits(0));
    assert!(replies[0].as_str().is_some_and(|it| it.contains("memory")), "{}", replies[0]);
    assert_eq!(replies[1][0]["count"], 4);
}

#[test]
fn each_reply_comes_at_once_and_a_closed_pipe_ends_it_quietly() {
    let folder = Folder::new();
    let mut command = folder.command("live rules.fo map.lp");
    let mut live = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut edits, mut lines) =
        (live.stdin.take().unwrap(), BufReader::new(live.stdout.take().unwrap()).lines());
    assert!(lines.next().unwrap().unwrap().starts_with(r#"{"load_seconds""#));
    writeln!(edits, r#"{{"delete": {{"Town": [["cove"]]}}}}"#).unwrap();
    assert!(lines.next().unwrap().unwrap().contains(r#""served","holds":true"#));
    drop(lines);
    while writeln!(edits, "{{}}").is_ok() {}
    let done = live.wait_with_output().unwrap();
    assert_eq!((done.status.code(), &done.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn the_data_cannot_come_from_standard_input() {
    Folder::new().fed("live rules.fo -", "map.lp").refuses("standard input is for the edits");
}

#[test]
fn junit_has_the_first_report() {
    let folder = Folder::new();
    folder.foc("live rules.fo map.lp --junit live.xml").exits(1);
    assert!(folder.read("live.xml").contains("<failure"));
}

#[test]
fn explain_and_the_replies_tell_what_is_computed_afresh() {
    let rule = "-e 'query q(x): count{y: x * y > 5} > 2'";
    let folder = Folder::new().with_graph("grid.gr", "grid 400");
    let told = folder.foc(&format!("explain --live {rule}")).exits(0).out;
    assert!(
        told.contains("from the element y: nothing leads to the keys, so it is computed afresh"),
        "{told}"
    );
    let told = folder.foc("explain --live -e 'E(x,x)' --plan textbook").exits(0).out;
    assert!(told.contains("computed afresh after each edit of its data"), "{told}");
    let replies =
        replies(&fed(folder, &format!("{rule} grid.gr"), r#"{"insert": {"E": [[1, -7]]}}"#));
    assert_eq!(replies[0][0]["afresh"], true);
}
