//! Live checking agrees with a fresh check, and gets there by its ways back.

use std::time::Duration;

use fo_check::{Batch, Cancel, ErrorKind, Live, Options, Reader, Structure, fo_check, fo_query};
use fo_check_compiler::Compiler;
use fo_check_engine::Tuning;
use fo_check_tests::live::{Copy, Edit, Session, Tally, large, random};

fn live(rules: &str, data: &Structure) -> Live {
    Compiler::new().live(rules, data, &Options::new().threads(1)).unwrap()
}

fn facts(rules: &str, facts: &str) -> Live {
    live(rules, &Reader::new().read(facts).unwrap())
}

/// Each rule's status, with a space for each line end.
fn after(live: &mut Live, batch: Batch) -> Vec<String> {
    live.apply(&batch).unwrap().iter().map(|it| it.to_string().replace("\n ", "")).collect()
}

#[test]
fn random_rules_agree_after_every_batch() {
    let mut tally = Tally::default();
    for seed in 0..160 {
        random::seed(seed, &mut tally).unwrap_or_else(|it| panic!("{it}"));
    }
    assert!(
        tally.afresh > 100
            && 10 * tally.afresh < tally.updates
            && 20 * tally.changed > tally.updates,
        "{tally:?}"
    );
}

#[test]
fn everyday_words_agree_after_every_batch() {
    let mut tally = Tally::default();
    for seed in (fo_check_tests::values::compare::EVERYDAY..).take(40) {
        random::seed(seed, &mut tally).unwrap_or_else(|it| panic!("{it}"));
    }
    assert!(2 * tally.afresh < tally.updates && 20 * tally.changed > tally.updates, "{tally:?}");
}

/// Together these make 10^6 edits, of which none is checked afresh.
macro_rules! workloads {
    ($($name:ident: $workload:ident, $edits:literal;)*) => {
        const _: () = assert!(0 $(+ $edits)* == 1_000_000);
        $(#[test]
        fn $name() {
            let tally = large::$workload.run($edits, 2500).unwrap_or_else(|it| panic!("{it}"));
            assert_eq!(tally.afresh, 0, "{tally:?}");
            assert!(tally.edits >= $edits && 100 * tally.changed > tally.updates, "{tally:?}");
        })*
    };
}

workloads! {
    edits_to_roads_stay_local: ROADS, 330_000;
    edits_under_far_quantifiers_stay_local: FAR, 10_000;
    edits_to_paths_stay_local: PATHS, 60_000;
    edits_to_keys_and_sums_stay_local: SHOP, 400_000;
    edits_to_ordered_rows_stay_local: TIMETABLE, 200_000;
}

/// Each maintained view has only its reserve of fuel, which is far less than a pass over the hub.
#[test]
fn a_hub_costs_no_more_than_its_reserve() {
    let rules = "query many(x): exists>=2000 y. E(x,y) & P(y);
        query none(x): E(x,_) & !exists y. E(x,y) & Q(y);
        query weight(x): sum{y for y: E(x,y)} % 2 = 1;
        deny total(o in Order): o.total != sum{l.price for l in Line: l.order = o.id};
        query least(o in Order): min{l.price for l in Line: l.order = o.id} < 1;
        deny twice(a in Line): exists b in Line. a != b & a.order = b.order & a.number = b.number;
        query shared(a in Line): exists b in Line. a != b & a.order = b.order;
        deny orphan(l in Line): !exists o in Order. o.id = l.order;";
    let (mut copy, texts) =
        (Copy::default(), |row: &[usize]| Vec::from_iter(row.iter().map(usize::to_string)));
    let mut add = |name, columns: &[&str], rows: &mut dyn Iterator<Item = Vec<String>>| {
        copy.add(name, Some(columns.iter().map(|&it| it.into()).collect()), rows.collect())
    };
    let edges = add("E", &["a", "b"], &mut (1..3000).map(|it| texts(&[0, it])));
    let marked = add("P", &["a"], &mut (1..=2000).map(|it| texts(&[it])));
    let rare = add("Q", &["a"], &mut (5000..8000).map(|it| texts(&[it])));
    let orders = add("Order", &["id", "total"], &mut [texts(&[0, 600])].into_iter());
    let lines =
        add("Line", &["order", "number", "price"], &mut (0..600).map(|it| texts(&[0, it, 1])));
    let options = Options::new().threads(1).tuning(Tuning {
        reserve: 150,
        shares_fuel: false,
        ..Tuning::default()
    });
    let (mut session, tally) = (Session::new(rules, copy, &options), &mut Tally::default());
    let edit = |table, is_added, row: &[usize]| Edit { table, is_added, row: texts(row) };
    for (step, edits) in [
        vec![edit(edges, false, &[0, 5])],
        vec![edit(marked, true, &[2500])],
        vec![edit(rare, true, &[2999])],
        vec![edit(rare, false, &[2999])],
        vec![edit(lines, true, &[0, 7, 0])],
        vec![edit(lines, false, &[0, 7, 0])],
        vec![edit(orders, false, &[0, 600]), edit(orders, true, &[0, 601])],
    ]
    .into_iter()
    .enumerate()
    {
        session.apply(&edits, tally).and_then(|()| session.compare(tally)).unwrap();
        assert_eq!(tally.afresh, 0, "in step {step}: {:?}", session.live);
    }
    assert!(tally.changed >= 9, "{tally:?}");
}

