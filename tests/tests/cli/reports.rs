//! What a failure shows, in text, in JSON and in annotations. The Python tests open the web page in a browser.

use serde_json::json;

use crate::Folder;
use crate::everyday::shop;

const RULES: &str = r#"
/// A total is the sum
/// of its lines.
deny wrong_total(o in orders): o.id = 1 & o.total != sum{l.price for l in lines: l.order = o.id};
/// Few are free.
deny free(o in orders) allow 25%: o.total = 0;
/// A lost order is looked for.
warn lost(o in orders): o.state = "lost";
check cheap: max{o.total for o in orders} < 2 * count{c in clients};
"#;

#[test]
fn a_failure_shows_its_comment_and_its_aggregates() {
    let folder = shop().with("shop.fo", RULES);
    folder.foc("check shop.fo shop").prints(
        1,
        r#"wrong_total: false, 1 answer
  /// A total is the sum of its lines.
  o = orders#1 at shop/orders.csv:2: id = "1", total = "20"
    sum{l.price for l in lines: l.order = o.id} = 21
free: true, 1 answer, 1 allowed
lost: 1 answer
  advice: A lost order is looked for.
  o = orders#3 at shop/orders.csv:4: state = "lost"
cheap: false
    max{o.total for o in orders} = 35
    count{c in clients} = 4
"#,
    );
    let rules = folder.foc("check shop.fo shop --json").exits(1).json().remove(0);
    assert_eq!(rules[0]["doc"], "A total is the sum of its lines.");
    assert_eq!(rules[0]["values"], json!([{"sum{l.price for l in lines: l.order = o.id}": "21"}]));
    let values = json!({"max{o.total for o in orders}": "35", "count{c in clients}": "4"});
    assert_eq!(rules[3]["values"], values);
}

#[test]
fn an_annotation_is_at_each_failing_row() {
    let out = shop().with("shop.fo", RULES).foc("check shop.fo shop --github").exits(1).out;
    let annotations = out.lines().filter_map(|line| line.strip_prefix("::")?.split_once("::"));
    assert_eq!(
        Vec::from_iter(annotations.map(|it| it.0)),
        [
            "error file=shop/orders.csv,line=2,title=wrong_total",
            "warning file=shop/orders.csv,line=4,title=lost",
            "error title=cheap"
        ]
    );
}

#[test]
fn no_cell_or_name_becomes_a_workflow_command() {
    let folder = Folder::new()
        .with("a,b: c.csv", "note\n\"100%\n::add-mask::x\r##[error]y\"\n")
        .with("all.fo", "/// ::stop-commands::50%\ndeny all(r in T): r.note != \"fine\";");
    let out = folder.foc("check all.fo 'T=a,b: c.csv' --github").exits(1).out;
    let commands = Vec::from_iter(out.lines().filter(|it| it.trim_start().starts_with("::")));
    let start = "::error file=a%2Cb%3A c.csv,line=2,title=all::::stop-commands::50%25%0A";
    assert!(commands.len() == 1 && commands[0].starts_with(start), "{out}");
    assert!(!out.contains("##[") && !out.contains('\r'), "{out}");
}

#[test]
fn the_page_is_small_however_many_rows_fail() {
    let wide = "w".repeat(5000);
    let rows = (0..50_000).map(|at| format!("{at},{}\n", if at < 50 { &wide } else { "" }));
    let folder = Folder::new().with("T.csv", &format!("id,note\n{}", String::from_iter(rows)));
    folder.foc("check -e 'deny all(r in T): r.id >= 0' T.csv --html t.html --limit 50000").exits(1);
    let page = folder.read("t.html");
    assert!(page.len() < 40_000 && page.contains("50,000 of 50,000 rows"), "{page}");
}

#[test]
fn after_an_error_the_page_is_as_it_was() {
    let folder = Folder::new().with("old.html", "old");
    folder.foc("check -e 'key T(id)' map.lp --html old.html").exits(2);
    assert_eq!(folder.read("old.html"), "old");
}
