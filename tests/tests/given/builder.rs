//! The builder takes the types that the macros take, and its answers need no parsing.

use fo_check::{Column, Keys, Query, Structure, fo_check, fo_query};
use petgraph::graph::{DiGraph, NodeIndex, UnGraph};

fn names(query: Query, data: &Structure) -> Vec<String> {
    query.select(data).unwrap().iter().map(|row| row.join(" ")).collect()
}

fn numbers(query: Query, data: &Structure) -> Vec<i128> {
    query.select(data).unwrap().numbers().flatten().map(Option::unwrap).collect()
}

#[test]
fn tuples_take_any_plain_type() {
    let data = Structure::builder()
        .relation("R", [(NodeIndex::<u32>::new(4), 2.5f64, usize::MAX, true, -3i8)])
        .symmetric("E", [(Some(1.5f32), Some(4)), (Some(f32::NAN), Some(9)), (Some(0.1), None)])
        .build()
        .unwrap();
    assert_eq!(names(fo_query!("R(a,b,c,d,e)"), &data), [format!("4 2.5 {} true -3", usize::MAX)]);
    assert_eq!(names(fo_query!("E(x,y)"), &data), ["4 1.5", "1.5 4"]);
    assert_eq!(names(fo_query!("E(x,_)"), &data), ["4", "1.5", "9", "0.1"]);
}

#[test]
fn columns_keep_their_types() {
    let columns = [
        ("big", Column::new([Some(u128::MAX), None, Some(7)])),
        ("wide", Column::new([i64::MIN, i64::MAX, 0])),
        ("share", Column::new([0.1f32, f32::NAN, 2.0])),
        ("is_new", Column::new([true, false, true].iter())),
        ("name", Column::new(["10", "9", ""])),
    ];
    let data = Structure::builder().columns("T", columns).build().unwrap();
    assert_eq!(numbers(fo_query!("query q(t in T): t.big > 7"), &data), [1]);
    assert_eq!(
        numbers(fo_query!("query q(t in T): t.wide < 0 | t.wide > 9223372036854775806"), &data),
        [1, 2]
    );
    assert_eq!(
        numbers(fo_query!(r#"query q(t in T): t.share = 0.1 | t.share = """#), &data),
        [1, 2]
    );
    assert_eq!(numbers(fo_query!(r#"query q(t in T): t.is_new = "true""#), &data), [1, 3]);
    assert_eq!(numbers(fo_query!("query q(t in T): t.name > 9"), &data), [1]);
}

#[test]
fn a_number_is_given_only_if_it_is_whole_and_fits() {
    let data =
        Structure::builder().relation("P", ["255", "256", "-1", "07", "1.0", "x"]).build().unwrap();
    let answers = fo_query!("P(x)").select(&data).unwrap();
    assert_eq!(
        Vec::from_iter(answers.numbers::<u8>().flatten()),
        [Some(255), None, None, None, None, None]
    );
    assert_eq!(Vec::from_iter(answers.numbers::<i16>().flatten().flatten()), [255, 256, -1]);
}

#[test]
fn a_witness_has_numbers_too() {
    let data = Structure::builder()
        .columns("T", [("a", Column::new([5, 80]))])
        .relation("P", [80])
        .build()
        .unwrap();
    let verdict = fo_check!("exists t in T. exists x. P(x) & t.a = x").check(&data).unwrap();
    assert_eq!(verdict.numbers::<usize>(), [Some(2), Some(80)]);
    assert_eq!(verdict.rows()[0].number(), 2);
    assert_eq!(fo_check!("!P(5)").check(&data).unwrap().numbers::<u8>().len(), 0);
}

#[test]
fn keys_of_two_kinds_stay_apart() {
    let (mut points, mut lists) = (Keys::new("point"), Keys::new("list"));
    let pairs = [((0, 1), vec![1]), ((2, 3), vec![]), ((0, 1), vec![])];
    let named = pairs.into_iter().map(|(point, list)| (points.name(point), lists.name(list)));
    let data = fo_check_core::Structure::builder().relation("E", named).build().unwrap();
    let answers = fo_check_core::fo_query!("exists>=2 y. E(x,y) | E(y,x)").select(&data).unwrap();
    let keys = Vec::from_iter(answers.iter().map(|row| (points.get(&row[0]), lists.get(&row[0]))));
    assert_eq!(keys, [(Some(&(0, 1)), None), (None, Some(&vec![]))]);
    assert!(["point#0", "point#3", "point#01", "point"].iter().all(|it| points.get(it).is_none()));
}

#[test]
fn a_graph_keeps_its_weights_and_parallel_edges() {
    let mut graph = UnGraph::new_undirected();
    let [a, b, c] = [("Ashby", 900), ("Brill", 40), ("Cove", 7)].map(|town| graph.add_node(town));
    graph.extend_with_edges([(a, b, 1.5), (a, b, 1.5), (b, c, 20.0)]);
    let map = Structure::builder()
        .graph("E", &graph)
        .node_table("Town", &graph, ["name", "people"], |(_, town)| town)
        .edge_table("Road", &graph, ["km"], |road| road.weight())
        .edge_table("Link", &graph, [], |_| ())
        .build()
        .unwrap();
    assert_eq!(numbers(fo_query!("!E(x,x)"), &map), [0, 1, 2]);
    assert_eq!(
        names(fo_query!("exists x. Town(id: x, name: n) & exists>=2 y. E(x,y)"), &map),
        ["Brill"]
    );
    assert!(fo_check!("sum{r.km for r in Road} = 23").check(&map).unwrap().holds());
    let twice = fo_query!(
        "query q(k in Link): exists l in Link. l != k & l.source = k.source & l.target = k.target"
    );
    assert_eq!(numbers(twice, &map), [1, 2]);
}

#[test]
fn a_graph_with_a_clash_or_without_a_name_is_an_error() {
    let graph = DiGraph::<Option<u8>, ()>::from_edges([(0, 1)]);
    let error = |builder: fo_check::Builder| builder.build().unwrap_err().to_string();
    assert_eq!(
        error(Structure::builder().named_graph("E", &graph, |(_, name)| name)),
        "node 0 has no name"
    );
    let clash = Structure::builder().node_table("Node", &graph, ["id"], |(_, id)| id);
    assert_eq!(error(clash), "`Node` has its column `id` from the graph");
}