#[test]
fn rows_keep_their_names_and_the_earliest_goes() {
    let mut live = facts("query all(r in Table): true", "k,v\na,1\nb,\na,1\n");
    let row = || [("a", "1")];
    assert_eq!(
        after(&mut live, Batch::new().insert("Table", row()).delete("Table", row())),
        ["all: 3 answers + Table#4 - Table#1"]
    );
    assert_eq!(
        after(&mut live, Batch::new().delete("Table", [("b", ""), ("b", ""), ("z", "9")])),
        ["all: 2 answers - Table#2"]
    );
    assert_eq!(
        after(&mut live, Batch::new().delete("Table", row()).insert("Table", [("b", "")])),
        ["all: 2 answers + Table#5 - Table#3"]
    );
    assert_eq!(live.answers(0), [["Table#4"], ["Table#5"]]);
}

#[test]
fn facts_are_sets_and_elements_last_while_they_are_held_or_declared() {
    let mut live = facts("query all(x): true; query rows(r in P): true", "P(a). R(a,b).");
    assert_eq!(
        after(&mut live, Batch::new().insert("P", ["a", "c", "c"])),
        ["all: 3 answers + c", "rows: 2 answers + P#2"]
    );
    assert_eq!(after(&mut live, Batch::new().delete("P", ["a", "c"]))[0], "all: 2 answers - c");
    assert_eq!(
        after(&mut live, Batch::new().delete("R", [("a", "b")]))[0],
        "all: 0 answers - a - b"
    );

    let mut live =
        facts("query alone(x): !E(x,_); query rows(r in E): true", "p tw 3 3\n1 2\n2 3\n1 2\n");
    assert_eq!(
        after(&mut live, Batch::new().delete("E", [(3, 2)])),
        ["alone: 1 answer + 3", "rows: 2 answers - E#2"]
    );
    assert_eq!(
        after(&mut live, Batch::new().insert("E", [(9, 3), (3, 9)])),
        ["alone: 0 answers - 3", "rows: 3 answers + E#4"]
    );
    assert_eq!(after(&mut live, Batch::new().delete("E", [(3, 9)]))[0], "alone: 1 answer + 3");
}

#[test]
fn a_name_with_several_arities_and_a_relation_of_arity_0_take_edits() {
    let mut live = facts("query q(x): On() & P(x,x)", "#defined On/0. P(a). P(a,b).");
    assert_eq!(
        after(&mut live, Batch::new().insert("P", [("a", "a")]).insert_row("On", [""; 0])),
        ["q: 1 answer + a"]
    );
    assert_eq!(after(&mut live, Batch::new().delete_row("On", [""; 0])), ["q: 0 answers - a"]);
}

#[test]
fn edits_do_not_change_a_spelling() {
    let data = Reader::new().read("name;price\nrope;2,50\nnail;1,500\n").unwrap();
    // With no fuel it is checked afresh, where the column alone would leave its spelling open.
    for reserve in [0, 1000] {
        let options =
            Options::new().tuning(Tuning { reserve, shares_fuel: false, ..Tuning::default() });
        let mut live = Compiler::new()
            .live("query dear(r in Table): r.price > 1000", &data, &options)
            .unwrap();
        let batch =
            Batch::new().delete("Table", [("rope", "2,50")]).insert("Table", [("saw", "1.200")]);
        assert_eq!(after(&mut live, batch), ["dear: 1 answer + Table#3"]);
        assert_eq!(live.rules()[0].was_afresh(), reserve == 0);
    }
}

#[test]
fn optional_tables_and_columns_stay_empty() {
    let rules = "optional Gone, Table.note; deny d(r in Table): r.note = \"\" & !exists g in Gone. g.k = r.k";
    let mut live = facts(rules, "k,v\na,1\n");
    assert_eq!(
        after(&mut live, Batch::new().insert("Table", [("b", "2")])),
        ["d: 2 answers + Table#2"]
    );
    assert_eq!(
        live.apply(&Batch::new().insert("Gone", ["a"])).unwrap_err().kind(),
        ErrorKind::Mismatch
    );
}

