//! Graphs of petgraph are binary relations.

use fo_check::{fo_assert, fo_find};
use petgraph::graph::{DiGraph, NodeIndex, UnGraph};
use petgraph::graphmap::DiGraphMap;
use petgraph::stable_graph::StableDiGraph;

#[test]
fn all_nodes_are_elements() {
    let mut graph = DiGraph::<&str, f32>::new();
    let [entry, lone, body, dead] =
        ["entry", "lone", "body", "dead"].map(|name| graph.add_node(name));
    graph.extend_with_edges([(dead, body, 1.0), (entry, body, 0.5), (entry, body, 0.5)]);
    let cut_off: Vec<NodeIndex> =
        fo_find!("x != $root & !reach[E]($root, x)", E = &graph, root = entry).unwrap();
    assert_eq!(cut_off, [lone, dead]);
    assert_eq!(fo_find!("E(x,y) & x < y", E = &graph).unwrap(), [(entry, body)]);
    assert_eq!(fo_find!("dist(x, $r) > 9", E = &graph, r = entry).unwrap(), [lone]);
    assert_eq!(
        fo_find!(r#"!E(x,_) & Short(x)"#, E = &graph, Short = |&x| graph[x] < "c").unwrap(),
        [body]
    );

    // A node's index is not the number that it holds.
    let sizes = [(entry, 1u32), (lone, 7)];
    assert_eq!(fo_find!("!Size(x,_)", E = &graph, Size = &sizes).unwrap(), [body, dead]);
}

#[test]
fn an_undirected_graph_is_symmetric() {
    let graph = UnGraph::<(), (), u8>::from_edges([(0, 1), (1, 2), (2, 2)]);
    fo_assert!("forall x y. E(x,y) -> E(y,x)", E = &graph);
    assert_eq!(
        fo_check_core::fo_find!("exists=1 y. E(x,y)", E = &&graph).unwrap(),
        [NodeIndex::<u8>::new(0)]
    );
}

#[test]
fn removed_nodes_are_gone_and_a_map_has_its_own_keys() {
    let mut graph = StableDiGraph::<(), ()>::from_edges([(0, 1), (1, 2), (2, 3)]);
    graph.remove_node(1.into());
    assert_eq!(fo_find!("!E(x,_)", E = &graph).unwrap(), [0.into(), 3.into()]);

    let mut map = DiGraphMap::<&str, ()>::from_edges([("b", "a")]);
    map.add_node("c");
    assert_eq!(fo_find!(r#"!E(x, "a")"#, E = &map).unwrap(), ["a", "c"]);
}
