//! Rules about values: how their rows are shown, and what bad rules and bad data are told.

use serde_json::json;

use crate::Folder;

const ITEMS: &str =
    "name,price,note\nRope,12.50,\n\n\"Long\nladder\",-3,\"a \"\"bargain\"\"\"\nHook,N/A,\n";

fn shop() -> Folder {
    Folder::new().with("shop/items.csv", &ITEMS.replace("N/A", "1"))
}

/// A table `T` with one column `v`, whose cells are apart by `|`.
fn column(cells: &str) -> Folder {
    let rows = cells.split('|').map(|cell| format!("k;{cell}\n"));
    Folder::new().with("T.csv", &format!("key;v\n{}", String::from_iter(rows)))
}

#[test]
fn a_failing_row_has_its_file_its_line_and_the_cells_that_are_read() {
    let rule = r#"-e 'deny free(i in items): i.price <= 0 & i.note != i.name' shop"#;
    let cells = r#"price = "-3", note = "a \"bargain\"", name = "Long\nladder""#;
    let shown = format!("free: false, 1 answer\n  i = items#2 at shop/items.csv:4: {cells}\n");
    shop().foc(&format!("check {rule}")).prints(1, &shown);
    shop().foc(&format!("query {rule}")).prints(1, "i\nitems#2\n");
    let cells = json!({"price": "-3", "note": "a \"bargain\"", "name": "Long\nladder"});
    let rows = json!({"items#2": {"file": "shop/items.csv", "line": 4, "cells": cells}});
    let report = json!([{"name": "free", "holds": false, "count": 1, "answers": [["items#2"]], "rows": rows}]);
    assert_eq!(shop().foc(&format!("check --json {rule}")).exits(1).json(), [report]);
}

#[test]
fn a_row_in_a_witness_is_shown_too() {
    let shown = "main: false\n  i = items#2\n    items#2 at shop/items.csv:4: price = \"-3\"\n";
    shop().foc("check -e 'forall i in items. i.price > 0' shop").prints(1, shown);
}

#[test]
fn only_a_denial_with_answers_fails() {
    shop().foc("check -e 'deny d(i in items): i.price > 99' shop").prints(0, "d: true\n");
    shop().foc("check -e 'query q(i in items): i.price > 0' shop").exits(0);
    shop().foc("check --limit 0 -e 'deny d(i in items): i.price > 0' shop").exits(1);
}

#[test]
fn a_table_that_no_rule_needs_is_not_opened() {
    let folder = shop().with("shop/torn.csv", "a,b\n1,\"2\n");
    folder.foc("check -e 'exists i in items. i.price > 0' shop").exits(0);
    folder.foc("check -e 'exists t in torn. t.a > 0' shop").refuses("torn.csv:2");
}

#[test]
fn only_what_is_optional_may_be_missing() {
    let rules = r#"exists i in items. i.colour = "" & !exists s in sales. s.item = i.name"#;
    shop().foc(&format!("check -e 'optional sales, items.colour; {rules}' shop")).exits(0);
    shop().foc(&format!("check -e 'optional sales; {rules}' shop")).refuses("colour");
    shop().foc(&format!("check -e 'optional items.colour; {rules}' shop")).refuses("sales");
}

