//! `foc` as a gate: strict runs, runs that keep going, several files of rules, and options.

use serde_json::{Value, json};

use crate::Folder;

const LOW: &str = "-e 'deny low(r in t): r.price < 1'";

fn prices(cells: &str) -> Folder {
    Folder::new().with("t.csv", &format!("price\n{cells}"))
}

#[test]
fn a_strict_run_fails_on_a_warning_after_its_report() {
    let folder = prices("3\nN/A\n");
    folder.foc(&format!("check {LOW} t.csv")).exits(0).says("N/A");
    for command in ["check", "live"] {
        let done = folder.foc(&format!("{command} {LOW} t.csv --strict")).exits(2).says("strict");
        assert!(done.out.contains("low"), "{done:?}");
    }
    prices("3\n").foc(&format!("check {LOW} t.csv --strict")).exits(0);
}

#[test]
fn the_json_has_the_warnings() {
    let warnings = |cells| {
        let done = prices(cells).foc(&format!("check {LOW} t.csv --json")).exits(0);
        serde_json::from_str::<Value>(&done.out).unwrap()["warnings"].take()
    };
    assert_eq!(warnings("3\n"), json!([]));
    assert!(warnings("3\nN/A\n")[0].as_str().unwrap().contains("N/A"));
}

#[test]
fn other_rules_run_past_missing_and_unreadable_data() {
    let folder = Folder::new()
        .with("d/good.csv", "id\n-1\n")
        .with("d/ragged.csv", "id,x\n1,2\n1,2,3\n4,5\n")
        .with(
            "all.fo",
            "deny a(r in good): r.gone < 0; deny b(r in ragged): r.id < 0;
            deny c(r in absent): r.id < 0; deny d(r in good): r.id < 0;",
        );
    folder.foc("check all.fo d").refuses("ragged.csv:3");
    let done = folder.foc("check all.fo d --keep-going --json --junit out.xml").exits(2);
    let rules = serde_json::from_str::<Value>(&done.out).unwrap()["rules"].take();
    for (at, cause) in ["gone", "ragged.csv:3", "absent"].into_iter().enumerate() {
        assert!(rules[at]["error"].as_str().unwrap().contains(cause), "{rules}");
    }
    assert_eq!(rules[3]["count"], 1);
    let junit = folder.read("out.xml");
    assert_eq!((junit.matches("<error").count(), junit.matches("<failure").count()), (3, 1));
    let mut times = junit.split(" time=\"").skip(1).map(|it| it.split(['.', '"']).nth(1).unwrap());
    assert!(times.all(|decimals| decimals.len() == 3), "{junit}");
}

#[test]
fn every_leading_file_of_rules_runs() {
    let folder = prices("0\n")
        .with("a.fo", "def odd(r in t) := r.price > 9; deny high(r in t): odd(r);")
        .with("b.fo", "def odd(r in t) := r.price < 1; deny low(r in t): odd(r);")
        .with("c.fo", "\ndeny high(r in t): r.price > 5;");
    let found = folder.foc("check a.fo b.fo t.csv --json").exits(1).json();
    assert_eq!((&found[0][0]["count"], &found[0][1]["count"]), (&json!(0), &json!(1)));
    folder.foc("check a.fo c.fo t.csv").refuses("`high`").says("c.fo:2");
    folder.foc("check a.fo t.csv b.fo").refuses("b.fo has rules, which come before the data");
}

#[test]
fn a_rules_file_sets_flags_and_the_command_line_wins() {
    let folder =
        prices("NA\n-\n").with("r.fo", r#"option null = "NA"; query empty(r in t): r.price = "";"#);
    folder.foc("query r.fo t.csv").prints(0, "r\nt#1\n");
    folder.foc("query r.fo t.csv --null -").prints(0, "r\nt#2\n");
    folder.foc("check -e 'option strict; deny low(r in t): r.price < 1' t.csv").exits(2);
    folder.foc("check -e 'option exakt; check a: true' t.csv").refuses("`exact`");
}

#[test]
fn an_input_that_no_rule_reads_is_warned_of() {
    let folder = prices("3\n").with("u.csv", "price\n0\n");
    folder.foc(&format!("check {LOW} t.csv u.csv")).exits(0).says("u.csv: this is not read");
    let folder = folder.with("d/t.csv", "price\n3\n").with("d/u.csv", "price\n0\n");
    folder.foc(&format!("check {LOW} d --strict")).exits(0);
}

#[test]
fn answers_that_are_rows_are_drawn() {
    let folder = Folder::new().with("t.csv", "id,price\nleft,1\nright,-1\n");
    assert_eq!(folder.foc(&format!("check {LOW} t.csv --draw why.dot")).exits(1).err, "");
    let picture = folder.read("why.dot");
    assert!(picture.contains("right") && !picture.contains("left"), "{picture}");
}

#[test]
fn a_ready_feed_check_reports_a_short_row_and_a_missing_table_and_goes_on() {
    let folder = Folder::new().with("feed/stops.txt", "stop_id,stop_name,stop_lat\na,Ash,91\nb\n");
    let rules = folder.foc("check @gtfs feed --json").exits(1).json().remove(0);
    let rule = |name| rules.as_array().unwrap().iter().find(|it| it["name"] == name).unwrap();
    assert_eq!(
        (&rule("short_row")["count"], &rule("stop_off_globe")["count"]),
        (&json!(1), &json!(1))
    );
    assert_eq!(rule("has_agency")["holds"], false);
}

#[test]
fn faults_that_the_reader_mends_are_listed() {
    let folder = Folder::new()
        .with("feed/a.txt", "x,,x\n1,2,3\n")
        .with("feed/b.txt", "")
        .with("feed/c.txt", "x,y\n\"in\nside \",1\n\"edge\n\",2\n\"\nagain\",3\n");
    let rule = "optional b; query q(m in Mended): !exists r in a, s in b, t in c. t.x = 1";
    assert_eq!(
        folder.foc(&format!("query -e '{rule}' feed --rows")).exits(0).out,
        "table,file,line,fault
a,feed/a.txt,1,column without a name
a,feed/a.txt,1,repeated column
b,feed/b.txt,1,empty file
c,feed/c.txt,4,line break at a cell's edge
"
    );
}
