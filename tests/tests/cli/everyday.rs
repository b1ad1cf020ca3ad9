//! Constraints, allowances, advice, imports and the clock, and what is said to SQL's habits.

use serde_json::{Value, json};

use crate::Folder;

const ORDERS: &str = "id,client,state,total,placed
1,ash,new,20,2024-01-05
2,bay,paid,0,2024-02-01
2,zed,lost,35,2024-02-20
,ash,sent,,2024-02-28
";

pub fn shop() -> Folder {
    Folder::new()
        .with("shop/orders.csv", ORDERS)
        .with("shop/clients.csv", "id,mail\nash,a@x\nbay,\ncove,\ndun,a@x\n")
        .with("shop/lines.csv", "order,price\n1,12\n1,9\n")
}

/// The report of the one rule in this text.
fn report(rule: &str, flags: &str) -> Value {
    let done = shop().with("one.fo", rule).foc(&format!("check one.fo shop --json {flags}"));
    assert!(!done.out.is_empty(), "{done:#?}");
    done.json()[0][0].take()
}

#[test]
fn a_constraint_has_its_name_and_its_rows() {
    for (constraint, name, rows) in [
        ("required orders(client, total)", "orders_client_total_required", json!([["orders#4"]])),
        ("unique orders(id)", "orders_id_unique", json!([["orders#3"]])),
        ("unique clients(mail)", "clients_mail_unique", json!([["clients#4"]])),
        ("unique orders(id, client)", "orders_id_client_unique", json!([])),
        ("key orders(id)", "orders_id_key", json!([["orders#3"], ["orders#4"]])),
        (
            "references orders(client) -> clients(id)",
            "orders_client_references",
            json!([["orders#3"]]),
        ),
        (
            "references orders(id) -> lines(order)",
            "orders_id_references",
            json!([["orders#2"], ["orders#3"]]),
        ),
    ] {
        let found = report(constraint, "");
        assert_eq!((&found["name"], &found["answers"]), (&json!(name), &rows), "{constraint}");
        assert_eq!(found["holds"], rows == json!([]));
    }
}

#[test]
fn a_faulty_constraint_is_refused() {
    let check = |rules: &str| shop().foc(&format!("check -e '{rules}' shop"));
    check("key orders(idd)").refuses("`idd`");
    check("references orders(id, client) -> clients(id)").refuses("column");
    check("key orders(id); key orders(id)").refuses("`orders_id_key`");
}

#[test]
fn an_allowance_holds_up_to_its_bound() {
    for (allow, allowed, holds) in
        [("1", 1, false), ("2", 2, true), ("49.9%", 1, false), ("50%", 2, true), ("100%", 4, true)]
    {
        let found = report(&format!("deny d(o in orders) allow {allow}: o.id = 2"), "--limit 1");
        let told = (&found["allowed"], &found["holds"], &found["count"]);
        assert_eq!(told, (&json!(allowed), &json!(holds), &json!(2)), "{allow}");
    }
    let check = |rule: &str| shop().foc(&format!("check -e '{rule}' shop/orders.csv"));
    check("key orders(id) allow 2").exits(0);
    check("key orders(id) allow 1").exits(1);
    check("deny d(a b in orders) allow 1%: a < b").refuses("one");
    check("query q(o in orders) allow 1: true").refuses("allow");
}

#[test]
fn advice_never_fails() {
    let rule = "warn free(o in orders): o.total = 0";
    let found = report(rule, "");
    assert_eq!((&found["advice"], found.get("holds")), (&json!(true), None));
    shop().foc(&format!("check -e '{rule}' shop/orders.csv --strict")).exits(0);
}

#[test]
fn now_is_the_start_of_the_run_or_what_the_flag_says() {
    let rule = "query old(o in orders): o.placed < now() - days(30)";
    let count = |flags| report(rule, flags)["count"].take();
    assert_eq!(["", "--now 2024-03-03", "--now '2024-02-04 00:00'"].map(count), [4, 2, 0]);
    shop().foc(&format!("check -e '{rule}' shop --now yesterday")).refuses("yesterday");
}

#[test]
fn a_file_is_imported_once_from_beside_its_importer() {
    let folder = shop()
        .with(
            "team/all.fo",
            r#"import "parts/a.fo"; import "parts/../base.fo"; deny c(o in orders): free(o);"#,
        )
        .with("team/parts/a.fo", r#"import "../base.fo"; query b(o in orders): !free(o);"#)
        .with("team/base.fo", "def free(o) := o.total = 0; key orders(id);");
    let rules = folder.foc("check team/all.fo shop --json").exits(1).json().remove(0);
    let names = Vec::from_iter(rules.as_array().unwrap().iter().map(|it| &it["name"]));
    assert_eq!(names, ["orders_id_key", "b", "c"]);
}

#[test]
fn a_faulty_import_is_refused_at_its_place() {
    let folder = shop()
        .with("a.fo", "import \"b.fo\";")
        .with("b.fo", "import \"a.fo\";")
        .with("lost.fo", "\nimport \"none.fo\";")
        .with("top.fo", "import \"odd.fo\";")
        .with("odd.fo", "\n\ncheck c: exists;");
    folder.foc("check a.fo shop").refuses("circle").says("b.fo:1");
    folder.foc("check lost.fo shop").refuses("none.fo").says("lost.fo:2");
    folder.foc("check top.fo shop").refuses("odd.fo:3");
}

#[test]
fn a_range_has_a_limit() {
    let check = |to| shop().foc(&format!("check -e 'exists i in range(1, {to}). i = 5' map.lp"));
    check("1000").exits(0);
    for to in ["10000001", "100000000000000000000000000000"] {
        check(to).exits(2).says("more values than the limit of 10000000");
    }
}

/// The advice, put in the habit's place, is a rule with the answers that were meant.
#[test]
fn advice_for_sql_leads_to_the_rule_that_was_meant() {
    for (habit, advice, count) in [
        ("o.total = NULL", "o.total is null", 1),
        ("o.total != null", "o.total is not null", 3),
        ("o.total IS NOT NULL", "o.total is not null", 3),
        ("o.total BETWEEN 1 AND 20", "o.total >= 1 & o.total <= 20", 1),
        ("o.total not between 1 and 20", "o.total < 1 | o.total > 20", 2),
        ("o.state LIKE '_e%'", r#"o.state =~ "^.e""#, 2),
        ("o.state NOT ILIKE '%T'", r#"!(o.state =~ "(?i)T$")"#, 2),
        ("o.state IN ('new', 'lost')", r#"o.state in ("new", "lost")"#, 2),
    ] {
        let folder = shop().with("sql.fo", &format!("query q(o in orders): {habit}"));
        folder.foc("check sql.fo shop").refuses(&format!("write `{advice}`"));
        assert_eq!(report(&format!("query q(o in orders): {advice}"), "")["count"], count);
    }
    for (habit, advice) in [
        ("total > 5", "for a column, write `o.total`\n"),
        ("orders.total > 5", "`o.total`"),
        ("o.total <> 5", "write `!=`"),
        ("LENGTH(o.state) > 2", "`len("),
        ("count(*) > 2", "an aggregate has braces"),
        ("o.id in (select id from lines)", "a subquery is a quantifier"),
        ("CASE WHEN o.total > 1 THEN 1 END = 1", "`if("),
        ("o.placed > current_date", "`now()`"),
        (r#"o.state || "x" = "a""#, "`concat("),
    ] {
        let folder = shop().with("sql.fo", &format!("query q(o in orders): {habit}"));
        folder.foc("check sql.fo shop").refuses(advice);
    }
}
