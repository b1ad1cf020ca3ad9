//! `foc query`: one query's answers, as CSV or JSON.

use serde_json::json;

use crate::Folder;

#[test]
fn the_only_query_of_a_file_needs_no_name() {
    Folder::new().foc("query rules.fo map.lp").prints(0, "x\ncove\ndun\n");
}

#[test]
fn columns_follow_the_head_or_else_the_text() {
    let folder = Folder::new();
    folder.foc("query -e 'Road(b,a) & Depot(b)' map.lp").prints(0, "b,a\nash,bay\n");
    folder.foc("query -e 'query q(a,b): Road(b,a) & Depot(b)' map.lp").prints(0, "a,b\nbay,ash\n");
    folder.foc("query -e Road(x,x) map.lp").prints(0, "x\n");
}

#[test]
fn all_answers_are_printed_unless_limited() {
    let folder = Folder::new().with("many.lp", "P(1..25).");
    assert_eq!(folder.foc("query -e P(x) many.lp").exits(0).out.lines().count(), 26);
    folder.foc("query -e P(x) many.lp --limit 2").prints(0, "x\n1\n2\n");
    let reports = folder.foc("query -e P(x) many.lp --json").exits(0).json();
    let answers = Vec::from_iter((1..=25).map(|n| [n.to_string()]));
    assert_eq!(reports, [json!([{"name": "main", "count": 25, "answers": answers}])]);
}

#[test]
fn exactly_one_query_must_be_chosen() {
    let folder = Folder::new().with("two.fo", "query a(x): Town(x); query b(x): Depot(x);");
    folder.foc("query two.fo map.lp").refuses("choose one query with --rule: a, b");
    folder.foc("query two.fo map.lp --rule b").prints(0, "x\nash\n");
    folder.foc("query rules.fo map.lp --rule served").refuses("`served` is a check");
    folder.foc("query -e true map.lp").refuses("there is no query");
}

#[test]
fn formulas_are_defused_unless_raw() {
    let folder = Folder::new().with("cells.lp", r#"P("=1+1"). P("-2.5"). P("@cell")."#);
    folder.foc("query -e P(x) cells.lp").prints(0, "x\n'=1+1\n-2.5\n'@cell\n");
    folder.foc("query -e P(x) cells.lp --raw").prints(0, "x\n=1+1\n-2.5\n@cell\n");
}

#[test]
fn a_blank_ignores_an_empty_cell_through_a_definition_too() {
    let folder = Folder::new().with("Emp.csv", "id,boss\nann,\nbob,ann\n");
    for (body, answers) in [
        ("Emp(x,b)", "ann\nbob\n"),
        ("Emp(id: x, boss: b) & x != 7 | Emp(b,x) & false", "ann\nbob\n"),
        ("Emp(x,b) & b != x", "bob\n"),
    ] {
        let line = format!("query -e 'def e(x,b) := {body}; e(x,_)' Emp.csv");
        assert_eq!(folder.foc(&line).exits(0).out, format!("x\n{answers}"));
    }
}
