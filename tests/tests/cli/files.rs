//! Users' own files: the flags for them, added tables, the ready rule sets, and reports for CI.

use crate::Folder;

const SQUARE: &str = "v 0 0 0\nv 0.5 0 0\nv 0.5 0.5 0\nf 1 2 3\n";

#[test]
fn the_cells_of_an_added_table_are_elements_only_for_rules_that_name_it() {
    let rules = r#"query others(x): !Vertex(x);
        query with_points(x): !Vertex(x) & !Point(z: x);
        check near: forall x y. dist(x,y) <= 1;"#;
    let folder = Folder::new().with("a.obj", SQUARE).with("a.fo", rules);
    let each = [
        "others: 1 answer\n  x = f1\n",
        "with_points: 2 answers\n  x = f1\n  x = 0.5\n",
        "near: true\n",
    ];
    folder.foc("check a.fo a.obj").prints(0, &each.concat());
    for (rule, shown) in ["others", "with_points", "near"].into_iter().zip(each) {
        folder.foc(&format!("check a.fo a.obj --rule {rule}")).prints(0, shown);
    }
    let own = folder.with("Point.csv", "z\nf1\n");
    own.foc("check a.fo a.obj Point.csv --rule with_points").prints(0, "with_points: 0 answers\n");
}

/// A structure of this size and order is renumbered, and an added table must follow.
#[test]
fn an_added_table_joins_a_renumbered_structure() {
    let (len, rng) = (40_000, &mut fastrand::Rng::with_seed(0));
    let mut steps = Vec::from_iter((0..len).map(|at| format!("v{at},v{}\n", at + 1)));
    rng.shuffle(&mut steps);
    let folder = Folder::new().with("d/E.csv", &format!("from,to\n{}", steps.concat()));
    let folder = folder.with("d/Jump.txt", "from,to\nv7,v9\nv7,v8\nv3,new\n");
    let command = "query -e 'Jump(x,z) & (!E(z,_) | exists y. E(x,y) & E(y,z))' d --header";
    let mut lines = Vec::from_iter(folder.foc(command).exits(0).out.lines().map(String::from));
    lines.sort();
    assert_eq!(lines, ["v3,new", "v7,v9", "x,z"]);
}

#[test]
fn a_text_file_is_a_table_for_rules_that_call_it_by_its_name() {
    let folder = Folder::new().with("stops.txt", "id,name\ns1,\n");
    folder.foc("query -e 'stops(id: s)' stops.txt").prints(0, "s\ns1\n");
}

#[test]
fn flags_settle_what_a_table_leaves_open() {
    let folder = Folder::new().with("T.tsv", "k\tv\na\t\\N\nb\nc\t-\nd\t1\nTotal\t1\n");
    let command = "query -e 'T(k, v)' T.tsv --pad";
    folder.foc(command).exits(0).says("--escapes").says("--totals");
    folder.foc(&format!("{command} --escapes --null - --totals")).prints(0, "k,v\nd,1\n");
}

#[test]
fn keys_with_a_point_are_warned_of_where_rules_join_them() {
    let folder = Folder::new().with("d/A.csv", "id\n1\n2\n").with("d/B.csv", "of\n2.0\n");
    let rule = |test| format!("check -e 'forall b in B. exists a in A. {test}' d");
    folder.foc(&rule("a.id = b.of")).exits(1).says("`B.of` has `2.0` at d/B.csv:2");
    folder.foc(&rule("num(a.id) = num(b.of)")).prints(0, "main: true\n");
}

#[test]
fn an_empty_facts_file_is_warned_of() {
    Folder::new()
        .with("P.facts", "")
        .foc("check -e '!P(_)' P.facts")
        .exits(0)
        .says("P.facts: this file is empty");
}

#[test]
fn a_rule_names_an_arity_by_its_atoms() {
    let folder = Folder::new().with("q.lp", "q(1). q(2,3).");
    assert_eq!(folder.foc("query -e 'q(x,y)' q.lp").exits(0).out, "x,y\n2,3\n");
    folder.foc("query -e 'dist[q](x,2) = 1' q.lp").exits(2).says("several arities");
    assert_eq!(folder.foc(r#"query -e 'dist["q/2"](x,2) = 1' q.lp"#).exits(0).out, "x\n3\n");
}

#[test]
fn the_ready_rule_sets_need_no_file() {
    let folder = Folder::new().with("a.obj", SQUARE);
    let listed = folder.foc("rules").exits(0).out;
    for name in listed.lines().filter_map(|line| line.split(' ').next()) {
        let path = format!("{}/../generated-examples/src/{name}.fo", env!("CARGO_MANIFEST_DIR"));
        folder.foc(&format!("rules {name}")).prints(0, &std::fs::read_to_string(path).unwrap());
    }
    assert_eq!(listed.lines().count(), 3);
    let holes = "hole: false, 3 answers\n  /// Watertight: no side belongs to one face alone.\n";
    folder.foc("check @solids a.obj --rule hole --limit 0").prints(1, holes);
    folder.foc("check @solids a.obj --quiet --limit 0").prints(1, holes);
    folder.foc("check @solid a.obj").refuses("there are gtfs, osm, solids");
}

#[test]
fn junit_has_a_case_for_each_rule_and_names_stay_text() {
    let rules = "deny none(x): P(x); query all(x): P(x); check some: exists x. P(x);";
    let folder =
        Folder::new().with("a.fo", rules).with("a.lp", "P(\"</failure>&\u{1}\u{ffff}[[A|b]]\").");
    folder.foc("check a.fo a.lp --junit out.xml").exits(1);
    let report = folder.read("out.xml");
    assert!(
        report.contains(r#"<testsuite name="fo-check" tests="3" failures="1" errors="0""#),
        "{report}"
    );
    let failure = "<failure message=\"1 answer\">1 answer\n  x = &lt;/failure&gt;&amp;\\u{1}\\u{ffff}[\\u{5b}A|b]]</failure>";
    assert!(report.contains(failure) && report.matches("<testcase ").count() == 3, "{report}");
    assert_eq!(report.matches("<system-out>").count(), 2);
    folder.foc("check a.fo none.lp --junit out.xml").exits(2);
    assert_eq!(folder.read("out.xml"), report);
    folder.foc("check a.fo a.lp --junit none/out.xml").refuses("cannot write");
}

#[test]
#[cfg(unix)]
fn cargo_may_be_a_relative_path() {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::new().with("bin/cargo", "#!/bin/sh\necho our own cargo ran >&2\nexit 1\n");
    std::fs::set_permissions(folder.path("bin/cargo"), PermissionsExt::from_mode(0o755)).unwrap();
    let mut command = folder.command("build rules.fo -o checker");
    crate::Done::of(command.env("CARGO", "bin/cargo").env("FOC_CACHE", "cache"))
        .refuses("our own cargo ran");
}
