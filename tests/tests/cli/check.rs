//! `foc check`: its reports, its exit status, and where its rules and data come from.

use serde_json::json;

use crate::Folder;

const REPORT: &str = "\
served: false
  x = cove
stocked: true
  y = ash
dead_end: 2 answers
  x = cove
  x = dun
";

#[test]
fn each_rule_is_reported_with_its_witness() {
    Folder::new().foc("check rules.fo map.lp").prints(1, REPORT);
}

#[test]
fn json_is_one_line() {
    let done = Folder::new().foc("check rules.fo map.lp --json").exits(1);
    let rules = json!([
        {"name": "served", "holds": false, "witness": {"x": "cove"}},
        {"name": "stocked", "holds": true, "witness": {"y": "ash"}},
        {"name": "dead_end", "count": 2, "answers": [["cove"], ["dun"]]},
    ]);
    assert_eq!(done.json(), [rules]);
    let done = Folder::new().foc("check -e 'forall x. !Road(x,x)' map.lp --json").exits(0);
    assert_eq!(done.json(), [json!([{"name": "main", "holds": true, "witness": null}])]);
}

#[test]
fn only_the_chosen_rules_run_and_set_the_status() {
    let folder = Folder::new();
    folder
        .foc("check rules.fo map.lp --rule dead_end --rule stocked")
        .prints(0, REPORT.strip_prefix("served: false\n  x = cove\n").unwrap());
    folder.foc("check rules.fo map.lp --rule served").prints(1, "served: false\n  x = cove\n");
}

#[test]
fn the_limit_cuts_the_answers_but_not_their_count() {
    let folder = Folder::new().with("many.lp", "P(1..25).");
    let all = |flags: &str| folder.foc(&format!("check -e P(x) many.lp {flags}"));
    all("--limit 2").prints(0, "main: 25 answers\n  x = 1\n  x = 2\n  and 23 more\n");
    all("--limit 0").prints(0, "main: 25 answers\n");
    assert!(all("").out.ends_with("  x = 10\n  and 15 more\n"));
    let rules = json!([{"name": "main", "count": 25, "answers": [["1"]]}]);
    assert_eq!(all("--limit 1 --json").json(), [rules]);
}

#[test]
fn rules_may_be_text_before_or_after_the_data() {
    for line in ["check -e 'exists x. Depot(x)' map.lp", "check map.lp -e 'exists x. Depot(x)'"] {
        Folder::new().foc(line).prints(0, "main: true\n  x = ash\n");
    }
}

#[test]
fn data_may_come_from_standard_input() {
    let folder = Folder::new().with("table", "a,b\nx,y\n");
    folder.fed("check rules.fo -", "map.lp").prints(1, REPORT);
    folder.fed("query -e 'Table(b: v)' - --format csv", "table").prints(0, "v\ny\n");
}

#[test]
fn a_folder_and_named_files_make_one_structure() {
    let folder = Folder::new()
        .with("tables/Road.csv", "from,to\nash,bay\nbay,cove\nbay,dun\n")
        .with("tables/Town.csv", "name\nbay\ncove\n")
        .with("new depots.csv", "name\nash\n");
    folder.foc("check rules.fo tables 'Depot=new depots.csv'").prints(1, REPORT);
}

#[test]
fn a_large_table_meets_an_undirected_one_both_ways() {
    let ids = format!("id\n{}", "north\nsouth\nwest\n".repeat(100_000));
    let folder = Folder::new().with("E.csv", "a,b\neast,west\n").with("L.csv", &ids);
    let done =
        folder.foc("check -e 'query q(r in L): E(a: r.id)' E.csv L.csv --undirected").exits(0);
    assert!(done.out.starts_with("q: 100000 answers"), "{done:?}");
}

#[test]
fn flags_settle_how_data_is_read() {
    for (name, content, flags, answers) in [
        ("E.txt", "a b\n", "", "a,b\n"),
        ("E.txt", "a b\n", "--undirected", "a,b\nb,a\n"),
        ("E.csv", "a,b\n", "--format edges", "a,b\n"),
        ("E.csv", "1,2\n3,4\n", "--no-header", "1,2\n3,4\n"),
        ("E.csv", "1,2\n3,4\n", "--header", "3,4\n"),
        ("E.csv", "p:q\na:b\n", "--delimiter :", "a,b\n"),
        ("E.csv", "p,q\n\"a,b\n", "--no-quotes", "\"\"\"a\",b\n"),
        ("E.txt", "My roads\na b\n", "--skip-lines 1", "a,b\n"),
        ("E.txt", "é b\n", "--encoding windows-1251", "Г©,b\n"),
    ] {
        let done =
            Folder::new().with(name, content).foc(&format!("query -e E(x,y) {name} {flags}"));
        done.prints(0, &format!("x,y\n{answers}"));
    }
}

#[test]
fn a_file_of_many_graphs_gives_a_report_for_each() {
    // A triangle, and then three vertices with no edge.
    let folder = Folder::new().with("two.g6", "Bw\nB?\n");
    let line = "check -e 'exists x. E(x,_)' two.g6";
    folder.foc(line).prints(1, "main: true\n  x = 0\nmain: false\n");
    let reports = folder.foc(&format!("{line} --json")).exits(1).json();
    assert_eq!(Vec::from_iter(reports.iter().map(|rules| &rules[0]["holds"])), [true, false]);
    folder
        .foc("check -e 'check a: true; check b: true' two.g6")
        .prints(0, "a: true\nb: true\n\na: true\nb: true\n");
}
