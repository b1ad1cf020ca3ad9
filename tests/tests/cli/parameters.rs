//! `--set`, and the defaults in a rules file.

use super::Folder;

const RULES: &str = r#"param most = 500;
query dear(o in orders): o.total > $most;
query own(o in orders): o.client = $who;
query next(x): Road($who, x);
"#;

fn shop() -> Folder {
    let orders = "client,total\nash,400\n007,600\n7,950.5\n";
    Folder::new().with("shop.fo", RULES).with("orders.csv", orders)
}

fn counts(flags: &str) -> Vec<u64> {
    let done = shop().foc(&format!("check shop.fo orders.csv map.lp --json {flags}")).exits(0);
    done.json()[0].as_array().unwrap().iter().map(|rule| rule["count"].as_u64().unwrap()).collect()
}

#[test]
fn the_command_line_wins_over_a_default() {
    assert_eq!(counts("--set who=ash"), [2, 1, 1]);
    assert_eq!(counts("--set who=bay --set most=900"), [1, 0, 2]);
    assert_eq!(counts("--set who=bay --set most=950.5"), [0, 0, 2]);
}

#[test]
fn a_number_meets_a_cell_by_value_and_a_text_in_quotes_by_text() {
    assert_eq!(counts("--set who=7")[1], 2);
    assert_eq!(counts(r#"--set who="007""#)[1], 1);
}

#[test]
fn one_that_is_missing_or_unknown_is_an_error() {
    let check = |flags: &str| shop().foc(&format!("check shop.fo orders.csv map.lp {flags}"));
    check("").refuses("the parameter `$who` is not set");
    check("--set who=ash --set mots=1")
        .refuses("`mots` is set, but the rules have no such parameter; the nearest is `most`");
    check("--set who").refuses("expected a name and a value");
    check("--rule dear").exits(0);
}

#[test]
fn it_adds_no_element() {
    let folder = Folder::new().with("new.fo", "check absent: !exists x. x = $name;");
    folder.foc("check new.fo map.lp --set name=nowhere").exits(0).says("no element \"nowhere\"");
    folder.foc("check new.fo map.lp --set name=ash").exits(1);
}

#[test]
fn a_bound_is_none() {
    for rule in ["exists x y. dist(x,y) <= $r", "exists>=$r x. Town(x)"] {
        let folder = Folder::new().with("bound.fo", rule);
        folder.foc("check bound.fo map.lp --set r=1").refuses("a bound cannot be a parameter");
    }
}

#[test]
fn live_checking_takes_them() {
    let folder = shop().with("edits", r#"{"insert": {"Road": [["ash", "fen"]]}}"#);
    let done = folder.fed("live shop.fo orders.csv map.lp --rule next --set who=ash", "edits");
    assert!(done.exits(0).out.contains("fen"));
}