#[test]
fn an_added_table_gives_elements_only_to_the_rules_that_name_it() {
    let mesh =
        Reader::new().format("off").read("OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n").unwrap();
    let mut live = live("query plain(x): x > 4; query high(x): x > 4 | Point(x,_,_,7)", &mesh);
    let statuses = after(&mut live, Batch::new().insert("Point", [(1, 0, 0, 7)]));
    assert_eq!(statuses, ["plain: 0 answers", "high: 2 answers + 1 + 7"]);
    assert!(live.apply(&Batch::new().insert("Vertex", [9]).insert("Point", [(1, 2)])).is_err());
    assert_eq!(
        after(&mut live, Batch::new().insert("Vertex", [8])),
        ["plain: 1 answer + 8", "high: 3 answers + 8"]
    );
}

#[test]
fn a_witness_stays_while_it_is_one() {
    const BOTH: fo_check::Checker = fo_check!("forall x y. R(x,y) -> R(y,x)");
    let data = Reader::new().read("R(m,n).").unwrap();
    let mut live = Live::new(&[&BOTH, &fo_query!("R(x,_)"), &BOTH], &data).unwrap();
    assert_eq!(
        after(&mut live, Batch::new().insert("R", [("a", "b")]))[2],
        "main: false x = m, y = n"
    );
    assert_eq!(
        after(&mut live, Batch::new().insert("R", [("n", "m")]))[0],
        "main: false x = a, y = b"
    );
    assert_eq!(
        after(&mut live, Batch::new().delete("R", [("a", "b")])),
        ["main: true", "main: 2 answers - a", "main: true"]
    );
}

#[test]
fn a_textbook_rule_is_checked_afresh_when_its_data_changes() {
    let data = Reader::new().read("R(a,b). P(a).").unwrap();
    let mut live = Live::new(&[&fo_query!("exists y. R(x,y)", plan = textbook)], &data).unwrap();
    assert_eq!(after(&mut live, Batch::new().insert("R", [("b", "c")])), ["main: 2 answers + b"]);
    assert!(live.rules()[0].was_afresh());
    assert!(!live.apply(&Batch::new().insert("P", ["b"])).unwrap()[0].was_afresh());
}

#[test]
fn a_batch_that_is_stopped_changes_nothing() {
    let rules = "query q(x): P(x); check slow: !exists a b c d e. P(a) & P(b) & P(c) & P(d) & P(e) & a * b * c * d * e = 0.5";
    let (data, cancel) = (Reader::new().read("P(1).").unwrap(), Cancel::new());
    let options = Options::new().threads(1).timeout(Duration::from_secs(1)).cancel(&cancel);
    let mut live = Compiler::new().live(rules, &data, &options).unwrap();
    let error = live.apply(&Batch::new().delete("P", [1]).insert("P", 2..500)).unwrap_err();
    assert_eq!(
        (error.kind(), &*error.to_string()),
        (ErrorKind::Stopped, "no answer within the timeout of 1 s")
    );
    assert_eq!(after(&mut live, Batch::new().insert("P", [3])), ["q: 2 answers + 3", "slow: true"]);
    cancel.cancel();
    assert_eq!(live.apply(&Batch::new().insert("P", [4])).unwrap_err().kind(), ErrorKind::Stopped);
    assert_eq!(live.answers(0), [["1"], ["3"]]);
}

#[test]
fn data_that_has_shrunk_keeps_its_names_and_answers() {
    let (mut copy, row) =
        (Copy::default(), |it: usize| vec![format!("a long key {}", it / 2), (it % 7).to_string()]);
    copy.declared.push("kept".into());
    let table = copy.add("T", Some(vec!["k".into(), "v".into()]), (0..6000).map(row).collect());
    let rules = "deny d(a b in T): a < b & a.k = b.k & a.v > b.v; query free(x): !T(x,_); check c: exists r in T. r.v = 6;";
    let (mut session, tally) =
        (Session::new(rules, copy, &Options::new().threads(1)), &mut Tally::default());
    for (rows, is_added) in
        [(0..5000, false), (5000..5900, false), (0..50, true), (5950..6000, false)]
    {
        let edits = Vec::from_iter(rows.map(|it| Edit { table, is_added, row: row(it) }));
        session.apply(&edits, tally).and_then(|()| session.compare(tally)).unwrap();
    }
}

#[test]
fn a_structure_that_was_read_in_part_is_refused() {
    const FREE: fo_check::Query = fo_query!("deny free(r in T): r.price <= 0");
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("T.csv"), "name,price\nrope,1\n").unwrap();
    let part = Reader::new().for_rules(&[&FREE]).open(folder.path()).unwrap();
    assert!(Live::new(&[&FREE], &part).unwrap_err().to_string().contains("read whole"));
}
