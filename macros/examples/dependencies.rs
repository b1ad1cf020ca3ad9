//! The rules of a dependency graph, which a build tool checks before it builds.

use fo_check::{Result, fo_assert, fo_find};
use petgraph::graph::{DiGraph, NodeIndex};

#[derive(Default)]
struct Package {
    name: &'static str,
    /// A package may use only its own layer and lower ones.
    layer: u8,
}

type Workspace = DiGraph<Package, ()>;

/// Panics with each broken rule, and the packages that break it.
fn verify(graph: &Workspace, most: usize) {
    fo_assert!(
        "deny in_a_cycle(p): reach[Uses](p, p);
        deny uses_a_higher_layer(p, q): Uses(p, q) & Below(p, q);
        deny uses_too_many(p): count{q: Uses(p, q)} > $most;
        deny two_versions(p): exists name q. Named(p, name) & Named(q, name) & p != q;",
        Uses = graph,
        Named = graph.node_indices().map(|node| (node, graph[node].name)),
        Below = |&p, &q| graph[p].layer < graph[q].layer,
        most = most,
    );
}

/// The packages that `root` can do without.
fn unused(graph: &Workspace, root: NodeIndex) -> Result<Vec<&'static str>> {
    let nodes = fo_find!("p != $root & !reach[Uses]($root, p)", Uses = graph, root = root)?;
    Ok(nodes.into_iter().map(|node| graph[node].name).collect())
}

fn workspace() -> (Workspace, [NodeIndex; 5]) {
    let mut graph = Workspace::new();
    let packages = [("app", 2), ("server", 1), ("store", 1), ("log", 0), ("legacy", 1)];
    let nodes @ [app, server, store, log, legacy] =
        packages.map(|(name, layer)| graph.add_node(Package { name, layer }));
    graph.extend_with_edges([
        (app, server),
        (app, log),
        (server, store),
        (store, log),
        (legacy, log),
    ]);
    (graph, nodes)
}

fn main() -> Result<()> {
    let (graph, [app, ..]) = workspace();
    verify(&graph, 2);
    println!("The rules hold. The app does not need {:?}.", unused(&graph, app)?);
    Ok(())
}

#[test]
fn the_sound_graph_passes() -> Result<()> {
    let (graph, [app, ..]) = workspace();
    assert_eq!(unused(&graph, app)?, ["legacy"]);
    main()
}

#[test]
#[should_panic = "(p, p)\n  p = NodeIndex(1)\n  p = NodeIndex(2)"]
fn a_cycle_is_found() {
    let (mut graph, [_, server, store, ..]) = workspace();
    graph.add_edge(store, server, ());
    verify(&graph, 2);
}

#[test]
#[should_panic = "Below(p, q)\n  p = NodeIndex(4), q = NodeIndex(0)"]
fn an_upward_edge_is_found() {
    let (mut graph, [app, .., legacy]) = workspace();
    graph.add_edge(legacy, app, ());
    verify(&graph, 2);
}
