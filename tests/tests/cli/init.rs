//! `foc init` proposes what the data gives evidence for, and its output passes.

use std::ops::Range;

use crate::Folder;

fn table(header: &str, rows: Range<usize>, row: impl Fn(usize) -> String) -> String {
    format!("{header}\n{}", String::from_iter(rows.map(|at| row(at) + "\n")))
}

fn shop() -> Folder {
    let client = |at| format!("{at},c{at}@x.org,{}", if at % 3 == 0 { "" } else { "note" });
    let order = |at: usize| {
        format!("{at},{},{},{}", 1 + at % 29, ["new", r#""pa""id""#][at % 2], 1 + at % 7)
    };
    Folder::new()
        .with("shop/clients.csv", &table("id,mail,note", 1..31, client))
        .with("shop/orders.csv", &table("id,client_id,state,quantity", 1..201, order))
}

/// What is proposed, which must pass without a warning.
fn proposed(folder: Folder, data: &str) -> (Folder, String) {
    let rules = folder.foc(&format!("init {data}")).exits(0).out;
    let folder = folder.with("first.fo", &rules);
    let data = data.split(" --").next().unwrap();
    folder.foc(&format!("check first.fo {data} --strict")).exits(0);
    (folder, rules)
}

#[test]
fn keys_references_filled_columns_and_lists_are_found() {
    let (folder, rules) = proposed(shop(), "shop");
    for line in [
        "key clients(id);",
        "key orders(id);",
        "references orders(client_id) -> clients(id);",
        r#"not in ("new", "pa\"id")"#,
    ] {
        assert!(rules.contains(line), "no {line} in {rules}");
    }
    let required = String::from_iter(rules.lines().filter(|it| it.starts_with("required")));
    assert!(required.contains("client_id") && !required.contains("note"), "{rules}");

    let spoilt = folder.read("shop/orders.csv") + "7,99,lost,\n";
    let out = folder.with("shop/orders.csv", &spoilt).foc("check first.fo shop -q").exits(1).out;
    assert_eq!(out.matches(": false").count(), 4, "{out}");
}

#[test]
fn small_numbers_among_the_keys_of_another_table_are_no_reference() {
    assert_eq!(proposed(shop(), "shop").1.matches("references ").count(), 1);
}

#[test]
fn odd_names_and_flags_are_carried_into_the_rules() {
    let row = |at| format!("{at};{}", if at % 2 == 0 { "NA".into() } else { format!("x{at}") });
    let folder = Folder::new().with("my table.csv", &table("Row Id;in", 0..40, row));
    let rules = proposed(folder, "'my table.csv' --null NA").1;
    assert!(rules.contains(r#"option null = "NA";"#) && rules.contains(r#""Row Id""#), "{rules}");
}

#[test]
fn a_graph_gets_rules_too() {
    let rules = proposed(Folder::new().with_graph("g.gr", "grid 100"), "g.gr").1;
    assert!(rules.contains("deny E_loop(x): E(x,x);"), "{rules}");
}
