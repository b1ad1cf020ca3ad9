//! JSON files, and rules on lists and records.

use super::Folder;

const ORDERS: &str = r#"{"id": 1, "to": {"city": "Oslo"}, "total": 3.5, "tags": ["new", "gift"], "items": [{"price": 1, "sku": "a"}, {"price": 2.5, "sku": "b", "parts": [[1, 2], [3]]}]}
{"id": 2, "to": {"city": "Bodø"}, "total": 9, "tags": [], "items": [{"price": -1, "sku": "z", "free": true, "box": {"kg": 40}}]}
{"id": 3, "to": null, "total": 0, "tags": "gift"}
"#;

fn shop() -> Folder {
    Folder::new().with("orders.jsonl", ORDERS).with("known.csv", "name\nOslo\na\nb\ngift\n")
}

#[test]
fn members_are_cells_and_lists_have_items() {
    let shop = shop();
    for (rule, rows) in [
        (r#"o.to.city = "Oslo""#, "1"),
        ("o.TO.City is null & o.to is null", "3"),
        ("!known(name: o.to.city)", "23"),
        ("exists t in o.tags. !known(name: t)", "1"),
        (r#"exists t in o.tags: t = "gift""#, "13"),
        ("forall i in o.items. i.price > 0", "13"),
        ("o.total != sum{i.price for i in o.items}", "2"),
        ("count{t in o.tags} = 2", "1"),
        ("exists i in o.items. !exists k in known. k.name = i.sku", "2"),
        ("exists i in o.items. i.free = 1 & i.box.kg > 30", "2"),
        ("exists i j in o.items. i.price < j.price", "1"),
        ("exists i in o.items, p in i.parts. sum{n for n in p} = 3 & count{n in p} = 1", "1"),
        ("exists p in orders. p != o & exists t in p.tags, u in o.tags. t = u", "13"),
        ("exists>=2 i in o.items. i.sku is not null", "1"),
    ] {
        let done = shop
            .foc(&format!("query -e 'query q(o in orders): {rule}' orders.jsonl known.csv"))
            .exits(0);
        assert_eq!(
            String::from_iter(done.out.lines().skip(1)).replace("orders#", ""),
            rows,
            "{rule}"
        );
    }
    shop.foc("query -e 'query q(c): orders(\"to.city\": c)' orders.jsonl")
        .prints(0, "c\nOslo\nBodø\n");
    let done = shop
        .foc("check -e 'references orders(to.city) -> known(name)' orders.jsonl known.csv")
        .exits(1);
    assert!(done.out.contains("orders#2 at orders.jsonl:2: to.city = \"Bodø\""), "{done:?}");
}

#[test]
fn a_slip_in_a_name_is_no_pass() {
    let check =
        |rule: &str| shop().foc(&format!("check -e 'deny d(o in orders): {rule}' orders.jsonl"));
    check("o.to.cty = \"x\"").refuses("no column `to.cty`; the nearest is `to.city`");
    check("exists i in o.items. i.prise < 0").says(
        "no item of `orders.items` has `prise`, so that is always empty; the nearest is `price`",
    );
    check("exists t in o.total. t < 0").refuses("`orders.total` holds no lists");
}

#[test]
fn a_formula_may_still_follow_a_table_without_a_space() {
    let rules = "'check a: exists k in known.k.name = \"a\"; check b: (exists k in known.true)'";
    assert!(
        shop().foc(&format!("check -e {rules} known.csv --json")).exits(0).json()[0]
            .as_array()
            .unwrap()
            .len()
            == 2
    );
}

#[test]
fn rows_are_written_with_their_records_whole() {
    shop().foc("query -e 'query q(o in orders): o.to.city = \"Bodø\"' orders.jsonl --rows").prints(0, concat!(
        "id,to,total,tags,items\n",
        r#"2,"{""city"":""Bodø""}",9,[],"[{""price"":-1,""sku"":""z"",""free"":true,""box"":{""kg"":40}}]""#, "\n"
    ));
}

#[test]
fn in_a_folder_json_changes_no_other_answer() {
    let folder = Folder::new()
        .with("d/T.txt", "a\nx\n")
        .with("d/T.json", "{\"a\": \"y\"}")
        .with("d/more.jsonl", ORDERS)
        .with("d/broken.json", "{");
    folder.foc("query -e 'query q(x): T(x) | !T(x)' d").prints(0, "x\nx\n");
    folder.foc("query -e 'query q(x): T(x)' d").prints(0, "x\nx\n");
    folder.foc("query -e 'query q(o in more): o.id = 2' d").prints(0, "o\nmore#2\n");
    folder
        .foc("query -e 'query q(o in broken): true' d")
        .refuses("broken.json:1: this record is never closed");
}

#[test]
fn parts_match_their_columns_by_name() {
    let folder = Folder::new()
        .with("ev/1.jsonl", "{\"a\": 1}\n")
        .with("ev/2.jsonl", "{\"b\": {\"c\": 5}, \"a\": 2}\n");
    folder
        .foc("query -e 'query q(e in ev): e.b.c is null & e.a = 1 | e.b.c = 5 & e.a = 2' ev=ev")
        .prints(0, "e\nev#1\nev#2\n");
}

#[test]
fn a_file_that_is_not_as_its_name_says_gets_the_cause() {
    let folder = Folder::new()
        .with("a.jsonl", "// saved\n{\"a\": 1}\n")
        .with("b.jsonl", "")
        .with("c.xlsx", "");
    let check = |file: &str| folder.foc(&format!("check -e 'forall r in T. r.a > 0' T={file}"));
    check("a.jsonl").refuses("a.jsonl:1: expected a row, which is a record in braces");
    check("b.jsonl").exits(0).says("b.jsonl: this file is empty");
    check("c.xlsx").refuses("cut off or damaged");
}