#[test]
fn a_misspelt_column_or_text_gets_the_nearest() {
    shop().foc("check -e 'exists i in items. i.prize > 0' shop").refuses("`price`").says("^^^^^");
    let done = shop().foc(r#"check -e 'exists i in items. i.name = "Rop"' shop"#);
    done.exits(1).says("warning").says(r#"the nearest is "Rope""#);
}

#[test]
fn mixed_kinds_get_one_warning_under_every_plan() {
    let folder = Folder::new().with("items.csv", ITEMS);
    for rule in ["exists i in items. i.price > 0", "!(sum{i.price for i in items} > 0)"] {
        for plan in ["auto", "loops", "automaton"] {
            let done = folder.foc(&format!("check --plan {plan} -e '{rule}' items.csv")).exits(0);
            let done = done.says("`items.price`").says("`N/A` at items.csv:6");
            assert_eq!(done.err.matches("warning").count(), 1, "{done:?}");
        }
    }
}

#[test]
fn a_constant_of_a_kind_that_its_column_lacks_is_warned_of() {
    let (folder, line) =
        (column("20240229|20240301"), r#"check -e 'exists t in T. t.v > "2024-01-01"' T.csv"#);
    folder
        .foc(line)
        .exits(1)
        .says("`T.v` holds only numbers, as `20240229` at T.csv:2")
        .says("--date-format");
    assert_eq!(folder.foc(&format!("{line} --date-format %Y%m%d")).exits(0).err, "");
    column("2 kg|3 kg")
        .foc("check -e 'exists t in T. 1 < t.v' T.csv")
        .exits(1)
        .says("`1` is a number");
}

/// The rows that pass are dropped as a long file is read, but not what they tell about their column.
#[test]
fn an_odd_value_far_down_a_long_file_is_still_named() {
    let cells = format!("{}N/A|-1|5", "17|".repeat(200_000));
    let done = column(&cells).foc("check -e 'deny d(t in T): t.v < 0' T.csv").exits(1);
    assert!(done.says("`N/A` at T.csv:200002").out.contains("T#200002 at T.csv:200003"));
    let cells = format!("{}0,5", "1.000|".repeat(200_000));
    let done = column(&cells).foc("check --json -e 'deny d(t in T): t.v > 999' T.csv");
    assert_eq!(done.json()[0][0]["count"], 200_000);
}

#[test]
fn nothing_rounds_or_wraps_and_too_many_digits_are_an_error() {
    let rule = "sum{t.v * t.v for t in T} - 170141183460469231694793815568465002498 = 0.05";
    let cells = "9223372036854775807|-9223372036854775807|0.1|0.2";
    column(cells).foc(&format!("check -e '{rule}' T.csv")).prints(0, "main: true\n");
    let long = |digits| column(&format!("1|{}", "7".repeat(digits)));
    long(4001)
        .foc("check -e 'exists t in T. t.v < 0' T.csv")
        .refuses("limit of 4000")
        .says("T.csv:3");
    long(2001)
        .foc("check -e 'exists t in T. t.v * t.v < 0' T.csv")
        .refuses("limit of 4000")
        .says("t.v * t.v");
}

#[test]
fn a_column_settles_its_own_spelling() {
    for (cells, rule) in [
        ("1.234,50|0,5", "sum{t.v for t in T} = 1235"),
        ("1,234.50|2,000|0.5", "sum{t.v for t in T} = 3235"),
        ("1 000|12", "sum{t.v for t in T} = 1012"),
        ("03/04/2024|29/02/2024", r#"max{t.v for t in T} = "2024-04-03""#),
        ("03/04/2024|02/29/2024 9:05 PM", r#"min{t.v for t in T} = "2024-02-29 21:05""#),
        ("31 Dec 2024|March 1, 2024", r#"min{t.v for t in T} = "2024-03-01""#),
    ] {
        column(cells).foc(&format!("check -e '{rule}' T.csv")).prints(0, "main: true\n");
    }
}

#[test]
fn an_open_spelling_names_the_flag_that_settles_it() {
    for (cells, flag, value, greatest) in [
        ("1,234|2,000", "--decimal-comma", "", "2"),
        ("1,234|2,000", "--decimal-point", "", "2000"),
        ("03/04/2024|04/03/2024", "--date-format", "%d/%m/%Y", r#""2024-04-03""#),
        ("01/02/24|03/01/24", "--date-format", "%m/%d/%y", r#""2024-03-01""#),
    ] {
        let (folder, line) =
            (column(cells), format!("check -e 'max{{t.v for t in T}} = {greatest}' T.csv"));
        folder.foc(&line).refuses(flag).says("`T.v`");
        folder.foc(&format!("{line} {flag} {value}")).prints(0, "main: true\n");
        folder.foc("check -e 'exists a b in T. a.v != b.v' T.csv").exits(0);
    }
    column("13/01/2024|01/13/2024")
        .foc("check -e 'exists t in T. t.v > 0' T.csv")
        .refuses("--date-format");
}

#[test]
fn a_bad_pattern_is_refused_before_any_data_is_read() {
    shop().foc(r#"check -e 'exists i in items. i.name =~ "(a"' nowhere"#).refuses("unclosed group");
}

#[test]
fn only_a_quadratic_rule_on_a_large_group_says_so() {
    let folder = column(&Vec::from_iter((1..6000).map(|it| it.to_string())).join("|"));
    let rule = |tie| format!("check -e 'deny d(a in T): exists b in T. {tie}' T.csv");
    folder.foc(&rule("a.v * b.v < 0")).exits(0).says("quadratic").says("up to 5999 candidates");
    folder.foc(&rule("len(a.v) = len(b.v) & a.v * b.v < 0")).exits(0).says("groups of up to 5000");
    folder.foc(&rule("a.v < b.v & a.v - b.v > 9")).prints(0, "d: true\n");
}

#[test]
fn explain_gives_each_method_and_its_bound() {
    let explained = |tie| {
        shop().foc(&format!("explain -e 'deny d(a in T): exists b in T. {tie}'")).exits(0).out
    };
    let swept = explained("a.x < b.x & a.y > b.y");
    assert!(
        swept.contains("carry the extremes of the other [n log n]") && !swept.contains("quadratic"),
        "{swept}"
    );
    assert!(explained("a.x * b.x > a.y").contains("[quadratic in a group]"));
}

#[test]
fn the_normal_form_is_only_for_first_order_rules() {
    for rule in [
        "exists x y. x < y",
        "exists x. reach[Road](x,x)",
        "exists r in Road. true",
        "count{x: Town(x)} > 1",
    ] {
        for command in ["gaifman", "check map.lp --plan textbook", "compile --plan textbook"] {
            Folder::new().foc(&format!("{command} -e '{rule}'")).refuses("first-order");
        }
    }
}
